//! Tokens, hosts and origins. Every request here goes to the test's own server.

use serde_json::json;

use crate::harness::{Client, Server, failure_of, steadypack};

fn bearing(server: &Server, token: &str) -> Client {
    server.with("authorization", format!("Bearer {token}"))
}

#[test]
fn on_loopback_only_its_own_pages_and_names_get_in() {
    let server = Server::in_memory("--allow-host packs.example");
    let own = format!("127.0.0.1:{}", server.port);
    for host in [
        &own,
        "localhost",
        "LOCALHOST:1",
        "[::1]:80",
        "packs.example:443",
    ] {
        server.with("host", host).read("/solution");
    }
    for host in [
        "evil.example",
        "localhost.evil.example",
        "127.0.0.1.evil.example",
        "a b",
    ] {
        server
            .with("host", host)
            .get("/solution")
            .problem(403, "foreign_host");
    }
    let item = json!({"weight": 1, "value": 1});
    for origin in [&format!("http://{own}"), "https://packs.example"] {
        server
            .with("origin", origin)
            .post("/items", &item)
            .expect(201);
    }
    for origin in ["http://evil.example", "http://127.0.0.1:1", "null"] {
        server
            .with("origin", origin)
            .post("/items", &item)
            .problem(403, "foreign_origin");
    }
    assert_eq!(server.read("/solution")["revision"], 2);
}

#[test]
fn tokens_guard_all_but_the_probes_and_the_spec() {
    let mut command = Server::command("memory", "");
    command
        .env("STEADYPACK_TOKEN", "writer\n")
        .env("STEADYPACK_READ_TOKEN", "reader");
    let server = Server::start(command);
    for path in ["/healthz", "/readyz", "/openapi.yaml"] {
        server.get(path).expect(200);
    }
    for path in [
        "/solution",
        "/metrics",
        "/knapsacks",
        "/knapsacks/default/changes",
    ] {
        for stranger in [
            server.clone(),
            bearing(&server, "write"),
            bearing(&server, "writers"),
        ] {
            let answer = stranger.get(path);
            answer.problem(401, "unauthorized");
            assert_eq!(answer.header("www-authenticate"), "Bearer");
        }
        bearing(&server, "reader").get(path).expect(200);
        bearing(&server, "writer").get(path).expect(200);
    }
    bearing(&server, "writer").add("tent", 1, 1);
    bearing(&server, "reader")
        .delete("/items/tent")
        .problem(403, "read_only_token");
    assert!(!server.log().contains("writer"));
}

#[test]
fn beyond_loopback_a_token_is_made_up_unless_refused() {
    let server = Server::in_memory("--listen 0.0.0.0:0");
    server.get("/solution").problem(401, "unauthorized");
    let token = server.logged_after("the token is ").unwrap();
    bearing(&server, &token)
        .with("host", "packs.example")
        .read("/solution");

    let server = Server::in_memory("--listen 0.0.0.0:0 --no-auth");
    server.with("host", "packs.example").read("/solution");
    server
        .with("origin", "http://evil.example")
        .get("/solution")
        .problem(403, "foreign_origin");
}

#[test]
fn a_read_token_alone_leaves_no_write_open() {
    let server = Server::in_memory("--read-token reader");
    server.delete("/items/a").problem(401, "unauthorized");
}

#[test]
fn contradictory_access_flags_are_refused() {
    for (flags, words) in [
        ("--token a --no-auth", "contradicts"),
        ("--token a --read-token a", "the same"),
    ] {
        assert!(failure_of(&mut Server::command("memory", flags)).contains(words));
    }
}

#[test]
fn the_health_check_needs_no_token() {
    let server = Server::in_memory("--token secret");
    let check = |port| steadypack(&format!("serve --check --listen 0.0.0.0:{port}"));
    assert!(check(server.port).status().unwrap().success());

    let mute = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = mute.local_addr().unwrap().port();
    std::thread::spawn(move || mute.accept().map(drop));
    assert!(failure_of(&mut check(port)).contains("is not ready"));
}
