//! Telling one history from another.

use serde_json::{Value, json};

use crate::harness::{Client, Scratch, Server};

fn cursor(answer: &Value) -> String {
    answer["cursor"].as_str().unwrap().to_owned()
}

#[track_caller]
fn assert_gone(knapsack: &Client, cursor: &str) {
    for client in [knapsack.clone(), knapsack.for_events()] {
        let answer = client.get(&format!("/changes?cursor={cursor}"));
        answer.problem(410, "history_gone");
        assert_eq!(answer.header("cache-control"), "no-store");
    }
    let conditional = knapsack.with("if-match", format!("\"{cursor}\""));
    conditional
        .patch("/config", "{}")
        .problem(412, "stale_revision");
}

#[test]
fn every_revision_has_one_cursor_that_resumes_from_it() {
    let scratch = Scratch::new();
    for server in [Server::in_memory(""), scratch.serve("")] {
        let mut at = cursor(&server.read("/solution"));
        let changes = [1, 2, 3].map(|id| server.add(id, 1, 1));
        for change in &changes {
            let page = server.read(&format!("/changes?cursor={at}&limit=1"));
            assert_eq!(
                (&page["changes"], &page["revision"]),
                (&json!([change]), &json!(3))
            );
            at = cursor(&page);
            assert_eq!(at, cursor(change));
        }
        for path in [
            "/solution",
            "/solution?items=false",
            "/changes",
            "/changes?after=3",
            "/knapsacks/default",
        ] {
            assert_eq!(cursor(&server.read(path)), at, "{path}");
        }
        assert_eq!(cursor(&server.patch("/config", "{}").expect(200)), at);
        server
            .with("if-match", format!("\"{at}\""))
            .delete("/items/1")
            .expect(200);
    }
}

#[test]
fn a_cursor_lasts_as_long_as_its_next_change_is_held() {
    let scratch = Scratch::new();
    let server = scratch.serve("--retention 2");
    let changes = [1, 2, 3, 4].map(|id| server.add(id, 1, 1));
    server.stop();
    let server = scratch.serve("--retention 2");
    let page = server.read(&format!("/changes?cursor={}", cursor(&changes[1])));
    assert_eq!(page["changes"], json!(changes[2..]));
    assert_gone(&server, &cursor(&changes[0]));

    // A browser keeps its first URL, however old that gets.
    let browser = server.with("last-event-id", 3);
    let mut events = browser.follow(&format!("?cursor={}", cursor(&changes[0])));
    assert_eq!(events.next().as_ref(), changes.last());
}

#[test]
fn after_a_restore_the_same_revision_has_another_cursor() {
    let (original, backup) = (Scratch::new(), Scratch::new());
    let server = original.serve("");
    let shared = server.add("shared", 1, 1);
    original.sql(&format!("VACUUM INTO '{}'", backup.path().display()));
    let lost = server.add("lost", 1, 1);

    let restored = backup.serve("");
    assert_gone(&restored, &cursor(&lost));
    let other = restored.add("other", 1, 1);
    assert_gone(&restored, &cursor(&lost));
    let page = restored.read(&format!("/changes?cursor={}", cursor(&shared)));
    assert_eq!(page["changes"], json!([other]));
}

#[test]
fn an_open_feed_ends_when_the_history_under_it_changes() {
    let scratch = Scratch::new();
    let server = scratch.serve("");
    let mut events = server.follow("");
    server.add("a", 1, 1);
    assert_eq!(events.next().unwrap()["revision"], 1);
    // As a failover leaves it: revision 1 is somebody else's.
    scratch.sql("UPDATE changes SET stamp = stamp + 1");
    server.add("b", 1, 1);
    server.add("c", 1, 1);
    assert_eq!(events.next().unwrap()["code"], "history_gone");
    assert_eq!(events.next(), None);
}

/// What a browser would send as `Last-Event-ID` after these blocks.
fn last_id(blocks: impl Iterator<Item = std::collections::HashMap<String, String>>) -> String {
    blocks
        .filter_map(|mut block| block.remove("id"))
        .last()
        .unwrap()
}

#[test]
fn a_browser_cannot_reconnect_into_a_knapsack_made_anew() {
    let server = Server::in_memory("");
    let trip = server.create("trip", json!({"capacity": 9}));
    let by_cursor = format!("?cursor={}", cursor(&trip.read("/solution")));
    let (mut told, mut cut_off) = (trip.follow("?after=0"), trip.follow(&by_cursor));
    let old = trip.add("old", 1, 1);
    told.next();
    let cut_off_at = last_id(std::iter::from_fn(|| cut_off.block()).take(3));
    assert_eq!(cut_off_at, cursor(&old));
    trip.delete("").expect(204);
    let told_at = last_id(std::iter::from_fn(|| told.block()));

    server.create("trip", json!({"capacity": 9}));
    trip.add("new", 1, 1);
    trip.add("newer", 1, 1);
    assert_gone(&trip, &cursor(&old));
    for (query, id) in [
        ("?after=0", &*told_at),
        (&by_cursor, &cut_off_at),
        (&by_cursor, "1"),
    ] {
        let browser = trip.for_events().with("last-event-id", id);
        browser
            .get(&format!("/changes{query}"))
            .problem(410, "history_gone");
    }
}

#[test]
fn changes_of_format_1_get_cursors_too() {
    let scratch = Scratch::new();
    std::fs::write(scratch.path(), include_bytes!("fixtures/format-1.sqlite")).unwrap();
    let server = scratch.serve("");
    let page = server.read("/changes");
    let changes = page["changes"].as_array().unwrap();
    let rest = server.read(&format!("/changes?cursor={}", cursor(&changes[0])));
    assert_eq!(rest["changes"], json!(changes[1..]));
    assert_eq!(
        cursor(changes.last().unwrap()),
        cursor(&server.read("/solution"))
    );
}

#[test]
fn what_is_no_cursor_is_a_bad_parameter() {
    let server = Server::in_memory("");
    let both = format!("{}&after=0", cursor(&server.read("/solution")));
    for text in ["", "0", "0-abc", "x-0123456789abcdef", &both] {
        let answer = server.get(&format!("/changes?cursor={text}"));
        answer.problem(400, "invalid_parameter");
    }
}
