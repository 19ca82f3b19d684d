//! Opening what release 1 stored, while one of its servers may still be running.

use serde_json::json;
use sqlx::{Connection, PgConnection};

use super::cluster::Database;
use crate::harness::{Mirror, block_on};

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

/// Whatever release 1 reads or writes, it starts with one of these.
const RELEASE_1: [&str; 3] = [
    "SELECT * FROM knapsacks WHERE name = 'default'",
    "SELECT * FROM knapsacks WHERE name = 'not-yet-made'",
    "SELECT * FROM knapsacks ORDER BY name",
];

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_server_of_release_1_is_told_to_upgrade() {
    let database = of_format_1();
    block_on(async {
        // Its connections are open, and hold prepared statements.
        let mut old = PgConnection::connect(&database.url).await.unwrap();
        for sql in RELEASE_1 {
            sqlx::query(sql).execute(&mut old).await.unwrap();
        }
        let _new = database.serve::<1>("");
        let writes = ["UPDATE knapsacks SET stamp = 0", "DELETE FROM knapsacks"];
        for sql in RELEASE_1.into_iter().chain(writes) {
            let refusal = sqlx::query(sql).execute(&mut old).await.unwrap_err();
            assert!(refusal.to_string().contains("upgrade this server"));
        }
    });
}
