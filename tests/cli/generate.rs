use crate::run;

#[test]
fn an_instance_solves_the_same_as_json_and_as_csv() {
    for kind in [
        "uncorrelated",
        "weak",
        "strong",
        "inverse-strong",
        "almost-strong",
        "subset-sum",
        "cliff",
        "lower-bound",
    ] {
        let generate = |flags| run(&format!("generate {kind} -n 12 --seed 3 {flags}"), "");
        let solved = run("solve - --algorithm exact --json", generate("").text()).json();
        let (table, capacity) = (generate("--csv"), &solved["capacity"]);
        assert_eq!(table.err, format!("note: the capacity is {capacity}\n"));
        let command = format!("solve - --algorithm exact --json --capacity {capacity}");
        assert_eq!(run(&command, table.out).json(), solved, "{kind}");
    }
}

#[test]
fn a_stream_in_each_order_replays_against_its_optima() {
    for (order, updates) in [("arrive", 15), ("depart", 15), ("churn", 30), ("flap", 30)] {
        let stream = run(&format!("generate weak -n 15 --order {order} --best"), "").text();
        let report = run("replay - --policy sticky --json", stream).json();
        assert_eq!(
            (report["updates"].as_u64(), report["ratio_of"].as_str()),
            (Some(updates), Some("best"))
        );
        let ratio = |key: &str| report["policies"][0][key].as_f64().unwrap();
        assert!(
            ratio("least_ratio") >= 0.95 && ratio("mean_ratio") <= 1.0,
            "{report}"
        );
    }
}

#[test]
fn what_cannot_be_generated_is_refused() {
    run("generate cliff -n 7", "").assert_fails(1, "an even number");
    run("generate lower-bound --epsilon 0.1", "").assert_fails(1, "at most 0.0625");
    run("generate hard", "").assert_fails(2, "subset-sum");
    run("generate weak --best", "").assert_fails(2, "--order");
}
