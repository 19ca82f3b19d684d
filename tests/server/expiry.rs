//! Expiry by the real clock. `src/service/tests` has the cases that need a stopped one.

use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::harness::{Mirror, Scratch, Server, wait_until};

fn expires_at(item: &Value) -> SystemTime {
    let time: jiff::Timestamp = item["expires_at"].as_str().unwrap().parse().unwrap();
    SystemTime::UNIX_EPOCH + Duration::from_millis(time.as_millisecond() as u64)
}

#[test]
fn an_item_expires_unprompted_and_hands_on_its_room() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    server.add("holder", 10, 90);
    server.add("waiting", 10, 5);
    let mut events = server.follow("");
    let sent = SystemTime::now();
    server
        .patch("/items/holder", json!({"ttl": 0.5}))
        .expect(200);
    assert_eq!(events.next().unwrap()["recourse"], 0);

    let expiry = events.next().unwrap();
    assert!(sent.elapsed().unwrap().as_millis() >= 499);
    assert_eq!(
        json!([
            expiry["expired"],
            expiry["removed"],
            expiry["added"],
            expiry["evictions"]
        ]),
        json!([["holder"], ["holder"], ["waiting"], 0])
    );
    server.get("/items/holder").problem(404, "unknown_item");
    Mirror::audit(&server);
}

#[test]
fn each_write_sets_keeps_or_ends_the_expiry() {
    let server = Server::in_memory("");
    let item = json!({"id": "a", "weight": 1, "value": 1, "ttl": 1000});
    let sent = SystemTime::now();
    server.post("/items", &item).expect(201);
    let first = expires_at(&server.read("/items/a"));
    assert!((999..2000).contains(&first.duration_since(sent).unwrap().as_secs()));

    assert_eq!(server.post("/items", &item).expect(200)["revision"], 1);
    server.patch("/items/a", json!({"value": 2})).expect(200);
    assert_eq!(expires_at(&server.read("/items/a")), first);
    server.patch("/items/a", json!({"ttl": 2000})).expect(200);
    assert!(expires_at(&server.read("/items/a")) > first);

    server
        .put("/items/a", json!({"weight": 1, "value": 1}))
        .expect(200);
    assert_eq!(server.read("/items/a").get("expires_at"), None);
    server.post("/items", &item).problem(409, "item_exists");
}

#[test]
fn an_expiry_outlasts_a_kill_and_an_unloading() {
    let scratch = Scratch::new();
    let server = scratch.serve("");
    let ops = [("soon", 0.5), ("later", 4.0)]
        .map(|(id, ttl)| json!({"op": "put", "id": id, "weight": 1, "value": 1, "ttl": ttl}));
    server.post("/batch", json!({"ops": ops})).expect(200);
    drop(server);

    // Reading the totals loads nothing.
    let server = scratch.serve("--unload-after 1");
    wait_until(|| server.read("/stats")["items"] == 0);
    let feed = Mirror::audit(&server);
    let expired = feed[1..]
        .iter()
        .flat_map(|it| it["expired"].as_array().unwrap());
    assert_eq!(expired.count(), 2);
}
