//! Changing some of an item's fields.

use serde_json::{Value, json};

use crate::harness::Server;

#[test]
fn a_patch_keeps_what_it_does_not_name_and_null_clears() {
    let server = Server::in_memory("");
    let jobs = server.create(
        "jobs",
        json!({"capacity": 9, "limits": {"cpu": 4, "gpu": 1}}),
    );
    let mut item = json!({
        "id": "a", "weight": 1, "value": 2, "pinned": true, "meta": [1], "uses": {"cpu": 1},
        "eviction_cost": 3, "expires_at": "2999-01-01T00:00:00Z"
    });
    jobs.post("/items", &item).expect(201);
    (item["selected"], item["reason"]) = (json!(true), json!("pinned"));
    for (field, new) in [
        ("value", json!(7)),
        ("weight", json!(2)),
        ("uses", json!({"gpu": 1})),
        ("meta", json!({"a": 1})),
        ("eviction_cost", json!(0.5)),
    ] {
        jobs.patch("/items/a", json!({field: new})).expect(200);
        item[field] = new;
        assert_eq!(jobs.read("/items/a"), item);
    }

    let clear =
        json!({"pinned": false, "meta": null, "uses": null, "eviction_cost": null, "ttl": null});
    jobs.patch("/items/a", clear).expect(200);
    assert_eq!(
        jobs.read("/items/a"),
        json!({"id": "a", "weight": 2, "value": 7, "pinned": false, "selected": true, "reason": "selected"})
    );
    assert_eq!(jobs.patch("/items/a", "{}").expect(200)["revision"], 7);
}

#[test]
fn add_value_is_exact_and_stops_at_zero() {
    let server = Server::in_memory("");
    server.add("a", 1, 0);
    for (delta, value) in [
        ("0.1", 0.1),
        ("\"+0.2\"", 0.3),
        ("-0.05", 0.25),
        ("-9", 0.0),
    ] {
        let patch = format!(r#"{{"add_value":{delta}}}"#);
        server.patch("/items/a", patch).expect(200);
        assert_eq!(server.read("/items/a")["value"].as_f64(), Some(value));
    }
}

#[test]
fn concurrent_increments_all_count_and_one_creates() {
    let server = Server::in_memory("");
    let hit = || {
        server.patch(
            "/items/hot?create=true",
            json!({"weight": 1, "add_value": 1}),
        )
    };
    let created = std::thread::scope(|scope| {
        let count_created = || (0..25).filter(|_| hit().status == 201).count();
        let threads = [(); 8].map(|()| scope.spawn(count_created));
        threads.map(|thread| thread.join().unwrap())
    });
    assert_eq!(created.iter().sum::<usize>(), 1);
    assert_eq!(server.read("/items/hot")["value"], 200);
}

#[test]
fn a_bad_patch_is_refused_with_its_cause() {
    let server = Server::in_memory("");
    server.add("a", 1, 1);
    let before = server.state();
    for (path, body, words) in [
        ("a", r#"{"value":1,"add_value":1}"#, "not both"),
        ("a", r#"{"add_value":null}"#, "cannot be null"),
        ("a", r#"{"add_value":"--1"}"#, "add_value: \"--1\" is not"),
        ("a", r#"{"add_value":1e18}"#, "\"a\" would be over 10^18"),
        ("a", r#"{"ttl":0}"#, "ttl: 0 is out of range"),
        (
            "a",
            r#"{"expires_at":"soon"}"#,
            "expires_at: \"soon\" is not",
        ),
        ("a", r#"{"colour":1}"#, "`colour`"),
        ("b?create=true", r#"{"add_value":1}"#, "takes a weight"),
    ] {
        let answer = server.patch(&format!("/items/{path}"), body);
        let detail = answer.problem(422, "invalid_field");
        assert!(detail.contains(words), "{body}: {detail}");
    }
    let patch = |path, body: Value| server.patch(path, body);
    patch("/items/b", json!({"weight": 1})).problem(404, "unknown_item");
    patch("/items/a", json!({"meta": "m".repeat(70_000)})).problem(422, "meta_too_large");
    assert_eq!(server.state(), before);
}

#[test]
fn each_operation_of_a_batch_sees_those_before_it() {
    let server = Server::in_memory("");
    server.add("old", 1, 10);
    let batch = |ops: Value| server.post("/batch", json!({"ops": ops}));
    batch(json!([
        {"op": "put", "id": "new", "weight": 1, "value": 1, "meta": "kept"},
        {"op": "patch", "id": "new", "add_value": 2},
        {"op": "patch", "id": "new", "add_value": 4},
        {"op": "delete", "id": "old"},
        {"op": "delete", "id": "old", "if_present": true},
        {"op": "patch", "id": "old", "value": 99, "if_present": true},
        {"op": "patch", "id": "old", "weight": 2, "add_value": 5, "create": true},
        {"op": "delete", "id": "never", "if_present": true},
    ]))
    .expect(200);
    let (new, old) = (server.read("/items/new"), server.read("/items/old"));
    assert_eq!(
        json!([new["value"], new["meta"], old["value"]]),
        json!([7, "kept", 5])
    );

    let before = server.state();
    batch(json!([{"op": "delete", "id": "new"}, {"op": "patch", "id": "new", "value": 1}]))
        .problem(404, "unknown_item");
    batch(json!([{"op": "delete", "id": "new", "best": 1}])).problem(422, "invalid_field");
    batch(json!([{"op": "delete", "id": "never", "if_present": true}])).expect(200);
    assert_eq!(server.state(), before);
}

#[test]
fn a_write_of_one_item_says_whether_it_got_in() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    let verdict = |change: Value| json!([change["selected"], change["reason"]]);
    assert_eq!(verdict(server.add("a", 6, 50)), json!([true, "selected"]));
    assert_eq!(
        verdict(server.add("b", 6, 5)),
        json!([false, "outcompeted"])
    );
    for (path, patch, expected) in [
        ("/items/a", json!({"meta": 1}), json!([true, "selected"])),
        ("/items/a", json!({}), json!([true, "selected"])),
        (
            "/items/b?dry_run=true",
            json!({"pinned": true}),
            json!([true, "pinned"]),
        ),
        (
            "/items/b",
            json!({"weight": 11}),
            json!([false, "too_heavy"]),
        ),
    ] {
        assert_eq!(verdict(server.patch(path, patch).expect(200)), expected);
    }
    let deleted = server.delete("/items/a").expect(200);
    assert_eq!(verdict(deleted), json!([false, null]));
}
