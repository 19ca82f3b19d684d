//! `fill` with a capacity alone.

use super::promises::check_every_write;
use super::workload::{Workload, amount, item, loaded, seeds};
use crate::{Item, Policy, Reason, Settings};

fn filling(capacity: u64) -> Settings {
    let settings = Settings::new(capacity.into()).with_policy(Policy::Sticky);
    settings.with_fill(true)
}

#[test]
fn nothing_is_held_back_after_any_write() {
    for seed in seeds(63) {
        check_every_write(Workload::new(seed, 12).with_fill(), &[Policy::Sticky]);
        let costly = Workload::new(seed, 12).with_fill().with_costs();
        check_every_write(costly, &[Policy::Sticky]);
        let both = [Policy::Transport, Policy::Sticky];
        check_every_write(Workload::new(seed, 12).with_fill(), &both);
    }
}

#[test]
fn no_room_is_left_idle_under_either_policy() {
    let jobs = Vec::from_iter((0..100).map(|id| item(id, 1, 1)));
    let crumb = |id| Item {
        value: amount("0.1"),
        ..item(id, 1, 0)
    };
    let mut mixed = vec![item("main", 10, 1000), item("bulky", 90, 10)];
    mixed.extend((0..80).map(crumb));
    let projects = vec![
        item("park", 60, 900),
        item("pool", 50, 20),
        item("bench", 40, 1),
    ];
    for (items, value) in [(jobs, 100), (mixed, 1010), (projects, 901)] {
        for (policy, seed) in
            seeds(10).flat_map(|it| [(Policy::Transport, it), (Policy::Sticky, it)])
        {
            let settings = filling(100).with_policy(policy).with_seed(seed);
            let summary = loaded(settings, items.clone()).summary();
            assert_eq!((summary.weight, summary.value), (100.into(), value.into()));
        }
    }
}

#[test]
fn turning_it_on_takes_up_idle_room_and_evicts_nothing() {
    let crumbs = (0..80).map(|id| item(id, 1, 1));
    let items = crumbs.chain([item("main", 10, 10_000), item("bulky", 95, 90)]);
    let mut knapsack = loaded(filling(10).with_fill(false), items);
    knapsack.configure(filling(100).with_fill(false)).unwrap();
    assert_eq!(knapsack.summary().count, 1);
    let diff = knapsack.configure(filling(100)).unwrap();
    assert_eq!((diff.added.len(), diff.evictions), (80, 0));
}

#[test]
fn a_rebalance_counts_the_filling_among_its_changes() {
    let mut knapsack = loaded(filling(10), [item("old", 10, 1000)]);
    knapsack.put(item("better", 8, 1010)).unwrap();
    knapsack.put(item("crumb", 2, 1)).unwrap();
    assert_eq!(knapsack.get("better").unwrap().1, Reason::Outcompeted);
    assert_eq!(knapsack.rebalance(2).unwrap().recourse(), 0);
    assert_eq!(knapsack.rebalance(3).unwrap().added, ["better", "crumb"]);
}

#[test]
fn a_large_rebalance_spends_nearly_all_its_budget() {
    let mut knapsack = loaded(filling(3000), (0..1000).map(|id| item(id, 3, 1000)));
    for id in 1000..2000 {
        knapsack.put(item(id, 2, 680)).unwrap();
    }
    let diff = knapsack.rebalance(301).unwrap();
    assert!((290..=301).contains(&diff.recourse()), "{diff:?}");
    assert!(knapsack.items().all(|(_, why)| why != Reason::HeldBack));
}
