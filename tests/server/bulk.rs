//! Batches and files.

use serde_json::{Value, json};

use crate::harness::Server;

fn put(id: &str, weight: u64, value: u64) -> Value {
    json!({"op": "put", "id": id, "weight": weight, "value": value})
}

fn delete(id: &str) -> Value {
    json!({"op": "delete", "id": id})
}

#[test]
fn a_batch_is_one_revision_with_its_net_diff() {
    let server = Server::in_memory("");
    let ops = [put("a", 1, 1), put("b", 1, 1), delete("a"), put("c", 1, 1)];
    let change = server.post("/batch", json!({"ops": ops})).expect(200);
    assert_eq!(
        (&change["revision"], &change["added"]),
        (&json!(1), &json!(["b", "c"]))
    );
    assert_eq!(server.read("/stats")["updates"], 4);
    assert_eq!(
        server.post("/batch", json!({"ops": []})).expect(200)["revision"],
        1
    );
}

#[test]
fn a_batch_that_fails_anywhere_changes_nothing() {
    let server = Server::in_memory("");
    server.add("a", 1, 1);
    let before = server.state();
    let batch = |last: Value| {
        server.post(
            "/batch",
            json!({"ops": [put("b", 1, 1), delete("a"), last]}),
        )
    };
    batch(delete("a")).problem(404, "unknown_item");
    let detail = batch(json!({"op": "put", "id": "c", "weight": -1, "value": 1}))
        .problem(422, "invalid_field");
    assert!(
        detail.starts_with("ops[2].weight: -1 is negative"),
        "{detail}"
    );
    batch(json!(["put", "c", 1, 1])).problem(422, "invalid_field");
    assert_eq!(server.state(), before);
}

#[test]
fn a_batch_of_100_000_is_within_the_default_limits() {
    let server = Server::in_memory("");
    let op = |id| format!(r#"{{"op":"put","id":{id},"weight":999,"value":1}}"#);
    let ops: Vec<_> = (0..100_000).map(op).collect();
    server
        .post("/batch", format!(r#"{{"ops":[{}]}}"#, ops.join(",")))
        .expect(200);
    assert_eq!(server.read("/stats")["items"], 100_000);
}

#[test]
fn replacing_from_a_file_touches_only_the_difference() {
    let server = Server::in_memory("");
    let monday = "name,cost,votes,ward\nkept,1,5,north\nedited,2,5,south\ndropped,3,5,east\n";
    assert_eq!(server.post("/import", monday).expect(200)["recourse"], 3);
    assert_eq!(server.read("/items/kept")["meta"], json!({"ward": "north"}));

    let tuesday = "name,cost,votes,ward\nnew,4,5,west\nedited,2,6,south\nkept,1,5,north\n";
    let preview = server
        .post("/import?replace=true&dry_run=true", tuesday)
        .expect(200);
    let change = server.post("/import?replace=true", tuesday).expect(200);
    assert_eq!(
        (&change["added"], &change["removed"]),
        (&json!(["new"]), &json!(["dropped"]))
    );
    assert_eq!(preview, change);
    assert_eq!(server.read("/stats")["updates"], 3 + 3);
    assert_eq!(
        server.post("/import?replace=true", tuesday).expect(200)["revision"],
        2
    );

    server.post("/import", monday).expect(200);
    assert_eq!(server.read("/stats")["items"], 4);
    server.post("/import?replace=true", "[]").expect(200);
    assert_eq!(server.read("/stats")["items"], 0);
}

#[test]
fn a_doubtful_file_is_refused_until_an_option_settles_it() {
    let server = Server::in_memory("");
    let file = "id;weight;value\na;1,234;7\n";
    let detail = server.post("/import", file).problem(422, "invalid_file");
    assert!(
        detail.contains("line 2") && detail.contains("`decimal`"),
        "{detail}"
    );
    server
        .post("/import?replace=true", "")
        .problem(422, "invalid_file");
    server
        .post("/import?decimals=comma", file)
        .problem(400, "invalid_parameter");
    assert_eq!(server.read("/solution")["revision"], 0);

    server.post("/import?decimal=comma", file).expect(200);
    assert_eq!(server.read("/items/a")["weight"], 1.234);
}

#[test]
fn a_files_capacity_is_noted_and_not_applied() {
    let server = Server::in_memory("");
    let answer = server.post("/import", "2 7\n5 3\n6 4\n").expect(200);
    assert!(
        answer["notes"].to_string().contains("capacity is 7"),
        "{answer}"
    );
    assert_eq!(answer["solution"]["capacity"], 100);
}

#[test]
fn the_selection_as_a_table_runs_no_formula_and_reads_back() {
    let server = Server::in_memory("");
    server.add("=1+1", 1, 2);
    server.add("out", 999, 2);
    let table = server.get("/solution?format=csv");
    assert_eq!(table.header("content-type"), "text/csv; charset=utf-8");
    assert_eq!(
        table.text,
        "id,weight,value,pinned,meta\n'=1+1,1,2,false,\n"
    );
    assert_eq!(
        server.post("/import", table.text).expect(200)["revision"],
        2
    );
}
