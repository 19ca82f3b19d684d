//! Following the changes.

use serde_json::{Value, json};

use crate::harness::{Mirror, Scratch, Server, wait_until};

#[test]
fn polling_gives_what_the_writes_were_answered() {
    let server = Server::in_memory("--capacity 10");
    let answers: Vec<Value> = (1..=5).map(|id| server.add(id, 4, id)).collect();
    assert_eq!(
        server.read("/changes?after=0"),
        json!({"changes": answers, "revision": 5, "cursor": answers[4]["cursor"]})
    );
    assert_eq!(
        server.read("/changes?after=1&limit=2")["changes"],
        json!(answers[1..3])
    );
    assert_eq!(server.read("/changes?after=5")["changes"], json!([]));
    Mirror::audit(&server);
}

#[test]
fn a_position_outside_the_log_is_gone() {
    let scratch = Scratch::new();
    for server in [
        Server::in_memory("--retention 3"),
        scratch.serve("--retention 3"),
    ] {
        (1..=5).for_each(|id| drop(server.add(id, 1, 1)));
        assert_eq!(server.read("/changes"), server.read("/changes?after=2"));
        for client in [server.clone(), server.for_events()] {
            for after in [1, 6, u64::MAX] {
                let answer = client.get(&format!("/changes?after={after}"));
                answer.problem(410, "history_gone");
                let problem = answer.expect(410);
                assert_eq!(
                    (&problem["oldest_revision"], &problem["revision"]),
                    (&json!(3), &json!(5))
                );
            }
        }
    }
    assert_eq!(scratch.sql("SELECT * FROM changes"), 3);
}

#[test]
fn a_live_feed_has_every_concurrent_write_in_order() {
    let server = Server::in_memory("--policy sticky");
    let (events, mut mirror) = (server.follow(""), Mirror::default());
    std::thread::scope(|scope| {
        for writer in 0..4 {
            let client = server.clone();
            scope.spawn(move || {
                (0..50).for_each(|n| drop(client.add(writer * 50 + n, 1 + n % 7, n)))
            });
        }
        events.take(200).for_each(|change| mirror.apply(&change));
    });
    mirror.assert_matches(&server);
}

#[test]
fn a_feed_without_a_position_starts_now_and_says_where() {
    let server = Server::in_memory("");
    server.add("before", 1, 1);
    let mut events = server.follow("");
    assert_eq!(events.block().unwrap()["id"], "1");
    let change = server.add("after", 1, 1);
    assert_eq!(events.next(), Some(change));
}

#[test]
fn a_feed_resumes_across_a_restart() {
    let (scratch, mut mirror) = (Scratch::new(), Mirror::default());
    let server = scratch.serve("--capacity 10");
    let mut events = server.follow("?after=0");
    (1..=4).for_each(|id| drop(server.add(id, 4, id)));
    events
        .by_ref()
        .take(2)
        .for_each(|change| mirror.apply(&change));
    drop(server);

    let server = scratch.serve("");
    server.add(5, 4, 5);
    // As a browser does, it keeps its first URL and adds the header.
    let events = server
        .with("last-event-id", mirror.revision)
        .follow("?after=0");
    server.add(6, 4, 6);
    events.take(4).for_each(|change| mirror.apply(&change));
    mirror.assert_matches(&server);
}

#[test]
fn a_feed_ends_with_its_knapsack() {
    let server = Server::in_memory("");
    let trip = server.create("trip", json!({"capacity": 1}));
    let events = trip.follow("");
    trip.delete("").expect(204);
    let codes: Vec<Value> = events.map(|mut problem| problem["code"].take()).collect();
    assert_eq!(codes, ["unknown_knapsack"]);
}

#[test]
fn a_large_change_arrives_whole_among_small_ones() {
    let server = Server::in_memory("--capacity 1000 --policy sticky");
    let events = server.follow("");
    let put = |id| json!({"op": "put", "id": format!("{id:x>200}"), "weight": 1, "value": 1});
    let answers = [
        server.add("before", 1, 1),
        (server.post("/batch", json!({"ops": Vec::from_iter((0..500).map(put))}))).expect(200),
        server.add("after", 1, 1),
    ];
    assert_eq!(events.take(3).collect::<Vec<_>>(), answers);
    assert_eq!(server.read("/changes")["changes"], json!(answers));
}

#[test]
fn a_reader_that_stalls_holds_up_no_writer_and_is_let_go() {
    let server = Server::in_memory("--capacity 0 --policy sticky --client-timeout 2");
    let rows = (0..4000).map(|id| format!("{id:x>250},1,1\n"));
    server
        .post(
            "/import",
            format!("id,weight,value\n{}", rows.collect::<String>()),
        )
        .expect(200);
    let mut stalled = server.raw("GET /changes HTTP/1.1\r\naccept: text/event-stream\r\n\r\n");
    stalled.read_until("retry");
    // Each change is a megabyte, so the socket's buffers fill.
    let mut capacities = [4000, 0].into_iter().cycle();
    wait_until(|| {
        server
            .patch("/config", json!({"capacity": capacities.next()}))
            .expect(200);
        server.metric("open_feeds") == Some(0.0)
    });
}
