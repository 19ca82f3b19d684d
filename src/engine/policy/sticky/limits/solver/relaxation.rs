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
use super::program::{Program, float, ranked};
use crate::engine::model::wide::approximate;
use crate::engine::policy::sticky::limits::bound;

const SWEEPS_PER_CHECK: usize = 4;
/// The search ends if so many checks in a row have gained next to nothing.
const CHECKS_PER_STALL: usize = 4;
/// The most passes that a write makes over the items in search of prices.
const MOST_SWEEPS: usize = 256;
/// Prices are worth this many even when the work is short.
const FEWEST_SWEEPS: usize = 32;
/// The work of a sweep, as a number of plain passes.
const PASSES_PER_SWEEP: usize = 2;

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
    pub fn within(program: &Program, prices: &[f64], effort: &mut Effort<'_>) -> Self {
        Self::briefly(program, prices, MOST_SWEEPS, effort)
    }

    /// The same, in at most this many sweeps.
    pub fn briefly(
        program: &Program,
        prices: &[f64],
        most_sweeps: usize,
        effort: &mut Effort<'_>,
    ) -> Self {
        let per_sweep = PASSES_PER_SWEEP * program.size();
        let sweeps = (effort.left() / 2 / per_sweep)
            .clamp(FEWEST_SWEEPS, MOST_SWEEPS)
            .min(most_sweeps);
        let slack = |bound: f64| approximate((effort.slack)(bound as u128));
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

    /// Prices that make every row as dear as any other, so that items rank by worth over load.
    pub fn even(program: &Program) -> Self {
        let rows = 0..program.limits.len();
        Self {
            prices: rows.map(|row| 1.0 / program.scale(row)).collect(),
            shares: vec![0.0; program.len()],
            sweeps: 0,
        }
    }

    /// Whether it splits most of what it takes.
    pub fn is_undecided(&self) -> bool {
        let is_split = |share: &&f64| **share < 0.75;
        let split: f64 = self.shares.iter().filter(is_split).sum();
        2.0 * split > self.shares.iter().sum()
    }

    /// An item's [efficiency](bound::efficiency) at these prices.
    pub fn efficiency(&self, program: &Program, item: usize) -> f64 {
        let cost = |&(row, amount): &(usize, i128)| self.prices[row] * float(amount);
        bound::efficiency(program.worth[item], program.uses(item).iter().map(cost))
    }

    /// Two orders in which to take the items, for a set near the relaxed optimum.
    ///
    /// One is by falling share. But of ten items with a share of 0.3 only three belong in the set,
    /// so the other holds back those that their shares do not add up to.
    pub fn orders(&self, program: &Program) -> [Vec<usize>; 2] {
        let by_efficiency = ranked(0..program.len(), |item| self.efficiency(program, item));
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
        [due, by_share]
    }
}
