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
