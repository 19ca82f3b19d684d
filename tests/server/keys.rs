//! `Idempotency-Key`.

use std::thread;

use serde_json::json;

use crate::harness::{Answer, Client, Scratch, Server, heavy_items, wait_until};

pub fn increment(knapsack: &Client, key: &str) -> Answer {
    knapsack
        .with("idempotency-key", key)
        .patch("/items/hits", json!({"add_value": 1}))
}

pub fn is_replayed(answer: &Answer) -> bool {
    answer
        .headers
        .get("idempotent-replayed")
        .is_some_and(|value| value == "true")
}

/// Sends one increment through each client at once, and expects one write.
pub fn assert_made_once(clients: &[Client], key: &str) {
    let answers: Vec<Answer> = thread::scope(|scope| {
        let sent = Vec::from_iter(
            clients
                .iter()
                .map(|client| scope.spawn(|| increment(client, key))),
        );
        sent.into_iter()
            .map(|answer| answer.join().unwrap())
            .collect()
    });
    assert!(
        answers
            .iter()
            .all(|answer| answer.status == 200 && answer.text == answers[0].text)
    );
    assert_eq!(
        answers.iter().filter(|answer| !is_replayed(answer)).count(),
        1
    );
}

#[test]
fn a_repeat_gets_the_first_answer_even_after_a_crash() {
    let scratch = Scratch::new();
    let server = scratch.serve("");
    let add = |server: &Client| {
        server
            .with("idempotency-key", "a")
            .post("/items", json!({"weight": 1, "value": 1}))
    };
    let first = add(&server);
    server.add("later", 1, 1);
    drop(server);

    let server = scratch.serve("");
    let repeat = add(&server.knapsack("default"));
    assert_eq!(
        (repeat.status, &repeat.text, repeat.header("etag")),
        (201, &first.text, "\"1\"")
    );
    assert!(is_replayed(&repeat) && !is_replayed(&first));
    assert_eq!(server.read("/stats")["items"], 2);
}

#[test]
fn repeats_that_come_together_make_one_write() {
    let server = Server::in_memory("");
    server.add("hits", 1, 0);
    for key in 0..10 {
        assert_made_once(&vec![server.client(); 6], &key.to_string());
    }
    assert_eq!(server.read("/items/hits")["value"], 10);
}

#[test]
fn a_key_belongs_to_one_request_of_one_knapsack() {
    let server = Server::in_memory("");
    let (keyed, other) = (
        server.with("idempotency-key", "a"),
        server.create("other", json!({"capacity": 1})),
    );
    // Neither a refusal nor a dry run uses it up.
    increment(&server, "a").problem(404, "unknown_item");
    server.add("hits", 1, 0);
    keyed.delete("/items/hits?dry_run=true").expect(200);
    increment(&server, "a").expect(200);

    keyed
        .patch("/items/hits", json!({"add_value": 2}))
        .problem(422, "key_reused");
    keyed.delete("/items/hits").problem(422, "key_reused");
    increment(&server.with("if-match", "\"2\""), "a").problem(422, "key_reused");
    other.add("hits", 1, 0);
    assert!(!is_replayed(&increment(&other, "a")));
    increment(&server, &"a".repeat(256)).problem(400, "invalid_parameter");
}

#[test]
fn a_write_that_changed_nothing_is_not_made_later_by_its_repeat() {
    let scratch = Scratch::new();
    let server = scratch.serve("");
    server.add("tent", 1, 1);
    let put = || {
        server
            .with("idempotency-key", "a")
            .put("/items/tent", json!({"weight": 1, "value": 1}))
    };
    put().expect(200);
    server.delete("/items/tent").expect(200);
    assert!(is_replayed(&put()));
    server.get("/items/tent").expect(404);
}

#[test]
fn a_long_answer_is_given_again_from_the_log() {
    let scratch = Scratch::new();
    let server = scratch.serve("--capacity 1e18 --policy sticky");
    let import = || {
        server
            .with("idempotency-key", "a")
            .post("/import", heavy_items(25_000))
    };
    assert_eq!(import().text, import().text);
    assert_eq!(
        scratch.sql("SELECT 1 FROM answers WHERE length(answer) < 1000"),
        1
    );
}

#[test]
fn answers_are_bounded_and_make_way_once_they_expire() {
    let scratch = Scratch::new();
    let server = scratch.serve("--max-key-bytes 2000");
    server.add("hits", 1, 0);
    let kept = (0..10)
        .take_while(|key| increment(&server, &key.to_string()).status == 200)
        .count();
    increment(&server, "new").problem(429, "too_many_keys");
    assert!(is_replayed(&increment(&server, "0")));
    assert_eq!(server.read("/items/hits")["value"], kept);

    scratch.sql("UPDATE answers SET expires_at = expires_at - 15 * 60 * 1000");
    assert!(!is_replayed(&increment(&server, "0")));
    assert_eq!(scratch.sql("SELECT 1 FROM answers"), 1);
}

/// Creates and deletes the knapsack `a` with keys.
pub fn create_and_delete(server: &Client) -> [Answer; 2] {
    let keyed = |key| server.with("idempotency-key", key).knapsack("a");
    let created = keyed("create").put("", json!({"capacity": 1}));
    let deleted = keyed("delete").delete("");
    assert_eq!((created.status, deleted.status), (201, 204));
    [created, deleted]
}

/// `first` is what [`create_and_delete`] gave.
pub fn assert_neither_is_made_again(server: &Client, first: &[Answer; 2]) {
    let assert_replayed = || {
        let repeats = create_and_delete(server);
        assert!(repeats.iter().all(is_replayed) && !first.iter().any(is_replayed));
        assert_eq!(repeats[0].text, first[0].text);
    };
    assert_replayed();
    server.get("/knapsacks/a").expect(404);

    let successor = server.create("a", json!({"capacity": 2}));
    successor.add("kept", 1, 1);
    assert_replayed();
    successor.read("/items/kept");
    let other = successor.with("idempotency-key", "create").delete("");
    other.problem(422, "key_reused");
}

#[test]
fn a_knapsack_is_created_once_and_deleted_once() {
    let server = Server::in_memory("");
    assert_neither_is_made_again(&server, &create_and_delete(&server));

    let scratch = Scratch::new();
    let first = create_and_delete(&scratch.serve(""));
    assert_neither_is_made_again(&scratch.serve(""), &first);
}

/// Leaves two keys of each kind, and lets one of each expire.
pub fn assert_pruned_with_no_write(serve: impl Fn() -> Server, sql: impl Fn(&str) -> usize) {
    let server = serve();
    server.add("hits", 1, 0);
    create_and_delete(&server);
    for key in ["create", "delete"] {
        increment(&server, key).expect(200);
    }
    server.stop();
    for table in ["answers", "deeds"] {
        sql(&format!(
            "UPDATE {table} SET expires_at = 0 WHERE key = 'create'"
        ));
    }
    let _server = serve();
    let keys = "SELECT key FROM answers UNION ALL SELECT key FROM deeds";
    wait_until(|| sql(keys) == 2);
    assert_eq!(
        sql(&format!(
            "SELECT 1 FROM ({keys}) AS held WHERE key = 'delete'"
        )),
        2
    );
}

#[test]
fn expired_keys_go_though_nobody_writes() {
    let scratch = Scratch::new();
    assert_pruned_with_no_write(|| scratch.serve(""), |sql| scratch.sql(sql));
}
