//! An excluded item is listed and never selected.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::sticky;
use crate::engine::tests::workload::{Workload, item, live, loaded, seeds, selected};
use crate::{Error, Item, ItemId, ItemPatch, Knapsack, Policy, Reason};

fn id(text: impl ToString) -> ItemId {
    text.to_string().parse().unwrap()
}

fn excluding(excluded: bool) -> ItemPatch {
    ItemPatch {
        excluded: Some(excluded),
        ..ItemPatch::default()
    }
}

#[test]
fn under_transport_it_is_as_if_it_were_not_there() {
    for seed in seeds(14) {
        let mut workload = Workload::new(seed, 20).with_fill();
        let settings = workload.settings(Policy::Transport);
        let mut knapsack = Knapsack::new(settings).unwrap();
        for _ in 0..40 {
            let item = workload.item().with_pinned(false);
            knapsack
                .put(item.with_excluded(workload.rng.random_ratio(1, 3)))
                .unwrap();
            let others = live(&knapsack).into_iter().filter(|item| !item.excluded);
            assert_eq!(selected(&knapsack), selected(&loaded(settings, others)));
        }
    }
}

#[test]
fn it_is_evicted_and_comes_back_with_or_without_rules() {
    for requires in [vec![], vec![id("a")]] {
        let other = item("b", 1, 0).with_requires(requires);
        let costly = item("a", 1, 9).with_eviction_cost(99.into());
        let mut knapsack = sticky(10, [costly, item("free", 0, 9), other]);
        for name in ["a", "free"] {
            assert_eq!(
                knapsack.patch(name, excluding(true)).unwrap().evicted,
                [name]
            );
            assert_eq!(knapsack.get(name).unwrap().1, Reason::Excluded);
            assert_eq!(knapsack.optimize(|_, _| {}).unwrap().recourse(), 0);
            assert_eq!(
                knapsack.patch(name, excluding(false)).unwrap().added,
                [name]
            );
        }
    }
}

#[test]
fn no_pin_can_be_or_require_one() {
    let school = item("school", 1, 1).with_requires([id("road")]);
    let road = item("road", 1, 1).with_requires([id("bridge")]);
    let mut knapsack = sticky(10, [school.clone(), road, item("bridge", 1, 1)]);
    assert_eq!(
        knapsack.put(school.clone().with_pinned(true).with_excluded(true)),
        Err(Error::PinnedAndExcluded(id("school")))
    );
    let refusal = Err(Error::PinRequiresExcluded(id("bridge")));
    knapsack.put(school.clone().with_pinned(true)).unwrap();
    assert_eq!(knapsack.patch("bridge", excluding(true)), refusal);

    knapsack.put(school.clone()).unwrap();
    assert_eq!(
        knapsack.patch("bridge", excluding(true)).unwrap().evictions,
        3
    );
    assert_eq!(knapsack.put(school.with_pinned(true)), refusal);
}

/// Whether an item requires, directly or not, one that is excluded or not live.
fn is_blocked(knapsack: &Knapsack, item: &Item) -> bool {
    let mut reached = item.requires().to_vec();
    let mut next = 0;
    while let Some(id) = reached.get(next) {
        let Some((required, _)) = knapsack.get(id.as_str()).filter(|(item, _)| !item.excluded)
        else {
            return true;
        };
        for id in required.requires() {
            if !reached.contains(id) {
                reached.push(id.clone());
            }
        }
        next += 1;
    }
    false
}

#[test]
fn it_blocks_just_the_items_that_require_it() {
    for seed in seeds(20) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut knapsack = sticky(100, []);
        for _ in 0..80 {
            let count = rng.random_range(0..3);
            let requires = Vec::from_iter((0..count).map(|_| id(rng.random_range(0..7))));
            let new = item(rng.random_range(0..7), 1, 1).with_requires(requires);
            knapsack
                .put(new.with_excluded(rng.random_ratio(1, 6)))
                .unwrap();
            for (item, reason) in knapsack.items() {
                let expected = if item.excluded {
                    Reason::Excluded
                } else if is_blocked(&knapsack, item) {
                    Reason::MissingRequirement
                } else {
                    Reason::Selected
                };
                assert_eq!(reason, expected, "{item:?}");
            }
        }
    }
}
