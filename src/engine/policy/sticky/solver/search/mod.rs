//! The exact search: the best set of a program, and the proof that none is better.
//!
//! A [`tree`] of branch and bound does the work. Each node fixes some items ([`domain`]), and is
//! bounded by the prices that a [`simplex`] finds for its [`rows`], among them some [`cuts`]. Once the
//! best set so far decides many items, the search starts again on the [`part`] that is left.
//!
//! Where a simplex of all the items would cost too much, descent gives the prices, and it searches a *core*: the items that are
//! nearest to changing sides, with the others as they are. That finds sets, and proves nothing.

mod branching;
mod cliques;
pub(in crate::engine) mod cuts;
mod domain;
mod factors;
mod part;
pub(in crate::engine) mod rows;
pub(in crate::engine) mod simplex;
mod tree;

use self::part::Part;
use self::tree::{Ending, Tree};
use super::effort::Effort;
use super::program::{Program, ranked};
use super::relaxation::Relaxation;
use super::rounding::round;
use super::tuning::{ENTRIES_PER_UNIT, FIRST_CORE, ROUGH_PARTS};

/// Makes a set what the policy would leave of it, or refuses it. This states what no row can.
pub type Finish<'a> = &'a dyn Fn(&[usize], &mut Effort<'_>) -> Option<Vec<usize>>;

/// How far a search has come. `None` is less than any worth.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    /// That of the best set so far, if there is one.
    pub worth: Option<u128>,
    /// No set is worth more. If it is `None`, there is no set.
    pub bound: Option<u128>,
}

impl Standing {
    /// The worth and the bound of a search that began with a set.
    pub fn worth(self) -> u128 {
        self.worth.unwrap_or(0)
    }

    pub fn bound(self) -> u128 {
        self.bound.unwrap_or(0)
    }
}

/// What a search is to look for, and when it may stop.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// A set that is worth less is of no use.
    pub least: u128,
    /// By how much the bound may stay above a set of this worth.
    pub slack: &'a dyn Fn(u128) -> u128,
    /// It is also told how much work has been spent in all.
    pub is_enough: &'a dyn Fn(Standing, usize) -> bool,
    pub finish: Option<Finish<'a>>,
}

impl Goal<'_> {
    pub const OPTIMUM: Self = Self {
        least: 0,
        slack: &|_| 0,
        is_enough: &|_, _| false,
        finish: None,
    };
    pub const ANY_SET: Self = Self {
        is_enough: &|so_far, _| so_far.worth.is_some(),
        ..Self::OPTIMUM
    };
}

/// The best set so far, and a bound on all sets.
#[derive(Clone)]
pub struct Solution {
    /// Until there is a worth, it is only a set that is near to those sought.
    pub is_in: Vec<bool>,
    pub standing: Standing,
}

impl Solution {
    /// Starts from any set and a true bound.
    pub fn new(program: &Program, set: &[usize], bound: u128) -> Self {
        let worth = program.holds(set).then(|| program.worth_of(set));
        Self {
            is_in: program.flags(set),
            standing: Standing {
                worth,
                bound: Some(bound).max(worth),
            },
        }
    }

    pub fn set(&self) -> Vec<usize> {
        Vec::from_iter((0..self.is_in.len()).filter(|&item| self.is_in[item]))
    }

    /// Keeps a set that breaks no row, if it is better.
    pub fn offer(&mut self, program: &Program, set: &[usize]) {
        let worth = Some(program.worth_of(set));
        if worth > self.standing.worth {
            self.is_in = program.flags(set);
            self.standing.worth = worth;
        }
    }

    /// Searches until the goal is reached or the work has run out. The prices choose the core.
    pub fn improve(
        &mut self,
        program: &Program,
        prices: &[f64],
        goal: Goal<'_>,
        effort: &mut Effort<'_>,
    ) {
        let mut search = Search {
            program,
            solution: self,
            goal,
            is_whole: true,
        };
        if search.is_over(u128::MAX, effort) {
            return;
        }
        let (mut size, mut prices) = (FIRST_CORE.get(), prices.to_vec());
        while !search.branch_and_bound(vec![None; program.len()], effort) && size < program.len() {
            if search.solution.standing.bound == Some(u128::MAX) {
                prices.resize(program.limits.len(), 0.0);
                prices = search.descend(&prices, effort);
            }
            let core = search.solution.core(program, &prices, size);
            effort.spend(4 * program.size());
            effort.at_most(effort.left() / 2, |effort| search.search_core(core, effort));
            size *= 4;
        }
    }

    /// Fixes all but the `size` items that would lose the least by changing sides, at these prices.
    fn core(&self, program: &Program, prices: &[f64], size: usize) -> Vec<Option<bool>> {
        let gain = |item: usize| {
            let reduced_cost = program.reduced_cost(item, prices);
            if self.is_in[item] {
                -reduced_cost
            } else {
                reduced_cost
            }
        };
        let mut fixed = Vec::from_iter(self.is_in.iter().copied().map(Some));
        for item in ranked(0..program.len(), gain).into_iter().take(size) {
            fixed[item] = None;
        }
        fixed
    }
}

struct Search<'a> {
    program: &'a Program,
    solution: &'a mut Solution,
    goal: Goal<'a>,
    /// Whether it searches all the sets, so that its bounds count.
    is_whole: bool,
}

impl Search<'_> {
    /// Returns false if it has not begun, since the simplex would cost too much.
    fn branch_and_bound(&mut self, mut fixed: Vec<Option<bool>>, effort: &mut Effort<'_>) -> bool {
        while !self.is_over(u128::MAX, effort) {
            let Some(part) = Part::new(self.program, &fixed, effort) else {
                self.prove(None);
                break;
            };
            // It takes about one pivot for each row, which reads a fair share of the entries.
            let pivots = part.program.limits.len().min(part.program.len());
            if pivots * part.program.size() / (2 * ENTRIES_PER_UNIT) > effort.left() {
                return false;
            }
            let ending = Tree::new(self, &part).explore(effort);
            match ending {
                Ending::Closed => {
                    self.prove(None);
                    break;
                }
                Ending::Stopped => break,
                Ending::Fixed(more) => fixed = part.whole_fixings(&more),
            }
        }
        true
    }

    /// Prices a program that has no bound yet, and offers the set that the prices suggest.
    fn descend(&mut self, prices: &[f64], effort: &mut Effort<'_>) -> Vec<f64> {
        let relaxation =
            Relaxation::within(self.program, prices, &|bound| bound / ROUGH_PARTS, effort);
        self.prove(Some(self.program.bound(&relaxation.prices)));
        if let Some(set) = round(self.program, &relaxation, effort) {
            self.offer(set, effort);
        }
        relaxation.prices
    }

    /// Looks for better sets among those that agree with these fixings.
    fn search_core(&mut self, fixed: Vec<Option<bool>>, effort: &mut Effort<'_>) {
        self.is_whole = false;
        self.branch_and_bound(fixed, effort);
        self.is_whole = true;
    }

    /// The least worth of a set that is still of use. It only rises.
    fn wanted(&self) -> u128 {
        let better = |worth: u128| (worth + 1).saturating_add((self.goal.slack)(worth));
        self.solution
            .standing
            .worth
            .map_or(0, better)
            .max(self.goal.least)
    }

    fn offer(&mut self, set: Vec<usize>, effort: &mut Effort<'_>) {
        let finished = match self.goal.finish {
            Some(finish) => finish(&set, effort),
            None => Some(set),
        };
        if let Some(set) = finished {
            self.solution.offer(self.program, &set);
        }
    }

    /// Takes in a bound on the wanted sets.
    fn prove(&mut self, bound: Option<u128>) {
        if self.is_whole {
            let unwanted = self.wanted().checked_sub(1);
            let standing = &mut self.solution.standing;
            standing.bound = standing.bound.min(bound.max(unwanted));
        }
    }

    /// Takes in the highest bound of an open node, and tells whether to stop.
    fn is_over(&mut self, bound: u128, effort: &Effort<'_>) -> bool {
        self.prove(Some(bound));
        let standing = self.solution.standing;
        (self.goal.is_enough)(standing, effort.spent())
            || standing.bound < Some(self.wanted())
            || effort.left() == 0
    }
}
