use std::collections::BTreeSet;

use steadypack::offline::{Algorithm, Coupling, Family, Order, Problem, Resolver, Solver};
use steadypack::{Amount, Item, Knapsack, Operation, Policy};

use crate::{amount, awkward, brute_force, items};

fn assert_plain_equals_live(solver: Solver, operations: impl IntoIterator<Item = Operation>) {
    let mut live = Knapsack::new(solver.settings(Policy::Transport)).unwrap();
    let mut plain = Resolver::coupled(solver, Coupling::Shared).unwrap();
    for operation in operations {
        let expected = live.batch([operation.clone()]).unwrap();
        assert_eq!(plain.batch([operation]).unwrap(), expected, "{solver:?}");
    }
}

#[test]
fn with_shared_draws_the_plain_table_gives_the_live_diffs() {
    for seed in 0..120 {
        let (items, capacity) = awkward(seed, 19);
        let epsilon = amount(["0.02", "0.05", "0.2", "0.5"][seed as usize / 20 % 4]);
        let solver = Solver::new(Algorithm::Transport, capacity)
            .with_seed(seed)
            .with_epsilon(epsilon);
        let deletes = items.iter().map(|item| Operation::Delete(item.id.clone()));
        let operations = items.iter().cloned().map(Operation::Put).chain(deletes);
        assert_plain_equals_live(solver, operations.clone());
        assert_plain_equals_live(solver.with_fill(true), operations);
    }
    for (seed, family) in (0..).zip([Family::Uncorrelated, Family::Strong, Family::SubsetSum]) {
        let problem = Problem::random(family, 60, 1000, seed).unwrap();
        let solver = Solver::new(Algorithm::Transport, 5000.into())
            .with_seed(seed)
            .with_epsilon(amount("0.1"));
        assert_plain_equals_live(solver, problem.stream(Order::Arrive, seed).1);
    }
}

#[test]
fn a_long_list_of_light_items_is_solved_as_a_live_knapsack_has_it() {
    for (seed, family) in (0..).zip([Family::Uncorrelated, Family::Strong, Family::SubsetSum]) {
        let Problem {
            mut items,
            capacity,
            ..
        } = Problem::random(family, 5000, 50, seed).unwrap();
        // A few are worth enough to be large, and one is pinned.
        items
            .iter_mut()
            .take(4 * seed as usize)
            .for_each(|it| it.value += 9000.into());
        items[20].pinned = true;
        let solver = Solver::new(Algorithm::Transport, capacity)
            .with_seed(seed)
            .with_fill(seed == 1);
        let mut live = Knapsack::new(solver.settings(Policy::Transport)).unwrap();
        live.batch(items.iter().cloned().map(Operation::Put))
            .unwrap();
        let solution = solver.solve(&items).unwrap();
        assert_eq!(
            (solution.selected, solution.summary),
            (live.selected(), live.summary())
        );
    }
}

#[test]
fn with_fill_no_algorithm_leaves_out_an_item_that_fits() {
    for seed in 0..60 {
        let (items, capacity) = awkward(seed, 12);
        for &algorithm in Algorithm::ALL.iter().filter(|&&it| it != Algorithm::Simple) {
            for fill in [false, true] {
                let solver = Solver::new(algorithm, capacity).with_epsilon(amount("0.4"));
                let solution = solver
                    .with_seed(seed)
                    .with_fill(fill)
                    .solve(&items)
                    .unwrap();
                let room = capacity - solution.summary.weight;
                let is_left =
                    |item: &&Item| !solution.selected.contains(item) && item.value > amount("0");
                let fits = items.iter().filter(is_left).any(|item| item.weight <= room);
                assert_eq!(fits, solution.held_back.is_some(), "{algorithm} {seed}");
                assert!(!(fill && fits), "{algorithm} {seed}");
            }
        }
    }
}

#[test]
fn couplings_differ_in_recourse_and_not_in_value() {
    let problem = Problem::random(Family::Strong, 60, 1000, 0).unwrap();
    let (_, operations) = problem.stream(Order::Arrive, 0);
    let [shared, maximal, independent] =
        [Coupling::Shared, Coupling::Maximal, Coupling::Independent].map(|coupling| {
            let (mut recourse, mut value) = (0.0, 0.0);
            for seed in 0..12 {
                let solver =
                    Solver::new(Algorithm::Transport, 5000.into()).with_epsilon(amount("0.3"));
                let mut resolver = Resolver::coupled(solver.with_seed(seed), coupling).unwrap();
                for operation in &operations {
                    let diff = resolver.batch([operation.clone()]).unwrap();
                    recourse += diff.recourse() as f64;
                    value += diff.solution.value.to_f64();
                }
            }
            (recourse, value)
        });
    assert!(
        independent.0 > 1.3 * shared.0.max(maximal.0),
        "{shared:?} {maximal:?} {independent:?}"
    );
    assert!(
        [maximal, independent]
            .iter()
            .all(|other| (other.1 / shared.1 - 1.0).abs() < 0.02)
    );
}

#[test]
fn with_a_bonus_each_selection_is_the_optimum_of_the_raised_values() {
    for seed in 0..120 {
        let (items, capacity) = awkward(seed, 10);
        let bonus = items.first().map_or(Amount::ZERO, |item| item.value);
        let solver = Solver::new(Algorithm::Greedy, capacity);
        let mut rival = Resolver::with_bonus(solver, bonus).unwrap();
        let mut selected = BTreeSet::new();
        for count in 1..=items.len() {
            let live = &items[..count];
            let mut raised = live.to_vec();
            for item in &mut raised {
                if selected.contains(&item.id) {
                    item.value += bonus;
                }
            }
            let newest = Operation::Put(items[count - 1].clone());
            let diff = rival.batch([newest]).unwrap();
            selected.retain(|id| !diff.removed.contains(id));
            selected.extend(diff.added);
            let value_in = |items: &[Item]| -> Amount {
                let held = items.iter().filter(|item| selected.contains(&item.id));
                held.map(|item| item.value).sum()
            };
            assert_eq!(Some(value_in(&raised)), brute_force(&raised, capacity));
            assert_eq!(diff.solution.value, value_in(live));
            assert!(Some(diff.solution.upper_bound) >= brute_force(live, capacity));
        }
    }
}

#[test]
fn a_resolver_counts_evictions_and_survives_a_refused_batch() {
    let [a, b, c] = <[Item; 3]>::try_from(items(&[(6, 6), (5, 5), (5, 5)])).unwrap();
    let mut exact = Resolver::new(Solver::new(Algorithm::Exact, 10.into())).unwrap();
    exact
        .batch([a.clone(), b.clone()].map(Operation::Put))
        .unwrap();

    let overfull = [a.with_pinned(true), c.clone().with_pinned(true)].map(Operation::Put);
    assert!(exact.batch(overfull).is_err());
    assert!(
        exact
            .batch([b.id.clone(), c.id.clone()].map(Operation::Delete))
            .is_err()
    );

    let diff = exact.batch([Operation::Put(c)]).unwrap();
    assert_eq!((diff.recourse(), diff.evictions), (3, 1));
    let diff = exact.batch([Operation::Delete(b.id)]).unwrap();
    assert_eq!((diff.recourse(), diff.evictions), (3, 1));
}
