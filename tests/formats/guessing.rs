//! Columns that are guessed from their cells as well as their headers.

use crate::{assert_says, items, messages, try_read};

const ROWS: &str = "Roof,4200,13\nPark,2800,11\nPool,3000,5\n";

fn roles(file: &str) -> [String; 2] {
    let columns = try_read(file, &[]).unwrap().columns;
    [columns.weight.unwrap(), columns.value.unwrap()]
}

fn refusal(file: &str) -> String {
    try_read(file, &[]).unwrap_err().to_string()
}

#[test]
fn the_only_other_column_of_amounts_takes_the_remaining_role() {
    for header in [
        "Player,Salary,Points",
        "Action,Coût par action,Bénéfice",
        "Task,Effort,Cost of delay",
        "Food,Price,Calories",
    ] {
        let file = format!("{header}\n{ROWS}");
        assert_eq!(items(&file)[0], "Roof 4200 13", "{header}");
        assert_says(file, "which is a guess");
    }
    let json = r#"{"players": [{"name": "a", "salary": 5, "points": 8}, {"name": "b", "salary": 9, "points": 3}]}"#;
    assert_eq!(items(json), ["a 5 8", "b 9 3"]);
}

#[test]
fn a_year_a_rank_or_an_id_takes_no_role() {
    for file in [
        "name,cost,built\na,5,1998\nb,4,2021\n",
        "name,cost,place\na,5,2\nb,4,1\nc,9,3\n",
        "name,cost,Rank\na,5,10\nb,4,70\n",
        "name,cost,Votes per euro\na,5,10\nb,4,70\n",
    ] {
        assert!(refusal(file).contains("found no value column"), "{file}");
    }
}

#[test]
fn a_column_of_text_is_no_amount() {
    assert_eq!(
        roles("name,size,cost,votes\na,large,5,8\nb,small,4,7\n"),
        ["cost", "votes"]
    );
    assert_eq!(
        roles("name,Impact,Budget,Pts\na,high,5,8\nb,low,4,70\n"),
        ["Budget", "Pts"]
    );
    assert!(refusal("name,cost,value,hours\na,TBD,1,20\nb,TBD,2,70\n").contains("TBD"));
}

#[test]
fn a_guess_names_the_columns_that_it_passed_over() {
    let file = "name,Roster Position,Cost,Fantasy points,Age\na,9,5,3,31\nb,2,6,40,24\n";
    assert_says(
        file,
        r#"the value was read from "Fantasy points", not "Age", "Roster Position""#,
    );
}

#[test]
fn weak_rivals_are_refused_with_the_options_that_settle_it() {
    let backwards = refusal(&format!("Task,Story Points,Cost of delay\n{ROWS}"));
    assert!(backwards.contains(r#"hold amounts are "Story Points", "Cost of delay""#));
    assert!(backwards.contains("`weight_column`") && backwards.contains("`value_column`"));
    let rivals = refusal("name,cost,Jury score,Online votes\na,1,20,30\nb,2,50,10\n");
    assert!(rivals.contains(r#"both "Jury score" and "Online votes" could be the value"#));
}

#[test]
fn percentages_are_told_and_can_be_multiplied_by_the_cost() {
    let file = "name,cost,profit\na,10,20%\nb,100,10%\n";
    assert_says(file, "the values are percentages");
    let settings = [("value_times_cost", "true")];
    assert_eq!(crate::items_with(file, &settings), ["a 10 2", "b 100 10"]);
    assert_eq!(messages(file, &settings), "");
}

const ISSUES: &str =
    "Login,WEB-1,Website,0,5,80\nSearch,WEB-2,Website,0,8,60\nExport,WEB-3,Website,0,3,50\n";

#[test]
fn a_column_that_is_constant_or_all_zeros_is_passed_over() {
    let file = format!("Summary,Key,Project name,Votes,Effort,Business Value\n{ISSUES}");
    let columns = try_read(&file, &[]).unwrap().columns;
    assert_eq!(columns.id.unwrap(), "Summary");
    assert_eq!(columns.value.unwrap(), "Business Value");
    assert_says(file, r#"not "Votes""#);

    let unknown = refusal(&format!(
        "Summary,Key,Project name,Votes,Effort,WSJF\n{ISSUES}"
    ));
    assert!(unknown.contains(r#""Votes" holds only zeros, and "WSJF" could be the value"#));
    assert_says("name,cost,votes\na,1,0\nb,5,0\n", "only zeros");
    assert_eq!(items("id,weight,value,hits\na,1,0,7\nb,5,0,2\n").len(), 2);
}

#[test]
fn rows_that_were_pasted_twice_are_still_refused() {
    assert!(refusal(&format!("name,cost,votes\n{ROWS}{ROWS}")).contains("already used"));
}

#[test]
fn words_that_run_together_are_told_apart() {
    let file = "Name,PlayerID,Salary,AvgPointsPerGame\nAda,1101,9000,25\nBo,1175,7000,20\n";
    assert_eq!(roles(file), ["Salary", "AvgPointsPerGame"]);
    assert_eq!(
        roles("Name,CapEx,NetBenefit\na,1,2\n"),
        ["CapEx", "NetBenefit"]
    );
    assert!(refusal("name,cost,PointsPerDollar\na,5,10\nb,4,70\n").contains("no value column"));
}

#[test]
fn a_refusal_suggests_no_column_that_cannot_serve() {
    let said = refusal("ID,Name,Year,FPPG,Cap hit\n7,a,2020,9,500\n31,b,2020,4,800\n");
    assert!(
        said.contains(r#"hold amounts are "FPPG", "Cap hit";"#),
        "{said}"
    );
}

#[test]
fn two_headers_that_could_each_have_a_role_are_refused() {
    for (header, role) in [
        ("Task,Points,Impact", "value"),
        ("Task,Cost,Budget", "weight"),
        ("Task,Amount,Price", "weight"),
    ] {
        let said = refusal(&format!("{header}\n{ROWS}"));
        assert!(said.contains(&format!("could be the {role}")), "{said}");
    }
    assert!(refusal("name,Budget,Investment,Votes\na,1,2,3\n").contains("could be the weight"));
    assert_eq!(roles("Name,Gewicht,Preis\na,1,2\n"), ["Gewicht", "Preis"]);
}

#[test]
fn a_header_is_quoted_as_it_is_written() {
    let said = refusal("नाम,लागत,मूल्य,\"a\u{1b}b\"\nक,10,5,\n");
    assert!(said.contains(r#""मूल्य", "a\u{1b}b""#), "{said}");
}
