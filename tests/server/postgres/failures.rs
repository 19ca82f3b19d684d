//! Servers die, messages are lost and PostgreSQL restarts.

use serde_json::json;

use super::cluster::{Database, control};
use super::relay::{Fault, Relay};
use crate::harness::{Mirror, Server, Storm, failure_of, wait_until};

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn three_servers_keep_one_history_through_kills_and_restarts() {
    let database = Database::new();
    let mut servers: [Server; 3] = database.serve("");
    let storm = Storm::over(servers.each_ref().map(Server::client), |storm| {
        for round in 0..12 {
            storm.make_progress();
            [servers[round % 3]] = database.serve("");
            storm.replace(round % 3, &servers[round % 3]);
            if round % 4 == 1 {
                storm.make_progress();
                control("crash");
                control("start");
            }
        }
    });
    storm.audit();
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn service_pauses_while_the_database_is_away() {
    let database = Database::new();
    let [server] = database.serve("");
    server.add("before", 1, 1);
    let mut events = server.follow("");

    control("crash");
    let [write, read, ready, alive] = [
        ("DELETE", "/items/before"),
        ("GET", "/solution"),
        ("GET", "/readyz"),
        ("GET", "/healthz"),
    ]
    .map(|(method, path)| server.send(method, path, ""));
    let store_up = server.metric("store_up");
    control("start");
    write.problem(503, "store_unavailable");
    read.problem(503, "store_unavailable");
    ready.problem(503, "not_ready");
    assert_eq!((alive.status, store_up), (200, Some(0.0)));

    wait_until(|| server.get("/readyz").status == 200);
    let change = server.add("after", 1, 1);
    assert_eq!(
        (&change["revision"], events.next().as_ref()),
        (&json!(2), Some(&change))
    );
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_commit_in_doubt_is_settled_by_reading_back() {
    let relay = Relay::to(&Database::new(), None);
    let server = Server::on(&relay.url, "");
    let add = || server.post("/items", json!({"weight": 1, "value": 1}));

    relay.arm(Fault::LoseConfirmation);
    assert_eq!(add().expect(201)["revision"], 1);
    assert!(relay.has_struck());
    relay.arm(Fault::LoseCommit);
    add().problem(503, "store_unavailable");
    assert_eq!(add().expect(201)["revision"], 2);
    assert_eq!(
        server.read("/solution")["items"],
        json!(["auto-1", "auto-2"])
    );
    Mirror::audit(&server);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_feed_misses_nothing_without_notifications() {
    let database = Database::new();
    let [writer] = database.serve("");
    let deaf = Server::on(&Relay::to(&database, Some(Fault::Deafen)).url, "");
    let mut events = deaf.follow("");
    for id in 0..3 {
        let change = writer.add(id, 1, 1);
        assert_eq!(events.next(), Some(change));
    }
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn the_password_is_never_printed() {
    let url = Database::new().url;
    let (credentials, place) = url.split_once('@').unwrap();
    let (user, password) = credentials.rsplit_once(':').unwrap();
    for wrong in [
        format!("{user}:{password}x@{place}"),
        format!("{user}:{password}/x@{place}"),
        format!("my{url}"),
    ] {
        let said = failure_of(Server::command(&wrong, "").env("STEADYPACK_LOG", "trace"));
        assert!(!said.contains(password), "{said}");
    }
    let help = Server::command(&url, "--help").output().unwrap().stdout;
    assert!(!String::from_utf8(help).unwrap().contains(password));

    let mut command = Server::command(&format!("{url}?pasword={password}"), "");
    command.env("STEADYPACK_LOG", "trace");
    let server = Server::start(command);
    server.add("tent", 1, 1);
    assert!(!server.log().contains(password));
}
