//! Patches and expiry, through several servers at once.

use std::collections::BTreeSet;
use std::thread;

use serde_json::json;

use super::cluster::Database;
use crate::harness::{Mirror, Server, wait_until};

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn increments_through_two_servers_all_count() {
    let servers: [Server; 2] = Database::new().serve("");
    thread::scope(|scope| {
        for server in servers.iter().cycle().take(8) {
            scope.spawn(move || {
                for _ in 0..25 {
                    let hit = json!({"weight": 1, "add_value": 1});
                    assert!(server.patch("/items/hot?create=true", hit).status < 300);
                }
            });
        }
    });
    assert_eq!(servers[0].read("/items/hot")["value"], 200);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn with_two_servers_each_item_expires_exactly_once() {
    let servers: [Server; 2] = Database::new().serve("--policy sticky");
    for (id, server) in (0..40).zip(servers.iter().cycle()) {
        let item = json!({"id": id, "weight": 9, "value": 1 + id, "ttl": 0.05 * f64::from(1 + id)});
        server.post("/items", item).expect(201);
    }
    wait_until(|| servers[0].read("/stats")["items"] == 0);

    let feed = Mirror::audit(&servers[1]);
    let expiries = feed.iter().filter(|change| change.get("id").is_none());
    let expired: Vec<_> = expiries
        .flat_map(|change| change["expired"].as_array().unwrap())
        .map(|id| id.as_str().unwrap())
        .collect();
    assert_eq!(
        (expired.len(), BTreeSet::from_iter(&expired).len()),
        (40, 40)
    );
    assert_eq!(servers[0].state(), servers[1].state());
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_server_expires_what_a_dead_one_wrote_and_honours_its_renewals() {
    let [writer, survivor] = Database::new().serve("");
    let put = |id, ttl| json!({"op": "put", "id": id, "weight": 1, "value": 1, "ttl": ttl});
    writer.create("unloaded", json!({"capacity": 1}));
    survivor
        .post("/batch", json!({"ops": [put("renewed", 1)]}))
        .expect(200);
    let ops = json!({"ops": [put("renewed", 1000), put("dropped", 2)]});
    writer.post("/batch", &ops).expect(200);
    writer.knapsack("unloaded").post("/batch", &ops).expect(200);
    drop(writer);

    for knapsack in [survivor.clone(), survivor.knapsack("unloaded")] {
        wait_until(|| knapsack.read("/stats")["items"] == 1);
        knapsack.read("/items/renewed");
    }
}
