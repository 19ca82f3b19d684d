//! What holds after every write under limits.

use std::collections::BTreeSet;

use super::workload::{Rooms, Workload, best_net};
use crate::engine::policy::sticky::WORK_LIMIT_IN_TEST;
use crate::engine::tests::workload::{live, mirror, seeds, selected};
use crate::{Amount, Knapsack, Reason, Write};

fn check_feasible(knapsack: &Knapsack) {
    let (limits, chosen) = (Rooms::new(knapsack), knapsack.selected());
    let rooms = limits
        .after(chosen.iter().copied())
        .expect("every limit holds");
    let free = limits
        .after(chosen.iter().copied().filter(|it| it.pinned))
        .unwrap();
    assert_eq!(
        knapsack.summary().value,
        chosen.iter().map(|it| it.value).sum()
    );
    let (mut contenders, mut held_back) = (Vec::new(), false);
    for (item, reason) in knapsack.items() {
        let expected = match () {
            () if item.pinned => Reason::Pinned,
            () if item.value == Amount::ZERO => Reason::NoValue,
            () if chosen.contains(&item) => Reason::Selected,
            () if !free.short(item).is_empty() => Reason::TooHeavy,
            () if rooms.short(item).is_empty() => Reason::HeldBack,
            () => Reason::Outcompeted,
        };
        assert_eq!(
            (reason, reason.is_selected()),
            (expected, chosen.contains(&item))
        );
        let blockers = (!reason.is_selected()).then(|| rooms.short(item));
        assert_eq!(
            knapsack.blocked_by(item.id.as_str()),
            blockers.unwrap_or_default()
        );
        held_back |= reason == Reason::HeldBack;
        if matches!(
            reason,
            Reason::Selected | Reason::HeldBack | Reason::Outcompeted
        ) {
            contenders.push(item);
        }
    }
    let everything_fits = free.after(contenders).is_some();
    assert!(!held_back || !(knapsack.settings().fill || everything_fits));
}

fn check_usage(knapsack: &Knapsack) {
    let limits = Rooms::new(knapsack);
    let rooms = limits.after(knapsack.selected()).unwrap();
    let in_use = knapsack
        .usage_after(None)
        .filter(|it| it.used > Amount::ZERO);
    let listed: Vec<_> = in_use.map(|it| (it.name, it.limit, it.used)).collect();
    let usage = |(name, limit)| (Clone::clone(&name), limit, limit - rooms.0[&name]);
    let expected = limits
        .0
        .into_iter()
        .map(usage)
        .filter(|it| it.2 > Amount::ZERO);
    assert_eq!(listed, expected.collect::<Vec<_>>());
}

/// Runs `check` after every write that succeeds.
fn check_every_write(seed: u64, ids: u128, writes: usize, mut check: impl FnMut(&Knapsack)) {
    let last = run(Workload::new(seed, ids), writes, |knapsack| {
        check_feasible(knapsack);
        check(knapsack);
    });
    check_usage(&last);
}

/// Makes writes, checks what any must keep to, and runs `check` after each that succeeds.
pub fn run(mut workload: Workload, writes: usize, mut check: impl FnMut(&Knapsack)) -> Knapsack {
    let (mut knapsack, mut from_diffs) = (workload.knapsack(), BTreeSet::new());
    for _ in 0..writes {
        let (write, before) = (workload.write(&knapsack), knapsack.clone());
        let Ok(receipt) = knapsack.apply(write.clone()) else {
            assert_same(&knapsack, &before);
            continue;
        };
        let diff = &receipt.transition().diff;
        mirror(&mut from_diffs, diff);
        assert_eq!(from_diffs, selected(&knapsack));
        assert!(receipt.changed_anything() || diff.solution == before.summary());
        if let Write::Rebalance(budget) = write {
            assert!(diff.recourse() <= budget);
            assert!(diff.solution.value > before.summary().value || diff.recourse() == 0);
        }
        check(&knapsack);
    }
    knapsack
}

pub fn assert_same(one: &Knapsack, other: &Knapsack) {
    assert_eq!((live(one), selected(one)), (live(other), selected(other)));
    assert_eq!(one.summary(), other.summary());
    assert!(one.limits().eq(other.limits()));
    assert!(one.minimums().eq(other.minimums()) && one.unmet().eq(other.unmet()));
}

#[test]
fn every_write_is_feasible_and_certified_by_a_true_bound() {
    for seed in seeds(60) {
        check_every_write(seed, 9, 40, |knapsack| {
            assert!(knapsack.summary().upper_bound >= best_net(knapsack));
            assert!(knapsack.is_certified());
        });
    }
}

#[test]
fn longer_lists_are_certified_too() {
    for seed in seeds(20) {
        check_every_write(seed, 40, 50, |it| assert!(it.is_certified()));
    }
}

#[test]
fn with_no_work_to_spend_the_answer_is_feasible_and_its_bound_true() {
    let mut uncertified = 0;
    for seed in seeds(40) {
        WORK_LIMIT_IN_TEST.set(Some([0, 40][seed as usize % 2]));
        check_every_write(seed, 9, 30, |knapsack| {
            assert!(knapsack.summary().upper_bound >= best_net(knapsack));
            uncertified += usize::from(!knapsack.is_certified());
        });
    }
    assert!(uncertified > 0, "the limit was meant to run out");
}

#[test]
fn optimize_finds_the_optimum_and_proves_it() {
    for seed in seeds(60) {
        let mut writes = 0;
        check_every_write(seed, 11, 24, |knapsack| {
            writes += 1;
            if writes % 6 == 0 {
                let mut optimal = knapsack.clone();
                let diff = optimal
                    .optimize(|value, bound| assert!(value <= bound))
                    .unwrap();
                let evicted = diff
                    .removed
                    .iter()
                    .map(|id| knapsack.get(id.as_str()).unwrap());
                let paid: Amount = evicted.map(|(item, _)| item.eviction_cost()).sum();
                assert_eq!(diff.solution.value - paid, best_net(knapsack));
                assert_eq!(diff.solution.upper_bound, diff.solution.value);
                check_feasible(&optimal);
            }
        });
    }
}
