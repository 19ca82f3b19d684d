use steadypack::offline::{Algorithm, Error, Family, Problem, Solver};
use steadypack::{Amount, Item, Knapsack, Operation, Settings};

use crate::{amount, awkward, brute_force, items};

fn ids(solver: Solver, items: &[Item]) -> String {
    let selected = solver.solve(items).unwrap().selected;
    selected.iter().map(|item| item.id.as_str()).collect()
}

#[test]
fn every_algorithm_is_feasible_honours_roles_and_bounds_the_optimum() {
    for seed in 0..220 {
        let (mut items, capacity) = awkward(seed, 10);
        for &algorithm in Algorithm::ALL
            .iter()
            .filter(|&&it| it != Algorithm::Simple)
            .chain(&[Algorithm::Simple])
        {
            if algorithm == Algorithm::Simple {
                items.iter_mut().for_each(|item| item.value = item.weight);
            }
            let optimum = brute_force(&items, capacity).unwrap();
            let solver = Solver::new(algorithm, capacity).with_seed(seed);
            let solution = solver.solve(&items).unwrap();
            let (summary, context) = (solution.summary, format!("{algorithm}, seed {seed}"));
            assert!(
                summary.weight <= capacity && summary.value <= optimum,
                "{context}"
            );
            assert!(summary.upper_bound >= optimum, "{context}");
            assert!(
                summary.upper_bound.units() * 95 <= optimum.units() * 100,
                "{context}"
            );
            for item in &items {
                let is_selected = solution.selected.contains(&item);
                if item.pinned || item.value == Amount::ZERO || item.weight == Amount::ZERO {
                    assert_eq!(
                        is_selected,
                        item.pinned || item.value > Amount::ZERO,
                        "{context}"
                    );
                }
            }
            if matches!(algorithm, Algorithm::Simple | Algorithm::Sticky) {
                assert!(
                    summary.value.units() * 100 >= optimum.units() * 95,
                    "{context}"
                );
            }
            let reversed: Vec<Item> = items.iter().rev().cloned().collect();
            assert_eq!(
                solver.solve(&reversed).unwrap().selected,
                solution.selected,
                "{context}"
            );
        }
    }
}

#[test]
fn exact_equals_brute_force() {
    for seed in 0..1500 {
        let (items, capacity) = awkward(seed, 13);
        let summary = Solver::new(Algorithm::Exact, capacity)
            .solve(&items)
            .unwrap()
            .summary;
        assert_eq!(
            Some(summary.value),
            brute_force(&items, capacity),
            "seed {seed}"
        );
        assert_eq!(summary.upper_bound, summary.value);
    }
}

#[test]
fn exact_equals_the_textbook_table_on_every_family() {
    use Family::*;
    for (seed, family) in (0..18).zip(
        [
            Uncorrelated,
            Weak,
            Strong,
            InverseStrong,
            AlmostStrong,
            SubsetSum,
        ]
        .into_iter()
        .cycle(),
    ) {
        let problem = Problem::random(family, 80, 500, seed).unwrap();
        let whole = |amount: Amount| (amount.units() / Amount::ONE.units()) as usize;
        let mut best = vec![0; whole(problem.capacity) + 1];
        for (weight, value) in problem
            .items
            .iter()
            .map(|it| (whole(it.weight), whole(it.value)))
        {
            for room in (weight..best.len()).rev() {
                best[room] = best[room].max(best[room - weight] + value);
            }
        }
        let solution = Solver::new(Algorithm::Exact, problem.capacity)
            .solve(&problem.items)
            .unwrap();
        assert_eq!(
            Some(&whole(solution.summary.value)),
            best.last(),
            "{family:?}"
        );
    }
}

#[test]
fn the_random_algorithms_keep_their_promise_on_average() {
    for instance in 0..24 {
        let (items, capacity) = awkward(100 + instance, 11);
        let optimum = brute_force(&items, capacity).unwrap().to_f64();
        let most = items
            .iter()
            .map(|item| item.value)
            .max()
            .unwrap_or_default()
            .to_f64();
        for (algorithm, allowance) in [
            (Algorithm::Stable, 0.0),
            (Algorithm::Fpras, 0.0),
            (Algorithm::ModifiedGreedy, most),
        ] {
            let solver = Solver::new(algorithm, capacity).with_epsilon(amount("0.2"));
            let value = |seed| {
                solver
                    .with_seed(seed)
                    .solve(&items)
                    .unwrap()
                    .summary
                    .value
                    .to_f64()
            };
            let mean = (0..20).map(value).sum::<f64>() / 20.0;
            assert!(
                mean >= 0.8 * optimum - allowance,
                "{algorithm} on {instance}"
            );
        }
    }
}

#[test]
fn transport_is_what_a_live_knapsack_publishes() {
    let problem = Problem::random(Family::Weak, 60, 1000, 1).unwrap();
    let mut live = Knapsack::new(Settings::new(problem.capacity).with_seed(9)).unwrap();
    for item in problem.items.iter().rev() {
        live.batch([Operation::Put(item.clone())]).unwrap();
    }
    let solver = Solver::new(Algorithm::Transport, problem.capacity).with_seed(9);
    let solution = solver.solve(&problem.items).unwrap();
    assert_eq!(
        (solution.selected, solution.summary),
        (live.selected(), live.summary())
    );
}

#[test]
fn each_listing_gives_the_answer_worked_out_by_hand() {
    let solver = |algorithm| Solver::new(algorithm, 100.into());
    // By efficiency: a, b, c. Greedy skips b; Algorithm 1 stops at it.
    let three = items(&[(50, 100), (60, 90), (10, 10)]);
    assert_eq!(ids(solver(Algorithm::Greedy), &three), "ac");
    assert_eq!(ids(solver(Algorithm::ModifiedGreedy), &three), "a");
    // Of equal sets, the first by id.
    let copies = items(&[(50, 7); 4]);
    assert_eq!(ids(solver(Algorithm::Stable), &copies), "ab");
    assert_eq!(ids(solver(Algorithm::Fpras), &copies), "ab");
    // R = {b, c} leaves 5, which takes the two lightest of the items under ε.
    let simple = items(&[(60, 120), (50, 100), (45, 90), (4, 8), (2, 4), (1, 2)]);
    assert_eq!(ids(solver(Algorithm::Simple), &simple), "bcef");
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_cause() {
    let refusal = |solver: Solver, items: &[Item]| solver.solve(items).unwrap_err();
    let mut two = items(&[(2, 2), (3, 4)]);
    let solver = Solver::new(Algorithm::Simple, 4.into());
    assert!(
        refusal(solver, &two)
            .to_string()
            .contains("\"b\" is worth more per weight than \"a\"")
    );
    assert_eq!(
        refusal(solver.with_epsilon(Amount::ZERO), &two).to_string(),
        "epsilon 0 is out of range: simple takes 0.001 to 0.5"
    );
    two.iter_mut().for_each(|item| item.pinned = true);
    assert!(matches!(
        refusal(solver, &two),
        Error::Engine(steadypack::Error::PinsExceedCapacity { .. })
    ));
    two[1].id = two[0].id.clone();
    assert!(matches!(
        refusal(solver, &two),
        Error::Engine(steadypack::Error::RepeatedId(_))
    ));

    let hard = Problem::random(Family::SubsetSum, 40, u32::MAX, 0).unwrap();
    for algorithm in [
        Algorithm::Exact,
        Algorithm::Stable,
        Algorithm::Fpras,
        Algorithm::Simple,
    ] {
        let solver = Solver::new(algorithm, hard.capacity).with_work_limit(1000);
        assert_eq!(refusal(solver, &hard.items), Error::WorkLimit(1000));
    }
}
