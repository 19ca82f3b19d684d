//! Bad requests get a clear answer and change nothing.

use std::net::Shutdown;

use crate::harness::Server;

#[test]
fn a_bad_item_is_refused_with_its_cause() {
    let server = Server::in_memory("");
    let long_id = format!(r#"{{"id":"{}","weight":1,"value":1}}"#, "x".repeat(257));
    for (body, words) in [
        (r#"{"weight":-1,"value":1}"#, "weight: -1 is negative"),
        (r#"{"weight":1,"value":1e19}"#, "value: 1e19 is over 10^18"),
        (r#"{"weight":1e-13,"value":1}"#, "rounds to 0"),
        (
            r#"{"weight":1e99999999999999999999,"value":1}"#,
            "over 10^18",
        ),
        (r#"{"weight":"NaN","value":1}"#, "not a decimal number"),
        (r#"{"weight":null,"value":1}"#, "weight: null"),
        (r#"{"weight":1}"#, "missing field `value`"),
        (
            r#"{"weight":1,"weight":2,"value":1}"#,
            "duplicate field `weight`",
        ),
        (
            r#"{"weight":1,"value":1,"colour":1}"#,
            "unknown field `colour`",
        ),
        (r#"{"weight":1,"value":1,"pinned":"yes"}"#, "pinned: "),
        (r#"{"id":"","weight":1,"value":1}"#, "cannot be empty"),
        (
            r#"{"id":"a\u0000","weight":1,"value":1}"#,
            "control characters",
        ),
        (
            r#"{"id":1.5,"weight":1,"value":1}"#,
            "a string or an integer",
        ),
        (&long_id, "at most 256 bytes"),
        (r#"["a",1,1]"#, "expected a JSON object"),
    ] {
        let detail = server.post("/items", body).problem(422, "invalid_field");
        assert!(detail.contains(words), "{body}: {detail}");
    }
    for body in [
        "",
        "weight=1&value=1",
        r#"{"weight":1,"value":1"#,
        r#"{"weight":1,"value":1} {}"#,
    ] {
        server.post("/items", body).problem(400, "invalid_json");
    }
    assert_eq!(server.read("/solution")["revision"], 0);
}

#[test]
fn the_routers_own_errors_are_problems_too() {
    let server = Server::in_memory("");
    for path in ["/nowhere", "/knapsacks/default/nowhere", "/items/"] {
        server.get(path).problem(404, "unknown_route");
    }
    for path in ["/solution", "/knapsacks/default/solution", "/healthz"] {
        let answer = server.delete(path);
        answer.problem(405, "method_not_allowed");
        assert_eq!(answer.header("allow"), "GET,HEAD");
    }
    for path in [
        "/items/%FF",
        "/items/a%0Ab",
        "/knapsacks/a.b/solution",
        "/items?limit=0",
        "/items?limit=10001",
        "/items?selected=maybe",
        "/solution?format=xml",
        "/changes?after=-1",
        "/changes?since=1",
    ] {
        server.get(path).problem(400, "invalid_parameter");
    }
}

#[test]
fn an_error_that_comes_before_the_body_says_that_the_connection_ends() {
    let server = Server::in_memory("");
    for path in ["/items?colour=green", "/nowhere"] {
        assert_eq!(server.post(path, "{}").header("connection"), "close");
    }
}

#[test]
fn no_error_may_be_cached() {
    let server = Server::in_memory("");
    for answer in [
        server.get("/nowhere"),
        server.get("/items/absent"),
        server.get("/changes?after=9"),
        server.delete("/solution"),
        server
            .with("origin", "http://elsewhere.example")
            .get("/solution"),
    ] {
        assert!(answer.status >= 400);
        assert_eq!(answer.header("cache-control"), "no-store");
    }
}

#[test]
fn an_unknown_parameter_is_refused_where_the_manual_says() {
    let server = Server::in_memory("");
    for path in ["/items", "/limits", "/solution", "/changes"] {
        let answer = server.get(&format!("{path}?colour=1"));
        assert!(answer.problem(400, "invalid_parameter").contains("colour"));
    }
    for path in ["/stats", "/config", "/knapsacks", "/knapsacks/default"] {
        server.read(&format!("{path}?colour=1"));
    }
}

#[test]
fn a_client_that_hangs_up_in_the_body_writes_nothing() {
    let server = Server::in_memory("");
    let whole_so_far = "id,weight,value\na,1,1\n";
    let mut raw = server.raw(&format!(
        "POST /import HTTP/1.1\r\ncontent-length: 99\r\n\r\n{whole_so_far}"
    ));
    raw.0.shutdown(Shutdown::Write).unwrap();
    assert!(!raw.read_until("}").contains("200 OK"));
    assert_eq!(server.add("b", 1, 1)["revision"], 1);
}
