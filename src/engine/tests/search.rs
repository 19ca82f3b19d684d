//! The parts of the exact search, each on its own and against brute force.
//!
//! The programs have amounts from 10⁻¹² to 10¹⁸, near ties, and rows that are degenerate or repeated.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::workload::seeds;
use crate::engine::policy::sticky::solver::search::cuts::separate;
use crate::engine::policy::sticky::solver::search::rows::{Proof, Rows};
use crate::engine::policy::sticky::solver::search::simplex::{Simplex, Status};
use crate::engine::policy::sticky::solver::{Count, Effort, Goal, Program, Rule, Solution};

const ITEMS: usize = 10;

/// The seed picks how numbers are drawn: small, at one huge scale, nearly tied, or each at its own scale.
fn number(seed: u64, rng: &mut ChaCha8Rng) -> i128 {
    let small = rng.random_range(1..=[3, 100][seed as usize / 4 % 2]);
    match seed % 4 {
        0 => small,
        1 => small * 10i128.pow(28),
        2 => small * 10i128.pow(28) - rng.random_range(0..3),
        _ => small * 10i128.pow(rng.random_range(0..=28)),
    }
}

/// Limits, minimums, conflicts and requirements, some of them twice or as an equation.
fn program(seed: u64, rng: &mut ChaCha8Rng) -> Program {
    let mut items = Program::default();
    for _ in 0..ITEMS {
        let worth = number(seed, rng) as u128 * u128::from(rng.random_ratio(5, 6));
        items.push(worth, Count::default(), []);
    }
    let mut rules: Vec<Rule> = Vec::new();
    for _ in 0..rng.random_range(1..9) {
        let (first, second) = (rng.random_range(0..4), rng.random_range(4..ITEMS));
        let mut members = Vec::from_iter((0..ITEMS).map(|item| (item, number(seed, rng))));
        members.retain(|_| rng.random_ratio(2, 3));
        // Some set fills the row exactly, or misses by one unit.
        let filled: i128 = members
            .iter()
            .map(|member| member.1 * rng.random_range(0..2))
            .sum();
        let limit = (members, filled - rng.random_range(0..2).min(filled));
        let turned = |(members, limit): &Rule| {
            (
                members
                    .iter()
                    .map(|&(item, amount)| (item, -amount))
                    .collect(),
                -limit,
            )
        };
        match rng.random_range(0..8) {
            0 => rules.push(turned(&limit)),
            1 => rules.extend([turned(&limit), limit]),
            2 => rules.extend([limit.clone(), limit]),
            3 => rules.push(Program::requirement((first, Some(second)))),
            4 => rules.extend(
                [[first, second], [first, first + 1], [first + 1, 9]]
                    .map(|[a, b]| (vec![(a, 1), (b, 1)], 1)),
            ),
            _ => rules.push(limit),
        }
    }
    items.with_rules(rules)
}

fn programs(count: u64) -> impl Iterator<Item = (u64, Program, ChaCha8Rng)> {
    seeds(count).map(|seed| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        (seed, program(seed, &mut rng), rng)
    })
}

fn all_sets() -> impl Iterator<Item = Vec<usize>> {
    (0..1 << ITEMS).map(|bits| Vec::from_iter((0..ITEMS).filter(|item| bits >> item & 1 == 1)))
}

fn feasible_sets(program: &Program) -> Vec<Vec<usize>> {
    Vec::from_iter(all_sets().filter(|set| program.holds(set)))
}

fn some_fixed(rng: &mut ChaCha8Rng) -> Vec<Option<bool>> {
    Vec::from_iter((0..ITEMS).map(|_| rng.random_ratio(1, 4).then(|| rng.random())))
}

fn agrees(set: &[usize], fixed: &[Option<bool>]) -> bool {
    (0..ITEMS).all(|item| fixed[item].is_none_or(|is_in| is_in == set.contains(&item)))
}

/// By how much shares of the items break a row.
fn excess(rows: &Rows, row: usize, share: impl Fn(usize) -> f64) -> f64 {
    let loads = rows
        .members
        .get(row)
        .iter()
        .map(|&(item, amount)| amount as f64 * share(item));
    loads.sum::<f64>() - rows.limits[row] as f64
}

fn keeps(rows: &Rows, set: &[usize]) -> bool {
    (0..rows.len()).all(|row| excess(rows, row, |item| f64::from(set.contains(&item))) <= 0.0)
}

#[test]
fn the_rows_of_the_relaxation_keep_every_set_and_small_ones_no_other() {
    for (seed, program, _) in programs(100) {
        let rows = Rows::new(&program);
        for set in all_sets() {
            let (holds, is_kept) = (program.holds(&set), keeps(&rows, &set));
            assert!(holds == is_kept || is_kept && seed % 4 > 1, "seed {seed}");
        }
    }
}

#[test]
fn any_prices_prove_a_true_bound_and_fix_only_what_they_may() {
    let odd = [
        0.0,
        -1.0,
        f64::NAN,
        f64::INFINITY,
        f64::MAX,
        f64::MIN_POSITIVE,
    ];
    let mut fixings = 0;
    for (seed, program, mut rng) in programs(200) {
        let (rows, sets, mut proof) = (
            Rows::new(&program),
            feasible_sets(&program),
            Proof::default(),
        );
        let mut simplex = Simplex::new(&program.worth, &rows);
        for _ in 0..6 {
            let fixed = some_fixed(&mut rng);
            simplex.set_bounds(&fixed);
            simplex.solve(f64::NEG_INFINITY, &mut Effort::new(1 << 20));
            let spoil = |price: f64| match rng.random_range(0..8) {
                0 => odd[rng.random_range(0..odd.len())],
                1 => price * 10f64.powi(rng.random_range(-30..30)),
                2 => price * (1.0 + 1e-15),
                _ => price,
            };
            let prices = Vec::from_iter(simplex.prices().into_iter().map(spoil));
            rows.prove(&mut proof, &program.worth, &prices, &fixed);
            for set in sets.iter().filter(|set| agrees(set, &fixed)) {
                let worth = program.worth_of(set);
                assert!(proof.bound() >= Some(worth), "seed {seed}");
                for (item, is_in) in proof
                    .fixings(worth)
                    .filter(|&(item, _)| fixed[item].is_none())
                {
                    assert_eq!(set.contains(&item), is_in, "seed {seed}");
                    fixings += 1;
                }
            }
        }
    }
    assert!(fixings > 1000, "{fixings}");
}

/// Shares that keep the rows, and prices that prove their worth, show each other to be optimal.
#[test]
fn the_simplex_proves_its_answer_from_whatever_bounds_it_had_before() {
    let (mut solved, mut empty) = (0, 0);
    for (seed, program, mut rng) in programs(400).filter(|(seed, ..)| seed % 4 < 2) {
        let (rows, mut proof) = (Rows::new(&program), Proof::default());
        let mut simplex = Simplex::new(&program.worth, &rows);
        for _ in 0..30 {
            let fixed = some_fixed(&mut rng);
            simplex.set_bounds(&fixed);
            let status = simplex.solve(f64::NEG_INFINITY, &mut Effort::new(1 << 20));
            if status == Status::Infeasible {
                rows.prove(&mut proof, &[0; ITEMS], &simplex.ray(), &fixed);
                assert_eq!(proof.bound(), None, "seed {seed}");
                empty += 1;
                continue;
            }
            assert_eq!(status, Status::Optimal);
            let share = |item| simplex.share(item);
            let is_within = |item: usize| {
                (share(item) - fixed[item].map_or(share(item).clamp(0.0, 1.0), f64::from)).abs()
                    < 1e-6
            };
            assert!((0..ITEMS).all(is_within));
            assert!((0..rows.len()).all(|row| excess(&rows, row, share) < 1e-6));
            let worth: f64 = (0..ITEMS)
                .map(|item| program.worth[item] as f64 * share(item))
                .sum();
            rows.prove(&mut proof, &program.worth, &simplex.prices(), &fixed);
            let tolerance = 1e-6 * simplex.objective().abs().max(program.typical_worth());
            assert!(
                proof.bound().unwrap() as f64 <= worth + tolerance,
                "seed {seed}"
            );
            assert!(
                (simplex.objective() - worth).abs() <= tolerance,
                "seed {seed}"
            );
            solved += 1;
        }
    }
    assert!(solved > 1000 && empty > 1000, "{solved} {empty}");
}

#[test]
fn cuts_keep_every_set_and_break_the_shares_that_they_were_made_for() {
    let mut found = 0;
    for (seed, program, mut rng) in programs(200) {
        let (mut rows, sets) = (Rows::new(&program), feasible_sets(&program));
        for _ in 0..3 {
            let shares =
                Vec::from_iter((0..ITEMS).map(|_| rng.random_range(-0.5..1.5f64).clamp(0.0, 1.0)));
            let old = rows.clone();
            separate(&old, &shares, 8, &mut rows, &mut Effort::new(1 << 20));
            assert!(sets.iter().all(|set| keeps(&rows, set)), "seed {seed}");
            found += (old.len()..rows.len())
                .filter(|&cut| excess(&rows, cut, |item| shares[item]) > 0.0)
                .count();
        }
    }
    assert!(found > 300, "{found}");
}

#[test]
fn the_tree_finds_the_optimum_or_proves_that_there_is_no_set() {
    let (mut solved, mut empty) = (0, 0);
    for (seed, program, mut rng) in programs(600) {
        let best = feasible_sets(&program)
            .iter()
            .map(|set| program.worth_of(set))
            .max();
        let wrong_prices =
            Vec::from_iter(program.limits.iter().map(|_| rng.random_range(0.0..1e9)));
        for work in [1 << 24, 0, 300, 3000] {
            let mut solution = Solution::new(&program, &[], u128::MAX);
            solution.improve(
                &program,
                &wrong_prices,
                Goal::OPTIMUM,
                &mut Effort::new(work),
            );
            let standing = solution.standing;
            assert!(
                standing.worth <= best && best <= standing.bound,
                "seed {seed}"
            );
            assert!(standing.worth.is_none() || program.holds(&solution.set()));
            assert!(
                work < 1 << 24 || standing.worth == standing.bound,
                "seed {seed}"
            );
        }
        empty += usize::from(best.is_none());
        solved += usize::from(best.is_some());
    }
    assert!(empty > 50 && solved > 50, "{empty} {solved}");
}

#[test]
fn the_tree_finds_the_best_set_that_is_not_refused() {
    for (seed, program, _) in programs(100) {
        let is_even = |set: &[usize]| set.iter().sum::<usize>().is_multiple_of(2);
        let goal = Goal {
            finish: Some(&|set, _| is_even(set).then(|| set.to_vec())),
            ..Goal::OPTIMUM
        };
        let mut solution = Solution::new(&program, &[], u128::MAX);
        solution.improve(&program, &[], goal, &mut Effort::new(1 << 24));
        let allowed = feasible_sets(&program)
            .into_iter()
            .filter(|set| is_even(set));
        assert_eq!(
            solution.standing.worth,
            allowed.map(|set| program.worth_of(&set)).max(),
            "seed {seed}"
        );
    }
}
