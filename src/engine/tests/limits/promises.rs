//! What holds after every write, and that history leaves no trace.

use std::collections::{BTreeMap, BTreeSet};

use super::workload::{Rooms, Workload, best_net};
use crate::engine::policy::sticky::WORK_LIMIT_IN_TEST;
use crate::engine::tests::workload::{live, mirror, seeds, selected};
use crate::{Amount, Item, Knapsack, LimitRecord, Reason, Receipt, Write};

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
    let mut workload = Workload::new(seed, ids);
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
        check_feasible(&knapsack);
        check(&knapsack);
    }
    check_usage(&knapsack);
}

fn assert_same(one: &Knapsack, other: &Knapsack) {
    assert_eq!((live(one), selected(one)), (live(other), selected(other)));
    assert_eq!(one.summary(), other.summary());
    assert!(one.limits().eq(other.limits()));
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
        WORK_LIMIT_IN_TEST.set([0, 40][seed as usize % 2]);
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

/// A knapsack, and the records that a store would hold for it.
#[derive(Clone)]
struct Stored {
    knapsack: Knapsack,
    records: BTreeMap<crate::LimitName, LimitRecord>,
}

/// Takes a twin through `detour` before each write, and checks that it answers as the original.
fn assert_no_trace(seed: u64, mut detour: impl FnMut(&mut Knapsack, &Stored, &mut Workload)) {
    // Every fourth seed runs out of work.
    WORK_LIMIT_IN_TEST.set([1 << 20, 1 << 20, 1 << 20, 60][seed as usize % 4]);
    let mut workload = Workload::new(seed, 24);
    let knapsack = workload.knapsack();
    let record = |(name, amount): (&_, _)| LimitRecord::new(Clone::clone(name), Some(amount), 0);
    let records = knapsack
        .limits()
        .map(record)
        .map(|it| (it.name.clone(), it))
        .collect();
    let (mut twin, mut original) = (knapsack.clone(), Stored { knapsack, records });
    for _ in 0..40 {
        detour(&mut twin, &original, &mut workload);
        assert_same(&twin, &original.knapsack);
        let write = workload.write(&twin);
        let step = |it: &mut Knapsack| it.apply(write.clone()).map(Receipt::into_transition);
        let taken = step(&mut original.knapsack);
        assert_eq!(step(&mut twin), taken);
        let records = taken.into_iter().flat_map(|step| step.limits);
        original
            .records
            .extend(records.map(|it| (it.name.clone(), it)));
        original.records.retain(|_, it| !it.is_empty());
    }
}

#[test]
fn undone_writes_leave_no_trace() {
    for seed in seeds(20) {
        assert_no_trace(seed, |twin, _, workload| {
            let attempt = |_| twin.apply(workload.write(twin)).ok();
            let receipts: Vec<_> = (0..2).filter_map(attempt).collect();
            receipts.into_iter().rev().for_each(|it| twin.undo(it));
        });
    }
}

#[test]
fn a_restored_knapsack_goes_on_as_the_original() {
    for seed in seeds(20) {
        assert_no_trace(seed, |twin, Stored { knapsack, records }, _| {
            let flagged = |(item, why): (&Item, Reason)| (item.clone(), why.is_selected());
            let (items, records) = (twin.items().map(flagged), records.values().cloned());
            let (settings, bound) = (knapsack.settings(), knapsack.summary().upper_bound);
            // Backwards, so that the slots and the rows are numbered otherwise.
            let items = items.collect::<Vec<_>>().into_iter().rev();
            let restored = Knapsack::restore_with_limits(settings, records, items, bound).unwrap();
            assert_eq!(restored.1.recourse(), 0);
            *twin = restored.0;
        });
    }
}

#[test]
fn a_follower_goes_on_as_its_leader() {
    for seed in seeds(20) {
        WORK_LIMIT_IN_TEST.set([1 << 20, 60][seed as usize % 2]);
        let mut workload = Workload::new(seed, 24);
        let mut leader = workload.knapsack();
        let mut follower = leader.clone();
        for _ in 0..40 {
            let write = workload.write(&leader);
            let step = |it: &mut Knapsack| it.apply(write.clone()).map(Receipt::into_transition);
            let taken = step(&mut leader);
            assert_eq!(step(&mut follower.clone()), taken);
            if let Ok(step) = taken {
                assert_eq!(follower.follow(step).unwrap().recourse(), 0);
            }
            assert_same(&follower, &leader);
        }
    }
}
