use serde_json::Value;

use crate::harness::{Server, steadypack};
use crate::{Run, UPDATES, run};

fn url(server: &Server) -> String {
    server.logged_after("listening on ").unwrap()
}

fn without_times(mut report: Value) -> Value {
    let policies = report["policies"].as_array_mut().unwrap();
    policies
        .iter_mut()
        .for_each(|line| _ = line["time_us"].take());
    report["policies"].take()
}

#[test]
fn a_server_gives_the_figures_of_the_engine_and_is_left_as_it_was() {
    let server = Server::in_memory("");
    let before = server.read("/knapsacks");
    let odd_ids = ["..", "a/b?c#d", "100%"]
        .map(|id| format!("{{\"op\":\"put\",\"id\":\"{id}\",\"weight\":1,\"value\":1}}\n"));
    let stream = std::fs::read_to_string(UPDATES).unwrap() + &odd_ids.concat();
    let replay = |flags: &str| {
        without_times(
            run(
                &format!("replay - --policy transport,sticky --seeds 2 --json {flags}"),
                &stream,
            )
            .json(),
        )
    };
    assert_eq!(replay(&format!("--url {}/", url(&server))), replay(""));
    assert_eq!(server.read("/knapsacks"), before);
}

#[test]
fn a_named_knapsack_is_kept_and_one_that_exists_is_not_touched() {
    let server = Server::in_memory("");
    let replay = |name| {
        run(
            &format!("replay {UPDATES} --url {} --knapsack {name}", url(&server)),
            "",
        )
    };
    replay("city").text();
    let city = server.knapsack("city");
    assert_eq!(city.read("/stats")["items"], 13);
    let state = city.state();
    // The first has the stream's own settings, and the second has others.
    replay("city").assert_fails(1, "exists, and was left alone");
    replay("default").assert_fails(1, "exists, and was left alone");
    assert_eq!(city.state(), state);
    assert_eq!(server.read("/stats")["updates"], 0);
}

#[test]
fn the_token_comes_from_the_environment() {
    const TOKEN: &str = "a-token-that-is-long-enough";
    let mut command = Server::command("memory", "");
    command.env("STEADYPACK_TOKEN", TOKEN);
    let server = Server::start(command);
    let mut replay = steadypack(&format!("replay {UPDATES} --json --url {}", url(&server)));
    Run::of(&mut replay, "").assert_fails(1, "401 Unauthorized: set STEADYPACK_TOKEN");
    let report = Run::of(replay.env("STEADYPACK_TOKEN", TOKEN), "").json();
    assert_eq!(report["time_of"], "request");
}

#[test]
fn what_a_server_cannot_do_is_refused_before_it_starts() {
    let server = Server::in_memory("");
    let replay = |flags: &str| run(&format!("replay {UPDATES} {flags}"), "");
    replay(&format!("--url {} --policy sticky,exact", url(&server)))
        .assert_fails(1, "replay exact without --url");
    replay(&format!("--url {} --epsilon 0.9", url(&server)))
        .assert_fails(1, "epsilon 0.9 is out of range");
    replay("--url not-a-url").assert_fails(1, "such as http://");
}
