//! What else stands between a server and its database: a pooler, and other servers' turns.

use std::net::TcpStream;

use serde_json::json;

use super::cluster::{Database, control};
use crate::harness::{Ledger, heavy_items, wait_until};

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn pgbouncer_in_session_mode_will_do() {
    let port = control("add-pooler").trim().parse().unwrap();
    wait_until(|| TcpStream::connect(("127.0.0.1", port)).is_ok());
    let ([server], ledger) = (Database::new().at(port).serve(""), Ledger::default());
    assert!((0..20).all(|_| ledger.write(&server)));
    ledger.audit(&server);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn held_knapsacks_delay_no_other() {
    let database = Database::new();
    let [server] = database.serve("");
    let names = Vec::from_iter((0..70).map(|number| format!("held-{number}")));
    for name in &names {
        let knapsack = server.create(name, json!({"capacity": 1, "policy": "sticky"}));
        knapsack
            .put(
                "/items/lease",
                json!({"weight": 1, "value": 1, "ttl": 3600}),
            )
            .expect(201);
    }
    let turns = database.hold("SELECT await_turn(name, '1s') FROM heads WHERE name LIKE 'held-%'");
    let request =
        |name| format!("POST /knapsacks/{name}/optimize HTTP/1.1\r\ncontent-length: 0\r\n\r\n");
    let mut waiting = Vec::from_iter(names.iter().map(|name| server.raw(&request(name))));
    wait_until(|| database.sql("SELECT FROM pg_locks WHERE NOT granted") > 0);

    server
        .put("/items/lease", json!({"weight": 1, "value": 1, "ttl": 0.1}))
        .expect(201);
    wait_until(|| server.get("/items/lease").status == 404);
    server
        .post("/import?dry_run=true", heavy_items(2000))
        .expect(200);
    server.post("/import", heavy_items(2000)).expect(200);

    // Had any of that waited for their turns, these would have run out of patience first.
    drop(turns);
    assert!(
        waiting
            .iter_mut()
            .all(|write| write.read_until("\r\n").contains("200"))
    );
}
