//! `fill` under `sticky` with a capacity alone.

use super::promises::check_every_write;
use super::workload::{Workload, item, loaded, seeds};
use crate::{Policy, Reason, Settings};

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
