//! Why there is no plan, what else could be done, and how long that may take.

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
