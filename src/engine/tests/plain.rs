//! The live `transport` selection against the same algorithm worked out in full, from scratch.

use std::collections::BTreeSet;

use rand::RngExt;

use super::workload::{Workload, amount, item, live, loaded, seeds, selected};
use crate::engine::policy::transport::constants::Constants;
use crate::engine::policy::transport::plain::{self, full_table};
use crate::{Amount, Item, ItemId, Knapsack, Policy, Settings};

/// Adds each other item that still fits, from the most efficient.
fn fill<'a>(chosen: &mut Vec<&'a Item>, mut others: Vec<&'a Item>, capacity: Amount) {
    others.retain(|item| !chosen.contains(item));
    others.sort_by(|a, b| a.efficiency_order(b));
    for item in others {
        if chosen.iter().map(|it| it.weight).sum::<Amount>() + item.weight <= capacity {
            chosen.push(item);
        }
    }
}

/// The selection and the upper bound. `items` is in id order.
fn solve(items: &[Item], settings: &Settings) -> (BTreeSet<ItemId>, Amount) {
    let is_granted = |it: &&Item| it.pinned || it.weight == Amount::ZERO && it.value > Amount::ZERO;
    let (mut chosen, mut contenders): (Vec<&Item>, Vec<&Item>) = items.iter().partition(is_granted);
    let capacity = settings.capacity - chosen.iter().map(|item| item.weight).sum();
    contenders.retain(|item| item.value > Amount::ZERO && item.weight <= capacity);
    let mut bound = chosen.iter().map(|item| item.value.units()).sum();
    if !contenders.is_empty() {
        let (selected, their_bound) = plain::solve(&contenders, capacity.units(), settings);
        chosen.extend(selected);
        bound += their_bound;
        if settings.fill {
            fill(&mut chosen, contenders, settings.capacity);
        }
    }
    let ids = chosen.iter().map(|item| item.id.clone()).collect();
    (ids, Amount::from_units(bound))
}

fn assert_equals_plain(knapsack: &Knapsack) {
    let published = (selected(knapsack), knapsack.summary().upper_bound);
    assert_eq!(published, solve(&live(knapsack), &knapsack.settings()));
}

fn live_equals_plain(mut workload: Workload, writes: usize) {
    let mut knapsack = Knapsack::new(workload.settings(Policy::Transport)).unwrap();
    for _ in 0..writes {
        let write = workload.write(&knapsack, &[Policy::Transport]);
        if knapsack.apply(write).is_ok() {
            assert_equals_plain(&knapsack);
        }
    }
}

#[test]
fn few_items_after_any_writes() {
    seeds(63).for_each(|seed| live_equals_plain(Workload::new(seed, 12), 60));
}

#[test]
fn many_items_after_any_writes() {
    seeds(21).for_each(|seed| live_equals_plain(Workload::new(seed, 120), 60));
}

#[test]
fn with_fill_after_any_writes() {
    seeds(42).for_each(|seed| live_equals_plain(Workload::new(seed, 12).with_fill(), 60));
    seeds(21).for_each(|seed| live_equals_plain(Workload::new(seed, 120).with_fill(), 60));
}

/// One item is worth nearly all, so the others are small. Heavy ones that cannot fit beside it
/// stop the paper's prefix, and lie between the hundreds of light ones that make up the filler.
#[test]
fn a_filler_of_most_items_under_churn() {
    for seed in seeds(4) {
        let rng = &mut Workload::new(seed, 0).rng;
        let settings = Settings::new(2000.into()).with_seed(seed).with_fill(true);
        let mut knapsack = loaded(settings, [item("main", 1000, 1 << 40)]);
        for step in 0..900 {
            let id = rng.random_range(0..500);
            let weight = rng.random_range([1..8, 1..8, 1..8, 500..1500][id % 4].clone());
            if knapsack.get(&id.to_string()).is_some() && rng.random_ratio(step, 900) {
                knapsack.delete(&id.to_string()).unwrap();
            } else {
                let value = weight * rng.random_range(1..100);
                knapsack.put(item(id, weight, value)).unwrap();
            }
            if step % 10 == 0 {
                assert_equals_plain(&knapsack);
            }
        }
    }
}

/// Correlated items give wide cores, so that floors are built, kept across updates and reused.
#[test]
fn correlated_items_under_churn() {
    for seed in seeds(6) {
        let rng = &mut Workload::new(seed, 0).rng;
        let range = [100, 100_000][seed as usize / 3 % 2];
        let mut correlated = |id: u64| {
            let (size, extra) = (rng.random_range(range / 3..range), range / 10);
            let (weight, value) =
                [(size, size + extra), (size + extra, size), (size, size)][seed as usize % 3];
            item(id, weight, value)
        };
        let settings = Settings::new((range * 6 + seed).into()).with_epsilon(amount("0.1"));
        let mut knapsack = loaded(settings.with_seed(seed), (0..100).map(&mut correlated));
        for id in 0..20 {
            knapsack.delete(&id.to_string()).unwrap();
            assert_equals_plain(&knapsack);
            knapsack.put(correlated(100 + id)).unwrap();
            assert_equals_plain(&knapsack);
        }
    }
}

/// Values this close share a class, or lie in two classes that round to the same points.
#[test]
fn of_two_equal_weights_the_higher_value_wins() {
    let constants = Constants::new(Settings::DEFAULT_EPSILON);
    let mut ties_across_classes = 0;
    for seed in seeds(20) {
        let settings = Settings::new(11.into()).with_seed(seed);
        for value in 990..1010 {
            // The third item lifts c near the other two, where the points are coarsest.
            let (poorer, richer) = (item("a", 10, value), item("b", 10, value + 4));
            let items = [poorer, richer, item("c", 1, 35_000)];
            let knapsack = loaded(settings, items.clone());
            assert!(knapsack.get("b").unwrap().1.is_selected(), "{value}");

            let scale = full_table(&items.each_ref(), settings.capacity.units(), &settings).scale;
            let [a, b, _] = items.map(|item| constants.class(item.value.units()));
            let points = |class| scale.points(constants.class_value(class));
            ties_across_classes += usize::from(a != b && points(a) == points(b));
        }
    }
    assert!(ties_across_classes > 0);
}

/// A database of format 1 may hold this selection.
#[test]
fn a_stored_tie_that_went_to_the_id_is_corrected() {
    let stored = [(item("a", 10, 995), true), (item("b", 10, 999), false)];
    let (_, diff) = Knapsack::restore(Settings::new(10.into()), stored, 999.into()).unwrap();
    assert_eq!(diff.added, ["b"]);
    assert_eq!(diff.removed, ["a"]);
}

/// A few sizes that cannot quite fill the capacity, where the relaxation is far off.
#[test]
fn near_equal_sizes_under_churn() {
    for seed in seeds(6) {
        let rng = &mut Workload::new(seed, 0).rng;
        let mut pallet = |id: u64| {
            let size = (250 << rng.random_range(0..3)) + rng.random_range(0..12);
            item(id, size, size)
        };
        let settings = Settings::new(8000.into()).with_seed(seed);
        let mut knapsack = loaded(settings, (0..60).map(&mut pallet));
        for id in 0..15 {
            knapsack.put(pallet(60 + id)).unwrap();
            assert_equals_plain(&knapsack);
            knapsack.delete(&id.to_string()).unwrap();
            assert_equals_plain(&knapsack);
        }
    }
}
