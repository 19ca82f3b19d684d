//! Minimums and requirements, in `solve` and `replay`.

use serde_json::json;

use crate::harness::Server;
use crate::run;

/// The school needs a road of no value, and the two together beat the pool.
const TOWN: &str = r#"{"capacity":10,"items":[
    {"id":"school","weight":4,"value":90,"requires":["road"]},
    {"id":"road","weight":5,"value":0},
    {"id":"pool","weight":6,"value":60}]}"#;

const SQUAD: &str = "id,cost,value,keeper\nann,5,90,0\nbea,5,80,0\ncat,5,1,1\n";

/// The only keeper leaves, and another comes.
const KEEPERS: &str = r#"{"op":"start","capacity":10,"minimums":{"keeper":1},"items":[{"id":"cat","weight":5,"value":1,"uses":{"keeper":1}}]}
{"op":"put","id":"ann","weight":5,"value":90}
{"op":"delete","id":"cat"}
{"op":"put","id":"dee","weight":5,"value":2,"uses":{"keeper":1}}
"#;

const PARENTS: &str = r#"{"op":"start","capacity":10}
{"op":"put","id":"child","weight":1,"value":9,"requires":["parent"],"best":0}
{"op":"put","id":"parent","weight":1,"value":1,"best":10}
{"op":"delete","id":"parent","best":0}
"#;

#[test]
fn solve_selects_what_an_item_requires() {
    let solved = run("solve - --requires-column requires --json", TOWN).json();
    assert_eq!(solved["items"], json!(["road", "school"]));
}

#[test]
fn solve_meets_a_minimum_or_names_it() {
    let solve = |flags: &str| run(&format!("solve - --capacity 10 {flags}"), SQUAD);
    let met = solve("--uses keeper --minimum keeper=1 --json").json();
    assert_eq!(met["items"], json!(["ann", "cat"]));
    assert_eq!(met.get("unmet"), None);

    let short = |flags: &str| solve(&format!("--uses keeper --minimum keeper=2 {flags}"));
    assert!(short("--json").out.contains(r#""unmet":["keeper"]"#));
    assert!(short("").text().contains("unmet        \"keeper\""));
    assert!(short("--csv").err.contains("minimums not met: \"keeper\""));
}

#[test]
fn solve_speaks_of_a_rule_and_refuses_a_loss_that_it_could_select() {
    let solve = |list: &str| run("solve - --capacity 10 --at-least keeper/1=2", list);
    assert!(
        solve(SQUAD)
            .text()
            .contains(r#"unmet        "funded in keeper/1""#)
    );
    solve(&SQUAD.replace("5,1,1", "5,-1,1")).assert_fails(1, r#"the value of "cat" is below 0"#);
}

#[test]
fn what_cannot_honour_a_rule_refuses_it_by_name() {
    for algorithm in ["transport", "exact", "greedy"] {
        let requirement = |id| format!("{algorithm} cannot honour what \"{id}\" requires");
        let minimum = format!("{algorithm} cannot honour the minimum \"keeper\"");
        let solve = format!("solve - --algorithm {algorithm}");
        let replay = format!("replay - --policy sticky,{algorithm}");
        run(&format!("{solve} --requires-column requires"), TOWN)
            .assert_fails(1, &requirement("school"));
        run(&format!("{solve} --capacity 9 --minimum keeper=1"), SQUAD).assert_fails(1, &minimum);
        run(&replay, PARENTS).assert_fails(1, &requirement("child"));
        run(&replay, KEEPERS).assert_fails(1, &minimum);
    }
    run("replay - --bonus 1", PARENTS).assert_fails(1, "cannot honour what");
    run("sensitivity - --capacity 9 --minimum keeper=1", SQUAD)
        .assert_fails(1, "cannot honour the minimum \"keeper\"");
}

#[test]
fn a_stream_keeps_its_rules_here_and_on_a_server() {
    let server = Server::in_memory("");
    let url = server.logged_after("listening on ").unwrap();
    for flags in [String::new(), format!("--url {url}")] {
        let report = run(&format!("replay - --json {flags}"), KEEPERS).json();
        assert_eq!(report["policies"][0]["unmet_updates"], 1);

        // The child waits for its parent, enters with it, and is evicted when it leaves.
        let report = run(&format!("replay - --json {flags}"), PARENTS).json();
        let line = &report["policies"][0];
        assert_eq!(line["policy"], "sticky");
        assert_eq!([&line["max_recourse"], &line["max_evictions"]], [2, 1]);
        assert_eq!(line["uncertified_updates"], 0);
        assert_eq!(line.get("unmet_updates"), None);
    }
}

#[test]
fn the_table_and_the_steps_tell_of_unmet_minimums() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("steps.csv");
    let table = run(&format!("replay - --steps {}", path.display()), KEEPERS).text();
    assert!(table.contains("sticky left a minimum unmet after 1 update"));
    let steps = std::fs::read_to_string(path).unwrap();
    let last_column = Vec::from_iter(steps.lines().filter_map(|row| row.rsplit(',').next()));
    assert_eq!(last_column, ["unmet", "0", "1", "0"]);
}
