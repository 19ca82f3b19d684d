//! History leaves no trace: dry runs, restarts and replicas go on exactly as the original.

use std::collections::BTreeMap;

use super::promises::assert_same;
use super::steadiness::either_dial;
use super::workload::Workload;
use crate::engine::policy::sticky::WORK_LIMIT_IN_TEST;
use crate::engine::tests::workload::seeds;
use crate::{Item, Knapsack, LimitName, LimitRecord, Reason, Receipt};

/// The first twenty seeds have limits alone, and those from 48 on have a cap or preemption.
fn workload(seed: u64) -> Workload {
    match seed % 80 {
        0..20 => Workload::new(seed, 24),
        20..48 => Workload::with_rules(seed, 16),
        _ => Workload::of_any_kind(seed, 16).with_dials(either_dial),
    }
}

/// A knapsack, and the records that a store would hold for it.
#[derive(Clone)]
struct Stored {
    knapsack: Knapsack,
    records: BTreeMap<LimitName, LimitRecord>,
}

/// Takes a twin through `detour` before each write, and checks that it answers as the original.
fn assert_no_trace(seed: u64, mut detour: impl FnMut(&mut Knapsack, &Stored, &mut Workload)) {
    // Every fourth seed runs out of work.
    WORK_LIMIT_IN_TEST.set(Some([1 << 20, 1 << 20, 1 << 20, 60][seed as usize / 4 % 4]));
    let mut workload = workload(seed);
    let knapsack = workload.knapsack();
    let mut records = BTreeMap::new();
    let blank = |name: &LimitName| LimitRecord::new(name.clone(), None, 0);
    for (name, amount) in knapsack.limits() {
        records.entry(name.clone()).or_insert_with_key(blank).amount = Some(amount);
    }
    for (name, amount) in knapsack.minimums() {
        records
            .entry(name.clone())
            .or_insert_with_key(blank)
            .minimum = Some(amount);
    }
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
    for seed in seeds(80) {
        assert_no_trace(seed, |twin, _, workload| {
            let attempt = |_| twin.apply(workload.write(twin)).ok();
            let receipts: Vec<_> = (0..2).filter_map(attempt).collect();
            receipts.into_iter().rev().for_each(|it| twin.undo(it));
        });
    }
}

#[test]
fn a_restored_knapsack_goes_on_as_the_original() {
    for seed in seeds(80) {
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
    for seed in seeds(80) {
        WORK_LIMIT_IN_TEST.set(Some([1 << 20, 60][seed as usize / 4 % 2]));
        let mut workload = workload(seed);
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
