//! Dry runs, conditions and retries.

use serde_json::json;

use crate::harness::Server;

/// Each changes something, in this order, in a sticky knapsack of capacity 10.
const WRITES: [(&str, &str, &str); 10] = [
    ("POST", "/items?", r#"{"id":"big","weight":8,"value":1000}"#),
    ("PUT", "/items/first?", r#"{"weight":2,"value":2}"#),
    ("POST", "/items?", r#"{"weight":2,"value":2}"#),
    ("PUT", "/items/bulky?", r#"{"weight":5,"value":1}"#),
    ("PATCH", "/items/big?", r#"{"add_value":1}"#),
    ("DELETE", "/items/first?", ""),
    ("POST", "/rebalance?max_changes=1&", ""),
    ("POST", "/batch?", r#"{"ops":[{"op":"delete","id":"big"}]}"#),
    ("POST", "/import?replace=true&", "id,weight,value\nx,9,9\n"),
    (
        "PATCH",
        "/config?",
        r#"{"capacity":5,"policy":"transport"}"#,
    ),
];

#[test]
fn every_write_can_be_previewed_and_made_conditional() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    for (revision, (method, path, body)) in WRITES.into_iter().enumerate() {
        let before = server.state();
        let preview = server.send(method, &format!("{path}dry_run=true"), body);
        assert_eq!(preview.header("etag"), format!("\"{revision}\""));
        let stale = server.with("if-match", "\"99\"").send(method, path, body);
        stale.problem(412, "stale_revision");
        assert_eq!(stale.expect(412)["revision"], revision);
        assert_eq!(server.state(), before);

        let made = server
            .with("if-match", preview.header("etag"))
            .send(method, path, body);
        assert_eq!(made.expect(preview.status)["revision"], revision + 1);
        assert_eq!(made.text, preview.text);
    }
}

#[test]
fn so_can_creating_and_deleting_a_knapsack() {
    let server = Server::in_memory("");
    let trip = server.knapsack("trip");
    trip.put("?dry_run=true", json!({"capacity": 1}))
        .expect(201);
    trip.get("").problem(404, "unknown_knapsack");
    server
        .create("trip", json!({"capacity": 1}))
        .add("tent", 1, 1);
    trip.delete("?dry_run=true").expect(204);
    trip.with("if-match", "\"0\"")
        .delete("")
        .problem(412, "stale_revision");
    trip.with("if-match", "\"1\"").delete("").expect(204);
}

#[test]
fn if_match_takes_the_forms_that_clients_send() {
    let server = Server::in_memory("");
    for tags in ["\"0\"", "1", "W/\"9\", \"2\"", "\"9\", \"3\"", "*"] {
        server
            .with("if-match", tags)
            .post("/items", json!({"weight": 1, "value": 1}))
            .expect(201);
    }
    server
        .with("if-match", "latest")
        .delete("/items/auto-1")
        .problem(400, "invalid_parameter");
}

#[test]
fn a_weak_tag_never_satisfies_if_match() {
    let server = Server::in_memory("");
    let cursor = server.read("/solution")["cursor"].to_string();
    for tag in [
        r#"W/"0""#.to_owned(),
        format!("W/{cursor}"),
        "W/*".to_owned(),
    ] {
        server
            .with("if-match", tag)
            .post("/items", json!({"weight": 1, "value": 1}))
            .problem(412, "stale_revision");
    }
}

#[test]
fn a_star_asks_whether_the_item_or_knapsack_exists() {
    let server = Server::in_memory("");
    let (if_present, if_absent) = (
        server.with("if-match", "*"),
        server.with("if-none-match", "*"),
    );
    for (method, path, body) in [
        ("PUT", "/items/a", r#"{"weight":1,"value":1}"#),
        ("PATCH", "/items/b?create=true", r#"{"weight":1}"#),
        ("PUT", "/knapsacks/trip", r#"{"capacity":1}"#),
    ] {
        let plain = path.trim_end_matches("?create=true");
        if_present
            .send(method, path, body)
            .problem(412, "does_not_exist");
        assert_eq!(if_present.delete(plain).status, 404);
        if_absent.send(method, path, body).expect(201);
        if_absent
            .send(method, path, body)
            .problem(412, "already_exists");
        if_absent.delete(plain).problem(412, "already_exists");
        if_present.send(method, path, body).expect(200);
        assert!(if_present.delete(plain).status < 300);
    }
    let item = r#"{"id":"c","weight":1,"value":1}"#;
    if_absent.post("/items", item).expect(201);
    if_absent
        .post("/items", item)
        .problem(412, "already_exists");
    if_absent
        .patch("/config", "{}")
        .problem(412, "already_exists");
    server
        .with("if-match", "\"0\"")
        .put("/knapsacks/trip", r#"{"capacity":1}"#)
        .problem(412, "does_not_exist");
}

#[test]
fn if_none_match_rules_out_the_revisions_that_it_names() {
    let server = Server::in_memory("");
    let add = |tags| {
        server
            .with("if-none-match", tags)
            .post("/items", json!({"weight": 1, "value": 1}))
    };
    add(r#""other", W/"0""#).problem(412, "stale_revision");
    add(r#""other", "7""#).expect(201);
}

#[test]
fn a_misspelt_dry_run_writes_nothing() {
    let server = Server::in_memory("");
    for query in [
        "dryrun=true",
        "dry_run",
        "dry_run=yes",
        "dry_run=true&dry_run=false",
    ] {
        let answer = server.post(&format!("/items?{query}"), json!({"weight": 1, "value": 1}));
        assert!(answer.problem(400, "invalid_parameter").contains("dry"));
    }
    assert_eq!(server.read("/solution")["revision"], 0);
}

#[test]
fn sending_an_item_again_is_safe() {
    let server = Server::in_memory("");
    server
        .post(
            "/items",
            r#"{"id":7,"weight":1,"value":2,"meta":{"a":[1]}}"#,
        )
        .expect(201);
    let before = server.state();
    let again = server.post(
        "/items",
        r#"{"id":"7","weight":"1.0","value":2,"meta":{ "a": [1] }}"#,
    );
    assert_eq!(
        (&again.expect(200)["recourse"], again.header("etag")),
        (&json!(0), "\"1\"")
    );
    server
        .post("/items", r#"{"id":7,"weight":1,"value":2}"#)
        .problem(409, "item_exists");
    assert_eq!(server.state(), before);
}

#[test]
fn of_racing_writes_at_one_revision_one_wins() {
    let server = Server::in_memory("");
    let client = server.with("if-match", "\"0\"");
    let race = || {
        client
            .post("/items", json!({"weight": 1, "value": 1}))
            .status
    };
    let mut statuses = std::thread::scope(|scope| {
        [(); 6]
            .map(|()| scope.spawn(race))
            .map(|it| it.join().unwrap())
    });
    statuses.sort();
    assert_eq!(statuses, [201, 412, 412, 412, 412, 412]);
}
