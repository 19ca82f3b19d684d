//! A file of tokens, each for some of the knapsacks.

use std::fs;

use rustix::process::{Signal, kill_process};
use serde_json::json;
use tempfile::NamedTempFile;

use crate::harness::{Client, Server, failure_of, wait_until};

const TOKENS: &str = "\
# Who may do what
write *       key-admin

write team-*  key-team
read  shared  key-team
read  team-a  key-viewer
";

struct Guarded {
    server: Server,
    file: NamedTempFile,
}

impl Guarded {
    fn start(flags: &str) -> Self {
        let file = NamedTempFile::new().unwrap();
        fs::write(&file, TOKENS).unwrap();
        let server = Server::in_memory(&format!("--tokens {} {flags}", file.path().display()));
        let guarded = Self { server, file };
        for name in ["team-a", "shared", "private"] {
            let knapsack = guarded
                .client("key-admin")
                .create(name, json!({"capacity": 9}));
            knapsack.add("tent", 1, 1);
        }
        guarded
    }

    fn client(&self, token: &str) -> Client {
        self.server.with("authorization", format!("Bearer {token}"))
    }

    fn reload(&self, text: &str) {
        let reads = || self.server.log().matches("read the tokens").count();
        let before = reads();
        fs::write(&self.file, text).unwrap();
        kill_process(self.server.pid(), Signal::HUP).unwrap();
        wait_until(|| reads() > before);
    }
}

/// Each method and path that the server describes.
fn routes(server: &Server) -> Vec<(String, String)> {
    let spec = server.get("/openapi.yaml").text;
    let (mut routes, mut path) = (Vec::new(), "");
    for line in spec.lines().take_while(|line| *line != "components:") {
        match line.trim_end_matches(':') {
            key if key.starts_with("  /") => path = key.trim(),
            key @ ("    get" | "    put" | "    post" | "    patch" | "    delete") => {
                routes.push((key.trim().to_uppercase(), path.replace("{id}", "tent")));
            }
            _ => {}
        }
    }
    routes
}

#[test]
fn every_route_refuses_a_token_for_other_names() {
    let guarded = Guarded::start("");
    let team = guarded.client("key-team");
    let for_all = [
        "/healthz",
        "/readyz",
        "/openapi.yaml",
        "/knapsacks",
        "/metrics",
    ];
    let mut routes = routes(&guarded.server);
    routes.retain(|(_, path)| !for_all.contains(&path.as_str()));
    assert!(routes.len() > 40);
    for (method, path) in routes {
        // A knapsack that does not exist gets the same answer as one that does.
        for name in ["private", "%70rivate", "absent", "team", "shared-2"] {
            team.send(&method, &path.replace("{name}", name), "")
                .problem(403, "out_of_scope");
        }
        if method != "GET" && path.contains("{name}") {
            team.send(&method, &path.replace("{name}", "shared"), "")
                .problem(403, "read_only_token");
        }
    }
}

#[test]
fn a_token_has_all_its_lines_and_sees_only_their_knapsacks() {
    let guarded = Guarded::start("--token key-flag");
    let team = guarded.client("key-team");
    team.create("team-b", json!({"capacity": 1}))
        .add("map", 1, 1);
    team.knapsack("shared").read("/items/tent");
    guarded
        .client("key-flag")
        .knapsack("private")
        .add("map", 1, 1);

    let list = team.read("/knapsacks");
    let names: Vec<_> = list["knapsacks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["name"])
        .collect();
    assert_eq!(names, ["shared", "team-a", "team-b"]);

    assert_eq!(team.metric(r#"items{knapsack="team-b"}"#), Some(1.0));
    let metrics = team.get("/metrics").text;
    for hidden in ["private", "default", "commits", "http_request"] {
        assert!(!metrics.contains(hidden), "{hidden}");
        assert!(
            guarded
                .client("key-admin")
                .get("/metrics")
                .text
                .contains(hidden)
        );
    }
}

#[test]
fn a_hangup_does_not_kill_a_server_without_the_file() {
    let server = Server::in_memory("");
    kill_process(server.pid(), Signal::HUP).unwrap();
    server.add("tent", 1, 1);
    server.stop();
}

#[test]
fn a_hangup_replaces_the_tokens_and_ends_the_feeds_that_lost_theirs() {
    let guarded = Guarded::start("--token key-flag");
    let follow = |token, name| guarded.client(token).knapsack(name).follow("");
    let ended = [
        (follow("key-viewer", "team-a"), "unauthorized"),
        (follow("key-team", "shared"), "out_of_scope"),
    ];
    let mut kept = follow("key-team", "team-a");

    guarded.reload("read team-a key-team\nwrite team-a key-new");
    let change = guarded
        .client("key-new")
        .knapsack("team-a")
        .add("map", 1, 1);
    assert_eq!(kept.next(), Some(change));
    for (feed, code) in ended {
        let codes: Vec<_> = feed.map(|mut event| event["code"].take()).collect();
        assert_eq!(codes, [code]);
    }
    guarded
        .client("key-admin")
        .get("/knapsacks")
        .problem(401, "unauthorized");
    guarded.client("key-flag").read("/solution");

    guarded.reload("");
    guarded.server.get("/solution").problem(401, "unauthorized");
    guarded
        .client("key-new")
        .get("/knapsacks")
        .problem(401, "unauthorized");
}

#[test]
fn a_bad_file_changes_nothing_and_is_never_quoted() {
    let guarded = Guarded::start("");
    let flags = format!("--tokens {}", guarded.file.path().display());
    for bad in [
        "write key-x",
        "key-x * write",
        "read a*b key-x",
        "read ** key-x",
        "read * key-é",
        "read * key-x y",
    ] {
        guarded.reload(&format!("write * key-new\n{bad}"));
        guarded.client("key-admin").read("/solution");
        guarded.client("key-new").get("/solution").expect(401);

        let said = failure_of(&mut Server::command("memory", &flags));
        assert!(said.contains("line 2") && !said.contains("key-"), "{said}");
    }
    let log = guarded.server.log();
    assert!(
        log.contains("the old tokens stay") && !log.contains("key-"),
        "{log}"
    );
    let open_too = format!("{flags} --no-auth");
    assert!(failure_of(&mut Server::command("memory", &open_too)).contains("contradicts"));
}
