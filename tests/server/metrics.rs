//! The gauges of limits and minimums.

use serde_json::{Map, json};

use crate::harness::{Scratch, Server};

fn gauge(server: &Server, name: &str, limit: &str) -> Option<f64> {
    server.metric(&format!(
        r#"limit_{name}{{knapsack="default",limit="{limit}"}}"#
    ))
}

#[test]
fn each_limit_shows_its_size_and_use_after_every_write_and_a_restart() {
    let scratch = Scratch::new();
    let server = scratch.serve("--limit cpu=8 --limit team/*=2 --minimum keepers=1");
    let uses = json!({"cpu": 2.5, "keepers": 1, r#"team/"a"\"#: 1});
    let job = json!({"weight": 1, "value": 1, "uses": uses});
    server.put("/items/job", job).expect(201);
    server.delete("/items/job?dry_run=true").expect(200);
    let check = |server: &Server| {
        let of = |limit| ["size", "minimum", "used"].map(|name| gauge(server, name, limit));
        assert_eq!(of("cpu"), [Some(8.0), None, Some(2.5)]);
        assert_eq!(of("keepers"), [None, Some(1.0), Some(1.0)]);
        assert_eq!(of(r#"team/\"a\"\\"#), [Some(2.0), None, Some(1.0)]);
    };
    check(&server);
    server.stop();
    let server = scratch.serve("");
    check(&server);

    server.delete("/items/job").expect(200);
    assert_eq!(gauge(&server, "used", "cpu"), Some(0.0));
    assert!(!server.get("/metrics").text.contains("team/"));
}

#[test]
fn only_the_first_hundred_names_are_shown() {
    let server = Server::in_memory("--policy sticky");
    let limits = Map::from_iter((100..300).map(|number| (format!("n{number}"), json!(1))));
    server
        .patch("/config", json!({"limits": limits}))
        .expect(200);
    let text = server.get("/metrics").text;
    assert_eq!(text.matches("steadypack_limit_size{").count(), 100);
    assert_eq!(gauge(&server, "size", "n199"), Some(1.0));
}
