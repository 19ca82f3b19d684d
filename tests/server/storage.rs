//! The SQLite file: restarts, shutdown, backups and formats.

use std::fs;

use serde_json::json;

use crate::harness::{Ledger, Mirror, Scratch, Server, failure_of, wait_until};

#[test]
fn a_restart_publishes_the_same_selection() {
    for policy in ["transport", "sticky"] {
        let (scratch, ledger) = (Scratch::new(), Ledger::default());
        let server = scratch.serve(&format!("--policy {policy} --epsilon 0.2"));
        assert!((0..30).all(|_| ledger.write(&server)));
        let before = server.state();
        server.stop();
        assert_eq!(scratch.serve("").state(), before);
    }
}

#[test]
fn stored_settings_win_over_flags_with_a_warning() {
    let scratch = Scratch::new();
    scratch.serve("--capacity 5").stop();
    assert!(!scratch.serve("").log().contains("WARN"));
    let server = scratch.serve("--capacity 6");
    assert!(server.log().contains("PATCH /config"));
    assert_eq!(server.read("/config")["capacity"], 5);
}

#[test]
fn flags_give_the_default_knapsack_fill_and_limits() {
    let (scratch, flags) = (Scratch::new(), "--fill --limit cpu=8 --limit team/*=2.5");
    let config = scratch.serve(flags).read("/config");
    assert_eq!(config["limits"], json!({"cpu": 8, "team/*": 2.5}));
    assert_eq!(
        (&config["fill"], &config["policy"]),
        (&json!(true), &json!("sticky"))
    );
    for (flags, differ) in [
        (flags, false),
        ("", false),
        ("--limit cpu=9", true),
        ("--fill=false", true),
    ] {
        let server = scratch.serve(flags);
        assert_eq!(server.log().contains("PATCH /config"), differ);
        assert_eq!(server.read("/config"), config);
    }
    let mut contrary = Server::command("memory", "--limit cpu=8 --policy transport");
    assert!(failure_of(&mut contrary).contains("sticky"));
}

#[test]
fn flags_give_the_default_knapsack_the_dials_of_steadiness() {
    let config = Server::in_memory("--max-evictions 1 --preempt-ratio 2.5").read("/config");
    assert_eq!(config["policy"], "sticky");
    assert_eq!(config["max_evictions"], 1);
    assert_eq!(config["preempt_ratio"], 2.5);
}

#[test]
fn an_idle_knapsack_is_dropped_and_comes_back() {
    let scratch = Scratch::new();
    let server = scratch.serve("--unload-after 1");
    server.add("tent", 1, 1);
    let before = server.state();
    wait_until(|| server.metric("loaded_knapsacks") == Some(0.0));
    assert_eq!(server.state(), before);
}

#[test]
fn where_a_release_chooses_differently_the_feed_says_so() {
    let scratch = Scratch::new();
    let server = scratch.serve("--capacity 10");
    server.add("stove", 6, 20);
    server.add("tent", 7, 90);
    server.stop();
    scratch.sql("UPDATE items SET selected = (id = 'stove')");

    let change = scratch.serve("").read("/changes?after=2")["changes"][0].take();
    assert_eq!(
        (&change["added"], &change["removed"]),
        (&json!(["tent"]), &json!(["stove"]))
    );
    assert_eq!(scratch.serve("").read("/solution")["revision"], 3);
}

#[test]
fn sigterm_finishes_requests_ends_feeds_and_exits_0() {
    let scratch = Scratch::new();
    let server = scratch.serve("");
    let events = server.follow("");
    let body = r#"{"id":"late","weight":1,"value":1}"#;
    let head = format!(
        "POST /items HTTP/1.1\r\nexpect: 100-continue\r\ncontent-length: {}\r\n\r\n",
        body.len()
    );
    let mut in_flight = server.raw(&head);
    in_flight.read_until("100 Continue");

    server.ask_to_stop();
    assert_eq!(events.count(), 0);
    in_flight.send(body);
    assert!(in_flight.read_until("}}").contains("201 Created"));
    assert!(server.wait().success());
    assert!(!scratch.path().with_extension("db-wal").exists());
    scratch.serve("").read("/items/late");
}

#[test]
fn a_file_that_is_not_for_this_process_is_refused() {
    let refusal = |scratch: &Scratch| failure_of(&mut Server::command(&scratch.url(), ""));
    let scratch = Scratch::new();
    let first = scratch.serve("");
    assert!(refusal(&scratch).contains("in use by another steadypack process"));
    first.add("unharmed", 1, 1);
    first.stop();

    scratch.sql("INSERT INTO _sqlx_migrations VALUES (9999, 'later', 0, true, x'', 0)");
    assert!(refusal(&scratch).contains("format version 9999, from a newer release"));

    let foreign = Scratch::new();
    foreign.sql("CREATE TABLE recipes (name TEXT)");
    assert!(refusal(&foreign).contains("another program's tables"));
    fs::write(foreign.path(), "id,weight,value\n".repeat(99)).unwrap();
    assert!(refusal(&foreign).contains("not a database"));
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_yet_to_be_made_leads_to_the_same_lock() {
    let (link, target) = (Scratch::new(), Scratch::new());
    std::os::unix::fs::symlink(target.path(), link.path()).unwrap();
    let _first = link.serve("");
    for scratch in [&link, &target] {
        let refusal = failure_of(&mut Server::command(&scratch.url(), ""));
        assert!(refusal.contains("in use by another steadypack process"));
    }
}

#[test]
fn knapsacks_that_may_be_unloaded_are_not_loaded_at_the_start() {
    let scratch = Scratch::new();
    scratch.serve("").add("tent", 1, 1);
    assert_eq!(
        scratch
            .serve("--unload-after 600")
            .metric("loaded_knapsacks"),
        Some(0.0)
    );
    assert_eq!(scratch.serve("").metric("loaded_knapsacks"), Some(1.0));
}

#[test]
fn a_backup_taken_under_writes_restores_to_one_revision() {
    let (original, backup, ledger) = (Scratch::new(), Scratch::new(), Ledger::default());
    let server = original.serve("--policy sticky");
    let client = server.clone();
    std::thread::scope(|scope| {
        scope.spawn(|| while ledger.write(&client) {});
        wait_until(|| ledger.acknowledged() >= 20);
        original.sql(&format!("VACUUM INTO '{}'", backup.path().display()));
        drop(server);
    });
    let restored = backup.serve("");
    let history = Mirror::audit(&restored);
    assert!(history.len() >= 20);
    assert!(Mirror::audit(&original.serve("")).starts_with(&history));
    restored.add("and-on", 1, 1);
}

/// The fixtures are never written again: a new format gets a new file, and a new test.
#[test]
fn a_database_of_format_1_opens_whole() {
    let scratch = Scratch::new();
    fs::write(scratch.path(), include_bytes!("fixtures/format-1.sqlite")).unwrap();
    let server = scratch.serve("");
    let budget = server.knapsack("budget");
    for (knapsack, path, stored) in [
        (
            &*server,
            "/config",
            r#"{"capacity":10,"epsilon":0.05,"policy":"transport","seed":7,"fill":false,"limits":{}}"#,
        ),
        (
            &*server,
            "/items",
            r#"{"id":"stove","weight":6,"value":20,"pinned":false"#,
        ),
        (
            &*server,
            "/items",
            r#"{"id":"tent","weight":7.5,"value":90,"pinned":false,"meta":{"kg":7.50}"#,
        ),
        (
            &*server,
            "/changes",
            r#"{"revision":2,"id":"tent","added":["tent"],"removed":["stove"]"#,
        ),
        (
            &budget,
            "/config",
            r#"{"capacity":1000000000000000000,"epsilon":0.001,"policy":"sticky","seed":0,"fill":false,"limits":{}}"#,
        ),
        (
            &budget,
            "/items",
            r#"{"id":"Łódź park","weight":0.000000000001,"value":1000000000000000000,"pinned":true"#,
        ),
        (
            &budget,
            "/solution",
            r#""value":2000000000000000000,"count":2,"#,
        ),
        (
            &budget,
            "/stats",
            r#"{"items":2,"updates":5,"recourse_total":4,"#,
        ),
    ] {
        let answer = knapsack.get(path).text;
        assert!(answer.contains(stored), "{answer}");
    }
    for knapsack in [&*server, &budget] {
        knapsack.add("new", 1, 1);
        Mirror::audit(knapsack);
    }
}

#[test]
fn pages_that_a_crash_left_in_format_1_are_settled() {
    let scratch = Scratch::new();
    fs::write(scratch.path(), include_bytes!("fixtures/format-1.sqlite")).unwrap();
    scratch.sql(
        r#"INSERT INTO staged_pages (knapsack, stamp, deletes, content)
           SELECT 1, stamp + column1, column2, column3 FROM knapsacks, (VALUES
               (0, 1, '["stove"]'),
               (0, 0, '[["anvil","99","1.5",0,0,"{\"kg\":99}"]]'),
               (1, 1, '["tent"]'),
               (1, 0, '[["never-committed","1","1",0,0,null]]')
           ) WHERE id = 1"#,
    );
    let server = scratch.serve("");
    let items = server.read("/items")["items"].take();
    assert_eq!(items.as_array().unwrap().len(), 2);
    assert_eq!(items[0]["meta"], json!({"kg": 99}));
    assert_eq!(items[1]["id"], "tent");
}

/// It has settled rows and staged ones, a price, and a log that has been pruned.
#[test]
fn a_database_of_format_2_opens_whole() {
    let scratch = Scratch::new();
    fs::write(scratch.path(), include_bytes!("fixtures/format-2.sqlite")).unwrap();
    let server = scratch.serve("");
    for (path, stored) in [
        ("/config", r#""fill":true,"#),
        ("/config", r#"{"cpu":4,"gpu":2,"site/*":1}"#),
        ("/items/north", r#""uses":{"cpu":1.5,"site/1":1},"#),
        ("/items/north", r#""eviction_cost":0.25,"#),
        ("/items/south", r#""2999-01-02T03:04:05.678Z""#),
        ("/items/west", r#""weight":3,"value":9,"pinned":true,"#),
        ("/items/west", r#"[1],"uses":{"gpu":2},"eviction_cost":7,"#),
        ("/items/west", r#""2998-01-01T00:00:00Z""#),
        ("/limits", r#""site/1","limit":1,"used":1,"price":20"#),
        ("/solution", r#""items":["north","west"]"#),
        ("/stats", r#""items":3,"#),
        ("/changes?cursor=2-b380366cb796409f", r#""id":"south","#),
    ] {
        let answer = server.get(path).text;
        assert!(answer.contains(stored), "{answer}");
    }
    server.add("new", 1, 1);
}
