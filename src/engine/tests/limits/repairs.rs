//! Repairs are steady, and are never stuck on a poor set.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cases::{limited, using};
use super::workload::name;
use crate::engine::tests::workload::item;
use crate::{Amount, Item, Knapsack, Operation};

/// Items of no weight, and conflicts between random pairs of them.
fn tangle(seed: u64, count: usize, conflicts: usize) -> Vec<Item> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut uses = vec![Vec::new(); count];
    for conflict in 0..conflicts {
        for _ in 0..2 {
            uses[rng.random_range(0..count)].push((name(format!("pair/{conflict}")), Amount::ONE));
        }
    }
    let items = uses.into_iter().enumerate();
    items
        .map(|(id, uses)| item(format!("v{id}"), 0, rng.random_range(1..100)).with_uses(uses))
        .collect()
}

fn holding(items: Vec<Item>) -> Knapsack {
    let mut knapsack = limited(1_000_000, &[("pair/*", 1)]);
    knapsack
        .batch(items.into_iter().map(Operation::Put))
        .unwrap();
    knapsack
}

/// What it is worth to take the items by value over degree, each if it has no rival yet.
fn greedy_value(items: &[Item]) -> Amount {
    let mut order = Vec::from_iter(items);
    order.sort_by_key(|item| {
        std::cmp::Reverse(item.value.units() / (1 + item.uses().len() as u128))
    });
    let (mut taken, mut value) = (std::collections::BTreeSet::new(), Amount::ZERO);
    for item in order {
        if item.uses().iter().all(|it| !taken.contains(it)) {
            taken.extend(item.uses());
            value += item.value;
        }
    }
    value
}

#[test]
fn a_new_job_evicts_only_those_in_its_way() {
    let mut cluster = limited(0, &[("job/*", 1), ("m/*", 2)]);
    for (job, (size, value)) in [(2, 4), (1, 9), (1, 1), (1, 8), (2, 7)]
        .into_iter()
        .enumerate()
    {
        let offer = |machine: usize| {
            let uses = [
                (&*format!("job/{job}"), 1),
                (&*format!("m/{machine}"), size),
            ];
            Operation::Put(using(item(format!("{job}@{machine}"), 0, value), &uses))
        };
        assert!(cluster.batch((0..3).map(offer)).unwrap().evictions <= 2);
        assert!(cluster.is_certified());
    }
}

#[test]
fn a_job_on_many_machines_adds_its_value_to_the_bound_once() {
    let mut cluster = limited(0, &[("job/*", 1), ("m/*", 100)]);
    for job in 0..4 {
        let offer = |machine: usize| {
            let uses = [(&*format!("job/{job}"), 1), (&*format!("m/{machine}"), 1)];
            Operation::Put(using(item(format!("{job}@{machine}"), 0, 9), &uses))
        };
        let diff = cluster.batch((0..200).map(offer)).unwrap();
        assert_eq!((diff.added.len(), diff.evictions), (1, 0));
        assert!(diff.solution.upper_bound < (9 * job + 10).into());
    }
}

#[test]
fn many_jobs_on_many_machines_are_certified_from_a_cold_start() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut offers = Vec::new();
    for job in 0..400 {
        let (size, value) = (rng.random_range(1..9), rng.random_range(1..100));
        for machine in 0..160 {
            let uses = [
                (&*format!("job/{job}"), 1),
                (&*format!("m/{machine}"), size),
            ];
            let offer = using(item(format!("{job}@{machine}"), 0, value), &uses);
            offers.push(Operation::Put(offer));
        }
    }
    let mut cluster = limited(0, &[("job/*", 1), ("m/*", 8)]);
    cluster.batch(offers).unwrap();
    assert!(cluster.is_certified());
}

#[test]
fn a_small_tangle_is_certified() {
    for seed in 0..4 {
        assert!(holding(tangle(seed, 50, 250)).is_certified());
    }
}

#[test]
fn an_uncertified_knapsack_stays_ahead_of_greedy_under_churn() {
    let mut items = tangle(1, 150, 900);
    let mut knapsack = holding(items.clone());
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..40 {
        let changed = &mut items[rng.random_range(0..150)];
        changed.value = rng.random_range(1..200u64).into();
        let value = knapsack.put(changed.clone()).unwrap().solution.value;
        assert!(!knapsack.is_certified());
        let greedy = greedy_value(&items);
        assert!(
            value.is_within(knapsack.settings().epsilon, greedy),
            "{value} against {greedy}"
        );
    }
}

#[test]
fn a_rebalance_finds_the_gains_in_a_tangle() {
    let items = tangle(2, 50, 250);
    let mut knapsack = limited(0, &[("pair/*", 1)]);
    knapsack
        .configure(knapsack.settings().with_epsilon("0.5".parse().unwrap()))
        .unwrap();
    for item in items.clone() {
        knapsack.put(item).unwrap();
    }
    let best = holding(items).optimize(|_, _| {}).unwrap().solution.value;
    let before = knapsack.summary().value;
    assert!(knapsack.rebalance(4).unwrap().solution.value > before);
    let after = knapsack.rebalance(50).unwrap().solution.value;
    assert!(after.is_within("0.07".parse().unwrap(), best));
}

#[test]
fn many_items_are_certified_again_once_the_cause_is_gone() {
    let cause = tangle(3, 250, 1500);
    let plain = (0..1200).map(|id| item(format!("plain{id}"), 1, 1));
    let mut knapsack = holding(plain.chain(cause.clone()).collect());
    assert!(!knapsack.is_certified());
    knapsack
        .batch(
            cause
                .into_iter()
                .skip(40)
                .map(|item| Operation::Delete(item.id)),
        )
        .unwrap();
    assert!(knapsack.is_certified());
}
