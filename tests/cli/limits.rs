//! Named limits and `--fill`, in `solve` and `replay`.

use serde_json::json;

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
