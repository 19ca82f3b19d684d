//! How much work the parts do, by count, and the solver against brute force.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Sticky;
use super::draft::{Draft, select_and_mark};
use super::keeper::BudgetKeeper;
use super::solver::{Solver, substitutes};
use crate::engine::index::{Instance, Slot};
use crate::engine::model::{Amount, Item, Settings};
use crate::engine::policy::sticky::certificate::Share;
use crate::engine::policy::sticky::settle;
use crate::engine::policy::sticky::work::Work;
use crate::engine::tests::workload::seeds;

/// Contenders of (weight, value), in units, with none selected.
fn instance(
    capacity: u128,
    items: impl IntoIterator<Item = (u128, u128)>,
) -> (Instance, Vec<Slot>) {
    let mut instance = Instance {
        capacity,
        ..Instance::default()
    };
    let mut slots = Vec::new();
    for (id, (weight, value)) in items.into_iter().enumerate() {
        let [weight, value] = [weight, value].map(Amount::from_units);
        let item = Item::new(id.to_string().parse().unwrap(), weight, value);
        slots.push(instance.items.insert(item));
        instance.items.list_new();
        Sticky::default().enter(&mut instance, slots[id]);
    }
    (instance, slots)
}

/// Sizes up to 1% over 1, 2, 3 or 4 times `unit`.
fn near_equal(rng: &mut ChaCha8Rng, unit: u128) -> u128 {
    let size = unit * rng.random_range(1..=4);
    size + rng.random_range(0..=size / 100)
}

fn optimum(capacity: u128, items: &[(u128, u128)]) -> u128 {
    let mut best = vec![0; capacity as usize + 1];
    for &(weight, value) in items {
        for room in (weight as usize..best.len()).rev() {
            best[room] = best[room].max(best[room - weight as usize] + value);
        }
    }
    best[capacity as usize]
}

/// Solves, and selects the solver's set.
fn solve(instance: &mut Instance, gap: Amount, enough: Option<u128>) -> (Solver, u128) {
    let solver = Solver::run(instance, u128::MAX, gap, enough);
    let target = solver.target(instance);
    let mut draft = Draft::new(instance);
    draft.walk(&target, |_| false);
    assert!(draft.room().is_some());
    let value = draft.value();
    draft.rewind(0);
    (solver, value)
}

#[test]
fn shedding_touches_only_what_it_drops() {
    let light = std::iter::repeat_n((1, 1), 5000);
    let items = [(10_000, 90_000), (10_000, 20_000)]
        .into_iter()
        .chain(light);
    let (mut instance, slots) = instance(25_000, items);
    Draft::new(&mut instance).fill(u128::MAX);
    instance.capacity = 19_000;
    let mut draft = Draft::new(&mut instance);
    draft.shed();
    assert_eq!(draft.flips(), [slots[1]]);
}

#[test]
fn the_solver_brackets_the_optimum_whatever_is_enough() {
    for seed in seeds(60) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let item = |_| {
            let (size, any) = (near_equal(rng, 200), rng.random_range(1..800));
            let kinds = [
                (size, size * 1000),
                (size, size * 1000 + any),
                (any, (any + 80) * 1000),
                (any + 80, any * 1000),
                (size, any.div_ceil(200) * 100_000 + any),
            ];
            kinds[seed as usize % 5]
        };
        let items: Vec<_> = (0..60).map(item).collect();
        let capacity = rng.random_range(900..2500);
        let best = optimum(capacity, &items);
        let (mut instance, _) = instance(capacity, items);
        let gap = Share::GAP.of(["0.001", "0.01", "0.05", "0.5"][seed as usize % 4]
            .parse()
            .unwrap());
        let near = |value, gap, bound| Amount::from_units(value).is_within(gap, bound);
        for enough in [
            None,
            Some(0),
            Some(best - 1),
            Some(best),
            Some(best * 101 / 100),
        ] {
            let (solver, value) = solve(&mut instance, gap, enough);
            assert!(value <= best && best <= solver.bound(), "seed {seed}");
            let bound = Amount::from_units(solver.bound());
            let is_beaten = enough.is_some_and(|enough| value > enough);
            assert!(
                near(value, gap, bound)
                    || Some(solver.bound()) <= enough
                    || (is_beaten && near(value, gap + gap + gap + gap, bound)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn near_equal_sizes_take_a_few_visits_an_item_at_any_count() {
    // The first search has a budget of its own, which would hide the visits.
    crate::engine::index::Sizes::Small.apply();
    for count in [1000, 8000] {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let sizes = (0..count).map(|_| near_equal(rng, 1_000_000));
        let (mut instance, _) = instance(11_950_000, sizes.map(|size| (size, size)));
        let (solver, _) = solve(&mut instance, Share::GAP.of("0.05".parse().unwrap()), None);
        assert!(solver.bound() < 11_200_000);
        assert!(solver.work() < 20_000 + 3 * count, "{}", solver.work());
    }
}

#[test]
fn substitutes_bound_what_a_newcomer_adds() {
    let mut proven = 0;
    for seed in seeds(200) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let item = |_| (rng.random_range(20..26), rng.random_range(100..110));
        let items: Vec<_> = (0..8).map(item).collect();
        let (capacity, slack) = (rng.random_range(30..120), rng.random_range(0..10));
        let (instance, slots) = instance(capacity, items.clone());
        if let Some(rise) = substitutes::rise(&instance, slots[0], slack) {
            assert!(rise <= slack);
            assert!(optimum(capacity, &items) <= optimum(capacity, &items[1..]) + rise);
            proven += 1;
        }
    }
    assert!(proven > 50, "{proven}");
}

#[test]
fn many_arrivals_are_admitted_as_they_would_be_one_by_one() {
    for seed in seeds(200) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let capacity = rng.random_range(40..900);
        let item = |_| (rng.random_range(1..40), rng.random_range(1..40));
        let (mut instance, slots) = instance(capacity, Vec::from_iter((0..40).map(item)));
        let mut sticky = Sticky::default();
        for slot in slots {
            match rng.random_range(0..8) {
                0 => select_and_mark(&mut instance, slot, true),
                1 => {}
                _ => sticky.arrivals.push(slot),
            }
        }
        let settings = Settings::new(Amount::from_units(capacity)).with_fill(seed % 2 == 0);

        let (mut singly, mut its_sticky) = (instance.clone(), sticky.clone());
        let mut round = BudgetKeeper::new(
            &mut its_sticky,
            &singly,
            Work {
                changed: 1,
                spent: 0,
            },
        );
        let bound = settle(&mut round, &mut singly, &settings);

        assert_eq!(sticky.settle(&mut instance, &settings, 1), bound, "{seed}");
        let (selected, _) = instance.selection.publish(&instance.items);
        let (expected, _) = singly.selection.publish(&singly.items);
        assert_eq!(BTreeSet::from_iter(selected), BTreeSet::from_iter(expected));
        assert_eq!(instance.tree.total(), singly.tree.total(), "{seed}");
    }
}
