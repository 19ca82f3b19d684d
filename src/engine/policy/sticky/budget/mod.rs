//! `sticky` with a capacity alone.
//!
//! An arriving item is admitted if it fits, unless it is a poor one and a better one is waiting
//! for that room. Nothing else changes while the value is at least (1 − ε)·U for a proven upper
//! bound U. When that fails, U is first tightened ([`solver`]), and only then is the selection
//! repaired, with as few evictions as can be found ([`repair`]).
//!
//! Selected items are marked in the efficiency tree. The selection and U are the policy's whole
//! state, so a knapsack restored from them goes on exactly as the original would.

mod cardinality;
mod costs;
mod draft;
mod exchange;
mod rebalance;
mod repair;
mod solver;

use self::draft::{Draft, select_and_mark};
use self::solver::Solver;
use super::{Certificate, Keeper};
use crate::engine::index::{Cut, Direction, Problem, Side, Slot, Sums};
use crate::engine::model::{Amount, Settings};

#[derive(Clone, Default)]
pub(in crate::engine::policy) struct Sticky {
    /// A bound on the contenders' best worth that was below their fractional optimum.
    tightened: Option<u128>,
    arrivals: Vec<Slot>,
}

/// The solver's relative gap: ε/8.
fn gap(epsilon: Amount) -> Amount {
    Amount::from_units(epsilon.units() / 8)
}

/// Whether an arrival has no part in the fractional optimum, and a more efficient item that fits
/// is waiting. Such an arrival would be the first to be evicted.
fn would_jump_the_queue(draft: &Draft<'_>, slot: Slot, greedy: &Cut) -> bool {
    let outranks = |other: Slot| draft.load(other).is_more_efficient_than(draft.load(slot));
    greedy.break_item.is_some_and(outranks) && draft.next_that_fits(None).is_some_and(outranks)
}

impl Sticky {
    /// Takes over a problem and its selection.
    pub fn new(problem: &mut Problem) -> Self {
        let mut past = None;
        while let Some(slot) = problem.seek(past, Direction::Forward, Sums::has_any) {
            let selected = problem.selection.contains(slot);
            problem.tree.set_mark(&problem.items, slot, selected);
            past = Some(slot);
        }
        costs::protect_only(problem, |problem, slot| problem.selection.contains(slot));
        Self::default()
    }

    /// Leaves the problem to a policy that knows no eviction costs.
    pub fn hand_over(problem: &mut Problem) {
        costs::protect_only(problem, |_, _| false);
    }

    /// An item that was selected before this write keeps its place, even if it is now heavier.
    pub fn enter(&mut self, problem: &mut Problem, slot: Slot) {
        let incumbent = problem.selection.was_published(slot);
        problem.items.protect(slot, incumbent);
        if let Some(bound) = &mut self.tightened {
            // A set that holds the new item packs the old ones into less room.
            let item = problem.items.worth(slot);
            let beside = problem.fractional_optimum(problem.capacity - item.weight);
            *bound = (item.value + beside.min(*bound)).max(*bound);
        }
        problem.tree.insert(&problem.items, slot, incumbent);
        problem.select(slot, incumbent);
        if !incumbent {
            self.arrivals.push(slot);
        }
    }

    pub fn leave(problem: &mut Problem, slot: Slot) {
        problem.tree.remove(&problem.items, slot);
        problem.items.protect(slot, false);
    }

    /// An old bound says nothing of a larger capacity.
    pub fn forget_bound(&mut self) {
        self.tightened = None;
    }

    /// Takes a recorded outcome in place of deciding: who is selected, and the bound.
    pub fn adopt(
        &mut self,
        problem: &mut Problem,
        outcome: impl Iterator<Item = (Slot, bool)>,
        bound: u128,
    ) {
        self.arrivals.clear();
        for (slot, selected) in outcome {
            select_and_mark(problem, slot, selected);
        }
        costs::protect_selection(problem);
        // A bound under the value is disproved by the selection itself.
        self.tightened = (bound >= problem.contended_value())
            .then(|| bound.saturating_add(costs::at_stake(problem)));
    }

    /// Gains what value it can in at most `budget` changes. The bound stays as it is.
    pub fn rebalance(problem: &mut Problem, settings: &Settings, budget: usize) {
        let target = Solver::run(problem, gap(settings.epsilon)).target(problem);
        rebalance::rebalance(&mut Draft::new(problem), &target, budget);
    }

    fn best_worth(&self, problem: &Problem) -> u128 {
        let fractional = problem.fractional_optimum(problem.capacity);
        self.tightened.map_or(fractional, |it| it.min(fractional))
    }
}

impl Keeper for Sticky {
    type Better = Solver;

    fn shed(&mut self, problem: &mut Problem) {
        Draft::new(problem).shed();
    }

    fn everything_fits(&self, problem: &Problem) -> bool {
        problem.tree.total().load(Side::All).weight <= problem.capacity
    }

    fn fill(&mut self, problem: &mut Problem) {
        Draft::new(problem).fill(u128::MAX);
    }

    fn admit_arrivals(&mut self, problem: &mut Problem) {
        if self.arrivals.is_empty() {
            return;
        }
        let greedy = problem.cut(Side::All, problem.capacity);
        problem.sort(&mut self.arrivals);
        let mut draft = Draft::new(problem);
        for &slot in &self.arrivals {
            if draft.fits(slot) && !would_jump_the_queue(&draft, slot, &greedy) {
                draft.flip(slot);
            }
        }
    }

    fn bound(&self, problem: &Problem) -> u128 {
        self.best_worth(problem) - costs::at_stake(problem)
    }

    fn tighten(&mut self, problem: &mut Problem, certificate: Certificate) -> Option<Solver> {
        let solver = Solver::run(problem, gap(certificate.epsilon));
        self.tightened = Some(self.best_worth(problem).min(solver.bound()));
        (!certificate.holds(problem.contended_value(), self.bound(problem))).then_some(solver)
    }

    fn repair(&mut self, problem: &mut Problem, solver: Solver, certificate: Certificate) {
        repair::repair(problem, &solver, self.bound(problem), certificate);
        // Taking back a costly item that was shed raises the worth by more than the value.
        if !certificate.holds(problem.contended_value(), self.bound(problem))
            && let Some(solver) = self.tighten(problem, certificate)
        {
            self.repair(problem, solver, certificate);
        }
    }

    fn finish(&mut self, problem: &mut Problem) -> u128 {
        self.arrivals.clear();
        let gained = costs::protect_selection(problem);
        let fractional = problem.fractional_optimum(problem.capacity);
        let tightened = self.tightened.map(|bound| bound.saturating_add(gained));
        self.tightened = tightened.filter(|&bound| bound < fractional);
        self.tightened.unwrap_or(fractional) - costs::at_stake(problem)
    }
}
