//! Seeded writes of every kind, judged by sums of the real cells.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::{by, id, sum};
use crate::engine::tests::workload::{item, live, seeds};
use crate::{
    Amendment, Amount, Edit, IfAbsent, Item, ItemPatch, Knapsack, Measure, Policy, Quantity,
    Settings, Write,
};

const GROUPS: [&str; 6] = ["North", "north", "NORTH", "South", "south;North", ""];

fn meta(rng: &mut ChaCha8Rng) -> String {
    let hours = [json!(rng.random_range(0..9)), json!("3"), Value::Null];
    json!({"g": GROUPS.choose(rng), "k": GROUPS.choose(rng), "h": hours.choose(rng)}).to_string()
}

fn edit(rng: &mut ChaCha8Rng) -> Edit {
    let name = id(&rng.random_range(0..12).to_string());
    let mut patch = ItemPatch::default();
    match rng.random_range(0..10) {
        0 => return Edit::DeleteIfPresent(name),
        1 | 2 => patch.weight = Some(rng.random_range(0..20).into()),
        3 | 4 => patch.meta = Some(rng.random_ratio(4, 5).then(|| meta(rng).into())),
        5 => patch.excluded = Some(rng.random()),
        6 => patch.pinned = Some(rng.random_ratio(1, 3)),
        _ => {
            let new = item(name, rng.random_range(0..20), rng.random_range(0..50));
            return Edit::Put(new.with_meta(meta(rng)));
        }
    }
    Edit::Patch(name, Box::new(patch), IfAbsent::Skip)
}

fn write(rng: &mut ChaCha8Rng) -> Write {
    let mut amendment = Amendment::default();
    for _ in 0..rng.random_range(0..4) {
        amendment.edits.push(edit(rng));
    }
    let patch = &mut amendment.settings;
    let name = id(["g/*", "g/*", "g/north", "g/South", "h"]
        .choose(rng)
        .unwrap());
    let is_set = rng.random_ratio(3, 4);
    match rng.random_range(0..9) {
        0 | 1 => patch
            .limits
            .push((name, is_set.then(|| rng.random_range(5..30).into()))),
        2 => patch.minimums.push((name, is_set.then_some(Amount::ONE))),
        3 => {
            let count = Measure::of(Quantity::Count).by("g");
            let all = [by("g"), by("k"), count, sum("h").by("g")];
            let measure = all.choose(rng).unwrap().clone().with_split(rng.random());
            patch.measures.push((id("g/*"), is_set.then_some(measure)));
        }
        4 => patch.measures.push((id("h"), is_set.then(|| sum("h")))),
        _ => {}
    }
    amendment.into()
}

/// What an item's cells make it use, by names in lower case, whether or not a limit binds them.
fn real_uses(knapsack: &Knapsack, item: &Item) -> BTreeMap<String, Amount> {
    let cells: Value = item
        .meta
        .as_deref()
        .map_or(Value::Null, |json| json.parse().unwrap());
    let mut uses = BTreeMap::new();
    for (name, measure) in &knapsack.layout().measures {
        let amount = match &measure.quantity {
            Quantity::Sum(column) if cells[column].is_null() => continue,
            Quantity::Sum(column) => cells[column].to_string().replace('"', "").parse().unwrap(),
            Quantity::Count => Amount::ONE,
            _ => item.weight,
        };
        let Some(column) = &measure.by else {
            uses.extend((amount > Amount::ZERO).then(|| (name.to_string(), amount)));
            continue;
        };
        let cell = cells[column].as_str().unwrap_or_default().to_lowercase();
        let groups = cell.split(|character| measure.split && character == ';');
        for group in groups.filter(|group| !group.is_empty()) {
            uses.insert(format!("g/{group}"), amount);
        }
    }
    uses
}

/// The amount that holds for a name in lower case.
fn bound<'a>(
    declared: impl Iterator<Item = (&'a crate::LimitName, Amount)>,
    name: &str,
) -> Option<Amount> {
    let declared =
        BTreeMap::from_iter(declared.map(|(name, amount)| (name.as_str().to_lowercase(), amount)));
    let pattern = declared.get("g/*").filter(|_| name.starts_with("g/"));
    declared.get(name).or(pattern).copied()
}

/// Returns how many limits the selection uses something of.
fn assert_rules_hold(knapsack: &Knapsack) -> usize {
    let mut totals: BTreeMap<String, Amount> = BTreeMap::new();
    let mut spellings = BTreeMap::new();
    for (item, reason) in knapsack.items() {
        let mut real = real_uses(knapsack, item);
        real.retain(|name, _| {
            bound(knapsack.limits(), name)
                .or(bound(knapsack.minimums(), name))
                .is_some()
        });
        let mut shown = BTreeMap::new();
        for (name, amount) in item.uses() {
            let lower = name.as_str().to_lowercase();
            assert_eq!(*spellings.entry(lower.clone()).or_insert(name), name);
            shown.insert(lower, *amount);
        }
        assert_eq!(shown, real, "{item:?}");
        assert!(!(item.excluded && reason.is_selected()));
        for (name, amount) in real.into_iter().filter(|_| reason.is_selected()) {
            *totals.entry(name).or_default() += amount;
        }
    }
    for (name, &total) in &totals {
        assert!(
            bound(knapsack.limits(), name).is_none_or(|limit| total <= limit),
            "{name}"
        );
    }
    totals.len()
}

#[test]
fn rules_hold_on_the_real_cells_and_history_leaves_no_trace() {
    let mut limits_in_use = 0;
    for seed in seeds(20) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let settings = Settings::new(60.into()).with_policy(Policy::Sticky);
        let mut original = Knapsack::new(settings).unwrap();
        let (mut undoer, mut follower) = (original.clone(), original.clone());
        for _ in 0..80 {
            if let Ok(detour) = undoer.apply(write(rng)) {
                undoer.undo(detour);
            }
            let write = write(rng);
            let step = |knapsack: &mut Knapsack| {
                let receipt = knapsack.apply(write.clone());
                receipt.map(|receipt| receipt.into_transition())
            };
            let mut twins = vec![follower.clone()];
            #[cfg(feature = "serde")]
            twins.push(Knapsack::from_snapshot(&original.snapshot()).unwrap().0);

            let taken = step(&mut original);
            for twin in twins.iter_mut().chain([&mut undoer]) {
                assert_eq!(step(twin), taken);
            }
            if let Ok(taken) = taken {
                assert_eq!(follower.follow(taken).unwrap().recourse(), 0);
            }
            assert_eq!(live(&follower), live(&original));
            limits_in_use += assert_rules_hold(&original);
        }
    }
    assert!(limits_in_use > 1000, "{limits_in_use}");
}
