//! Why there is no plan, what else could be done, and how long that may take.

use calamine::Reader;
use serde_json::json;

use super::Desk;
use crate::run;

const TOWN: &str = "\
Project,Cost,Votes,Hours,District,Needs,Veto,Pinned
Hall,30,50,9,North,,,
Pool,20,45,8,North,,,
Park,45,40,7,South,,,
Path,28,10,6,South,,,
";

#[test]
fn a_loser_is_told_of_one_blocker_and_of_what_is_excluded() {
    let list =
        format!("{TOWN}Road,1,1,0,East,,yes,\nBus,1,9,0,East,Road,,\nStop,1,9,0,East,Bus,,\n");
    let flags = "--capacity 80 --at-most District=1 --limit Hours=16 --requires-column Needs --excluded-column Veto";
    let plan = Desk::new().json(flags, list);
    let why = |row: usize| plan["rows"][row]["why"].as_str().unwrap();
    assert_eq!(
        why(1),
        "funding it would drop Hall, and lose 5 votes; no room: there can be at most 1 in District/North"
    );
    assert_eq!(
        [why(4), plan["rows"][4]["reason"].as_str().unwrap()],
        ["it is excluded", "excluded"]
    );
    assert_eq!(why(5), "it needs Road, which is excluded");
    assert_eq!(why(6), "it needs Bus, and so Road, which is excluded");
}

#[test]
fn pins_that_break_a_rule_are_named_with_it() {
    let list = TOWN.replace("North,,,", "North,,,yes");
    let refused = Desk::new().plan("- --capacity 80 --at-most District=1", list);
    refused.assert_fails(
        1,
        "(Hall and Pool) comes to 2, and there can be at most 1 in District/North",
    );
}

#[test]
fn a_skipped_row_says_so_in_every_output() {
    let (desk, list) = (Desk::new(), TOWN.replace("20,45", "TBD,45"));
    let why = r#""TBD", the "Cost" of "Pool", is not"#;
    assert!(desk.plan("- --capacity 80", &list).err.contains(why));
    let told = desk.plan("- --capacity 80 --skip-bad-rows -o out.csv", &list);
    assert!(
        told.out.contains(&format!("Skipped line 3: {why}")),
        "{}",
        told.out
    );
    let written = String::from_utf8(desk.read("out.csv")).unwrap();
    assert!(
        written.contains(",North,,,,,\"skipped, so it is not in the plan"),
        "{written}"
    );
    assert_eq!(
        desk.json("--capacity 80 --skip-bad-rows", &list)["skipped"][0]["line"],
        3
    );
}

#[test]
fn a_budget_is_no_percentage_unless_the_costs_are() {
    run("plan - --capacity 50%", TOWN).assert_fails(1, r#"a budget of "50%""#);
    let shares = "name,cost,votes\na,30%,5\nb,40%,6\n";
    assert_eq!(
        run("plan - --capacity 50% --json", shares).json()["value"],
        6
    );
}

#[test]
fn where_there_is_no_plan_the_cause_comes_first() {
    let pinned = TOWN.replace("9,North,,,", "9,North,,,yes");
    for (flags, list, cause) in [
        (
            "--capacity 50 --min-per District=28",
            TOWN,
            "at least 28 for each District: the 2 floors need 56, and the budget is 50",
        ),
        (
            "--capacity 200 --at-least District=1 --limit Hours=13",
            TOWN,
            "at least 1 in each District together with at most 13 in Hours",
        ),
        (
            "--capacity 50 --at-least District/South=1",
            &pinned,
            "at least 1 in District/South together with the budget of 50, with Hall pinned",
        ),
        (
            "--capacity 200 --at-least District/South=3",
            TOWN,
            "at least 3 in District/South: all that could be funded there comes to less",
        ),
    ] {
        let told = Desk::new().plan(&format!("- {flags}"), list);
        let cause = format!("no plan can have {cause}.");
        assert!(
            told.out
                .starts_with(&format!("Not every rule is met: {cause}")),
            "{}",
            told.out
        );
        assert!(told.err.contains(&format!("error: {cause}")) && told.code == Some(1));
        assert!(!told.out.contains("the optimum") && !told.out.contains("count District"));
    }
    let plan = Desk::new().json(
        "--capacity 200 --at-least District=1 --limit Hours=13",
        TOWN,
    );
    let minimums = ["count District/North", "count District/South"];
    assert_eq!(
        plan["conflict"],
        json!({"minimums": minimums, "limits": ["Hours"], "pins": []})
    );
}

#[test]
fn the_next_best_plans_are_listed_and_get_a_sheet() {
    let desk = Desk::new();
    let plan = desk.json("--capacity 75 --alternatives 3 -o old.xlsx", TOWN);
    let other = |value: u32, added: &[&str], removed: &[&str]| json!({"value": value, "added": added, "removed": removed, "optimal": true});
    let expected = [
        other(90, &["Park"], &["Pool"]),
        other(85, &["Park"], &["Hall"]),
        other(60, &["Path"], &["Pool"]),
    ];
    assert_eq!(plan["alternatives"], json!(expected));
    let mut book = calamine::Xlsx::new(std::io::Cursor::new(desk.read("old.xlsx"))).unwrap();
    let sheet = book.worksheet_range("Alternatives").unwrap();
    let first = Vec::from_iter(sheet[1][..5].iter().map(ToString::to_string));
    assert_eq!(first, ["1", "90", "-5", "Park", "Pool"]);

    // The workbook still reads as a list, and as promises that every alternative keeps.
    let richer = desk.json(
        "--capacity 95 --from old.xlsx --alternatives 9",
        desk.read("old.xlsx"),
    );
    assert_eq!(
        richer["alternatives"],
        json!([other(105, &["Path"], &["Park"])])
    );
}

#[test]
fn an_alternative_funds_no_loss_that_nothing_needs() {
    let list = "name,cost,value,needs\nGrid,4,-7,\nMill,50,80,Grid\nDepot,60,45,\n";
    let plan = Desk::new().json(
        "--capacity 100 --requires-column needs --alternatives 5",
        list,
    );
    let only =
        json!({"value": 45, "added": ["Depot"], "removed": ["Grid", "Mill"], "optimal": true});
    assert_eq!(
        [&plan["value"], &plan["alternatives"]],
        [&json!(73), &json!([only])]
    );
}

#[test]
fn a_search_that_is_stopped_gives_its_plan_and_a_true_bound() {
    let list = run("generate strong -n 200 --seed 1", "").text();
    let value = |plan: &serde_json::Value, key: &str| plan[key].as_f64().unwrap();
    let optimum = value(
        &run("solve - --algorithm exact --json", &list).json(),
        "value",
    );
    let hurried = run("plan - --json --time-limit 0", &list).json();
    assert!(value(&hurried, "value") <= optimum && optimum <= value(&hurried, "upper_bound"));
    assert!(hurried["if_funded_left_out"].as_u64() > Some(0));
    let near = Desk::new().json("--gap 1%", &list);
    assert!(value(&near, "value") >= 0.99 * value(&near, "upper_bound"));
    run("plan - --gap 2", "").assert_fails(2, "under 1");
}
