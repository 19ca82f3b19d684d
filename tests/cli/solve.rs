use std::process::Stdio;

use serde_json::json;

use crate::harness::{Server, steadypack};
use crate::{PROJECTS, run};

#[test]
fn the_table_shows_the_selection_and_its_certificate() {
    let file = "id,weight,value,pinned\nmap,1,2,\ntent,7.5,90,\nkit,2,0,yes\n";
    let expected = "\
id    weight  value
kit        2      0  pinned
tent     7.5     90

selected     2 of 3 items
weight       9.5 of 10
value        90, the optimum
upper bound  90
";
    assert_eq!(
        run("solve - --capacity 10 --algorithm exact", file).text(),
        expected
    );
}

#[test]
fn json_and_csv_are_what_a_server_answers_for_the_same_file() {
    let flags = "--capacity 120000 --epsilon 0.2 --seed 7";
    let server = Server::in_memory(flags);
    server
        .post("/import", std::fs::read_to_string(PROJECTS).unwrap())
        .expect(200);
    let solved = run(&format!("solve {PROJECTS} {flags} --json"), "").json();
    let mut served = server.read("/solution");
    // A cursor names a point in one server's history.
    served.as_object_mut().unwrap().remove("cursor").unwrap();
    assert_eq!(solved, served);

    let table = run(&format!("solve {PROJECTS} {flags} --csv"), "").text();
    let again = run("solve - --capacity 1e9 --algorithm greedy --json", table).json();
    assert_eq!(again["items"], solved["items"]);
}

#[test]
fn every_algorithm_solves_the_sample() {
    for algorithm in [
        "transport",
        "sticky",
        "modified-greedy",
        "stable",
        "fpras",
        "greedy",
        "exact",
    ] {
        let solved = run(
            &format!("solve {PROJECTS} --capacity 120000 --algorithm {algorithm} --json"),
            "",
        )
        .json();
        // Both kinds of greedy may lose the most valuable item.
        let allowance = if algorithm.ends_with("greedy") {
            1400.0
        } else {
            0.0
        };
        let least = 0.95 * 5345.0 - allowance;
        let figure = |key: &str| solved[key].as_f64().unwrap();
        assert!(
            (least..=5345.0).contains(&figure("value")),
            "{algorithm}: {solved}"
        );
        assert!(figure("upper_bound") >= 5345.0 && figure("weight") <= 120_000.0);
    }
    run(
        &format!("solve {PROJECTS} --capacity 120000 --algorithm simple"),
        "",
    )
    .assert_fails(1, "proportional");
}

#[test]
fn the_capacity_is_the_flag_or_else_the_files_own() {
    let file = "2 10\n5 6\n7 6\n";
    assert_eq!(run("solve - --json", file).json()["items"], json!(["2"]));
    assert_eq!(
        run("solve - --json --capacity 12", file).json()["value"],
        12
    );
    run(&format!("solve {PROJECTS}"), "").assert_fails(
        1,
        "projects.csv: the file states no capacity; give one with --capacity",
    );
}

#[test]
fn a_refusal_names_the_flag_that_settles_it() {
    let file = "code;kg;votes\na;1.234;5\n";
    let solve = |flags| run(&format!("solve - --capacity 2 --json {flags}"), file);
    solve("").assert_fails(1, "name it with --weight-column");
    solve("--weight-column kg").assert_fails(1, "standard input: line 2: the weight \"1.234\" could be a fraction or thousands; set --decimal");
    let numbered = solve("--weight-column kg --decimal point");
    assert!(numbered.err.starts_with("note: ") && numbered.err.contains("--id-column"));
    assert_eq!(
        solve("--weight-column kg --decimal point --id-column code").json()["items"],
        json!(["a"])
    );
}

#[test]
fn every_option_that_a_message_can_name_is_a_flag() {
    let help = run("solve --help", "").text();
    for name in steadypack::formats::Options::NAMES {
        let flag = format!("--{}", name.replace('_', "-"));
        assert!(help.split_whitespace().any(|word| word == flag), "{flag}");
    }
}

#[test]
fn a_capacity_may_have_thousands_and_a_doubtful_one_is_noted() {
    let solve = |capacity| {
        run(
            &format!("solve {PROJECTS} --fill --json --capacity {capacity}"),
            "",
        )
    };
    assert_eq!(solve("1,000,000").json()["capacity"], 1_000_000);
    assert!(solve("50.000").err.contains("was read as 50;"));
}

#[test]
fn bad_input_exits_1_and_bad_usage_2() {
    run("solve no-such.csv --capacity 1", "").assert_fails(1, "error: no-such.csv: ");
    let solve = |flags| run(&format!("solve {PROJECTS} {flags}"), "");
    solve("--capacity 1 --epsilon 0.9").assert_fails(1, "transport takes 0.01 to 0.5");
    solve("--capacity 1e5 --algorithm stable --work-limit 5").assert_fails(1, "work limit of 5");
    solve("--capacity -1").assert_fails(2, "is negative");
    solve("--capacity 1 --algorithm best").assert_fails(2, "modified-greedy");
    solve("--capacity 1 --format pdf").assert_fails(2, "pabulib");
    solve("--capacity 1 --json --csv").assert_fails(2, "cannot be used with");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for command in [
        &format!("solve {PROJECTS} --capacity 1e5 --json"),
        "generate weak --order churn",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = steadypack(command)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}
