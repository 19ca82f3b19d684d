//! Moving to the best selection.

use serde_json::json;

use crate::harness::{Mirror, Scratch, Server};

const PROJECTS: &str = "id,cost,votes\nHall,40,1000\nBench,10,20\nPool,60,45\n";

#[test]
fn optimizing_is_an_ordinary_change_with_a_dry_run() {
    let scratch = Scratch::new();
    let server = scratch.serve("--policy sticky");
    let imported = server.post("/import", PROJECTS).expect(200);
    assert_eq!(imported["added"], json!(["Bench", "Hall"]));
    assert_eq!(imported.get("optimal"), None);

    let before = server.state();
    let preview = server.post("/optimize?dry_run=true", "").expect(200);
    assert_eq!(server.state(), before);
    let change = server.post("/optimize", "").expect(200);
    assert_eq!(change, preview);
    assert_eq!(change["added"], json!(["Pool"]));
    assert_eq!(change["removed"], json!(["Bench"]));
    assert_eq!(change["optimal"], true);
    assert_eq!(Mirror::audit(&server).last(), Some(&change));

    let again = server.post("/optimize", "").expect(200);
    assert_eq!(
        (&again["revision"], &again["optimal"]),
        (&json!(2), &json!(true))
    );
    let state = server.state();
    drop(server);
    assert_eq!(scratch.serve("").state(), state);
}

#[test]
fn an_import_can_end_at_the_optimum_under_sticky() {
    let server = Server::in_memory("");
    server
        .post("/optimize", "")
        .problem(409, "rebalance_needs_sticky");
    server
        .post("/import?optimize=true", PROJECTS)
        .problem(409, "rebalance_needs_sticky");

    let change = server
        .post("/import?optimize=true&policy=sticky", PROJECTS)
        .expect(200);
    assert_eq!(change["revision"], 1);
    assert_eq!(change["added"], json!(["Hall", "Pool"]));
    assert_eq!(change["optimal"], true);
}
