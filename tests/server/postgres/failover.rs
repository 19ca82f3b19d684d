//! A standby takes over, or a backup is restored.

use std::thread;

use serde_json::{Value, json};

use super::cluster::{Database, Standby, as_admin, control};
use super::relay::Relay;
use crate::harness::{Answer, Client, Mirror, Server, wait_until};

fn put_tent(server: &Client) -> Answer {
    server.put("/items/tent", json!({"weight": 1, "value": 1}))
}

/// Writes while the standby is away, and restarts the primary before that write is confirmed.
fn write_across_a_restart(server: &Client, then: impl FnOnce()) -> Answer {
    server.add("before", 1, 1);
    control("crash standby");
    thread::scope(|scope| {
        let write = scope.spawn(|| put_tent(server));
        wait_until(|| as_admin("SELECT FROM pg_stat_activity WHERE wait_event = 'SyncRep'") > 0);
        control("crash");
        control("start");
        then();
        write.join().unwrap()
    })
}

fn take_over(standby: &Standby, relay: &Relay, server: &Client) {
    control("promote standby");
    relay.switch_to(Some(standby.port));
    wait_until(|| server.get("/readyz").status == 200);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_commit_that_the_standby_lacks_is_never_acknowledged() {
    let relay = Relay::to(&Database::new(), None);
    let (server, standby) = (Server::on(&relay.url, ""), Standby::synchronous());
    write_across_a_restart(&server, || ()).problem(503, "outcome_unknown");
    // Sent again it would change nothing, which is no reason to say that it is safe.
    put_tent(&server).expect(503);

    control("crash");
    control("start standby");
    take_over(&standby, &relay, &server);
    assert_eq!(server.read("/solution")["items"], json!(["before"]));
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_commit_is_acknowledged_once_the_standby_has_it() {
    let relay = Relay::to(&Database::new(), None);
    let (server, standby) = (Server::on(&relay.url, ""), Standby::synchronous());
    write_across_a_restart(&server, || drop(control("start standby"))).expect(201);

    control("crash");
    take_over(&standby, &relay, &server);
    server.read("/items/tent");
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_delete_that_the_standby_lacks_is_not_taken_for_done() {
    let database = Database::new();
    let [server] = database.serve("");
    server.add("tent", 1, 1);
    server.create("other", json!({"capacity": 1}));
    let _standby = Standby::synchronous();
    control("crash standby");
    // A primary that has restarted shows such commits, although no standby has them.
    let waiting =
        |count| as_admin("SELECT FROM pg_stat_activity WHERE wait_event = 'SyncRep'") == count;
    let server = &server;
    let paths = ["/items/tent", "/knapsacks/other"];
    thread::scope(|scope| {
        let deletes = paths.map(|path| scope.spawn(move || server.delete(path)));
        wait_until(|| waiting(2));
        control("crash");
        control("start");
        for delete in deletes {
            delete.join().unwrap().problem(503, "outcome_unknown");
        }
        let retries = paths.map(|path| scope.spawn(move || server.delete(path)));
        for retry in retries {
            retry.join().unwrap().expect(503);
        }
    });
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn sessions_that_wait_for_a_standby_do_not_pile_up() {
    let [server] = Database::new().serve("");
    let knapsacks =
        [0, 1, 2].map(|number| server.create(&format!("k{number}"), json!({"capacity": 1})));
    let _standby = Standby::synchronous();
    control("crash standby");
    // Small commits share one connection, so one of them may be left waiting, and no more.
    for knapsack in &knapsacks {
        put_tent(knapsack).expect(503);
    }
    let waiting = "SELECT FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND application_name = 'steadypack'";
    assert_eq!(as_admin(waiting), 1);

    control("start standby");
    wait_until(|| put_tent(&knapsacks[2]).status < 300);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_server_on_a_standby_is_not_ready() {
    let relay = Relay::to(&Database::new(), None);
    let (server, standby) = (Server::on(&relay.url, ""), Standby::asynchronous());
    relay.switch_to(Some(standby.port));
    wait_until(|| server.get("/readyz").text.contains("read-only"));
    server.get("/readyz").problem(503, "not_ready");
    take_over(&standby, &relay, &server);
}

/// The server sees a revision 2 that `go_back` then loses. Before it reaches the database again,
/// another server makes revisions 2 and 3 anew.
fn assert_fork_is_noticed(relay: &Relay, server: &Server, go_back: impl FnOnce() -> Database) {
    let resume = |change: &Value| format!("/changes?cursor={}", change["cursor"].as_str().unwrap());
    let kept = server.read("/changes")["changes"][0].take();
    let mut events = server.follow("");
    let lost = server.add("lost", 1, 1);
    assert_eq!(events.next().unwrap()["id"], "lost");

    relay.switch_to(None);
    let database = go_back();
    let [other] = database.serve("");
    other.add("found", 1, 1);
    other.add("and-on", 1, 1);
    relay.switch_to(Some(database.port()));

    assert_eq!(events.next().unwrap()["code"], "history_gone");
    assert_eq!(events.next(), None);
    server.get(&resume(&lost)).problem(410, "history_gone");
    assert_eq!(server.read(&resume(&kept))["changes"][0]["id"], "found");
    assert_eq!(server.add("last", 1, 1)["revision"], 4);
    assert_eq!(server.state(), other.state());
    Mirror::audit(server);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_failover_that_loses_a_revision_ends_the_feeds() {
    let database = Database::new();
    let relay = Relay::to(&database, None);
    let server = Server::on(&relay.url, "");
    server.add("kept", 1, 1);
    let standby = Standby::asynchronous();
    control("promote standby");
    assert_fork_is_noticed(&relay, &server, || database.at(standby.port));
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn so_does_a_restore() {
    let database = Database::new();
    let relay = Relay::to(&database, None);
    let server = Server::on(&relay.url, "");
    server.add("kept", 1, 1);
    let url = database.url.clone();
    control(&format!("tool pg_dump --format=custom --file=backup {url}"));
    assert_fork_is_noticed(&relay, &server, || {
        database.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
        control(&format!("tool pg_restore --no-owner --dbname={url} backup"));
        database
    });
}
