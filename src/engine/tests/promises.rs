//! What each policy promises, against brute force.

use std::collections::BTreeSet;

use rand::RngExt;

use super::workload::{Workload, amount, item, live, loaded, mirror, optimum, seeds, selected};
use crate::engine::model::wide::compare_products;
use crate::{Amount, Item, ItemId, Knapsack, Operation, Policy, Reason, Settings, Summary, Write};

/// Whether `value` ≥ (1 − ε)·`whole`, exactly.
pub fn within(epsilon: Amount, value: Amount, whole: Amount) -> bool {
    let kept = (Amount::ONE - epsilon).units();
    compare_products(value.units(), Amount::ONE.units(), whole.units(), kept).is_ge()
}

fn expected_reason(item: &Item, is_selected: bool, free: Amount, summary: &Summary) -> Reason {
    match () {
        () if item.pinned => Reason::Pinned,
        () if item.value == Amount::ZERO => Reason::NoValue,
        () if is_selected || item.weight == Amount::ZERO => Reason::Selected,
        () if item.weight > free => Reason::TooHeavy,
        () if summary.weight + item.weight <= summary.capacity => Reason::HeldBack,
        () => Reason::Outcompeted,
    }
}

/// The most that a set's value, less the eviction costs of the `held` items it drops, can be.
pub fn best_net(items: &[Item], held: &BTreeSet<ItemId>, capacity: Amount) -> Amount {
    let cost = |item: &Item| {
        if held.contains(&item.id) {
            item.eviction_cost()
        } else {
            Amount::ZERO
        }
    };
    let raised = items.iter().map(|item| Item {
        value: item.value + cost(item),
        ..item.clone()
    });
    optimum(&Vec::from_iter(raised), capacity) - items.iter().map(cost).sum()
}

pub fn check_state(knapsack: &Knapsack) {
    let (settings, summary) = (knapsack.settings(), knapsack.summary());
    let (items, chosen) = (live(knapsack), knapsack.selected());
    assert_eq!(summary.weight, chosen.iter().map(|item| item.weight).sum());
    assert_eq!(summary.value, chosen.iter().map(|item| item.value).sum());
    assert_eq!(summary.count, chosen.len());
    assert!(summary.weight <= settings.capacity);

    let best = match settings.policy {
        Policy::Sticky => best_net(&items, &selected(knapsack), settings.capacity),
        _ => optimum(&items, settings.capacity),
    };
    assert!(summary.upper_bound >= best);
    assert!(within(settings.epsilon, best, summary.upper_bound));
    if settings.policy == Policy::Sticky {
        assert!(within(settings.epsilon, summary.value, summary.upper_bound));
    }

    let pins = items.iter().filter(|item| item.pinned);
    let free = settings.capacity - pins.map(|item| item.weight).sum();
    let contends = |it: &&Item| !it.pinned && it.value > Amount::ZERO && it.weight <= free;
    let demand: Amount = items.iter().filter(contends).map(|it| it.weight).sum();
    let must_be_full = settings.fill || (settings.policy == Policy::Sticky && demand <= free);
    for (item, reason) in knapsack.items() {
        let is_selected = chosen.contains(&item);
        assert_eq!(reason, expected_reason(item, is_selected, free, &summary));
        assert_eq!(reason.is_selected(), is_selected);
        assert!(!(must_be_full && reason == Reason::HeldBack));
    }
}

pub fn check_every_write(mut workload: Workload, policies: &[Policy]) {
    let mut knapsack = Knapsack::new(workload.settings(policies[0])).unwrap();
    let mut from_diffs = BTreeSet::new();
    for _ in 0..60 {
        let write = workload.write(&knapsack, policies);
        let before = (live(&knapsack), knapsack.summary());
        let Ok(receipt) = knapsack.apply(write.clone()) else {
            assert_eq!((live(&knapsack), knapsack.summary()), before);
            continue;
        };
        let diff = &receipt.transition().diff;
        mirror(&mut from_diffs, diff);
        assert_eq!(from_diffs, selected(&knapsack));
        assert_eq!(diff.solution, knapsack.summary());
        let still_live = diff
            .removed
            .iter()
            .filter_map(|id| knapsack.get(id.as_str()));
        assert_eq!(diff.evictions, still_live.count());
        assert!(receipt.changed_anything() || diff.solution == before.1);
        if let Write::Rebalance(budget) = write {
            assert!(diff.recourse() <= budget);
            assert!(diff.solution.value > before.1.value || diff.recourse() == 0);
        }
        check_state(&knapsack);
    }
}

#[test]
fn sticky_is_certified_after_every_write() {
    seeds(126).for_each(|seed| check_every_write(Workload::new(seed, 10), &[Policy::Sticky]));
    seeds(21).for_each(|seed| check_every_write(Workload::new(seed, 24), &[Policy::Sticky]));
}

#[test]
fn bounds_and_diffs_hold_across_switches_of_policy() {
    seeds(84).for_each(|seed| {
        check_every_write(
            Workload::new(seed, 12),
            &[Policy::Transport, Policy::Sticky],
        )
    });
}

fn unpinned_items(workload: &mut Workload, count: usize) -> Vec<Item> {
    (0..count)
        .map(|_| workload.item().with_pinned(false))
        .collect()
}

#[test]
fn transport_is_within_epsilon_on_average_over_seeds() {
    for seed in seeds(42) {
        let mut workload = Workload::new(seed, 24);
        let settings = workload.settings(Policy::Transport);
        let items = live(&loaded(settings, unpinned_items(&mut workload, 30)));
        let value = |seed| {
            loaded(settings.with_seed(seed), items.clone())
                .summary()
                .value
        };
        let mean = Amount::from_units((0..20).map(value).sum::<Amount>().units().div_ceil(20));
        assert!(within(
            settings.epsilon,
            mean,
            optimum(&items, settings.capacity)
        ));
    }
}

#[test]
fn sticky_evicts_only_when_it_must() {
    let workloads = |seed| {
        let plain = || Workload::new(seed, 1_000_000);
        [plain(), plain().with_costs()]
    };
    for mut workload in seeds(63).flat_map(workloads) {
        let capacity = unpinned_items(&mut workload, 5)
            .iter()
            .map(|it| it.weight)
            .sum();
        let settings = workload.settings(Policy::Sticky).with_capacity(capacity);
        let mut knapsack = Knapsack::new(settings).unwrap();
        for item in unpinned_items(&mut workload, 20) {
            // The promise is about arrivals, and a random id may come up twice.
            if knapsack.get(item.id.as_str()).is_some() {
                continue;
            }
            let before = knapsack.summary();
            let fits = before.weight + item.weight <= capacity;
            let none_waits = knapsack.items().all(|(_, why)| why != Reason::HeldBack);
            let kept = before.value
                + if fits && none_waits {
                    item.value
                } else {
                    Amount::ZERO
                };
            let held = selected(&knapsack);
            let diff = knapsack.put(item.clone()).unwrap();
            let best = best_net(&live(&knapsack), &held, capacity);
            let cost = |id: &ItemId| knapsack.get(id.as_str()).unwrap().0.eviction_cost();
            let net = diff.solution.value - diff.removed.iter().map(cost).sum();
            assert!(within(settings.epsilon, net, best));
            // The bound may be ε/8 above the optimum, so 7ε/8 is always provable.
            let provable = Amount::from_units(settings.epsilon.units() * 7 / 8);
            if within(provable, kept, best) {
                assert_eq!(diff.evictions, 0);
                assert!(diff.added.iter().all(|id| *id == item.id));
                assert!(diff.solution.value >= kept);
            }
        }
    }
}

#[test]
fn a_rebalance_of_few_items_is_the_best_within_its_budget() {
    for seed in seeds(63) {
        let mut workload = Workload::new(seed, 10);
        let settings = workload
            .settings(Policy::Sticky)
            .with_epsilon(amount("0.5"));
        let mut knapsack = Knapsack::new(settings).unwrap();
        for item in unpinned_items(&mut workload, 20) {
            knapsack.put(item).unwrap();
        }
        let items: Vec<_> = knapsack.items().collect();
        for budget in [0, 1, 2, 3, 10] {
            let within_budget = (0..1u32 << items.len()).filter(|it| it.count_ones() <= budget);
            let values = within_budget.filter_map(|flips| {
                let set = items
                    .iter()
                    .enumerate()
                    .filter(|(bit, (_, reason))| reason.is_selected() != (flips >> bit & 1 == 1))
                    .map(|(_, (item, _))| item);
                let weight: Amount = set.clone().map(|item| item.weight).sum();
                (weight <= settings.capacity).then(|| set.map(|item| item.value).sum::<Amount>())
            });
            let diff = knapsack.clone().rebalance(budget as usize).unwrap();
            assert_eq!(Some(diff.solution.value), values.max(), "budget {budget}");
        }
    }
}

/// Long enough a search for the solver to trim states and call in its cardinality bound.
#[test]
fn sticky_bounds_correlated_items_at_the_finest_epsilon() {
    for seed in seeds(12) {
        let rng = &mut Workload::new(seed, 0).rng;
        let mut correlated = |id| {
            let size = rng.random_range(20..200);
            [item(id, size, size + 20), item(id, size + 20, size)][seed as usize % 2].clone()
        };
        let settings = Settings::new((700 + seed * 37 % 500).into()).with_policy(Policy::Sticky);
        let mut knapsack = loaded(
            settings.with_epsilon(amount("0.001")),
            (0..70).map(&mut correlated),
        );
        for id in 0..4 {
            check_state(&knapsack);
            let first = knapsack.selected()[0].id.clone();
            knapsack
                .batch([
                    Operation::Delete(first),
                    Operation::Put(correlated(70 + id)),
                ])
                .unwrap();
        }
    }
}
