//! Opening an older format, while one of its servers may still be running.

use std::thread;

use serde_json::json;
use sqlx::{Connection, PgConnection};

use super::cluster::Database;
use crate::harness::{Mirror, Server, block_on, wait_until};

fn of_format_1() -> Database {
    let database = Database::new();
    database.sql(include_str!("../fixtures/format-1.sql"));
    database
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_database_of_format_1_opens_whole() {
    let [server, other] = of_format_1().serve("");
    for (name, path, stored) in [
        ("default", "/config", r#""policy":"transport","seed":7"#),
        ("default", "/items/stove", r#""weight":6,"value":20"#),
        ("default", "/items/tent", r#""meta":{"kg":7.50}"#),
        ("default", "/changes", r#""id":"tent","added":["tent"]"#),
        ("budget", "/config", r#""epsilon":0.001,"policy":"sticky""#),
        ("budget", "/items", r#""Łódź park","weight":0.000000000001"#),
        ("budget", "/solution", r#""value":2000000000000000000,"#),
        ("budget", "/stats", r#""updates":5,"recourse_total":4,"#),
        ("budget", "/changes", r#""id":"gone","added":[]"#),
    ] {
        let answer = server.knapsack(name).get(path).text;
        assert!(answer.contains(stored), "{answer}");
    }
    for name in ["default", "budget", "unused"] {
        let (here, there) = (server.knapsack(name), other.knapsack(name));
        let cursor = there.read("/solution")["cursor"].take();
        let change = here.add("new", 1, 1);
        let since = there.read(&format!("/changes?cursor={}", cursor.as_str().unwrap()));
        assert_eq!(since["changes"], json!([change]));
        assert_eq!(here.state(), there.state());
    }
    Mirror::audit(&server);
    server.create("made-since", json!({"capacity": 1}));
}

/// Whatever a server of format 1 reads or writes, it starts with one of these.
const OF_FORMAT_1: [&str; 3] = [
    "SELECT * FROM knapsacks WHERE name = 'default'",
    "SELECT * FROM knapsacks WHERE name = 'not-yet-made'",
    "SELECT * FROM knapsacks ORDER BY name",
];

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_server_of_format_1_is_told_to_upgrade() {
    let database = of_format_1();
    block_on(async {
        // Its connections are open, and hold prepared statements.
        let mut old = PgConnection::connect(&database.url).await.unwrap();
        for sql in OF_FORMAT_1 {
            sqlx::query(sql).execute(&mut old).await.unwrap();
        }
        let _new = database.serve::<1>("");
        let writes = ["UPDATE knapsacks SET stamp = 0", "DELETE FROM knapsacks"];
        for sql in OF_FORMAT_1.into_iter().chain(writes) {
            let refusal = sqlx::query(sql).execute(&mut old).await.unwrap_err();
            assert!(refusal.to_string().contains("upgrade this server"));
        }
    });
}

fn of_format_2() -> Database {
    let database = Database::new();
    database.sql(include_str!("../fixtures/format-2.sql"));
    database
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_database_of_format_2_opens_whole() {
    let [server] = of_format_2().serve("");
    for (path, stored) in [
        ("/config", r#""fill":true,"limits":{"cpu":4,"site/*":1}"#),
        (
            "/items/north",
            r#""uses":{"cpu":1.5,"site/1":1},"eviction_cost":0.25,"#,
        ),
        ("/items/south", r#""2999-01-02T03:04:05.678Z""#),
        ("/solution", r#""items":["north"]"#),
        ("/changes", r#""id":"south","#),
    ] {
        let answer = server.get(path).text;
        assert!(answer.contains(stored), "{answer}");
    }
    server.add("new", 1, 1);
    Mirror::audit(&server);
}

fn of_format_3() -> Database {
    let database = Database::new();
    database.sql(include_str!("../fixtures/format-3.sql"));
    database
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_database_of_format_3_opens_whole() {
    let [server] = of_format_3().serve("");
    crate::rules::assert_holds_the_fixture(&server);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_database_of_format_4_opens_whole() {
    let database = Database::new();
    database.sql(include_str!("../fixtures/format-4.sql"));
    let [server] = database.serve("");
    crate::measures::assert_holds_the_fixture(&server);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_server_of_format_3_can_neither_write_nor_read() {
    let database = of_format_3();
    let commit = r#"SELECT apply_commit('{"head": {"name": "default"}}')"#;
    let read = "SELECT max_recourse FROM heads";
    database.sql(commit);
    database.sql(read);
    let _new = database.serve::<1>("");
    let refusal = database.try_sql(commit).unwrap_err();
    assert!(refusal.to_string().contains("upgrade this server"));
    assert!(database.try_sql(read).is_err());
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_server_of_format_2_can_neither_write_nor_read() {
    let database = of_format_2();
    let writes = [
        "SELECT * FROM take_turn('default', '1s')",
        "SELECT store_commit('{}')",
    ];
    let read = "SELECT uncertified FROM heads";
    for sql in writes.into_iter().chain([read]) {
        database.sql(sql);
    }
    let _new = database.serve::<1>("");
    for sql in writes {
        assert!(
            database
                .try_sql(sql)
                .unwrap_err()
                .to_string()
                .contains("upgrade this server")
        );
    }
    assert!(database.try_sql(read).is_err());
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn an_upgrade_behind_a_dump_says_so_and_holds_up_nobody() {
    let database = of_format_2();
    let dump = database.hold("LOCK heads, items IN ACCESS SHARE MODE");
    thread::scope(|scope| {
        let starting = scope.spawn(|| Server::on(&database.url, ""));
        wait_until(|| database.sql("SELECT FROM pg_locks WHERE NOT granted") > 0);
        // This read stands in line behind the upgrade, and ends only if that gives way.
        database.sql("SET lock_timeout = '60s'; SELECT uncertified FROM heads");
        drop(dump);
        assert!(starting.join().unwrap().log().contains("such as a pg_dump"));
    });
}
