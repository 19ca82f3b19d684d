use steadypack::offline::{Algorithm, Coupling, Family, Order, Problem, Resolver, Solver};
use steadypack::{Item, Knapsack, Operation, Policy};

use crate::{amount, awkward, items};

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
        assert_plain_equals_live(
            solver,
            items.iter().cloned().map(Operation::Put).chain(deletes),
        );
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
