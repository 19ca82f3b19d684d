//! Any server takes any request.

use std::thread;

use serde_json::json;

use super::cluster::{Database, setting};
use crate::harness::{Ledger, Mirror, Server, failure_of, wait_until};

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_write_on_one_server_shows_at_once_on_the_others() {
    // With a short log, a server that sits out a few writes has to reload.
    for flags in [
        "--policy transport",
        "--policy sticky",
        "--policy sticky --retention 2",
    ] {
        let servers: [Server; 3] = Database::new().serve(flags);
        for step in 0..24 {
            let writer = &servers[step as usize % 2];
            assert_eq!(
                writer.add(step, 10 + step * 7 % 30, 1 + step * 11 % 40)["revision"],
                step + 1
            );
            let reader = &servers[if step % 6 == 5 {
                2
            } else {
                (step as usize + 1) % 2
            }];
            assert_eq!(reader.state(), writer.state());
        }
        let [first, second, third] = &servers;
        first
            .patch("/config", json!({"capacity": 50, "seed": 9}))
            .expect(200);
        second
            .with("if-match", "\"24\"")
            .delete("/items/3")
            .problem(412, "stale_revision");
        third.delete("/items/3").expect(200);
        first.delete("/items/3").problem(404, "unknown_item");
        second
            .post("/items", json!({"id": 3, "weight": 1, "value": 1}))
            .expect(201);
        assert_eq!(third.state(), second.state());
    }
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_knapsack_made_anew_is_new_everywhere() {
    let [here, there] = Database::new().serve("--unload-after 1");
    here.create("trip", json!({"capacity": 10}))
        .add("old", 1, 1);
    let trip = there.knapsack("trip");
    let mut events = trip.follow("");
    trip.read("/items/old");

    here.delete("/knapsacks/trip").expect(204);
    here.create("trip", json!({"capacity": 20}))
        .add("new", 1, 1);
    assert_eq!(trip.read("/solution")["items"], json!(["new"]));
    assert!(events.next().unwrap()["code"].is_string());
    here.delete("/knapsacks/trip").expect(204);
    trip.post("/items", json!({"weight": 1, "value": 1}))
        .problem(404, "unknown_knapsack");

    there.add("tent", 1, 1);
    wait_until(|| there.metric("loaded_knapsacks") == Some(0.0));
    there.read("/items/tent");
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_quiet_server_gets_its_turn_beside_a_busy_one() {
    let ([busy, quiet], ledger) = (Database::new().serve("--policy sticky"), Ledger::default());
    let (client, events) = (busy.clone(), quiet.follow(""));
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| while ledger.write(&client) {});
        }
        wait_until(|| ledger.acknowledged() > 20);
        assert!((0..20).all(|_| ledger.write(&quiet)));
        busy.stop();
    });
    ledger.audit(&quiet);
    let history = Mirror::audit(&quiet);
    assert_eq!(events.take(history.len()).collect::<Vec<_>>(), history);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn tls_is_used_and_verified() {
    let database = Database::new();
    let verified = |authority: &str| {
        format!(
            "{}?sslmode=verify-full&sslrootcert={authority}",
            database.url
        )
    };
    let server = Server::on(&verified(&setting("PG_AUTHORITY")), "");
    server.add("tent", 1, 1);
    database.sql(
        "DO $$ BEGIN ASSERT (SELECT bool_and(ssl) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid)
         WHERE application_name = 'steadypack' AND datname = current_database()); END $$",
    );
    let untrusted = format!("{}?sslmode=verify-full", database.url);
    assert!(failure_of(&mut Server::command(&untrusted, "")).contains("certificate"));
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_mistyped_option_is_named_and_may_not_weaken_tls() {
    let url = Database::new().url;
    let server = Server::on(&format!("{url}?aplication_name=mine"), "");
    assert!(server.log().contains("\"aplication_name\""));
    let mut mistyped = Server::command(&format!("{url}?ssl_mode=verify-full"), "");
    assert!(failure_of(&mut mistyped).contains("\"ssl_mode\""));
    let mut mistyped = Server::command(&url, "");
    assert!(failure_of(mistyped.env("PGSSLMODE", "verify_full")).contains("PGSSLMODE"));
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_database_of_a_newer_release_is_refused() {
    let database = Database::new();
    database.serve::<1>("");
    database.sql("INSERT INTO _sqlx_migrations VALUES (9999, 'later', now(), true, '', 0)");
    assert!(failure_of(&mut Server::command(&database.url, "")).contains("newer release"));
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_server_that_is_behind_shows_no_gauges_of_limits() {
    let [first, second] = Database::new().serve("--limit cpu=8");
    let used = |server: &Server| server.metric(r#"limit_used{knapsack="default",limit="cpu"}"#);
    let job = |cpu| json!({"weight": 1, "value": 1, "uses": {"cpu": cpu}});
    first.put("/items/job", job(2)).expect(201);
    second.put("/items/job", job(3)).expect(200);
    assert_eq!(used(&second), Some(3.0));
    wait_until(|| used(&first).is_none());
    first.read("/items/job");
    assert_eq!(used(&first), Some(3.0));
}
