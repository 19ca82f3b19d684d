//! Eviction costs under a capacity alone.

use super::promises::check_every_write;
use super::workload::{Workload, item, loaded, seeds};
use crate::{Amount, Item, Knapsack, Policy, Settings};

fn costly(id: &str, weight: u64, value: u64, cost: u64) -> Item {
    item(id, weight, value).with_eviction_cost(cost.into())
}

fn sticky(capacity: u64, items: impl IntoIterator<Item = Item>) -> Knapsack {
    let settings = Settings::new(capacity.into()).with_policy(Policy::Sticky);
    loaded(settings, items)
}

#[test]
fn a_newcomer_must_pay_for_the_eviction() {
    let mut knapsack = sticky(10, [costly("running", 10, 100, 50)]);
    let waits = knapsack.put(item("better", 10, 140)).unwrap();
    assert_eq!(waits.recourse(), 0);
    assert_eq!(waits.solution.upper_bound, 100.into());
    let wins = knapsack.put(item("best", 10, 200)).unwrap();
    assert_eq!(wins.added, ["best"]);
    assert_eq!(wins.removed, ["running"]);
    assert_eq!(wins.solution.upper_bound, 200.into());
}

#[test]
fn a_cost_counts_only_while_its_item_is_selected() {
    let mut knapsack = sticky(10, [item("running", 10, 100)]);
    let diff = knapsack.put(costly("waiting", 10, 90, 1000)).unwrap();
    assert_eq!(diff.recourse(), 0);
    assert_eq!(diff.solution.upper_bound, 100.into());
}

#[test]
fn a_lower_capacity_drops_the_item_that_costs_less_to_lose() {
    // By worth per weight the heavy item would go.
    let items = [costly("heavy", 9, 10, 1000), costly("light", 1, 10, 110)];
    let mut knapsack = sticky(10, items);
    let lower = knapsack.configure(knapsack.settings().with_capacity(9.into()));
    assert_eq!(lower.unwrap().removed, ["light"]);
}

#[test]
fn a_rebalance_counts_costs() {
    for (cost, changes) in [(1, 2), (3, 0)] {
        let mut knapsack = sticky(10, [costly("running", 10, 100, cost)]);
        knapsack.put(item("better", 10, 103)).unwrap();
        assert_eq!(knapsack.rebalance(2).unwrap().recourse(), changes);
    }
}

#[test]
fn the_best_net_is_bounded_and_neared_after_every_write() {
    for seed in seeds(126) {
        check_every_write(Workload::new(seed, 10).with_costs(), &[Policy::Sticky]);
    }
    for seed in seeds(42) {
        let policies = [Policy::Sticky, Policy::Transport];
        check_every_write(Workload::new(seed, 14).with_costs(), &policies);
    }
}

#[test]
fn transport_ignores_costs_even_after_sticky_has_counted_them() {
    for seed in seeds(21) {
        let mut workload = Workload::new(seed, 30).with_costs();
        let items: Vec<Item> = (0..30)
            .map(|_| workload.item().with_pinned(false))
            .collect();
        let settings = workload.settings(Policy::Transport);
        let free = items
            .iter()
            .map(|it| it.clone().with_eviction_cost(Amount::ZERO));
        let expected = loaded(settings, free).summary();
        let mut knapsack = loaded(settings.with_policy(Policy::Sticky), items);
        assert_eq!(knapsack.configure(settings).unwrap().solution, expected);
    }
}
