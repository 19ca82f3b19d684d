//! What each kind of measure makes of a cell, and what is refused.

mod at_random;

use super::workload::{item, live};
use crate::{
    Amount, Error, Item, ItemId, ItemPatch, Knapsack, Measure, Policy, Quantity, Settings,
    SettingsPatch,
};

fn id(text: &str) -> ItemId {
    text.parse().unwrap()
}

fn by(column: &str) -> Measure {
    Measure::default().by(column)
}

fn sum(column: &str) -> Measure {
    Measure::of(Quantity::Sum(column.into()))
}

fn measuring(name: &str, measure: Option<Measure>) -> SettingsPatch {
    SettingsPatch {
        measures: vec![(id(name), measure)],
        ..SettingsPatch::default()
    }
}

/// A knapsack with one measure, and a limit of 45 under its name.
fn measured(name: &str, measure: Measure) -> Knapsack {
    let settings = Settings::new(200.into()).with_policy(Policy::Sticky);
    let mut knapsack = Knapsack::new(settings).unwrap();
    let mut patch = measuring(name, Some(measure));
    patch.limits.push((id(name), Some(45.into())));
    knapsack.apply(patch.into()).unwrap();
    knapsack
}

fn row(id: &str, meta: &str) -> Item {
    item(id, 40, 10).with_meta(meta)
}

fn uses(knapsack: &Knapsack, id: &str) -> String {
    let uses = knapsack.get(id).unwrap().0.uses().iter();
    let uses = Vec::from_iter(uses.map(|(name, amount)| format!("{name}={amount}")));
    uses.join(" ")
}

#[test]
fn each_measure_reads_its_cells() {
    let count = Measure::of(Quantity::Count);
    let split = by("g").with_split(true);
    for (name, measure, meta, expected) in [
        ("g/*", by("g"), r#"{"g": " North "}"#, "g/North=40"),
        ("g/*", by("g"), r#"{"\u0067": "a\nb"}"#, "g/a b=40"),
        ("g/*", by("g"), r#"{"g": 7.0}"#, "g/7=40"),
        ("g/*", by("g"), r#"{"g": "PF/C"}"#, "g/PF/C=40"),
        ("g/*", by("g"), r#"{"g": "", "h": "a"}"#, ""),
        ("g/*", by("g"), r#"{"g": null}"#, ""),
        ("g/*", by("g"), "no JSON", ""),
        (
            "g/*",
            split.clone(),
            r#"{"g": "PF/C; pf"}"#,
            "g/C=40 g/PF=40",
        ),
        ("g/*", split, r#"{"g": ["a,b", 2]}"#, "g/2=40 g/a,b=40"),
        ("g/*", count.clone().by("g"), r#"{"g": true}"#, "g/true=1"),
        ("g/*", sum("h").by("g"), r#"{"g": "a", "h": 3}"#, "g/a=3"),
        ("g/*", sum("h").by("g"), r#"{"g": "a"}"#, ""),
        (
            "h",
            sum("h"),
            r#"{"h": 0.100000000001}"#,
            "h=0.100000000001",
        ),
        ("h", sum("h"), r#"{"h": "$1,200"}"#, "h=1200"),
        ("h", sum("h"), r#"{"h": "1,5"}"#, "h=1.5"),
        ("h", sum("h"), r#"{"h": 0}"#, ""),
        ("n", count, "[]", "n=1"),
        ("cost", Measure::default(), "{}", "cost=40"),
        ("votes", Measure::of(Quantity::Value), "{}", "votes=10"),
    ] {
        let mut knapsack = measured(name, measure);
        knapsack.put(row("a", meta)).unwrap();
        assert_eq!(uses(&knapsack, "a"), expected, "{meta}");
    }
}

#[test]
fn a_cell_that_cannot_be_read_is_refused_even_where_no_limit_binds() {
    for (name, measure, cell, problem) in [
        ("x", sum("x"), r#""many""#, "is not a decimal number"),
        ("x", sum("x"), "-1", "is negative"),
        ("x", sum("x"), "true", "is not a decimal number"),
        ("x", sum("x"), r#""1,234""#, "could be 1234 or 1.234"),
        ("x/*", by("x"), r#""*""#, "cannot name a limit"),
        ("x/*", by("x"), r#"["a"]"#, "is a list"),
        ("x/*", by("x"), r#"{"a":1}"#, "cannot name a group"),
    ] {
        let mut knapsack = Knapsack::new(Settings::new(1.into())).unwrap();
        knapsack
            .apply(measuring(name, Some(measure)).into())
            .unwrap();
        let refusal = knapsack.put(row("a", &format!(r#"{{"x": {cell}}}"#)));
        let start = format!(r#"the item "a" has {cell} in the column "x", which {problem}"#);
        let message = refusal.unwrap_err().to_string();
        assert!(message.starts_with(&start), "{message}");
    }
}

#[test]
fn a_measure_must_suit_its_name() {
    let mut knapsack = Knapsack::new(Settings::new(1.into())).unwrap();
    for (name, measure) in [
        ("g/*", Measure::default()),
        ("g", by("g")),
        ("g", Measure::default().with_split(true)),
        ("g", sum(&"x".repeat(1025))),
        ("capacity", Measure::default()),
    ] {
        assert!(
            knapsack
                .apply(measuring(name, Some(measure)).into())
                .is_err(),
            "{name}"
        );
    }
    assert!(knapsack.layout().measures.is_empty());
}

#[test]
fn a_stated_use_stands_only_where_the_cell_is_missing() {
    let mut knapsack = measured("g/*", by("g"));
    let stating = |item: Item| item.with_uses([(id("g/South"), Amount::ONE)]);
    knapsack
        .put(stating(row("a", r#"{"g": "North"}"#)))
        .unwrap();
    knapsack.put(stating(row("b", "{}"))).unwrap();
    assert_eq!(uses(&knapsack, "a"), "g/North=40");
    assert_eq!(uses(&knapsack, "b"), "g/South=1");

    let no_meta = ItemPatch {
        meta: Some(None),
        ..ItemPatch::default()
    };
    for name in ["a", "b"] {
        knapsack.patch(name, no_meta.clone()).unwrap();
    }
    assert_eq!(uses(&knapsack, "a"), "");
    assert_eq!(uses(&knapsack, "b"), "g/South=1");
}

#[test]
fn a_limit_or_a_measure_can_come_and_go() {
    let mut knapsack = measured("g/*", by("g"));
    knapsack.put(row("a", r#"{"g": "North"}"#)).unwrap();
    knapsack.put(row("b", r#"{"g": "NORTH"}"#)).unwrap();
    assert_eq!(uses(&knapsack, "b"), "g/North=40");

    let diff = knapsack.set_limits([(id("g/*"), None)]).unwrap();
    assert_eq!(diff.added, ["b"]);
    assert_eq!(uses(&knapsack, "b"), "");

    let diff = knapsack.set_limits([(id("g/north"), Some(50.into()))]);
    assert_eq!(diff.unwrap().evictions, 1);
    assert_eq!(uses(&knapsack, "b"), "g/north=40");
    assert_eq!(
        knapsack.set_minimums([(id("g/North"), Some(1.into()))]),
        Err(Error::GroupSpeltTwice(id("g/north"), id("g/North")))
    );

    knapsack.apply(measuring("g/*", None).into()).unwrap();
    assert_eq!(uses(&knapsack, "b"), "");
}

#[test]
fn the_narrower_measure_feeds_a_name() {
    let mut knapsack = measured("g/*", by("g"));
    knapsack
        .apply(measuring("g/a/*", Some(sum("h").by("k"))).into())
        .unwrap();
    knapsack
        .put(row("a", r#"{"g": "a/b", "k": "c", "h": 2}"#))
        .unwrap();
    assert_eq!(uses(&knapsack, "a"), "g/a/c=2");
}

#[test]
fn a_measure_that_one_item_defeats_changes_none() {
    let mut knapsack = measured("h", sum("h"));
    knapsack.put(row("a", r#"{"h": 1, "k": 2}"#)).unwrap();
    knapsack.put(row("b", r#"{"h": 1, "k": "n/a"}"#)).unwrap();
    let before = (live(&knapsack), knapsack.layout().clone());
    assert!(
        knapsack
            .apply(measuring("h", Some(sum("k"))).into())
            .is_err()
    );
    assert_eq!((live(&knapsack), knapsack.layout().clone()), before);
}

#[test]
fn a_sheet_is_a_change_of_its_own_and_can_be_undone() {
    let mut knapsack = Knapsack::new(Settings::new(1.into())).unwrap();
    let patch = SettingsPatch {
        sheet: Some(Some("{}".into())),
        ..SettingsPatch::default()
    };
    let first = knapsack.apply(patch.clone().into()).unwrap();
    assert!(first.changed_anything());
    assert!(!knapsack.apply(patch.into()).unwrap().changed_anything());
    knapsack.undo(first);
    assert_eq!(knapsack.layout().sheet, None);
}
