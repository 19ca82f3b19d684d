//! Named limits and `--fill`, in `solve` and `replay`.

use serde_json::json;

use crate::harness::Server;
use crate::run;

const SITES: &str = "id,cost,value,site,crew\na,4,10,x,1\nb,4,9,x,1\nc,4,5,y,3\nd,4,1,z,1\n";

#[test]
fn each_rule_changes_what_is_solved() {
    for (rule, expected) in [
        ("", json!(["a", "b", "c"])),
        ("--one-of site", json!(["a", "c", "d"])),
        ("--per site=4 --limit site/z=0", json!(["a", "c"])),
        ("--max-count 1", json!(["a"])),
        ("--limit crew=3", json!(["a", "b", "d"])),
        (
            "--uses crew=people --limit people=2 --algorithm sticky",
            json!(["a", "b"]),
        ),
    ] {
        let solved = run(
            &format!("solve - --capacity 12 --epsilon 0.01 --json {rule}"),
            SITES,
        );
        assert_eq!(solved.json()["items"], expected, "{rule}");
    }
}

#[test]
fn what_cannot_honour_a_limit_refuses_it_by_name() {
    let fails = |command: &str, words| {
        run(&format!("{command} - --capacity 9"), SITES).assert_fails(1, words)
    };
    for algorithm in ["transport", "exact", "greedy"] {
        let words = format!("{algorithm} cannot honour the limit \"site/*\"");
        run(
            &format!("solve - --capacity 9 --one-of site --algorithm {algorithm}"),
            SITES,
        )
        .assert_fails(1, &words);
        fails(
            &format!("solve --uses crew --algorithm {algorithm}"),
            "--limit \"crew=AMOUNT\"",
        );
    }
    fails(
        "sensitivity --max-count 2",
        "cannot honour the limit \"count\"",
    );
    fails("plan --uses crew", "--limit \"crew=AMOUNT\"");
    run("solve - --capacity 9 --per site", SITES).assert_fails(2, "COLUMN=AMOUNT");
}

#[test]
fn idle_room_is_named_with_the_flag_that_fills_it() {
    let jobs: String = (0..100).map(|job| format!("job {job},1,1\n")).collect();
    let jobs = format!("id,weight,value\n{jobs}");
    for algorithm in ["transport", "modified-greedy", "fpras"] {
        let solve = |flags| {
            run(
                &format!("solve - --capacity 100 --algorithm {algorithm} {flags}"),
                &jobs,
            )
        };
        let seeds = (0..8).map(|seed| solve(format!("--seed {seed} --epsilon 0.5")).text());
        assert!(
            seeds
                .into_iter()
                .any(|table| table.contains("would still fit; --fill"))
        );
        assert_eq!(
            solve("--fill --epsilon 0.5 --json".into()).json()["count"],
            100
        );
    }
    assert!(
        run("solve - --capacity 100 --json", &jobs)
            .err
            .contains("--fill")
    );
}

const STREAM: &str = r#"{"op":"start","capacity":10,"limits":{"site/*":1},"items":[{"id":"a","weight":1,"value":10,"uses":{"site/1":1},"eviction_cost":50}]}
{"op":"put","id":"b","weight":1,"value":20,"uses":{"site/1":1},"best":20}
{"op":"put","id":"c","weight":1,"value":90,"uses":{"site/1":1},"best":90}
"#;

#[test]
fn a_stream_keeps_its_limits_and_costs_here_and_on_a_server() {
    let server = Server::in_memory("");
    let url = server.logged_after("listening on ").unwrap();
    for flags in [String::new(), format!("--url {url} --knapsack kept")] {
        let report = run(&format!("replay - --json --fill {flags}"), STREAM).json();
        let line = &report["policies"][0];
        // b waits, since it is worth less than a and its cost. Then c takes the site.
        assert_eq!(
            [&line["policy"], &line["least_ratio"], &line["evictions"]],
            [&json!("sticky"), &json!(0.5), &json!(0.5)]
        );
    }
    assert_eq!(server.knapsack("kept").read("/config")["fill"], true);
    run("replay - --policy sticky,exact", STREAM)
        .assert_fails(1, "exact cannot honour the limit \"site/*\"");
}
