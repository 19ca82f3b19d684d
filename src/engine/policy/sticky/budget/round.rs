//! The steps that end a write, for a capacity alone.

use super::draft::{Draft, select_and_mark};
use super::solver::{self, Solver, substitutes};
use super::{Sticky, costs, repair};
use crate::engine::index::{Problem, Side, Slot};
use crate::engine::model::Amount;
use crate::engine::model::wide::mul_div;
use crate::engine::policy::sticky::{Certificate, Keeper};

/// Flips move no item in the tree, so one descent serves all the steps.
pub(super) struct Round<'a> {
    sticky: &'a mut Sticky,
    break_item: Option<Slot>,
    fractional: u128,
}

impl<'a> Round<'a> {
    pub fn new(sticky: &'a mut Sticky, problem: &Problem) -> Self {
        let greedy = problem.cut(Side::All, problem.capacity);
        Self {
            sticky,
            break_item: greedy.break_item,
            fractional: greedy.fractional(&problem.items),
        }
    }

    /// No set of contenders is worth more.
    fn worth_bound(&self) -> u128 {
        (self.sticky.tightened).map_or(self.fractional, |it| it.min(self.fractional))
    }

    /// Whether an arrival has no part in the fractional optimum, and a more efficient item that
    /// fits is waiting. Such an arrival would be the first to be evicted.
    fn would_jump_the_queue(&self, draft: &Draft<'_>, slot: Slot) -> bool {
        let outranks = |other: Slot| draft.load(other).is_more_efficient_than(draft.load(slot));
        self.break_item.is_some_and(outranks) && draft.next_that_fits(None).is_some_and(outranks)
    }
}

/// The highest bound on the contenders' worth that certifies the selection.
fn highest_certifying(problem: &Problem, epsilon: Amount) -> u128 {
    let value = problem.selection.load().value;
    let slack = mul_div(value, epsilon.units(), (Amount::ONE - epsilon).units());
    problem.tree.total().marked.value + slack
}

impl Keeper for Round<'_> {
    type Better = Solver;

    fn make_feasible(&mut self, problem: &mut Problem) {
        Draft::new(problem).shed();
    }

    fn everything_fits(&self, _: &Problem) -> bool {
        self.break_item.is_none()
    }

    fn fill(&mut self, problem: &mut Problem) {
        Draft::new(problem).fill(u128::MAX);
    }

    fn admit_arrivals(&mut self, problem: &mut Problem) {
        let draft = Draft::new(problem);
        if self.sticky.arrivals.len() > 1 {
            self.sticky.arrivals.retain(|&slot| draft.fits(slot));
            draft.problem.sort(&mut self.sticky.arrivals);
        }
        for &slot in &self.sticky.arrivals {
            if draft.fits(slot) && !self.would_jump_the_queue(&draft, slot) {
                select_and_mark(draft.problem, slot, true);
            }
        }
    }

    fn bound(&self, problem: &Problem) -> u128 {
        self.worth_bound() - costs::at_stake(problem)
    }

    fn tighten(&mut self, problem: &mut Problem, certificate: Certificate) -> Option<Solver> {
        let enough = highest_certifying(problem, certificate.epsilon);
        if let Some((newcomer, without)) = self.sticky.latest
            && let Some(slack) = enough.checked_sub(without)
            && let Some(rise) = substitutes::rise(problem, newcomer, slack)
        {
            self.sticky.tightened = Some(without + rise);
            return None;
        }
        let gap = solver::gap(certificate.epsilon);
        let solver = Solver::run(problem, self.worth_bound(), gap, Some(enough));
        self.sticky.tightened = Some(solver.bound());
        (solver.bound() > enough).then_some(solver)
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
        let sticky = &mut *self.sticky;
        sticky.forget_entries();
        if let Some(gained) = costs::protect_selection(problem) {
            self.fractional = problem.fractional_optimum(problem.capacity);
            sticky.tightened = sticky.tightened.map(|bound| bound.saturating_add(gained));
        }
        sticky.tightened.take_if(|bound| *bound >= self.fractional);
        self.bound(problem)
    }
}
