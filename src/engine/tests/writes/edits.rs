//! Patches of items and of settings.

use std::collections::BTreeMap;
use std::time::UNIX_EPOCH;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::sticky;
use crate::engine::tests::workload::{amount, item, live, seeds};
use crate::{
    Amount, Edit, Error, IfAbsent, Item, ItemId, ItemPatch, Knapsack, Policy, SettingsPatch,
    ValueChange, Write,
};

fn id(text: impl ToString) -> ItemId {
    text.to_string().parse().unwrap()
}

fn change_of_value(change: ValueChange) -> ItemPatch {
    ItemPatch {
        value: Some(change),
        ..ItemPatch::default()
    }
}

#[test]
fn a_patch_changes_what_it_names_and_keeps_the_rest() {
    let full = item("a", 1, 5)
        .with_pinned(true)
        .with_meta("note")
        .with_uses([(id("cpu"), 2.into())])
        .with_requires([id("b")])
        .with_eviction_cost(3.into())
        .with_expires_at(Some(UNIX_EPOCH));
    let mut knapsack = sticky(10, [item("b", 1, 1)]);
    knapsack.set_limits([(id("cpu"), Some(4.into()))]).unwrap();
    knapsack.put(full.clone()).unwrap();

    knapsack.patch("a", ItemPatch::default()).unwrap();
    assert_eq!(knapsack.get("a").unwrap().0, &full);

    let everything = ItemPatch {
        weight: Some(2.into()),
        value: Some(ValueChange::Set(7.into())),
        pinned: Some(false),
        meta: Some(None),
        uses: Some(Vec::new()),
        requires: Some(Vec::new()),
        eviction_cost: Some(Amount::ZERO),
        expires_at: Some(None),
        ..ItemPatch::default()
    };
    knapsack.patch("a", everything).unwrap();
    assert_eq!(knapsack.get("a").unwrap().0, &item("a", 2, 7));
}

#[test]
fn an_increment_stops_at_zero_and_is_refused_past_the_largest_amount() {
    let mut knapsack = sticky(10, [item("a", 1, 5)]);
    let mut add = |text| {
        let patch = change_of_value(ValueChange::parse_increment(text).unwrap());
        knapsack.patch("a", patch).map(|diff| diff.solution.value)
    };
    assert_eq!(add("-1.5"), Ok(amount("3.5")));
    assert_eq!(add("1e18"), Err(Error::ValueTooLarge(id("a"))));
    assert_eq!(add("-9"), Ok(Amount::ZERO));
    assert!(ValueChange::parse_increment("--1").is_err());

    let huge = change_of_value(ValueChange::Add(Amount::from_units(u128::MAX)));
    knapsack.put(item("a", 1, 5)).unwrap();
    assert_eq!(
        knapsack.patch("a", huge),
        Err(Error::ValueTooLarge(id("a")))
    );
}

fn random_edit(rng: &mut ChaCha8Rng) -> Edit {
    let name = rng.random_range(0..4);
    let mut patch = change_of_value(ValueChange::Add(rng.random_range(1..9).into()));
    patch.weight = rng.random_ratio(5, 6).then_some(Amount::ONE);
    match rng.random_range(0..9) {
        0 | 1 => Edit::Put(item(name, 2, rng.random_range(0..9))),
        2 => Edit::Delete(id(name)),
        3 | 4 => Edit::DeleteIfPresent(id(name)),
        5 => Edit::Patch(id(name), Box::new(patch), IfAbsent::Refuse),
        6 => Edit::Patch(id(name), Box::new(patch), IfAbsent::Skip),
        _ => Edit::Patch(id(name), Box::new(patch), IfAbsent::Create),
    }
}

/// The items after the edits, and how many of those were skipped. `None` is a refusal.
fn model(items: Vec<Item>, edits: &[Edit]) -> Option<(Vec<Item>, usize)> {
    let mut items = BTreeMap::from_iter(items.into_iter().map(|item| (item.id.clone(), item)));
    let mut skipped = 0;
    for edit in edits {
        let before = items.remove(edit.id());
        let after = match (edit, before) {
            (Edit::Put(item), _) => item.clone(),
            (Edit::Delete(_) | Edit::DeleteIfPresent(_), Some(_)) => continue,
            (Edit::Delete(_) | Edit::Patch(_, _, IfAbsent::Refuse), None) => return None,
            (Edit::DeleteIfPresent(_) | Edit::Patch(_, _, IfAbsent::Skip), None) => {
                skipped += 1;
                continue;
            }
            (Edit::Patch(_, patch, _), Some(item)) => patch.over(item),
            (Edit::Patch(id, patch, IfAbsent::Create), None) => {
                patch.over(Item::new(id.clone(), patch.weight?, Amount::ZERO))
            }
        };
        items.insert(after.id.clone(), after);
    }
    Some((items.into_values().collect(), skipped))
}

#[test]
fn each_edit_sees_those_before_it_and_a_refusal_takes_back_all() {
    for seed in seeds(5) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut knapsack = sticky(5, []);
        for _ in 0..200 {
            let count = rng.random_range(0..8);
            let edits: Vec<Edit> = (0..count).map(|_| random_edit(&mut rng)).collect();
            let before = live(&knapsack);
            let expected = model(before.clone(), &edits);
            match knapsack.apply(Write::Edit(edits)) {
                Ok(receipt) => {
                    assert_eq!(Some((live(&knapsack), receipt.skipped_edits())), expected);
                }
                Err(_) => assert_eq!((live(&knapsack), expected), (before, None)),
            }
        }
    }
}

#[test]
fn a_name_keeps_its_limit_and_its_minimum_apart() {
    let named = |amount: u64| vec![(id("cpu"), Some(amount.into()))];
    let patch = SettingsPatch {
        limits: named(8),
        minimums: named(2),
        ..SettingsPatch::default()
    };
    let mut knapsack = Knapsack::new(patch.for_new(10.into())).unwrap();
    assert_eq!(knapsack.settings().policy, Policy::Sticky);
    knapsack.apply(patch.clone().into()).unwrap();
    assert!(!knapsack.apply(patch.into()).unwrap().changed_anything());

    knapsack.set_limits(named(9)).unwrap();
    assert_eq!(
        Vec::from_iter(knapsack.minimums()),
        [(&id("cpu"), 2.into())]
    );
    knapsack.set_minimums([(id("cpu"), None)]).unwrap();
    assert_eq!(knapsack.minimums().count(), 0);
    assert_eq!(Vec::from_iter(knapsack.limits()), [(&id("cpu"), 9.into())]);
}

#[test]
fn requirements_are_a_bounded_set() {
    let needy = item("a", 1, 1).with_requires(["c", "b", "c"].map(id));
    assert_eq!(needy.requires(), ["b", "c"]);
    assert_eq!(needy.with_requires([]), item("a", 1, 1));

    let greedy = item("a", 1, 1).with_requires((0..=Item::MAX_REQUIRES).map(id));
    let refusal = sticky(10, []).put(greedy);
    assert_eq!(refusal, Err(Error::TooManyRequirements(256)));
}
