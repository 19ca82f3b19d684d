//! Minimums and requirements against brute force, with cycles, missing ids and items of no value.

use std::collections::BTreeSet;

use super::oracle::Oracle;
use super::promises::run;
use super::workload::Workload;
use crate::engine::policy::sticky::WORK_LIMIT_IN_TEST;
use crate::engine::tests::workload::seeds;
use crate::{Amount, Item, Knapsack, Reason};

/// What holds whatever the work limit.
pub fn check_rules(knapsack: &Knapsack, oracle: &Oracle<'_>) {
    assert!(oracle.is_feasible(oracle.selected));
    assert_eq!(
        BTreeSet::from_iter(knapsack.unmet()),
        oracle.unmet(oracle.selected)
    );
    assert!(knapsack.summary().upper_bound >= oracle.best_net());
    assert!(!oracle.has_needless(oracle.selected));
    for (bit, (item, reason)) in knapsack.items().enumerate() {
        let is_kept_out = (oracle.blocked & !oracle.pinned) >> bit & 1 == 1;
        assert_eq!(reason == Reason::MissingRequirement, is_kept_out);
        if !reason.is_selected() && item.value > Amount::ZERO {
            let fits = oracle.is_feasible(oracle.selected | oracle.closures[bit]);
            assert_eq!(reason == Reason::HeldBack, fits);
            let could_ever_fit = oracle.is_feasible(oracle.pinned | oracle.closures[bit]);
            assert_eq!(reason == Reason::TooHeavy, !is_kept_out && !could_ever_fit);
            assert!(!(fits && knapsack.settings().fill));
        }
    }
}

#[test]
fn every_write_keeps_the_rules_and_meets_the_minimums_if_any_set_does() {
    let (mut unmet, mut met_again, mut blocked) = (0, 0, 0);
    for seed in seeds(80) {
        let mut was_unmet = false;
        run(Workload::with_rules(seed, 8), 40, |knapsack| {
            let oracle = Oracle::new(knapsack);
            check_rules(knapsack, &oracle);
            assert!(knapsack.is_certified());
            let is_unmet = knapsack.summary().unmet_count > 0;
            assert!(
                !is_unmet
                    || oracle
                        .feasible_sets()
                        .all(|set| !oracle.unmet(set).is_empty())
            );
            unmet += usize::from(is_unmet);
            met_again += usize::from(was_unmet && !is_unmet);
            blocked += oracle.blocked.count_ones();
            was_unmet = is_unmet;
        });
    }
    assert!(unmet > 100 && met_again > 20 && blocked > 100);
}

#[test]
fn with_no_work_to_spend_the_rules_hold_and_the_bound_is_true() {
    for seed in seeds(30) {
        WORK_LIMIT_IN_TEST.set(Some([0, 400][seed as usize % 2]));
        run(Workload::with_rules(seed, 8), 30, |knapsack| {
            check_rules(knapsack, &Oracle::new(knapsack))
        });
    }
}

#[test]
fn optimize_finds_the_optimum_under_rules() {
    for seed in seeds(40) {
        let before = run(Workload::with_rules(seed, 10), 25, |_| {});
        let mut after = before.clone();
        let diff = after.optimize(|_, _| {}).unwrap();
        let evicted = diff
            .removed
            .iter()
            .map(|id| before.get(id.as_str()).unwrap().0);
        let paid: Amount = evicted
            .filter(|item| item.value > Amount::ZERO)
            .map(Item::eviction_cost)
            .sum();
        assert_eq!(diff.solution.value - paid, Oracle::new(&before).best_net());
        assert_eq!(diff.optimal, Some(true));
        check_rules(&after, &Oracle::new(&after));
    }
}
