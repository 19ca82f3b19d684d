mod losses;
mod next_month;
mod questions;
mod why;

use std::fs;

use calamine::{Data, Reader};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::harness::steadypack;
use crate::{Run, run};

const LIST: &str = "\
Code,Project,Budget,Benefit,Ward
007,Roof,60,30,North
2,=Park(),50,26,North
3,Pool,50,25,South
4,Tower,500,99,South
5,Kiosk,1,0,South
6,Mural,10,1,North
";

/// A folder to run commands in.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn plan(&self, flags: &str, list: impl AsRef<[u8]>) -> Run {
        Run::of(
            steadypack(&format!("plan {flags}")).current_dir(&self.0),
            list,
        )
    }

    fn json(&self, flags: &str, list: impl AsRef<[u8]>) -> Value {
        let run = self.plan(&format!("- --json {flags}"), list);
        run.out.parse().expect(&run.err)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn it_says_what_is_funded_what_is_not_and_why() {
    let expected = r#"Read id from "Code", cost from "Budget", value from "Benefit".

Funded       cost  value
=Park() (2)    50     26
Pool (3)       50     25

Not funded  cost  value  why
Roof (007)    60     30  funding it would drop =Park() and Pool, and lose 21 in Benefit; no room: Ward/North has only 10 left
Tower (4)    500     99  it costs more than the whole budget
Kiosk (5)      1      0  it has no value
Mural (6)     10      1  funding it would drop Pool, and lose 24 in Benefit

Limit       used  of  full
Ward/North    50  60   83%
Ward/South    50  60   83%

Funded  2 of 6
Spent   100 of 105
Left    5
Value   51, the optimum
"#;
    assert_eq!(
        run("plan - --capacity 105 --per Ward=60 --id-column Code", LIST).text(),
        expected
    );
}

#[test]
fn it_finds_the_optimum_that_exact_does() {
    for (kind, seed) in [("strong", 1), ("weak", 2), ("subset-sum", 3)] {
        let file = run(&format!("generate {kind} -n 40 --seed {seed}"), "").text();
        let plan = run("plan - --json", &file).json();
        let exact = run("solve - --algorithm exact --json", &file).json();
        assert_eq!(
            [&plan["value"], &plan["upper_bound"]],
            [&exact["value"]; 2],
            "{kind}"
        );
        assert_eq!(plan["optimal"], true);
    }
}

#[test]
fn a_votes_own_budgets_are_applied() {
    let vote = "META\nbudget;100\nneighborhoods;East,West\nbudget_per_neighborhood;40,60\nPROJECTS\n\
        project_id;cost;votes;name;neighborhood\n1;30;9;Trees;East\n2;30;8;Bench;East\n3;30;1;Sign;West\nVOTES\n";
    let plan = run("plan - --json", vote).json();
    assert_eq!(plan["items"], json!(["1", "3"]));
    assert_eq!(plan["rows"][1]["name"], "Bench");
    assert_eq!(plan["rows"][1]["blocked_by"], json!(["neighborhood/East"]));
}

#[test]
fn csv_gives_back_the_owners_rows_in_which_no_formula_runs() {
    let desk = Desk::new();
    let list = "Plan\nName;Kosten;Nutzen;Notiz\nNORD\n=A1;1.000,50 €;3;@x\nCafé;2.000 €;-1;007\nSumme;3.000,50 €;2;\n";
    desk.json("--capacity 1500 --output out.csv", list);
    let expected = "\u{FEFF}Name;Kosten;Nutzen;Notiz;Funded;Why\nNORD;;;;;\n\
        '=A1;\"1.000,50 €\";3;'@x;yes;chosen\nCafé;2.000 €;-1;'007;no;it has no value\nSumme;\"3.000,50 €\";2;;;\n";
    assert_eq!(String::from_utf8(desk.read("out.csv")).unwrap(), expected);

    // A plan can be next month's list, and does not grow.
    desk.json("--capacity 1500 --output again.csv", desk.read("out.csv"));
    assert_eq!(desk.read("again.csv"), desk.read("out.csv"));

    let own = "Name,Cost,Votes,Funded,Why\nRoof,1,1,2019,leaks\n";
    desk.json("--capacity 1 --output own.csv", own);
    assert!(desk.read("own.csv").ends_with(b"2019,leaks,yes,chosen\n"));
}

#[test]
fn a_workbook_has_numbers_as_numbers_and_text_as_text() {
    let desk = Desk::new();
    desk.json("--capacity 110 --id-column Code --output out.xlsx", LIST);
    let mut book = calamine::Xlsx::new(std::io::Cursor::new(desk.read("out.xlsx"))).unwrap();
    let (cells, text) = (book.worksheet_range("Plan").unwrap(), |it: &str| {
        Data::from(it)
    });
    let rows: Vec<_> = cells.rows().collect();
    assert_eq!(rows[0][4..], ["Ward", "Funded", "Why"].map(text));
    assert_eq!(rows[1][..3], [text("007"), text("Roof"), 60.0.into()]);
    assert_eq!(rows[2][..2], ["2", "=Park()"].map(text));
    assert!(book.worksheet_formula("Plan").unwrap().is_empty());
}

#[test]
fn earlier_promises_are_kept_until_they_cost_too_much() {
    for old in ["old.csv", "old.xlsx"] {
        let desk = Desk::new();
        let list = |rows: &str| format!("Projekt,cost,value\n=Roof,50,100\nPark,50,100\n{rows}");
        desk.json(&format!("--capacity 100 --output {old}"), list(""));
        let next = |flags: &str, list: String| {
            let plan = desk.json(&format!("--from {old} {flags}"), list);
            json!([plan["added"], plan["removed"], plan["evictions"]])
        };
        assert_eq!(
            next("--capacity 100", list("Pool,50,104\n")),
            json!([[], [], 0])
        );
        assert_eq!(
            next("--capacity 101", list("Sign,1,1\n")),
            json!([["Sign"], [], 0])
        );
        assert_eq!(
            next("--capacity 100 --epsilon 0.001", list("Pool,50,104\n"))[0],
            json!(["Pool"])
        );
        assert_eq!(next("--capacity 100", list("Pool,50,300\n"))[2], 1);
        assert_eq!(next("--capacity 60", list(""))[2], 1);
        assert_eq!(next("--capacity 100 --max-count 1", list(""))[2], 1);
        let retyped = "Projekt,cost,value\nPool,50,101\npark ,50,100\n";
        assert_eq!(
            next("--capacity 100", retyped.into()),
            json!([["Pool"], ["=Roof"], 0])
        );
        let told = desk
            .plan(&format!("- --capacity 100 --from {old}"), retyped)
            .text();
        assert!(
            told.contains("Newly funded: Pool\nFunded before, and no longer on the list: =Roof\n"),
            "{told}"
        );
    }
}

#[test]
fn a_promise_that_is_dear_to_break_is_kept_longer() {
    let desk = Desk::new();
    desk.json(
        "--capacity 10 --output old.csv",
        "id,cost,value\nRoof,10,100\n",
    );
    for (value, funded) in [(140, "Roof"), (200, "Pool")] {
        let list = format!("id,cost,value,sunk\nRoof,10,100,50\nPool,10,{value},\n");
        let plan = desk.json(
            "--capacity 10 --from old.csv --eviction-cost-column sunk",
            list,
        );
        assert_eq!(plan["items"], json!([funded]));
    }
}

#[test]
fn what_would_lose_a_list_or_a_promise_is_refused() {
    let desk = Desk::new();
    fs::write(desk.0.path().join("list.csv"), LIST).unwrap();
    let plan = |flags: &str| desk.plan(&format!("list.csv --capacity 9 {flags}"), "");
    plan("--output ./list.csv").assert_fails(1, "would overwrite");
    plan("--output plan.pdf").assert_fails(2, ".xlsx or .csv");
    plan("--from list.csv").assert_fails(1, "found no column Funded");
    plan("--from list.csv --id-column=").assert_fails(1, "name that column with --id-column");
    assert_eq!(desk.read("list.csv"), LIST.as_bytes());
}
