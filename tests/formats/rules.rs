//! Limits, uses and eviction costs, from options and from files.

use std::time::{Duration, UNIX_EPOCH};

use steadypack::formats::stream::Stream;
use steadypack::formats::{Options, write_csv};
use steadypack::{Amount, Item, LimitName};

use crate::{assert_refused, assert_says, items, items_with, messages, show, try_read};

fn pairs(pairs: &[(LimitName, Amount)]) -> String {
    let pairs = pairs
        .iter()
        .map(|(name, amount)| format!("{name}={amount}"));
    pairs.collect::<Vec<_>>().join(" ")
}

/// The limits, and then each item's uses.
#[track_caller]
fn rules(file: &str, settings: &[(&str, &str)]) -> Vec<String> {
    let contents = try_read(file, settings).unwrap();
    let uses = contents.items.iter().map(|item| pairs(item.uses()));
    [pairs(&contents.limits)].into_iter().chain(uses).collect()
}

const TABLE: &str = "id,cost,value,Ward,Cores\na,5,1,North,2k\nb,7,1,NORTH,\nc,9,1,,0\n";

#[test]
fn each_rule_declares_its_limits_and_gives_the_items_their_uses() {
    for (settings, expected) in [
        (
            &[("per", "ward=1,000")][..],
            ["ward/*=1000", "ward/North=5", "ward/North=7", ""],
        ),
        (
            &[("per", "ward=9"), ("limit", "ward/north=20")],
            ["ward/*=9 ward/north=20", "ward/north=5", "ward/north=7", ""],
        ),
        (
            &[("one_of", "Ward")],
            ["Ward/*=1", "Ward/North=1", "Ward/North=1", ""],
        ),
        (
            &[("max_count", "2")],
            ["count=2", "count=1", "count=1", "count=1"],
        ),
        (
            &[("limit", "cpu=8"), ("uses", "cores=cpu")],
            ["cpu=8", "cpu=2000", "", ""],
        ),
        (&[("limit", "cores=8")], ["cores=8", "cores=2000", "", ""]),
    ] {
        assert_eq!(rules(TABLE, settings), expected);
    }
    let both = rules(TABLE, &[("per", "ward=9"), ("one_of", "ward")]);
    assert_eq!(
        both[..2],
        ["one ward/*=1 ward/*=9", "one ward/North=1 ward/North=5"]
    );
    assert_eq!(
        items_with(TABLE, &[("per", "ward=9"), ("uses", "cores")])[0],
        r#"a 5 1 {"Ward":"North"}"#
    );
}

#[test]
fn a_rule_that_would_do_nothing_is_refused_or_noted() {
    for file in [TABLE, r#"[{"weight":1,"value":2}]"#] {
        let error = try_read(file, &[("per", "district=5")])
            .unwrap_err()
            .to_string();
        assert!(
            error.starts_with("`per` names \"district\", which is not among"),
            "{error}"
        );
    }
    assert!(
        messages(TABLE, &[("limit", "cpu=8")])
            .contains("no item of the file uses the limit \"cpu\"")
    );
    assert!(messages(TABLE, &[("per", "ward=9")]).contains("no budget of `per` binds \"c\""));
    for (name, value) in [
        ("per", "ward"),
        ("limit", "cpu=x"),
        ("max_count", "-1"),
        ("uses", "a="),
    ] {
        assert!(Options::default().set(name, value).is_err(), "{name}");
    }
}

#[test]
fn an_amount_whose_point_could_mark_thousands_is_noted() {
    let is_noted = |amount| messages(TABLE, &[("per", amount)]).contains("leave the point out");
    assert!(is_noted("Ward=50.000") && is_noted("Ward=45.500"));
    for plain in [
        "Ward=50,000",
        "Ward=0.500",
        "Ward=50.000 €",
        "Ward=1.000.000",
    ] {
        assert!(!is_noted(plain), "{plain}");
    }
}

#[test]
fn keys_for_uses_stay_meta_unless_the_file_or_an_option_has_limits() {
    let item = r#"{"id":"a","weight":1,"value":2,"uses":{"cpu":4},"eviction_cost":3}"#;
    assert_eq!(
        items(item),
        [r#"a 1 2 {"eviction_cost":3,"uses":{"cpu":4}}"#]
    );
    assert_says(item, r#"no rule was taken from "eviction_cost", "uses""#);
    assert_eq!(rules(item, &[("limit", "cpu=8")]), ["cpu=8", "cpu=4"]);

    let file = format!(r#"{{"capacity":5,"fill":true,"limits":{{"cpu":6}},"items":[{item}]}}"#);
    let contents = try_read(&file, &[]).unwrap();
    assert_eq!(show(&contents), ["a 1 2"]);
    assert_eq!(
        (contents.fill, contents.items[0].eviction_cost()),
        (Some(true), 3.into())
    );
    assert_eq!(rules(&file, &[("limit", "cpu=9")]), ["cpu=9", "cpu=4"]);
}

#[test]
fn our_csv_carries_uses_costs_and_expiry_and_no_other_csv_does() {
    let item = |id: &str| Item::new(id.parse().unwrap(), 1.into(), 2.into());
    let uses = [("a;=b/\"c\"".parse().unwrap(), "0.5".parse().unwrap())];
    let expiry = UNIX_EPOCH + Duration::from_millis(2_000_000_000_123);
    let full = item("full")
        .with_uses(uses)
        .with_eviction_cost("1.234".parse().unwrap());
    let written = [
        full.with_expires_at(Some(expiry)).with_meta("[1]"),
        item("plain"),
    ];
    let mut file = Vec::new();
    write_csv(&mut file, &written).unwrap();
    assert_eq!(try_read(file, &[]).unwrap().items, written);

    let other = "id,weight,value,eviction_cost\na,1,2,3\n";
    assert_eq!(items(other), [r#"a 1 2 {"eviction_cost":"3"}"#]);
    let named = try_read(other, &[("eviction_cost_column", "eviction_cost")]).unwrap();
    assert_eq!(named.items, [item("a").with_eviction_cost(3.into())]);
}

#[test]
fn a_stream_with_limits_is_written_as_it_was_read() {
    let text = concat!(
        r#"{"op":"start","capacity":10,"limits":{"site/*":1},"fill":true,"items":[]}"#,
        "\n",
        r#"{"op":"put","id":"a","weight":1,"value":2,"uses":{"site/1":1},"eviction_cost":3}"#,
        "\n",
    );
    let mut written = Vec::new();
    Stream::read(text.as_bytes())
        .unwrap()
        .write(&mut written)
        .unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), text);
}

fn vote(facts: &str) -> String {
    let projects = "project_id;cost;votes;score;category\na;5;3;4;Arts\nb;7;2;17;Arts,Parks\n";
    format!("META\nkey;value\nbudget;10\n{facts}\nPROJECTS\n{projects}VOTES\n")
}

#[test]
fn a_vote_is_valued_by_points_where_voters_give_them() {
    let values = |kind: &str| {
        let contents = try_read(vote(&format!("vote_type; {kind}")), &[]).unwrap();
        contents
            .items
            .iter()
            .map(|it| it.value.to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(values("approval"), ["3", "2"]);
    for kind in ["cumulative", "ordinal", "scoring"] {
        assert_eq!(values(kind), ["4", "17"]);
    }
}

#[test]
fn a_votes_rules_are_applied_on_request_and_else_named() {
    let file =
        vote("categories;Arts,Parks\nbudget_per_category;8,9\nmin_project_score_threshold;3");
    assert_eq!(rules(&file, &[]), ["", "", ""]);
    assert_says(&file, "budget_per_category was not applied");
    assert_says(&file, "threshold was not applied");
    let expected = [
        "category/Arts=8 category/Parks=9 min_project_score_threshold=0",
        "category/Arts=5",
        "category/Arts=7 category/Parks=7 min_project_score_threshold=1",
    ];
    assert_eq!(rules(&file, &[("file_rules", "true")]), expected);
    let odd = vote("categories;ARTS\nbudget_per_category;8\nmax_project_cost;6");
    let asked = [("file_rules", "true")];
    assert_eq!(rules(&odd, &asked)[1], "category/ARTS=5");
    assert_eq!(
        messages(&odd, &asked),
        "the file's rule budget_per_category has no budget for \"Parks\"\n\
         no rule was taken from \"max_project_cost\""
    );
    let uneven = messages(
        vote("categories;Arts\nbudget_per_category;8,9"),
        &[("file_rules", "true")],
    );
    assert!(
        uneven.contains("which category has which budget"),
        "{uneven}"
    );
}

#[test]
fn or_librarys_first_row_is_the_weight_and_the_others_are_limits() {
    let problem = " 3 2 0\n 10 20\n 30\n 1 2 3 4\n 0 6\n 5 9\n";
    for file in [
        problem.to_owned(),
        format!("1\n{problem}"),
        format!("2\n{problem}{problem}"),
    ] {
        assert_eq!(items(&file), ["1 1 10", "2 2 20", "3 3 30"]);
        assert_eq!(rules(&file, &[]), ["r1=9", "r1=4", "", "r1=6"]);
        assert_eq!(try_read(&file, &[]).unwrap().capacity, Some(5.into()));
    }
    assert_refused(
        "1\n4000000000 4000000000 0\n1 2 3 4\n",
        "the file is cut short",
    );
}
