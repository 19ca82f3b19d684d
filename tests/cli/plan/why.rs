//! What a plan says of the projects that lost, and of the rules that it keeps.

use calamine::Reader;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use super::{Desk, LIST};
use crate::Run;
use crate::harness::steadypack;

const TOWN: &str = "\
name,cost,votes,ward,needs
Hall,40000,1000,North,
Road,30000,1,North,
School,30000,50,North,Road
Pool,20000,45,North,
Bench,40000,5,South,
";

#[test]
fn if_funded_is_the_best_plan_that_holds_the_project() {
    for seed in 0..5 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut draw = || (rng.random_range(5..50u64), rng.random_range(1..99u64));
        let projects: Vec<(u64, u64)> = (0..9).map(|_| draw()).collect();
        let mut list = String::from("id,cost,votes\n");
        for (id, (cost, votes)) in projects.iter().enumerate() {
            list += &format!("p{id},{cost},{votes}\n");
        }
        let best_with = |held: usize| {
            let totals = (0..1 << 9).filter(|set| set >> held & 1 == 1).map(|set| {
                let members = (0..9).filter(|id| set >> id & 1 == 1);
                members.fold((0, 0), |(cost, votes), id| {
                    (cost + projects[id].0, votes + projects[id].1)
                })
            });
            totals.filter(|it| it.0 <= 100).map(|it| it.1).max()
        };
        let plan = Desk::new().json("--capacity 100", list);
        for (id, row) in plan["rows"].as_array().unwrap().iter().enumerate() {
            let expected = best_with(id).filter(|_| row["funded"] == false);
            assert_eq!(row["if_funded"]["value"].as_u64(), expected, "{seed} {id}");
        }
    }
}

#[test]
fn a_rule_is_told_in_the_users_words() {
    let flags = "--capacity 100k --requires-column needs --min-per ward=40k";
    let plan = Desk::new().json(flags, TOWN);
    let why = |row: usize| plan["rows"][row]["why"].as_str().unwrap();
    assert!(why(2).contains("it needs Road, which is not funded"));
    assert_eq!(why(4), "it is there because South must get 40,000");
    assert_eq!(plan["items"], json!(["Bench", "Hall", "Pool"]));
}

#[test]
fn a_minimum_that_cannot_be_met_is_named_and_fails() {
    let run = Desk::new().plan("- --capacity 50k --min-per ward=40k", TOWN);
    assert_eq!(run.code, Some(1));
    assert!(run.err.contains("ward/"), "{}", run.err);
}

#[test]
fn no_line_is_wider_than_the_terminal() {
    let mut command = steadypack("plan - --capacity 105 --per Ward=60 --id-column Code");
    let text = Run::of(command.env("COLUMNS", "50"), LIST).text();
    assert!(text.contains("funding it"));
    assert!(text.lines().all(|line| line.len() <= 50), "{text}");
}

#[test]
fn a_workbook_has_a_sheet_of_the_budget_and_its_rules() {
    let desk = Desk::new();
    desk.json("--capacity 105 --per Ward=60 --output out.xlsx", LIST);
    let mut book = calamine::Xlsx::new(std::io::Cursor::new(desk.read("out.xlsx"))).unwrap();
    let summary = book.worksheet_range_at(1).unwrap().unwrap();
    let cells: Vec<String> = summary.used_cells().map(|it| it.2.to_string()).collect();
    for expected in ["105", "51", "Ward/North", "60"] {
        assert!(cells.iter().any(|cell| cell == expected), "{cells:?}");
    }
}
