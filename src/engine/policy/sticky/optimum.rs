//! What a user asks for outright: the optimum, a rebalance, and the next best selections.
//!
//! Each reads every item, and leaves the selection as it is. Its answer is an outcome to adopt.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::certificate::Share;
use super::listing::Listing;
use super::solver::tuning::OPTIMUM_WORK;
use super::solver::{self, Draft, Effort, Goal, Price, Relaxation, best_within};
use super::work;
use crate::engine::index::{Instance, Slot};
use crate::engine::model::wide::mul_div;
use crate::engine::model::{Alternative, Amount, Conflict, Progress, Settings};

/// What an optimum is asked for.
pub(in crate::engine) struct Request<'a> {
    pub gap: Amount,
    pub max_evictions: Option<usize>,
    pub progress: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
}

/// The items to select or drop, and the bound that then holds.
pub(in crate::engine) struct Outcome {
    pub flips: Vec<(Slot, bool)>,
    pub bound: Amount,
    pub conflict: Option<Conflict>,
}

impl Outcome {
    /// No set is worth more than `unproven` over it. The bound is in terms of the new selection, which
    /// has paid for its evictions.
    pub(super) fn new(instance: &Instance, flips: Vec<(Slot, bool)>, unproven: u128) -> Self {
        Self {
            bound: value_after(instance, &flips) + Amount::from_units(unproven),
            flips,
            conflict: None,
        }
    }
}

/// The net value and the bound that a watcher is told of.
pub(super) struct Watch(Cell<(u128, u128)>);

impl Watch {
    pub fn new(instance: &Instance, bound: Amount) -> Self {
        Self(Cell::new((instance.selection.load().value, bound.units())))
    }

    /// Runs a task with the work of an optimum. `progress` is called at its start and end too.
    pub fn over<T>(
        &self,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
        task: impl FnOnce(&mut Effort<'_>) -> T,
    ) -> T {
        let mut watcher = |work| {
            let (value, bound) = self.0.get();
            progress(Progress {
                value: Amount::from_units(value),
                upper_bound: Amount::from_units(bound),
                work,
            })
        };
        let mut effort = Effort::new(OPTIMUM_WORK).watched_by(&mut watcher);
        effort.report();
        let outcome = task(&mut effort);
        effort.report();
        outcome
    }

    pub fn note(&self, value: u128, bound: u128) {
        self.0.set((value, bound));
    }
}

/// By how much a bound may stay above a value that is to be within `gap` of it.
pub(super) fn slack(gap: Amount, value: u128) -> u128 {
    mul_div(value, gap.units(), (Amount::ONE - gap).units().max(1))
}

impl Listing {
    /// Prices that are good enough for a knapsack with these settings.
    pub(super) fn relax(
        &self,
        prices: &[f64],
        settings: &Settings,
        effort: &mut Effort<'_>,
    ) -> Relaxation {
        let slack = |worth| slack(Share::GAP.of(settings.epsilon), self.net(worth));
        Relaxation::within(&self.program, prices, &slack, effort)
    }

    /// The best set that evicts at most `cap`, or as few as the rules force. `best` is that of all.
    pub(super) fn best_under_a_cap(
        &self,
        instance: &Instance,
        best: Vec<usize>,
        (cap, prices): (usize, &[f64]),
        goal: Goal<'_>,
        effort: &mut Effort<'_>,
    ) -> Vec<usize> {
        // The write has settled under the same cap, so its selection evicts no more than it must.
        let start = self.draft(instance);
        let most = self.allowance(instance, &start, cap).max(start.evictions);
        let mut best = Draft::new(&self.program, &best);
        best.drop_needless();
        if best.evictions <= most {
            return best.set();
        }
        best_within(&start, (Price::Evictions, most), prices, goal, effort).set()
    }

    /// The way to a set. No set has more worth than `bound`.
    pub(super) fn outcome(&self, instance: &Instance, set: &[usize], bound: u128) -> Outcome {
        let unproven = bound - self.program.worth_of(set);
        Outcome::new(instance, self.flips(instance, set), unproven)
    }

    /// The best set within so many changes. `bound` is on the worth of all sets.
    pub(super) fn rebalance(
        &self,
        instance: &Instance,
        settings: &Settings,
        (prices, bound): (&[f64], u128),
        changes: usize,
    ) -> Outcome {
        let mut effort = Effort::new(work::limit(self.program.size()));
        let relaxation = self.relax(prices, settings, &mut effort);
        let start = self.draft(instance);
        let changes = changes.max(start.changes());
        let set = solver::rebalance(
            start,
            &relaxation.prices,
            (changes, settings.fills()),
            &mut effort,
        );
        self.outcome(instance, &set, bound)
    }

    /// The best selections after the present one.
    pub(in crate::engine) fn alternatives(
        &self,
        instance: &Instance,
        settings: &Settings,
        count: usize,
        (bound, progress): (Amount, &mut dyn FnMut(Progress) -> ControlFlow<()>),
    ) -> Vec<Alternative> {
        let (program, plan) = (&self.program, self.draft(instance).set());
        let sets = Watch::new(instance, bound).over(progress, |effort| {
            let relaxation = self.relax(&vec![0.0; program.limits.len()], settings, effort);
            solver::next_best(program, &plan, &relaxation.prices, count, effort)
        });
        let describe = |(set, is_proven): (Vec<usize>, bool)| {
            let flips = self.flips(instance, &set);
            let ids = |side: bool| {
                let slots = flips.iter().filter(|&&(_, is_in)| is_in == side);
                let mut ids =
                    Vec::from_iter(slots.map(|&(slot, _)| instance.items[slot].id.clone()));
                ids.sort_unstable();
                ids
            };
            Alternative {
                value: value_after(instance, &flips),
                added: ids(true),
                removed: ids(false),
                is_proven,
            }
        };
        sets.into_iter().map(describe).collect()
    }
}

/// What the selection is worth once these items are selected or dropped.
fn value_after(instance: &Instance, flips: &[(Slot, bool)]) -> Amount {
    let mut value = Amount::from_units(instance.selection.load().value);
    for &(slot, is_in) in flips {
        let own = instance.items[slot].value;
        value = if is_in { value + own } else { value - own };
    }
    value
}
