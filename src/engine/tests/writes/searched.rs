//! An optimum that is found on a copy, and offered to a knapsack that may have moved on.

use std::ops::ControlFlow::{Break, Continue};

use crate::engine::tests::limits::workload::{Rooms, Workload, best_net};
use crate::engine::tests::workload::{item, loaded, mirror, seeds, selected};
use crate::{Amendment, Amount, Diff, ItemId, Knapsack, Policy, Settings, Write};

fn eviction_costs(knapsack: &Knapsack, diff: &Diff) -> Amount {
    let cost = |id: &ItemId| knapsack.get(id.as_str()).unwrap().0.eviction_cost();
    diff.evicted.iter().map(cost).sum()
}

#[test]
fn whatever_came_between_it_is_one_true_step() {
    for seed in seeds(40) {
        let mut workload = Workload::new(seed, 10);
        let mut knapsack = workload.knapsack();
        for round in 0..24 {
            let searched = knapsack
                .clone()
                .into_searched(Write::Optimize, |_| Continue(()));
            for _ in 0..round % 3 {
                knapsack.apply(workload.write(&knapsack)).ok();
            }
            let (mut follower, best) = (knapsack.clone(), best_net(&knapsack));
            let (mut selection, before) = (selected(&knapsack), knapsack.summary().value);
            let may_search = round % 2 == 0;
            let progress = |_| if may_search { Continue(()) } else { Break(()) };
            let receipt = knapsack.apply_searched(Write::Optimize, &searched.unwrap(), progress);
            let step = receipt.unwrap().into_transition();

            let (net, is_optimal) = (
                step.diff.solution.value - eviction_costs(&knapsack, &step.diff),
                step.diff.optimal.unwrap(),
            );
            assert!(net >= before && (net == best || !is_optimal), "seed {seed}");
            assert!(is_optimal || (!may_search && round % 3 > 0), "seed {seed}");
            assert!(
                step.diff.solution.upper_bound >= best_net(&knapsack),
                "seed {seed}"
            );
            assert!(Rooms::new(&knapsack).after(knapsack.selected()).is_some());
            mirror(&mut selection, &step.diff);
            assert_eq!(selection, selected(&knapsack));
            assert_eq!(follower.follow(step).unwrap().recourse(), 0);
            assert_eq!(follower.summary(), knapsack.summary());
        }
    }
}

/// Sticky keeps `first`, which is within ε of the best.
fn settled_for_less() -> Knapsack {
    let settings = Settings::new(100.into()).with_policy(Policy::Sticky);
    let mut knapsack = loaded(settings, [item("first", 100, 100)]);
    for other in [
        item("decoy", 60, 63),
        item("left", 50, 52),
        item("right", 50, 51),
    ] {
        knapsack.put(other).unwrap();
    }
    assert_eq!(knapsack.summary().value, 100.into());
    knapsack
}

#[test]
fn a_write_that_changes_only_meta_keeps_the_proof_and_needs_no_search() {
    let mut knapsack = settled_for_less();
    let searched = knapsack
        .clone()
        .into_searched(Write::Optimize, |_| Continue(()));
    knapsack.put(item("left", 50, 52).with_meta("1")).unwrap();
    let receipt = knapsack.apply_searched(Write::Optimize, &searched.unwrap(), |_| unreachable!());
    let diff = receipt.unwrap().into_transition().diff;
    assert_eq!(
        (diff.solution.value, diff.optimal),
        (103.into(), Some(true))
    );
    assert!(knapsack.get("left").unwrap().0.meta.is_some());
}

#[test]
fn after_a_change_the_offer_is_taken_only_if_it_is_still_better() {
    for (change, value) in [(item("late", 70, 1), 103), (item("left", 50, 48), 100)] {
        let mut knapsack = settled_for_less();
        let searched = knapsack
            .clone()
            .into_searched(Write::Optimize, |_| Continue(()));
        knapsack.put(change).unwrap();
        let receipt = knapsack.apply_searched(Write::Optimize, &searched.unwrap(), |_| Break(()));
        assert_eq!(
            receipt.unwrap().transition().diff.solution.value,
            value.into()
        );
    }
}

#[test]
fn a_cap_counts_from_the_selection_that_the_knapsack_has_now() {
    for seed in seeds(40) {
        let mut workload = Workload::with_rules(seed, 10);
        let mut knapsack = workload.knapsack();
        for round in 0..24 {
            let write = Write::Amend(Amendment {
                optimize: true,
                max_evictions: Some(round % 2),
                ..Amendment::default()
            });
            let searched = knapsack
                .clone()
                .into_searched(write.clone(), |_| Continue(()));
            for _ in 0..round % 3 {
                knapsack.apply(workload.write(&knapsack)).ok();
            }
            let direct = knapsack.clone().apply(write.clone()).unwrap();
            let offered = knapsack.apply_searched(write, &searched.unwrap(), |_| Continue(()));
            let direct = direct.into_transition().diff;
            let offered = offered.unwrap().into_transition().diff;
            assert!(
                offered.evictions <= direct.evictions.max(round % 2),
                "seed {seed}"
            );
            if direct.unmet.is_empty() {
                assert_eq!(
                    offered.solution.value + eviction_costs(&knapsack, &direct),
                    direct.solution.value + eviction_costs(&knapsack, &offered),
                    "seed {seed}"
                );
            }
        }
    }
}
