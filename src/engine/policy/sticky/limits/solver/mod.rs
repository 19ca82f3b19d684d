//! Solves a packing program from scratch, as far as it is asked to and its work allows.
//!
//! Each stage costs more than the one before, and is reached only if that one was not enough:
//! prices and the set that they suggest ([`relaxation`]), the same with small groups solved whole
//! ([`groups`]), and an ever wider [`search`]. A search that is slow to find a good set gets one
//! from a [`mod@dive`]. Nothing here depends on a clock or on history.

mod dive;
mod front;
mod groups;
mod program;
mod relaxation;
mod search;
mod trade;

pub(super) use program::Program;
pub(super) use relaxation::Relaxation;
pub(super) use trade::{Aim, Trades};

use self::dive::dive;
use self::groups::Menu;
use self::search::{ROUNDING, Search};
use crate::engine::model::wide::approximate;

/// The most passes that the search for prices makes over the items.
const MOST_SWEEPS: usize = 256;
/// A dive with fewer than this in each round is no better than one rounding.
const FEWEST_SWEEPS: usize = 16;
/// Its rounds shrink, so together they cost about this many whole pricings.
const PRICINGS_PER_DIVE: usize = 4;
const FIRST_WIDTH: usize = 16;
const OPTIONS_PER_WIDTH: usize = 16;
/// A search holds about this many amounts of room at most.
const MOST_ROOMS: usize = 1 << 22;

/// How near the optimum a solver has to come, and what it may spend.
pub(super) struct Effort<'a> {
    /// By how much the bound may stay above a set of this worth.
    pub slack: &'a dyn Fn(u128) -> u128,
    pub work: usize,
}

impl Effort<'_> {
    pub fn relax(&self, program: &Program, prices: &[f64]) -> Relaxation {
        self.relax_within(program, prices, self.work)
    }

    fn relax_within(&self, program: &Program, prices: &[f64], sweeps: usize) -> Relaxation {
        let tolerance =
            |bound: f64| (approximate((self.slack)(bound as u128)) / 4.0).max(1e-9 * bound);
        Relaxation::solve(program, prices, MOST_SWEEPS.min(sweeps), tolerance)
    }
}

/// The best set so far, and a bound on all of them.
pub(super) struct Solution {
    pub set: Vec<usize>,
    pub worth: u128,
    pub bound: u128,
}

impl Solution {
    fn offer(&mut self, program: &Program, set: Vec<usize>) {
        let worth = program.worth_of(&set);
        if worth > self.worth {
            (self.set, self.worth) = (set, worth);
        }
    }

    /// Takes in a bound on the sets that are better than its own.
    fn prove(&mut self, bound: u128, grain: u128) {
        self.bound = (bound.min(self.bound) / grain * grain).max(self.worth);
    }

    /// Goes on until the bound is within the slack, the work has run out, or `is_enough` says so of
    /// the solution and the work spent.
    pub fn improve(
        &mut self,
        program: &Program,
        relaxation: &Relaxation,
        effort: &Effort<'_>,
        mut is_enough: impl FnMut(&Self, usize) -> bool,
    ) {
        let mut is_solved = |it: &Self, left: usize| {
            is_enough(it, effort.work - left) || it.bound - it.worth <= (effort.slack)(it.worth)
        };
        let (grain, priced_bound) = (program.grain(), program.bound(&relaxation.prices));
        let mut work = effort.work;
        self.prove(priced_bound, grain);
        if !is_solved(self, work) || work == 0 {
            self.offer(program, relaxation.round(program));
        }
        let mut width = FIRST_WIDTH;
        // A dive is due once the search has cost as much, if the work can pay for its sweeps.
        let sweeps = MOST_SWEEPS.min(effort.work / (program.size() + 1) / PRICINGS_PER_DIVE);
        let mut dive_cost = (sweeps >= FEWEST_SWEEPS).then(|| sweeps * program.size());
        while !is_solved(self, work) {
            if dive_cost.take_if(|it| effort.work - work >= *it).is_some() {
                self.offer(program, dive(program, relaxation, effort, sweeps));
                continue;
            } else if work == 0 {
                return;
            }
            // A better set leaves fewer options worth listing, so each round lists them again.
            let gap = approximate(priced_bound - self.worth) + ROUNDING * approximate(priced_bound);
            let menu = Menu::new(
                program,
                &relaxation.prices,
                gap,
                OPTIONS_PER_WIDTH * width,
                &mut work,
            );
            let mut prices: Vec<f64> = menu
                .shared
                .iter()
                .map(|&it| relaxation.prices[it])
                .collect();
            if menu.has_groups() {
                prices.resize(menu.program.limits.len(), 0.0);
                // A menu can be far longer than its program, so its sweeps must fit in the work.
                let sweeps = effort.work / (menu.program.size() + 1);
                let relaxation = effort.relax_within(&menu.program, &prices, sweeps);
                self.offer(program, menu.items(&relaxation.round(&menu.program)));
                self.prove(menu.program.bound(&relaxation.prices), grain);
                prices = relaxation.prices[..menu.shared.len()].to_vec();
            }
            if is_solved(self, work) {
                return;
            } else if work == 0 || width * (prices.len() + 4) > MOST_ROOMS {
                work = 0;
                continue;
            }
            let search = Search::new(&menu, &prices, grain);
            let outcome = search.run(self.worth, (effort.slack)(self.worth), width, &mut work);
            if let Some(options) = outcome.options {
                self.offer(program, menu.items(&options));
            }
            self.prove(outcome.bound, grain);
            width *= 4;
        }
    }
}
