//! Optimizing as a write: alone, after other changes, and stopped early.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::sticky;
use crate::engine::tests::workload::{Workload, item, live, mirror, optimum, seeds, selected};
use crate::{
    Amendment, Amount, Edit, Error, Item, ItemId, Knapsack, Policy, Settings, SettingsPatch, Write,
};

fn import(items: impl IntoIterator<Item = Item>, optimize: bool) -> Amendment {
    Amendment {
        settings: SettingsPatch::default(),
        edits: items.into_iter().map(Edit::Put).collect(),
        optimize,
        ..Amendment::default()
    }
}

/// Each item's value, with its eviction cost if it is among the `held`.
fn worths(knapsack: &Knapsack, held: &BTreeSet<ItemId>) -> Vec<Item> {
    let mut items = live(knapsack);
    for item in &mut items {
        if held.contains(&item.id) {
            item.value += item.eviction_cost();
        }
    }
    items
}

#[test]
fn an_import_that_optimizes_is_one_step_to_the_optimum() {
    for seed in seeds(42) {
        let mut workload = Workload::new(seed, 12);
        let mut leader = Knapsack::new(workload.settings(Policy::Transport)).unwrap();
        let mut follower = leader.clone();
        for round in 0..12 {
            let mut amendment = import((0..round % 5).map(|_| workload.item()), true);
            amendment.settings.policy = Some(Policy::Sticky);
            amendment.settings.capacity = Some(workload.settings(Policy::Sticky).capacity);
            let mut selection = selected(&leader);
            let Ok(receipt) = leader.apply(Write::Amend(amendment)) else {
                continue;
            };
            let step = receipt.into_transition();
            let best = optimum(&live(&leader), leader.settings().capacity);
            assert_eq!(
                (step.diff.solution.value, step.diff.optimal),
                (best, Some(true))
            );
            mirror(&mut selection, &step.diff);
            assert_eq!(selection, selected(&leader));
            assert_eq!(follower.follow(step).unwrap().recourse(), 0);
            assert_eq!(follower.summary(), leader.summary());
        }
    }
}

#[test]
fn only_what_was_selected_before_an_import_costs_anything_to_evict() {
    for seed in seeds(42) {
        let mut workload = Workload::new(seed, 12).with_costs();
        let mut knapsack = Knapsack::new(workload.settings(Policy::Sticky)).unwrap();
        for round in 0..4 {
            let fresh = |number| Item {
                id: format!("{round}-{number}").parse().unwrap(),
                pinned: false,
                ..workload.item()
            };
            let held = selected(&knapsack);
            let write = Write::Amend(import((0..3).map(fresh), true));
            knapsack.apply(write).unwrap();

            let items = worths(&knapsack, &held);
            let chosen = selected(&knapsack);
            let chosen = items.iter().filter(|item| chosen.contains(&item.id));
            let worth: Amount = chosen.map(|item| item.value).sum();
            assert_eq!(worth, optimum(&items, knapsack.settings().capacity));
        }
    }
}

#[test]
fn an_import_takes_back_what_it_evicted_on_the_way_to_the_optimum() {
    let job = |id, size, cost: u64| item(id, size, size).with_eviction_cost(cost.into());
    let running = [
        job("a", 390, 0),
        job("b", 140, 80),
        job("c", 880, 18),
        job("d", 440, 11),
        job("e", 110, 54),
        job("f", 720, 13),
    ];
    let mut knapsack = sticky(2799, running);
    let mut amendment = import([job("g", 780, 0), job("h", 220, 0), job("i", 630, 0)], true);
    amendment.settings.epsilon = Some("0.01".parse().unwrap());

    // Swapping e for h gains 110 − 54. Swapping c and d for g and i gains 90 − 29.
    let diff = knapsack
        .apply(Write::Amend(amendment))
        .unwrap()
        .into_transition()
        .diff;
    assert_eq!(diff.removed, ["c", "d"]);
    assert_eq!(diff.optimal, Some(true));
}

/// Items of nearly one efficiency, whose optimum takes a search to find.
fn near_ties() -> impl Iterator<Item = Item> {
    (0..40).map(|id| {
        let weight = 1000 + id * id * 37 % 1000;
        item(id, weight, weight + 100)
    })
}

#[test]
fn a_stopped_search_keeps_a_good_set_and_can_be_undone() {
    let empty = sticky(20_000, []);
    let mut steady = empty.clone();
    steady
        .apply(Write::Amend(import(near_ties(), false)))
        .unwrap();

    let mut knapsack = empty.clone();
    let write = Write::Amend(import(near_ties(), true));
    let receipt = knapsack.apply_with_progress(write.clone(), |_| ControlFlow::Break(()));
    let receipt = receipt.unwrap();
    assert_eq!(receipt.transition().diff.optimal, Some(false));
    let stopped = knapsack.summary();
    assert!(stopped.value >= steady.summary().value && knapsack.is_certified());

    knapsack.undo(receipt);
    assert_eq!((knapsack.len(), knapsack.summary()), (0, empty.summary()));
    let finished = knapsack.apply(write).unwrap().into_transition().diff;
    assert_eq!(finished.optimal, Some(true));
    assert!((stopped.value..=stopped.upper_bound).contains(&finished.solution.value));
}

#[test]
fn a_proof_alone_is_a_change_and_a_second_is_none() {
    let mut knapsack = sticky(100, [item("in", 99, 990), item("out", 50, 400)]);
    assert!(knapsack.summary().upper_bound > 990.into());
    let proof = knapsack.apply(Write::Optimize).unwrap();
    assert!(proof.changed_anything() && proof.transition().diff.recourse() == 0);

    let again = knapsack.apply(Write::Optimize).unwrap();
    assert!(!again.changed_anything());
    assert_eq!(again.transition().diff.optimal, Some(true));
    assert_eq!(knapsack.delete("out").unwrap().optimal, None);
}

#[test]
fn transport_refuses_the_whole_of_an_import_that_optimizes() {
    let mut knapsack = Knapsack::new(Settings::new(10.into())).unwrap();
    let refusal = knapsack.apply(Write::Amend(import([item("a", 1, 1)], true)));
    assert_eq!(refusal.unwrap_err(), Error::RebalanceNeedsSticky);
    assert!(knapsack.is_empty());
}
