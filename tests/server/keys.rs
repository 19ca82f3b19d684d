//! `Idempotency-Key`.

use std::thread;

use serde_json::json;

use crate::harness::{Answer, Client, Scratch, Server, heavy_items};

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
