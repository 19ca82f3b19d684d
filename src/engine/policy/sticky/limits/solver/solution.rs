//! The best set so far and a bound on all sets, brought together as far as the work allows.
//!
//! Each stage costs more than the one before, and is reached only if that one was not enough: the
//! set that the prices suggest, the same with small tangles and groups solved whole, and an ever wider beam
//! search. Before each search, annealing gets a third of the work if the set is not good enough.

use super::anneal::{Objective, anneal};
use super::beam::{self, Brief, ROUNDING};
use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::menu::Menu;
use super::program::Program;
use super::relaxation::Relaxation;
use super::rounding::round;
use super::tangle::untangle;
use crate::engine::model::wide::approximate;

/// Annealing gets at least as much work as this many passes over the program.
const ANNEALING_PASSES: usize = 64;
const FIRST_WIDTH: usize = 16;
const OPTIONS_PER_WIDTH: usize = 16;
/// A search holds about this many amounts of room at most.
const MOST_ROOMS: usize = 1 << 22;

/// What a solution does next. The last three repeat, at an ever greater width.
enum Stage {
    Rounding,
    Tangles,
    Groups { width: usize },
    Annealing(Box<Round>),
    Search(Box<Round>),
    Done,
}

struct Round {
    width: usize,
    menu: Menu,
    /// The prices of the menu's shared rows.
    prices: Vec<f64>,
}

pub struct Solution<'a> {
    program: &'a Program,
    relaxation: &'a Relaxation,
    /// The selection. Among equal sets, annealing favours those that evict less of it.
    held: &'a [usize],
    next: Stage,
    grain: u128,
    /// The bound of the relaxation's prices alone.
    priced_bound: u128,
    pub set: Vec<usize>,
    pub worth: u128,
    pub bound: u128,
}

impl<'a> Solution<'a> {
    /// Starts from a feasible draft and a true bound.
    pub fn new(
        start: &Draft<'a>,
        held: &'a [usize],
        relaxation: &'a Relaxation,
        bound: u128,
    ) -> Self {
        let program = start.program;
        let mut solution = Self {
            program,
            relaxation,
            held,
            next: Stage::Rounding,
            grain: program.grain(),
            priced_bound: program.bound(&relaxation.prices),
            set: start.set(),
            worth: start.worth,
            bound,
        };
        solution.prove(solution.priced_bound);
        solution
    }

    /// Keeps a feasible set if it is better.
    pub fn offer(&mut self, set: Vec<usize>) {
        let worth = self.program.worth_of(&set);
        if worth > self.worth {
            (self.set, self.worth) = (set, worth);
        }
    }

    /// Takes in a bound on the sets that are better than its own.
    fn prove(&mut self, bound: u128) {
        self.bound = (bound.min(self.bound) / self.grain * self.grain).max(self.worth);
    }

    /// Goes on until the bound is within the slack, the work has run out, or `is_enough` says so of
    /// the solution and of the work that this call has spent on groups and searches.
    pub fn improve(&mut self, effort: &mut Effort<'_>, is_enough: impl Fn(&Self, usize) -> bool) {
        let mut start = effort.spent();
        loop {
            effort.report(self.worth, self.bound);
            let is_near = self.bound - self.worth <= (effort.slack)(self.worth);
            // The rounding is worth its pass even when the work has run out.
            let has_work = effort.left() > 0 || matches!(self.next, Stage::Rounding);
            if is_near || !has_work || is_enough(self, effort.spent() - start) {
                return;
            }
            self.next = match std::mem::replace(&mut self.next, Stage::Done) {
                Stage::Rounding => {
                    self.offer_rounded(self.relaxation, effort);
                    start = effort.spent();
                    Stage::Tangles
                }
                Stage::Tangles => {
                    self.solve_tangles(effort);
                    start = effort.spent();
                    Stage::Groups { width: FIRST_WIDTH }
                }
                Stage::Groups { width } => Stage::Annealing(self.solve_groups(width, effort)),
                Stage::Annealing(round) => {
                    // A caller who could stop with this set is only waiting for a lower bound.
                    if !is_enough(self, usize::MAX) {
                        self.anneal(effort);
                    }
                    Stage::Search(round)
                }
                Stage::Search(round) if round.width * (round.prices.len() + 4) <= MOST_ROOMS => {
                    self.search(&round, effort);
                    Stage::Groups {
                        width: 4 * round.width,
                    }
                }
                Stage::Search(_) | Stage::Done => return,
            };
        }
    }

    fn solve_tangles(&mut self, effort: &mut Effort<'_>) {
        if let Some((bound, untangled)) = untangle(self.program, self.relaxation, effort) {
            self.offer_rounded(&untangled, effort);
            self.prove(bound);
        }
        // Among dense conflicts the relaxation takes half of everything, and its order says nothing.
        if self.relaxation.is_undecided() {
            self.offer_rounded(&Relaxation::even(self.program), effort);
        }
    }

    fn offer_rounded(&mut self, relaxation: &Relaxation, effort: &mut Effort<'_>) {
        if let Some(set) = round(self.program, relaxation, effort) {
            self.offer(set);
        }
    }

    /// Lists the groups' options and prices them.
    fn solve_groups(&mut self, width: usize, effort: &mut Effort<'_>) -> Box<Round> {
        // A better set leaves fewer options worth listing, so each round lists them again.
        let gap = approximate(self.priced_bound - self.worth)
            + ROUNDING * self.program.magnitude(&self.relaxation.prices);
        let menu = Menu::new(
            self.program,
            &self.relaxation.prices,
            gap,
            OPTIONS_PER_WIDTH * width,
            effort,
        );
        let mut prices = menu.prices(&self.relaxation.prices);
        if menu.has_groups() {
            let relaxation = Relaxation::briefly(&menu.program, &prices, width / 2, effort);
            if let Some(options) = round(&menu.program, &relaxation, effort) {
                self.offer(menu.items(&options));
            }
            self.prove(
                menu.default_worth
                    .saturating_add(menu.program.bound(&relaxation.prices)),
            );
            prices = relaxation.prices;
        }
        prices.truncate(menu.shared.len());
        Box::new(Round {
            width,
            menu,
            prices,
        })
    }

    fn search(&mut self, round: &Round, effort: &mut Effort<'_>) {
        let Round {
            width,
            ref menu,
            ref prices,
        } = *round;
        let brief = Brief {
            best: self.worth,
            slack: (effort.slack)(self.worth),
            grain: self.grain,
            width,
        };
        let outcome = beam::search(menu, prices, brief, effort);
        if let Some(options) = outcome.options {
            self.offer(menu.items(&options));
        }
        self.prove(outcome.bound);
    }

    /// Spends half as much work as all before it, in search of a better set.
    fn anneal(&mut self, effort: &mut Effort<'_>) {
        let work = (effort.spent() / 2).max(ANNEALING_PASSES * self.program.size());
        let work = work.min(effort.left() / 2);
        let draft = Draft::new(self.program, &self.set, self.held);
        let exchanger = Exchanger::new(draft, self.relaxation, work);
        let enough = self.bound.saturating_sub((effort.slack)(self.worth));
        effort.spend(exchanger.draft.work);
        self.offer(anneal(exchanger, Objective::Worth(enough), effort).set());
    }
}
