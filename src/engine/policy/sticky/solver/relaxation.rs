//! The prices that prove the lowest bound: the duals of the program in which items may be split.
//!
//! One row at a time, the price moves until the items that are worth their cost just fill the row.
//! With 10 cores and jobs of (6 cores, value 30) and (5 cores, value 15), that is a price of 3.
//!
//! On its own this stalls where rows share items. So an item's share does not jump from 0 to 1 as
//! its margin turns positive, but slides from where the last sweep left it:
//!
//! ```text
//! share = clamp(last share + STIFFNESS · margin / worth, 0, 1).
//! ```
//!
//! That is the method of multipliers, with one sweep of coordinate descent for each step. A sweep
//! reads each use once, so 10⁵ groups cost no more than their items do.

use super::descent::Descent;
use super::effort::Effort;
use super::program::{Program, ranked};
use super::tuning::{
    CHECKS_PER_STALL, FEWEST_SWEEPS, MOST_SWEEPS, PASSES_PER_SWEEP, SWEEPS_PER_CHECK,
};
use crate::engine::model::wide::approximate;

#[derive(Clone)]
pub struct Relaxation {
    pub prices: Vec<f64>,
    /// How much of each item the relaxed optimum takes, roughly.
    pub shares: Vec<f64>,
    /// How many sweeps it took.
    pub sweeps: usize,
}

impl Relaxation {
    /// Improves on `prices` as far as the slack calls for, with at most half of the work that is left.
    pub fn within(
        program: &Program,
        prices: &[f64],
        slack: &dyn Fn(u128) -> u128,
        effort: &mut Effort<'_>,
    ) -> Self {
        let per_sweep = PASSES_PER_SWEEP * program.size();
        let sweeps = (effort.left() / 2 / per_sweep).clamp(FEWEST_SWEEPS, MOST_SWEEPS);
        let slack = |bound: f64| approximate(slack(bound as u128));
        let tolerance = |bound: f64| (slack(bound) / 4.0).max(1e-9 * bound);
        let relaxation = Self::solve(program, prices, sweeps, tolerance);
        effort.spend((relaxation.sweeps + SWEEPS_PER_CHECK) * per_sweep);
        relaxation
    }

    /// Improves on `prices`, until their bound is within its `tolerance` of the lowest, or stalls.
    pub fn solve(
        program: &Program,
        prices: &[f64],
        most_sweeps: usize,
        tolerance: impl Fn(f64) -> f64,
    ) -> Self {
        let mut descent = Descent::new(program, prices);
        let (mut lowest, mut best_charges) = (descent.bound(), descent.charges.clone());
        let (mut reached, mut sweeps) = (0.0, 0);
        let mut history = Vec::new();
        while sweeps + SWEEPS_PER_CHECK <= most_sweeps {
            let start = descent.charges.clone();
            for _ in 0..SWEEPS_PER_CHECK {
                descent.sweep();
            }
            sweeps += SWEEPS_PER_CHECK;
            let bound = descent.leap(&start);
            if bound < lowest {
                lowest = bound;
                best_charges.clone_from(&descent.charges);
            }
            reached = descent.reached_worth().max(reached);
            history.push(lowest);
            let earlier = history.iter().nth_back(CHECKS_PER_STALL);
            let has_stalled =
                earlier.is_some_and(|earlier| earlier - lowest < tolerance(lowest) / 4.0);
            if lowest - reached <= tolerance(lowest) || has_stalled {
                break;
            }
        }
        descent.move_to(&best_charges);
        descent.balance();
        Self {
            prices: descent.prices(),
            shares: descent.shares,
            sweeps,
        }
    }

    /// Orders in which to take the items, for a set near the relaxed optimum.
    ///
    /// One is by falling share. But of ten items with a share of 0.3 only three belong in the set,
    /// so another holds back those that their shares do not add up to. Among dense conflicts the
    /// relaxation takes half of everything and says nothing, so a third goes by worth over load.
    pub fn orders(&self, program: &Program) -> Vec<Vec<usize>> {
        let by_efficiency = ranked(0..program.len(), |item| {
            program.efficiency(item, &self.prices)
        });
        let by_share = ranked(by_efficiency.into_iter(), |item| self.shares[item]);
        let (mut due, mut held_back, mut total) = (Vec::new(), Vec::new(), 0.5);
        for &item in &by_share {
            total = f64::fract(total) + self.shares[item];
            if total >= 1.0 {
                due.push(item);
            } else {
                held_back.push(item);
            }
        }
        due.extend(held_back);
        let mut orders = vec![due, by_share];
        let split: f64 = self.shares.iter().filter(|&&share| share < 0.75).sum();
        if 2.0 * split > self.shares.iter().sum() {
            let even = Vec::from_iter((0..self.prices.len()).map(|row| 1.0 / program.scale(row)));
            orders.push(ranked(0..program.len(), |item| {
                program.efficiency(item, &even)
            }));
        }
        orders
    }
}
