//! Nothing that one client or one connection does can wedge the server.

use std::thread;

use serde_json::json;

use super::cluster::Database;
use super::relay::Relay;
use crate::harness::{Server, Storm, heavy_items, wait_until};

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn many_busy_knapsacks_leave_a_thread_to_look_up_the_host() {
    rlimit::increase_nofile_limit(4096).unwrap();
    let database = Database::new();
    database.serve::<1>("");
    let names = Vec::from_iter((0..1500).map(|number| format!("busy-{number}")));
    database.sql(
        "INSERT INTO heads OVERRIDING USER VALUE
         SELECT copy.* FROM heads, generate_series(0, 1499) AS number,
             jsonb_populate_record(heads, jsonb_build_object('name', 'busy-' || number)) AS copy",
    );
    let relay = Relay::to(&database, None);
    let server = Server::on(&relay.url.replace("@127.0.0.1", "@localhost"), "");
    let body = r#"{"weight":1,"value":1}"#;
    let request = |name| {
        let length = body.len();
        format!("POST /knapsacks/{name}/items HTTP/1.1\r\ncontent-length: {length}\r\n\r\n{body}")
    };
    let mut clients = Vec::from_iter(names.iter().map(|name| (server.raw(""), request(name))));

    // While the table is locked, the writers pile up.
    let lock = database.hold("LOCK items");
    clients.iter_mut().for_each(|(raw, write)| raw.send(write));
    wait_until(|| server.metric("loaded_knapsacks") >= Some(1500.0));
    relay.drop_connections();
    drop(lock);
    let answers = clients.iter_mut().map(|(raw, _)| raw.read_until("\r\n"));
    let failed = answers.filter(|status| !status.contains("201")).count();
    // Only those that were using a connection as it dropped.
    assert!(failed <= 17, "{failed} writes failed");
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn service_resumes_each_time_that_its_connections_go_silent() {
    let relay = Relay::to(&Database::new(), None);
    let server = Server::on(&relay.url, "");
    Storm::over([server.client()], |storm| {
        for _ in 0..5 {
            storm.make_progress();
            relay.silence_connections();
        }
    })
    .audit();
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn large_imports_leave_room_for_a_small_write() {
    let database = Database::new();
    let [server] = database.serve("");
    let file = heavy_items(3000);
    let large = |number| server.create(&format!("large-{number}"), json!({"capacity": 1}));
    let large = Vec::from_iter((0..9).map(large));
    // Each import stops at its first row, for as long as this lock is held.
    database.sql(
        "CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS
             $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NEW; END $$;
         CREATE TRIGGER linger BEFORE INSERT ON items
             FOR EACH ROW WHEN (NEW.id = 'heavy-0') EXECUTE FUNCTION linger()",
    );
    thread::scope(|scope| {
        let lock = database.hold("SELECT pg_advisory_xact_lock(1)");
        for knapsack in &large {
            scope.spawn(|| knapsack.post("/import", &file).expect(200));
        }
        wait_until(|| server.metric("loaded_knapsacks") >= Some(9.0));
        wait_until(|| database.sql("SELECT FROM pg_locks WHERE NOT granted") >= 4);
        for id in 0..3 {
            server.add(id, 1, 1);
            server.create(&format!("new-{id}"), json!({"capacity": 1}));
        }
        drop(lock);
    });
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn an_error_that_will_recur_does_not_say_retry() {
    let database = Database::new();
    let [server] = database.serve("");
    database.sql("ALTER TABLE items ADD CONSTRAINT no_tents CHECK (id <> 'tent')");
    let refusal = server.put("/items/tent", json!({"weight": 1, "value": 1}));
    assert!(refusal.text.contains("no_tents") && !refusal.text.contains("retry"));
    assert_eq!(refusal.status, 500);
    assert!(!refusal.headers.contains_key("retry-after"));
    assert_eq!(server.add("stove", 1, 1)["revision"], 1);
}
