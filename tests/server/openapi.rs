//! `openapi.yaml` is what the code generates.

use crate::harness::Server;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/openapi.yaml");

#[test]
fn the_file_has_not_drifted() {
    let served = Server::in_memory("").get("/openapi.yaml").text;
    if std::env::var_os("STEADYPACK_WRITE_OPENAPI").is_some() {
        std::fs::write(PATH, &served).unwrap();
    }
    assert!(
        std::fs::read_to_string(PATH).unwrap() == served,
        "openapi.yaml is out of date; run STEADYPACK_WRITE_OPENAPI=1 cargo test --test server openapi",
    );
}

/// The lines under a key, which stand deeper than it does.
fn under<'a>(lines: &[&'a str], key: &str) -> Vec<&'a str> {
    let depth = |line: &str| line.len() - line.trim_start().len();
    let start = lines.iter().position(|line| line.trim() == key).expect(key);
    let is_deeper = |line: &&str| line.is_empty() || depth(line) > depth(lines[start]);
    lines[start + 1..]
        .iter()
        .copied()
        .take_while(is_deeper)
        .collect()
}

#[test]
fn every_header_of_an_answer_is_declared() {
    let usual = "cache-control connection content-length content-type date x-content-type-options";
    let server = Server::in_memory("--token secret --max-feeds 1");
    let client = server.with("authorization", "Bearer secret");
    let keyed = client.with("idempotency-key", "once");
    let put = || keyed.put("/items/a", r#"{"weight":1,"value":1}"#);
    let _only_feed = client.follow("");
    let spec = server.get("/openapi.yaml").text;
    for (keys, answer) in [
        ("/items/{id}: put: '201':", put()),
        ("/items/{id}: put: '201':", put()),
        ("/plan: get: '200':", client.get("/plan?output=csv")),
        (
            "/knapsacks/{name}: get: '200':",
            client.get("/knapsacks/default"),
        ),
        (
            "/changes: get: default:",
            client.for_events().get("/changes"),
        ),
        ("/solution: get: default:", server.get("/solution")),
    ] {
        let keys = keys.split(' ').chain(["headers:"]);
        let declared = keys.fold(spec.lines().collect(), |lines: Vec<_>, key| {
            under(&lines, key)
        });
        let declared = declared.concat().to_lowercase();
        for name in answer.headers.keys().map(|name| name.as_str()) {
            let is_usual = usual.split(' ').any(|usual| usual == name);
            assert!(is_usual || declared.contains(&format!("{name}:")), "{name}");
        }
    }
}

/// Either would make a generated client's type a union with `string`.
#[test]
fn the_selection_has_one_kind_of_body_and_its_amounts_are_numbers() {
    let server = Server::in_memory("");
    let spec = server.get("/openapi.yaml").text;
    let at = |keys: &str| {
        let lines: Vec<_> = spec.lines().collect();
        keys.split(' ')
            .fold(lines, |lines, key| under(&lines, key))
            .concat()
    };
    assert!(!at("/solution: get: '200':").contains("text/csv"));
    for amount in ["Solution: capacity:", "Summary: weight:", "Item: value:"] {
        assert_eq!(at(&format!("schemas: {amount}")).trim(), "type: number");
    }
    assert!(at("schemas: NewItem: weight:").contains("schemas/Amount"));

    server.add("tent", 1, 1);
    let table = server.knapsack("default").get("/solution.csv").text;
    assert!(table.contains("tent,1,1"));
    assert_eq!(table, server.get("/solution?format=csv").text);
}
