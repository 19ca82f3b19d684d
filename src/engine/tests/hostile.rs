//! The paper's hard instances, and orders chosen to hurt.

use rand::RngExt;

use super::promises::{check_state, within};
use super::workload::{Workload, amount, item, loaded, seeds};
use crate::{Amount, Diff, Item, Knapsack, Operation, Policy, Settings};

fn sticky(capacity: u64, epsilon: &str) -> Settings {
    let settings = Settings::new(capacity.into()).with_policy(Policy::Sticky);
    settings.with_epsilon(amount(epsilon))
}

/// Proposition 1: k items that fill the knapsack, and k tiny ones that fit in the place of one.
fn cliff(k: u64) -> Vec<Item> {
    let filling = (0..k).map(|id| item(id, k, k * k));
    filling.chain((k..2 * k).map(|id| item(id, 1, 1))).collect()
}

/// Deletes each item and puts it back. Returns the diffs, all certified if the policy is sticky.
fn flap<'a>(knapsack: &mut Knapsack, items: impl Iterator<Item = &'a Item>) -> Vec<Diff> {
    let mut diffs = Vec::new();
    for item in items {
        diffs.push(knapsack.delete(item.id.as_str()).unwrap());
        diffs.push(knapsack.put(item.clone()).unwrap());
    }
    if knapsack.settings().policy == Policy::Sticky {
        diffs
            .iter()
            .for_each(|diff| assert_certified(knapsack, diff));
    }
    diffs
}

fn assert_certified(knapsack: &Knapsack, diff: &Diff) {
    let (epsilon, solution) = (knapsack.settings().epsilon, diff.solution);
    assert!(within(epsilon, solution.value, solution.upper_bound));
    assert!(solution.weight <= solution.capacity);
}

fn mean_recourse(diffs: &[Diff]) -> f64 {
    diffs.iter().map(Diff::recourse).sum::<usize>() as f64 / diffs.len() as f64
}

/// The size of the difference between plain greedy with and without the item, on a cliff.
fn greedy_recourse(items: &[Item], capacity: Amount, absent: &Item) -> usize {
    let greedy = |skip: Option<&Item>| -> Vec<&Item> {
        let mut weight = Amount::ZERO;
        let present = items.iter().filter(|&item| Some(item) != skip);
        let fits = |item: &&Item| {
            weight += item.weight;
            weight <= capacity
        };
        present.take_while(fits).collect()
    };
    let (with, without) = (greedy(None), greedy(Some(absent)));
    let common = with.iter().filter(|item| without.contains(item)).count();
    with.len() + without.len() - 2 * common
}

#[test]
fn on_the_cliff_transport_stays_flat_where_greedy_grows() {
    const SEEDS: u64 = 150;
    let limit = 4.0 / 0.2 + 1.0;
    for k in [50, 500] {
        let (items, capacity) = (cliff(k), Amount::from(k * k));
        // As many of the tiny items as of the others; items of one kind are alike.
        let sample = || items.iter().step_by(k as usize / 5);
        let settings = Settings::new(capacity).with_epsilon(amount("0.2"));
        let mut knapsack = loaded(settings, items.clone());
        let mut diffs = Vec::new();
        for seed in 0..SEEDS {
            knapsack.configure(settings.with_seed(seed)).unwrap();
            diffs.extend(flap(&mut knapsack, sample()));
        }
        assert!(
            mean_recourse(&diffs) < limit,
            "k = {k}: {}",
            mean_recourse(&diffs)
        );
        let greedy: usize = sample()
            .map(|it| greedy_recourse(&items, capacity, it))
            .sum();
        assert_eq!(greedy as f64 / 10.0, (k + 1) as f64 / 2.0);
    }
}

#[test]
fn on_the_cliff_sticky_changes_only_the_item_itself() {
    let items = cliff(100);
    let mut knapsack = loaded(sticky(100 * 100, "0.05"), items.clone());
    // Without it everything would fit after a delete, and so be selected.
    knapsack.put(item("ballast", 100 * 100, 1)).unwrap();
    assert_eq!(mean_recourse(&flap(&mut knapsack, items.iter())), 0.5);
}

/// Section 6: k items that fill the knapsack, and k − 1 that do so for a little less.
#[test]
fn on_the_lower_bound_instance_sticky_pays_what_any_algorithm_must() {
    let k = 25; // ⌊1/8ε⌋
    let best = (0..k).map(|id| item(id, k - 1, 2 * k - 2));
    let items: Vec<Item> = best
        .chain((k..2 * k - 1).map(|id| item(id, k, 2 * k - 1)))
        .collect();
    let mut knapsack = loaded(sticky(k * (k - 1), "0.005"), items.clone());
    let diffs = flap(&mut knapsack, items.iter().take(k as usize));
    assert!(mean_recourse(&diffs) >= (k - 1) as f64 / 2.0);
    assert_eq!(knapsack.summary().value, (k * (2 * k - 2)).into());
}

#[test]
fn sticky_keeps_up_with_rising_efficiency() {
    let mut knapsack = Knapsack::new(sticky(1000, "0.05")).unwrap();
    let mut evictions = 0;
    for id in 0..2000 {
        let diff = knapsack
            .put(item(id, 5 + id % 11, (5 + id % 11) * (100 + id)))
            .unwrap();
        assert_certified(&knapsack, &diff);
        evictions += diff.evictions;
    }
    // Greedy would admit every item, and so evict all but the last hundred.
    assert!(evictions < 1500, "{evictions}");
}

#[test]
fn one_heavy_item_that_comes_and_goes_flips_everything_only_if_it_must() {
    for (value, recourse) in [(3100, 0.0), (6000, 3001.0)] {
        let mut knapsack = loaded(sticky(3000, "0.05"), (0..3000).map(|id| item(id, 1, 1)));
        let heavy = item("heavy", 3000, value);
        knapsack.put(heavy.clone()).unwrap();
        let diffs = flap(&mut knapsack, [&heavy; 3].into_iter());
        // Without the heavy item it is enough to refill to within ε.
        assert!((recourse * 0.95..=recourse).contains(&mean_recourse(&diffs)));
    }
}

/// The capacity falls just short of one more unit, so the fractional bound never certifies.
#[test]
fn sticky_bounds_near_equal_sizes_that_are_worth_their_weight() {
    for seed in seeds(6) {
        let rng = &mut Workload::new(seed, 0).rng;
        let mut parcel = |id| {
            let units = rng.random_range(1..=1 + seed % 3);
            let size = units * 500 + rng.random_range(0..=units * 5);
            item(id, size, size)
        };
        let settings = sticky(2990, ["0.05", "0.002"][seed as usize % 2]);
        let mut knapsack = loaded(settings, (0..40).map(&mut parcel));
        for id in 0..20 {
            knapsack.put(parcel(40 + id)).unwrap();
            check_state(&knapsack);
            knapsack.delete(&id.to_string()).unwrap();
            check_state(&knapsack);
        }
    }
}

#[test]
fn sticky_proves_a_tight_bound_where_the_fractional_one_is_far_off() {
    let heavy = (0..40).map(|id| item(format!("heavy{id}"), 510_000 + id, 1_000_000 + id));
    let dust = (0..3000).map(|id| item(id, 100 + id % 7, 10));
    let mut knapsack = Knapsack::new(sticky(1_000_000, "0.001")).unwrap();
    let diff = knapsack
        .batch(heavy.chain(dust).map(Operation::Put))
        .unwrap();
    assert_certified(&knapsack, &diff);
    assert!(diff.solution.upper_bound < 1_031_000.into());
}
