//! The options for minimums, counts, requirements and exclusions.

use steadypack::formats::{Contents, read};
use steadypack::{Amount, LimitName};

use crate::{assert_says, messages, options, try_read};

const CITY: &str = "id,Name,Cost,Votes,Area,Needs,Veto
1,Road,50,0,North,,
2,School,30,70,north,road,no
3,\"Wing, east\",10,30,South,\"2; Road\",
4,Mural,5,5,South,\"Wing, east\",yes
";

fn shown(amounts: &[(LimitName, Amount)]) -> String {
    Vec::from_iter(
        amounts
            .iter()
            .map(|(name, amount)| format!("{name}={amount}")),
    )
    .join(" ")
}

/// The limits, the minimums, and each item's uses.
fn rules(contents: &Contents) -> String {
    let uses = Vec::from_iter(contents.items.iter().map(|item| shown(item.uses())));
    format!(
        "{} | {} | {}",
        shown(&contents.limits),
        shown(&contents.minimums),
        uses.join(", ")
    )
}

#[test]
fn each_rule_declares_its_names_and_feeds_them() {
    for (option, text, expected) in [
        (
            "at_least",
            "Area=1",
            " | count Area/*=1 | count Area/North=1, count Area/North=1, count Area/South=1, count Area/South=1",
        ),
        (
            "exactly",
            "Area/south=2",
            "count Area/south=2 | count Area/south=2 | , , count Area/south=1, count Area/south=1",
        ),
        (
            "min_per",
            "Area/North=40",
            " | Area/North=40 | Area/North=50, Area/North=30, , ",
        ),
        (
            "min_count",
            "2",
            " | count=2 | count=1, count=1, count=1, count=1",
        ),
        (
            "excluded_column",
            "Veto",
            "excluded=0 |  | , , , excluded=1",
        ),
        (
            "eligible_column",
            "Veto",
            "excluded=0 |  | , excluded=1, , ",
        ),
    ] {
        assert_eq!(rules(&try_read(CITY, &[(option, text)]).unwrap()), expected);
    }
}

#[test]
fn a_percentage_is_a_share_of_the_budget() {
    let mut options = options(&[("per", "Area=50%"), ("min_per", "Area/South=12.5%")]);
    assert!(
        read(CITY.as_bytes(), &options)
            .unwrap_err()
            .to_string()
            .contains("share of the budget")
    );
    options.capacity = Some(200.into());
    let contents = read(CITY.as_bytes(), &options).unwrap();
    assert!(rules(&contents).starts_with("Area/*=100 | Area/South=25 |"));
}

#[test]
fn requirements_are_found_by_id_or_by_name() {
    let contents = try_read(CITY, &[("requires_column", "Needs")]).unwrap();
    let requires = Vec::from_iter(
        contents
            .items
            .iter()
            .map(|item| format!("{:?}", item.requires())),
    );
    assert_eq!(requires, ["[]", r#"["1"]"#, r#"["1", "2"]"#, r#"["3"]"#]);
    assert!(
        try_read(CITY, &[])
            .unwrap()
            .items
            .iter()
            .all(|item| item.requires().is_empty())
    );

    let mistyped = CITY.replace("road", "Raod");
    let error = try_read(&mistyped, &[("requires_column", "Needs")]).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with(r#"line 3: the requirement "Raod" is not in the file"#)
    );
}

#[test]
fn a_column_that_would_rule_rows_out_is_named() {
    assert_says(CITY, r#"no row was ruled out by "Veto""#);
    assert_says(CITY.replace("Veto", "Eligible?"), "`eligible_column`");
}

#[test]
fn odd_groups_are_named_and_a_list_of_them_can_be_split() {
    let file = "name,kind,cost,votes\na,\"parks, art\",5,8\nb,parks,4,7\nc,Art.,9,1\nd,art,1,1\n";
    let said = messages(file, &[("per", "kind=5")]);
    assert!(said.contains(r#"each of "parks, art" was taken for one group"#));
    assert!(said.contains(r#""Art." and "art" were taken for two groups"#));
    let wide = messages(file.replace("Art.", "ａｒｔ"), &[("per", "kind=5")]);
    assert!(wide.contains("were taken for two groups"));
    let split = try_read(file, &[("per", "kind=5"), ("split_groups", "kind")]).unwrap();
    assert_eq!(shown(split.items[0].uses()), "kind/art=5 kind/parks=5");
}

#[test]
fn a_first_row_of_totals_can_be_left_out() {
    let file = "name,cost,value\nAll,6,9\na,1,2\nb,2,3\nc,3,4\n";
    assert_eq!(
        try_read(file, &[("totals", "first")]).unwrap().items.len(),
        3
    );
}

#[test]
fn a_cell_is_split_at_slashes_and_line_breaks_too() {
    let file = "name,role,cost,votes\na,PF/C,5,8\nb,\"C\nPG\",4,7\nc,2025/26,1,1\n";
    let mut settings = vec![("at_most", "role/C=1")];
    assert!(messages(file, &settings).contains(r#"each of "PF/C" was taken for one group"#));
    settings.push(("split_groups", "role"));
    let split = try_read(file, &settings).unwrap();
    assert!(rules(&split).ends_with("| count role/C=1, count role/C=1, "));
    assert!(messages(file, &settings[1..]).contains("`split_groups` does nothing"));
}

#[test]
fn a_group_that_is_one_slip_from_another_is_named() {
    let is_noted = |one: &str, other: &str| {
        let file = format!("name,ward,cost,votes\na,{one},5,8\nb,{other},4,7\n");
        messages(file, &[("per", "ward=5")]).contains("taken for two groups")
    };
    for slip in ["Nroth", "Nort", "Noorth", "Notth", "orth"] {
        assert!(is_noted("North", slip), "{slip}");
    }
    for [one, other] in [
        ["North", "South"],
        ["Ward 1", "Ward 2"],
        ["Zone A", "Zone B"],
        ["PF", "PG"],
    ] {
        assert!(!is_noted(one, other), "{other}");
    }
}

#[test]
fn a_count_on_groups_of_one_is_noted() {
    let file = "name,rival,cost,votes\na,b,5,8\nb,a,4,7\nc,,2,9\n";
    assert!(messages(file, &[("one_of", "rival")]).contains(r#"the same cell under "rival""#));
    assert_eq!(
        messages(file.replace(",a,", ",b,"), &[("one_of", "rival")]),
        ""
    );
}

#[test]
fn a_percentage_needs_a_whole() {
    let file = "name,cost,votes,hours,risk\na,5,8,3,10%\nb,4,7,2,30%\n";
    let read_with = |option, text| {
        let mut options = options(&[(option, text)]);
        options.capacity = Some(200.into());
        read(file.as_bytes(), &options)
    };
    assert!(rules(&read_with("minimum", "cost=95%").unwrap()).starts_with(" | cost=190 |"));
    assert!(rules(&read_with("limit", "risk=35%").unwrap()).starts_with("risk=0.35 |"));
    for text in ["hours=48%", "votes=48%"] {
        assert!(
            read_with("limit", text)
                .unwrap_err()
                .to_string()
                .starts_with("48% for")
        );
    }
    let json = r#"{"capacity": "50%", "items": [{"cost": 5, "votes": 1}]}"#;
    crate::assert_refused(json, r#"a budget of "50%" is a share of nothing"#);
}

#[test]
fn a_limit_on_one_group_binds_however_its_column_is_spelt() {
    let contents = try_read(CITY, &[("per", "Area=90"), ("limit", "area/north=40")]).unwrap();
    assert!(rules(&contents).starts_with("Area/*=90 Area/north=40 |  | Area/north=50,"));
}

#[test]
fn a_loss_is_refused_where_a_rule_could_select_it() {
    let file = CITY.replace("50,0", "50,-70");
    for rule in [
        ("requires_column", "Needs"),
        ("at_least", "Area=1"),
        ("min_count", "4"),
    ] {
        let error = try_read(&file, &[rule]).unwrap_err().to_string();
        assert!(
            error.starts_with(r#"the value of "1" is below 0"#),
            "{error}"
        );
    }
    assert!(try_read(&file, &[("at_least", "Area/South=1"), ("per", "Area=90")]).is_ok());
}

#[test]
fn a_missing_requirement_can_be_allowed() {
    let settings = [
        ("requires_column", "Needs"),
        ("allow_missing_requirements", "true"),
    ];
    let file = CITY.replace("road", "Bridge");
    assert_eq!(
        try_read(&file, &settings).unwrap().items[1].requires(),
        ["Bridge"]
    );
    assert!(messages(file, &settings).contains(r#"not in the file is needed by "2""#));
}

#[test]
fn an_exclusion_goes_out_as_csv_and_comes_back() {
    let item = |id: &str| steadypack::Item::new(id.parse().unwrap(), 1.into(), 2.into());
    let written = [item("out").with_excluded(true), item("in")];
    let mut file = Vec::new();
    steadypack::formats::write_csv(&mut file, &written).unwrap();
    assert_eq!(try_read(file, &[]).unwrap().items, written);
}
