//! Undo, follow and restore leave a knapsack that goes on exactly as the original does.

#[cfg(feature = "serde")]
mod snapshots;

use super::workload::{Workload, item, live, loaded, mirror, seeds, selected};
use crate::{Diff, Error, Knapsack, Operation, Policy, Settings, Transition, Write};

const BOTH: [Policy; 2] = [Policy::Sticky, Policy::Transport];

fn workload(seed: u64) -> Workload {
    match seed / 2 % 3 {
        0 => Workload::new(seed, 30),
        1 => Workload::new(seed, 30).with_costs(),
        _ => Workload::new(seed, 30).with_costs().with_fill(),
    }
}

/// Takes `twin` through `detour` before each write, and checks that it answers as the original.
fn assert_no_trace(seed: u64, mut detour: impl FnMut(&mut Knapsack, &mut Workload)) {
    let mut workload = workload(seed);
    let mut original = Knapsack::new(workload.settings(BOTH[seed as usize % 2])).unwrap();
    let mut twin = original.clone();
    for _ in 0..50 {
        detour(&mut twin, &mut workload);
        assert_eq!(
            (live(&twin), twin.summary()),
            (live(&original), original.summary())
        );
        let write = workload.write(&original, &BOTH);
        let step = |it: &mut Knapsack| it.apply(write.clone()).map(|it| it.into_transition());
        assert_eq!(step(&mut twin), step(&mut original));
    }
}

#[test]
fn undone_writes_leave_no_trace() {
    for seed in seeds(42) {
        assert_no_trace(seed, |twin, workload| {
            let mut receipts = Vec::new();
            for _ in 0..3 {
                let write = workload.write(twin, &BOTH);
                receipts.extend(twin.apply(write));
            }
            if twin.len().is_multiple_of(8) {
                receipts.extend(twin.apply(Write::Optimize));
            }
            for receipt in receipts.into_iter().rev() {
                twin.undo(receipt);
            }
        });
    }
}

#[test]
fn a_restored_knapsack_goes_on_as_the_original() {
    for seed in seeds(42) {
        assert_no_trace(seed, |twin, _| {
            let items = twin
                .items()
                .map(|(item, why)| (item.clone(), why.is_selected()));
            let bound = twin.summary().upper_bound;
            let (restored, diff) = Knapsack::restore(twin.settings(), items, bound).unwrap();
            assert_eq!(diff.recourse(), 0);
            *twin = restored;
        });
    }
}

#[test]
fn two_knapsacks_that_follow_each_other_stay_equal() {
    for seed in seeds(42) {
        let mut workload = workload(seed);
        let mut leader = Knapsack::new(workload.settings(BOTH[seed as usize % 2])).unwrap();
        let mut follower = leader.clone();
        for _ in 0..80 {
            if let Ok(receipt) = leader.apply(workload.write(&leader, &BOTH)) {
                assert_eq!(
                    follower
                        .follow(receipt.into_transition())
                        .unwrap()
                        .recourse(),
                    0
                );
                assert_eq!(follower.summary(), leader.summary());
                assert_eq!(selected(&follower), selected(&leader));
            }
            std::mem::swap(&mut leader, &mut follower);
        }
    }
}

#[test]
fn a_record_that_chose_differently_comes_out_as_a_diff() {
    let (good, poor) = (item("good", 10, 90), item("poor", 10, 1));
    for policy in BOTH {
        let settings = Settings::new(10.into()).with_policy(policy);
        let stored = [(good.clone(), false), (poor.clone(), true)];
        let (_, restored) = Knapsack::restore(settings, stored, 90.into()).unwrap();

        let mut follower = loaded(settings, [poor.clone()]);
        let mut kept_poor = Diff::default();
        kept_poor.solution.upper_bound = 90.into();
        let step = Transition::new(vec![Operation::Put(good.clone())], settings, kept_poor);
        let followed = follower.follow(step).unwrap();

        assert_eq!(followed, restored);
        assert_eq!(restored.evictions, 1);
        let mut recorded = [poor.id.clone()].into();
        mirror(&mut recorded, &restored);
        assert_eq!(recorded, [good.id.clone()].into());
    }
}

#[test]
fn restore_refuses_an_id_given_twice() {
    for second in [item("a", 1, 1), item("a", 2, 2)] {
        let items = [(item("a", 1, 1), true), (second.clone(), false)];
        let result = Knapsack::restore(Settings::new(9.into()), items, 1.into());
        assert_eq!(result.unwrap_err(), Error::RepeatedId(second.id));
    }
}
