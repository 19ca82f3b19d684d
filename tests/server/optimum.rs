//! Moving to the best selection.

use std::thread;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Map, json};

use crate::harness::{Client, Mirror, Scratch, Server, wait_until};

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

/// No search proves the optimum of these soon.
fn hard_knapsack(server: &Server) -> Client {
    let names = Vec::from_iter((0..30).map(|row| format!("r{row}")));
    let limits = Map::from_iter(names.iter().map(|name| (name.clone(), json!(30_000))));
    let settings = json!({"capacity": 1, "epsilon": 0.5, "limits": limits});
    let knapsack = server.create("hard", settings);
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let put = |id| {
        let amounts = Vec::from_iter(names.iter().map(|_| rng.random_range(1..1000_u64)));
        let uses = Map::from_iter(names.iter().cloned().zip(amounts.iter().map(|&n| json!(n))));
        let value: u64 = amounts.iter().sum();
        json!({"op": "put", "id": id, "weight": 0, "value": value, "uses": uses})
    };
    let ops = Vec::from_iter((0..250).map(put));
    knapsack.post("/batch", json!({"ops": ops})).expect(200);
    knapsack
}

#[test]
fn reads_writes_and_expiry_go_on_while_an_optimum_is_searched_for() {
    let import = "id,weight,value\nimported,1,1\n";
    for (path, body) in [("/optimize", ""), ("/import?optimize=true", import)] {
        let scratch = Scratch::new();
        let server = scratch.serve("");
        let hard = hard_knapsack(&server);
        let last = thread::scope(|scope| {
            let search = scope.spawn(|| hard.post(path, body).expect(200));
            for _ in 0..3 {
                let lease = json!({"weight": 0, "value": 1, "ttl": 0.1});
                hard.put("/items/lease", lease).expect(201);
                wait_until(|| hard.get("/items/lease").status == 404);
            }
            hard.post("/import", "id,weight,value\nplain,0,1\n")
                .expect(200);
            hard.delete("/items/0").expect(200);
            assert!(!search.is_finished());
            server.ask_to_stop();
            search.join().unwrap()
        });
        assert_eq!(last["optimal"], false);
        assert!(server.wait().success());

        let server = scratch.serve("");
        let hard = server.knapsack("hard");
        assert_eq!(hard.read("/solution")["revision"], last["revision"]);
        assert_eq!(hard.get("/items/imported").status == 200, body == import);
        hard.get("/items/0").problem(404, "unknown_item");
        Mirror::audit(&hard);
    }
}

#[test]
fn an_optimum_keeps_its_terms() {
    let server = Server::in_memory("--policy sticky");
    server.post("/import", PROJECTS).expect(200);
    let stale = server.with("if-match", "\"0\"").post("/optimize", "");
    stale.problem(412, "stale_revision");
    let keyed = server.with("idempotency-key", "once");
    let first = keyed.post("/optimize", "").expect(200);
    server.add("Shed", 60, 46);
    assert_eq!(keyed.post("/optimize", "").expect(200), first);
    assert_eq!(server.read("/solution")["revision"], 3);
}

#[test]
fn an_easy_optimum_is_proven_however_busy_its_knapsack_is() {
    let server = Server::in_memory("--policy sticky");
    server.post("/import", PROJECTS).expect(200);
    thread::scope(|scope| {
        let writes = scope.spawn(|| (0..200).for_each(|n| drop(server.add(n, 55, n % 60))));
        while !writes.is_finished() {
            assert_eq!(server.post("/optimize", "").expect(200)["optimal"], true);
        }
    });
    Mirror::audit(&server);
}
