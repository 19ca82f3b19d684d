//! The steps that end a write, for a capacity alone.

use super::draft::{Draft, select_and_mark};
use super::solver::{Solver, substitutes};
use super::{Sticky, costs, repair, window};
use crate::engine::index::{Instance, Side, Slot};
use crate::engine::model::Amount;
use crate::engine::model::wide::mul_div;
use crate::engine::policy::sticky::certificate::Share;
use crate::engine::policy::sticky::preemption::{Account, Preemption};
use crate::engine::policy::sticky::solver::tuning::{FEW_ITEMS, STEADINESS_PARTS};
use crate::engine::policy::sticky::work::Work;
use crate::engine::policy::sticky::{Certificate, Keeper};

/// Selecting and dropping move no item in the tree, so one descent serves all the steps.
pub(super) struct BudgetKeeper<'a> {
    sticky: &'a mut Sticky,
    break_item: Option<Slot>,
    fractional: u128,
    /// How many items were dropped to make the selection fit.
    shed: usize,
    work: Work,
}

impl<'a> BudgetKeeper<'a> {
    pub fn new(sticky: &'a mut Sticky, instance: &Instance, work: Work) -> Self {
        let greedy = instance.cut(Side::All, instance.capacity);
        Self {
            sticky,
            break_item: greedy.break_item,
            fractional: greedy.fractional(&instance.items),
            shed: 0,
            work,
        }
    }

    /// No set of contenders is worth more.
    fn worth_bound(&self) -> u128 {
        match self.sticky.tightened {
            Some(tightened) => tightened.min(self.fractional),
            None => self.fractional,
        }
    }

    /// Whether an arrival has no part in the fractional optimum, and a more efficient item that
    /// fits is waiting. Such an arrival would be the first to be evicted.
    fn would_jump_the_queue(&self, draft: &Draft<'_>, slot: Slot) -> bool {
        let outranks = |other: Slot| draft.load(other).is_more_efficient_than(draft.load(slot));
        self.break_item.is_some_and(outranks) && draft.next_that_fits(None).is_some_and(outranks)
    }
}

/// The highest bound on the contenders' worth that certifies the selection.
fn highest_certifying(instance: &Instance, epsilon: Amount) -> u128 {
    let value = instance.selection.load().value;
    let slack = mul_div(value, epsilon.units(), (Amount::ONE - epsilon).units());
    instance.tree.total().marked.value + slack
}

/// Whether a write that may not evict does without the solver. That could only lower the bound, which
/// is tried among few items, unless greedy's set already shows it to be in vain.
fn only_admits(instance: &Instance, certificate: Certificate) -> bool {
    let greedy = || instance.cut(Side::All, instance.capacity).prefix.value;
    certificate.max_evictions == 0
        && (instance.items.len() > FEW_ITEMS
            || greedy() > highest_certifying(instance, certificate.epsilon))
}

impl Keeper for BudgetKeeper<'_> {
    type Better = Solver;

    fn make_feasible(&mut self, instance: &mut Instance) {
        let mut draft = Draft::new(instance);
        draft.shed();
        self.shed = draft.flips().len();
    }

    fn is_decided(&self) -> bool {
        self.work.changed == 0 && self.shed == 0
    }

    fn may_evict_fewer(&mut self, _: &Instance, _: Certificate) -> bool {
        self.shed > 1
    }

    fn everything_fits(&self, _: &Instance) -> bool {
        self.break_item.is_none()
    }

    fn fill(&mut self, instance: &mut Instance) {
        Draft::new(instance).fill(u128::MAX);
    }

    fn admit_arrivals(&mut self, instance: &mut Instance) {
        let draft = Draft::new(instance);
        if self.sticky.arrivals.len() > 1 {
            self.sticky.arrivals.retain(|&slot| draft.fits(slot));
            draft.instance.sort(&mut self.sticky.arrivals);
        }
        for &slot in &self.sticky.arrivals {
            if draft.fits(slot) && !self.would_jump_the_queue(&draft, slot) {
                select_and_mark(draft.instance, slot, true);
            }
        }
    }

    fn bound(&self, instance: &Instance) -> u128 {
        self.worth_bound() - costs::at_stake(instance)
    }

    fn tighten(&mut self, instance: &mut Instance, certificate: Certificate) -> Option<Solver> {
        let enough = highest_certifying(instance, certificate.epsilon);
        if self.shed <= 1 && only_admits(instance, certificate) {
            let goal = costs::at_stake(instance) + certificate.goal(self.bound(instance));
            Draft::new(instance).fill(goal);
            return None;
        }
        if self.shed <= 1
            && let Some(newcomer) = self.sticky.latest
            && let Some(slack) = enough.checked_sub(newcomer.bound_without)
            && let Some(rise) = substitutes::rise(instance, newcomer.slot, slack)
        {
            self.sticky.tightened = Some(newcomer.bound_without + rise);
            return None;
        }
        let gap = Share::GAP.of(certificate.epsilon);
        let solver = Solver::run(
            instance,
            self.worth_bound(),
            gap,
            (self.shed <= 1).then_some(enough),
        );
        self.sticky.tightened = Some(solver.bound());
        (solver.bound() > enough || self.shed > 1).then_some(solver)
    }

    fn repair(&mut self, instance: &mut Instance, solver: Solver, certificate: Certificate) {
        let (bound, at_stake) = (self.bound(instance), costs::at_stake(instance));
        let mut draft = Draft::new(instance);
        if !certificate.holds(draft.value() - at_stake, bound) {
            repair::repair(&mut draft, &solver, bound, certificate);
        }
        let goal = at_stake + certificate.goal(bound);
        let promise = at_stake + certificate.within(Share::PROMISE, solver.best_worth() - at_stake);
        let (items, mut effort) = (draft.instance.items.len(), self.work.effort(0));
        effort.at_most(self.work.part(0, STEADINESS_PARTS, items), |effort| {
            window::steady(
                &mut draft,
                (goal, promise),
                certificate.max_evictions,
                effort,
            );
        });
        self.work.spent = effort.spent();
        self.shed = 0;
        // Taking back a costly item that was shed raises the worth by more than the value.
        if costs::at_stake(instance) > at_stake
            && !certificate.holds(instance.contended_value(), self.bound(instance))
            && let Some(solver) = self.tighten(instance, certificate)
        {
            self.repair(instance, solver, certificate);
        }
    }

    fn uses(&self, instance: &Instance, slot: Slot) -> impl Iterator<Item = (usize, u128)> {
        std::iter::once((0, instance.items[slot].weight.units()))
    }

    fn account(&self, instance: &Instance, _: usize) -> Account {
        Account {
            free: instance.capacity,
            room: instance.capacity - instance.tree.total().marked.weight,
            spare: u128::MAX,
        }
    }

    fn select(&mut self, instance: &mut Instance, slot: Slot, is_selected: bool) {
        select_and_mark(instance, slot, is_selected);
    }

    fn take_back(&mut self, instance: &mut Instance, slots: impl Iterator<Item = Slot>) {
        Draft::new(instance).admit(slots);
    }

    fn preemption(&mut self) -> &mut Option<Box<Preemption>> {
        &mut self.sticky.preemption
    }

    fn finish(&mut self, instance: &mut Instance) -> u128 {
        let sticky = &mut *self.sticky;
        sticky.forget_entries();
        if let Some(gained) = costs::protect_selection(instance) {
            self.fractional = instance.fractional_optimum(instance.capacity);
            sticky.tightened = sticky.tightened.map(|bound| bound.saturating_add(gained));
        }
        sticky.tightened.take_if(|bound| *bound >= self.fractional);
        self.bound(instance)
    }
}
