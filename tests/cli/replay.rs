use serde_json::json;

use crate::harness::steadypack;
use crate::{Run, UPDATES, run};

/// `b` and `c` together push out `a`; then `c` leaves and `a` pushes out `b`.
const SWAP: &str = r#"{"op":"start","capacity":10,"items":[{"id":"a","weight":6,"value":6}]}
{"op":"put","id":"b","weight":5,"value":4,"best":6}
{"op":"put","id":"c","weight":5,"value":4,"best":8}
{"op":"delete","id":"c","best":6}
"#;

#[test]
fn the_figures_are_those_worked_out_by_hand() {
    let report = run(
        "replay - --policy exact,greedy,transport --seeds 3 --json",
        SWAP,
    )
    .json();
    assert_eq!(
        (&report["updates"], &report["ratio_of"]),
        (&json!(3), &json!("best"))
    );
    let figures = |at: usize| {
        let keys = [
            "seeds",
            "recourse",
            "max_recourse",
            "evictions",
            "least_ratio",
        ];
        keys.map(|key| report["policies"][at][key].as_f64().unwrap())
    };
    assert_eq!(figures(0), [1.0, 2.0, 3.0, 2.0 / 3.0, 1.0]);
    assert_eq!(figures(1), [1.0, 0.0, 0.0, 0.0, 0.75]);
    assert_eq!(figures(2), [3.0, 2.0, 3.0, 2.0 / 3.0, 1.0]);
    let [mean, p50, p99, max] = ["mean", "p50", "p99", "max"]
        .map(|key| report["policies"][2]["time_us"][key].as_f64().unwrap());
    assert!(0.0 < p50 && p50 <= p99 && p99 <= max && mean <= max);
}

#[test]
fn a_bonus_keeps_what_is_selected_until_the_gain_outweighs_it() {
    // `b` and `c` gain 2 over `a`, and the mean item is worth 14/3.
    let report = run("replay - --policy exact --bonus 1.5,3,60% --json", SWAP).json();
    let figures = |at: usize| {
        let keys = ["policy", "bonus", "max_evictions", "least_ratio"];
        json!(keys.map(|key| &report["policies"][at][key]))
    };
    assert_eq!(figures(0), json!(["exact", null, 1, 1.0]));
    assert_eq!(figures(1), json!(["bonus", 1.5, 1, 1.0]));
    assert_eq!(figures(2), json!(["bonus", 3, 0, 0.75]));
    assert_eq!(figures(3), json!(["bonus", 2.799999999999, 0, 0.75]));

    assert!(
        run("replay - --bonus 3", SWAP)
            .text()
            .contains("\nbonus 3 ")
    );
    run("replay - --bonus -1", SWAP).assert_fails(2, "--bonus");
    run("replay - --bonus 1e18%", SWAP.replace(":6}]", ":6e9}]")).assert_fails(1, "over 10^18");
}

#[test]
fn the_most_evictions_are_those_of_the_worst_update() {
    let stream = r#"{"op":"start","capacity":3,"items":[{"id":"a","weight":1,"value":1},{"id":"b","weight":1,"value":1}]}
{"op":"put","id":"c","weight":3,"value":10}
{"op":"put","id":"d","weight":3,"value":20}
"#;
    let line = &run("replay - --policy sticky --json", stream).json()["policies"][0];
    assert_eq!(
        [&line["evictions"], &line["max_evictions"]],
        [&json!(1.5), &json!(2)]
    );
}

#[test]
fn the_sample_runs_under_every_policy() {
    let names = [
        "exact",
        "transport",
        "sticky",
        "greedy",
        "maximal",
        "independent",
        "fpras",
    ];
    let table = run(
        &format!("replay {UPDATES} --policy {}", names.join(",")),
        "",
    )
    .text();
    let rows: Vec<Vec<&str>> = table
        .lines()
        .skip(3)
        .map(|line| line.split_whitespace().collect())
        .collect();
    assert_eq!(rows.iter().map(|row| row[0]).collect::<Vec<_>>(), names);
    assert_eq!(rows[0][4..6], ["1.0000", "1.0000"]);
    assert!(
        rows.iter()
            .all(|row| row[4].parse::<f64>().unwrap() >= 0.95),
        "{table}"
    );
}

#[test]
fn steps_has_a_row_for_each_update() {
    let folder = tempfile::tempdir().unwrap();
    let replay = |flags| {
        Run::of(
            steadypack(&format!("replay swap.jsonl {flags}")).current_dir(&folder),
            "",
        )
    };
    std::fs::write(folder.path().join("swap.jsonl"), SWAP).unwrap();
    replay("--steps ./swap.jsonl").assert_fails(1, "would overwrite");
    replay("--policy exact --steps steps.csv").text();
    let steps = std::fs::read_to_string(folder.path().join("steps.csv")).unwrap();
    let untimed: Vec<&str> = steps
        .lines()
        .map(|row| row.rsplit_once(',').unwrap().0)
        .collect();
    let expected = [
        "policy,seed,line,op,recourse,evictions,count,weight,value,upper_bound,best,ratio",
        "exact,0,2,put,0,0,1,6,6,6,6,1.000000",
        "exact,0,3,put,3,1,2,10,8,8,8,1.000000",
        "exact,0,4,delete,3,1,1,6,6,6,6,1.000000",
    ];
    assert_eq!(untimed, expected);
}

#[test]
fn a_refused_update_is_named_by_its_line() {
    let pin = r#"{"op":"put","id":"d","weight":11,"value":1,"pinned":true}"#;
    for policy in ["sticky", "greedy"] {
        run(
            &format!("replay - --policy {policy}"),
            format!("{SWAP}{pin}"),
        )
        .assert_fails(
            1,
            &format!("{policy}: line 5: the pinned items would weigh 11"),
        );
    }
    run("replay -", format!("{SWAP}{{")).assert_fails(1, "line 5: the file is cut short");
    run("replay -", SWAP.lines().next().unwrap()).assert_fails(1, "no updates");
    run("replay - --policy lazy", SWAP).assert_fails(2, "independent");
    run("replay - --seeds 0", SWAP).assert_fails(2, "--seeds");
}
