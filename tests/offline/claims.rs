use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use steadypack::offline::{
    Algorithm, Estimate, Family, Problem, Sampling, Solver, sensitivity_lower_bound,
};
use steadypack::{Item, ItemId};

use crate::{amount, awkward};

fn sampling(seeds: usize, deletions: usize) -> Sampling {
    Sampling::new(
        NonZeroUsize::new(seeds).unwrap(),
        NonZeroUsize::new(deletions).unwrap(),
    )
}

fn measure(algorithm: Algorithm, epsilon: &str, problem: &Problem, sampling: Sampling) -> Estimate {
    let solver = Solver::new(algorithm, problem.capacity).with_epsilon(amount(epsilon));
    solver.sensitivity(&problem.items, sampling, || {}).unwrap()
}

#[test]
fn sensitivity_is_the_mean_distance_between_fresh_solves() {
    for algorithm in [Algorithm::Transport, Algorithm::Fpras, Algorithm::Exact] {
        for instance in 6..11 {
            let (items, capacity) = awkward(instance, 10);
            let ids = |seed, items: &[Item]| -> BTreeSet<ItemId> {
                let solution = Solver::new(algorithm, capacity)
                    .with_seed(seed)
                    .solve(items);
                solution
                    .unwrap()
                    .selected
                    .iter()
                    .map(|item| item.id.clone())
                    .collect()
            };
            let mut total = 0;
            for (seed, gone) in
                (0..3).flat_map(|seed| (0..items.len()).map(move |gone| (seed, gone)))
            {
                let rest = [&items[..gone], &items[gone + 1..]].concat();
                total += (&ids(seed, &items) ^ &ids(seed, &rest)).len();
            }
            let estimate =
                Solver::new(algorithm, capacity).sensitivity(&items, sampling(3, 10), || {});
            let expected = total as f64 / (3 * items.len()) as f64;
            assert!(
                (estimate.unwrap().mean - expected).abs() < 1e-9,
                "{algorithm} on {instance}"
            );
        }
    }
}

#[test]
fn on_the_cliff_exact_and_greedy_grow_with_n_and_the_paper_does_not() {
    for count in [40, 400] {
        let cliff = Problem::cliff(count).unwrap();
        for algorithm in [Algorithm::Exact, Algorithm::Greedy] {
            let estimate = measure(algorithm, "0.5", &cliff, sampling(1, count));
            // Proposition 1: (k + 1)/2.
            assert_eq!(
                (estimate.mean, estimate.margin),
                ((count / 2 + 1) as f64 / 2.0, Some(0.0))
            );
        }
        let paper = measure(Algorithm::ModifiedGreedy, "0.5", &cliff, sampling(400, 4));
        assert!(
            paper.mean
                <= Algorithm::ModifiedGreedy
                    .sensitivity_bound(amount("0.5"))
                    .unwrap()
        );
    }
}

#[test]
fn the_interval_of_a_sample_usually_covers_the_truth() {
    let cliff = Problem::cliff(100).unwrap();
    let covers = |&seed: &u64| {
        let solver = Solver::new(Algorithm::Greedy, cliff.capacity).with_seed(seed);
        let estimate = solver
            .sensitivity(&cliff.items, sampling(1, 30), || {})
            .unwrap();
        (estimate.mean - 25.5).abs() <= estimate.margin.unwrap()
    };
    let covered = (0..100).filter(covers).count();
    assert!((88..100).contains(&covered), "{covered} of 100");
}

#[test]
fn algorithm_4_stays_under_its_bound() {
    for seed in 0..6 {
        let mut problem = Problem::random(Family::SubsetSum, 40, 100, seed).unwrap();
        problem.capacity = 301.into();
        for (epsilon, bound) in [("0.5", 4.0), ("0.2", 7.0), ("0.1", 12.0)] {
            let mean = measure(Algorithm::Simple, epsilon, &problem, sampling(1, 40)).mean;
            assert!(mean > 0.0 && mean <= bound, "{mean} at {epsilon}");
        }
    }
}

#[test]
fn no_algorithm_gets_under_the_lower_bound() {
    let problem = Problem::lower_bound(amount("0.02")).unwrap();
    let bound = sensitivity_lower_bound(amount("0.02")).unwrap();
    assert_eq!((problem.items.len(), bound), (11, 30.0 / 88.0));
    // Without one of the 6, the other 5 go too and 5 come.
    assert_eq!(
        measure(Algorithm::Exact, "0.02", &problem, sampling(1, 11)).mean,
        6.0
    );
    for algorithm in [Algorithm::Transport, Algorithm::Stable, Algorithm::Fpras] {
        assert!(measure(algorithm, "0.02", &problem, sampling(5, 11)).mean >= bound);
    }
}
