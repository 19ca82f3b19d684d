//! Past each limit there is a clear refusal, and the server carries on.

use serde_json::json;

use crate::harness::{Server, wait_until};

#[test]
fn a_large_body_is_refused_however_it_is_sent() {
    let server = Server::in_memory("--max-body 2000000");
    server
        .post("/items", " ".repeat((1 << 20) + 1))
        .problem(413, "body_too_large");
    server
        .post("/import", " ".repeat(2_000_001))
        .problem(413, "body_too_large");

    let mut declared = server.raw("POST /batch HTTP/1.1\r\ncontent-length: 999999999999\r\n\r\n");
    assert!(declared.read_until("}").contains("body_too_large"));
    let mut chunked = server.raw("POST /batch HTTP/1.1\r\ntransfer-encoding: chunked\r\n\r\n");
    chunked.send(&format!("{:x}\r\n{}\r\n", 2_000_001, " ".repeat(2_000_001)));
    assert!(chunked.read_until("}").contains("body_too_large"));
}

#[test]
fn large_bodies_share_a_budget_that_small_ones_do_not_need() {
    let server = Server::in_memory("--max-body 70000");
    let padding = " ".repeat(69_000);
    let start = format!("POST /batch HTTP/1.1\r\ncontent-length: 70000\r\n\r\n{padding}");
    let large = || server.post("/batch", format!(r#"{{"ops":[]}}{padding}"#));
    let mut unfinished = Vec::new();
    wait_until(|| {
        unfinished.push(server.raw(&start));
        large().status != 200
    });
    large().problem(429, "too_many_uploads");
    server.add("small", 1, 1);
    drop(unfinished);
    wait_until(|| large().status == 200);
}

#[test]
fn counts_are_limited() {
    let server = Server::in_memory("--max-batch 3 --max-items 2 --max-knapsacks 2");
    let batch = |count: u64| {
        let ops = (0..count).map(|id| json!({"op": "put", "id": id, "weight": 1, "value": 1}));
        server.post("/batch", json!({"ops": ops.collect::<Vec<_>>()}))
    };
    batch(4).problem(413, "batch_too_large");
    batch(3).problem(409, "too_many_items");
    server
        .post("/import", "weight,value\n1,2\n3,5\n7,11\n")
        .problem(409, "too_many_items");
    assert_eq!(batch(2).expect(200)["revision"], 1);
    server
        .post("/items", json!({"weight": 1, "value": 1}))
        .problem(409, "too_many_items");
    server
        .put("/items/0", json!({"weight": 2, "value": 2}))
        .expect(200);

    server.create("second", json!({"capacity": 1}));
    for path in ["/knapsacks/third", "/knapsacks/third?dry_run=true"] {
        server
            .put(path, json!({"capacity": 1}))
            .problem(409, "too_many_knapsacks");
    }
}

#[test]
fn meta_is_limited_on_every_way_in() {
    let server = Server::in_memory("");
    let nested = |depth| format!("{}{}", "[".repeat(depth), "]".repeat(depth));
    let fields = |meta: &str| format!(r#""id":"a","weight":1,"value":1,"meta":{meta}"#);
    for meta in [
        nested(33),
        nested(30_000),
        format!("{:?}", "x".repeat(64 << 10)),
    ] {
        let fields = fields(&meta);
        server
            .post("/items", format!("{{{fields}}}"))
            .problem(422, "meta_too_large");
        server
            .post("/batch", format!(r#"{{"ops":[{{"op":"put",{fields}}}]}}"#))
            .problem(422, "meta_too_large");
        server
            .post("/import", format!("[{{{fields}}}]"))
            .expect(422);
    }
    server
        .post("/items", format!("{{{}}}", fields(&nested(32))))
        .expect(201);
}

#[test]
fn a_closed_feed_frees_its_place() {
    let server = Server::in_memory("--max-feeds 1");
    let first = server.follow("");
    let refused = server.for_events().get("/changes");
    refused.problem(429, "too_many_feeds");
    assert_eq!(refused.header("retry-after"), "1");
    drop(first);
    wait_until(|| server.metric("open_feeds") == Some(0.0));
    server.follow("");
}

#[test]
fn connections_are_limited() {
    // The harness holds the first.
    let server = Server::in_memory("--max-connections 2");
    let probe = || server.raw("GET /healthz HTTP/1.1\r\n\r\n");
    let mut second = probe();
    assert!(second.read_until("}").contains("200 OK"));
    assert!(probe().read_until("}").contains("too_many_connections"));
    drop(second);
    wait_until(|| probe().read_until("}").contains("200 OK"));
}

#[test]
fn a_client_that_stalls_is_let_go() {
    let server = Server::in_memory("--client-timeout 2");
    let mut in_headers = server.raw("POST /items HTTP/1.1\r\ncontent-");
    let mut in_body = server.raw("POST /items HTTP/1.1\r\ncontent-length: 99\r\n\r\n{");
    assert!(in_body.read_until("}").contains("request_timeout"));
    assert_eq!(in_headers.read_until("}"), "");
}
