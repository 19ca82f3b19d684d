//! `--from`: which promises break, and the terms that an earlier workbook holds.

use super::{Desk, LIST};

#[test]
fn a_workbook_lends_its_budget_and_rules_and_their_loss_is_warned_of() {
    let desk = Desk::new();
    let first = desk.json(
        "--capacity 0.12k --per Ward=50% --id-column Code -o old.xlsx",
        LIST,
    );
    let again = desk.json("--from old.xlsx --as-before", LIST);
    assert_eq!(
        [&again["limits"], &again["items"]],
        [&first["limits"], &first["items"]]
    );
    let richer = desk.json("--from old.xlsx --as-before --capacity 200", LIST);
    assert_eq!(richer["limits"][0]["limit"], 100);

    let plan = |flags| {
        desk.plan(
            &format!("- --from old.xlsx --capacity 120 --id-column Code {flags}"),
            LIST,
        )
    };
    let warning = plan("").err;
    assert!(warning.contains(r#"made with --per "Ward=50%""#) && warning.contains("--as-before"));
    assert_eq!(plan("--per ward=70").err, "");

    desk.json("--capacity 120 -o old.csv", LIST);
    desk.plan("- --from old.csv --as-before", LIST)
        .assert_fails(1, "does not hold its budget");
}
