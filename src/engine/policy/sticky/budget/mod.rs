//! `sticky` with a capacity alone.
//!
//! An arriving item is admitted if it fits, unless it is a poor one and a better one is waiting
//! for that room. Nothing else changes while the value is at least (1 − ε)·U for a proven upper
//! bound U. When that fails, U is first tightened ([`solver`]), and only then is the selection
//! repaired, with as few evictions as can be found ([`repair`]).
//!
//! Selected items are marked in the efficiency tree, which counts their eviction [`costs`] as a
//! part of their value. The selection and U are the policy's whole state, so a knapsack restored
//! from them goes on exactly as the original would.

mod costs;
mod draft;
mod exchange;
mod rebalance;
mod repair;
mod round;
mod solver;
#[cfg(test)]
mod tests;

use self::draft::{Draft, select_and_mark};
use self::round::Round;
use self::solver::Solver;
use crate::engine::index::{Problem, Side, Slot};
use crate::engine::model::Settings;

#[derive(Clone, Default)]
pub(in crate::engine::policy) struct Sticky {
    /// A bound on the contenders' best worth that was below their fractional optimum.
    tightened: Option<u128>,
    /// The contenders that entered in this write, and were not selected before it.
    arrivals: Vec<Slot>,
    /// The contender that entered last in this write, and the tightened bound without it.
    latest: Option<(Slot, u128)>,
}

/// Builds the tree anew with these items more, and the selected ones marked.
fn mark_selection(problem: &mut Problem, added: &[Slot]) {
    let is_selected = |slot| problem.selection.contains(slot);
    problem.tree.rebuild(&problem.items, added, is_selected);
}

/// Selects or drops each of these contenders.
fn select_and_mark_all(problem: &mut Problem, mut outcome: Vec<(Slot, bool)>) {
    outcome.retain(|&(slot, selected)| problem.selection.contains(slot) != selected);
    let rebuilds = problem.is_worth_a_rebuild(outcome.len());
    for (slot, selected) in outcome {
        match rebuilds {
            true => problem.select(slot, selected),
            false => select_and_mark(problem, slot, selected),
        }
    }
    if rebuilds {
        mark_selection(problem, &[]);
    }
}

impl Sticky {
    /// Takes over a problem and its selection.
    pub fn new(problem: &mut Problem) -> Self {
        mark_selection(problem, &[]);
        costs::protect_only(problem, |problem, slot| problem.selection.contains(slot));
        Self::default()
    }

    /// Leaves the problem to a policy that knows no eviction costs.
    pub fn hand_over(problem: &mut Problem) {
        costs::protect_only(problem, |_, _| false);
    }

    /// An item that was selected before this write keeps its place, even if it is now heavier.
    pub fn enter(&mut self, problem: &mut Problem, slot: Slot) {
        let incumbent = self.receive(problem, slot);
        if let Some(bound) = &mut self.tightened {
            // A set that holds the new item packs the old ones into less room.
            let item = problem.items.worth(slot);
            let beside = problem.fractional_optimum(problem.capacity - item.weight);
            self.latest = Some((slot, *bound));
            *bound = (item.value + beside.min(*bound)).max(*bound);
        }
        problem.tree.insert(&problem.items, slot, incumbent);
    }

    /// [`Self::enter`] for so many items that the tree is built anew, and the bound is of no use.
    pub fn enter_all(&mut self, problem: &mut Problem, slots: &[Slot]) {
        self.forget_bound();
        for &slot in slots {
            self.receive(problem, slot);
        }
        mark_selection(problem, slots);
    }

    /// Readies an item for the tree, and returns whether it is selected.
    fn receive(&mut self, problem: &mut Problem, slot: Slot) -> bool {
        let incumbent = problem.selection.was_published(slot);
        problem.items.protect(slot, incumbent);
        problem.select(slot, incumbent);
        if !incumbent {
            self.arrivals.push(slot);
        }
        incumbent
    }

    pub fn leave(problem: &mut Problem, slot: Slot) {
        problem.tree.remove(&problem.items, slot);
        problem.items.protect(slot, false);
    }

    /// An old bound says nothing of a larger capacity.
    pub fn forget_bound(&mut self) {
        (self.tightened, self.latest) = (None, None);
    }

    /// Takes a recorded outcome in place of deciding: who is selected, and the bound.
    pub fn adopt(&mut self, problem: &mut Problem, outcome: Vec<(Slot, bool)>, bound: u128) {
        self.forget_entries();
        select_and_mark_all(problem, outcome);
        costs::protect_selection(problem);
        // A bound under the value is disproved by the selection itself.
        self.tightened = (bound >= problem.contended_value())
            .then(|| bound.saturating_add(costs::at_stake(problem)));
    }

    /// Gains what worth it can in at most `budget` changes.
    pub fn rebalance(problem: &mut Problem, settings: &Settings, budget: usize) {
        let fractional = problem.fractional_optimum(problem.capacity);
        let solver = Solver::run(problem, fractional, solver::gap(settings.epsilon), None);
        let target = solver.target(problem);
        rebalance::rebalance(&mut Draft::new(problem), &target, budget, settings.fill);
    }

    /// Ends a write, and returns the bound on the contenders' best net value.
    pub fn settle(&mut self, problem: &mut Problem, settings: &Settings) -> u128 {
        if problem.is_worth_a_rebuild(self.arrivals.len()) {
            self.admit_leaders(problem);
        }
        super::settle(&mut Round::new(self, problem), problem, settings)
    }

    /// Selects the most efficient unselected items, for as long as they are arrivals and fit. The
    /// round would begin by admitting just those, but one by one.
    #[cold]
    fn admit_leaders(&mut self, problem: &mut Problem) {
        let Some(room) = Draft::new(problem).room() else {
            return;
        };
        let first_out = problem.cut(Side::Unmarked, room).break_item;
        let (mut is_waiting, mut leads) = (vec![false; problem.items.slot_count()], true);
        (self.arrivals.iter()).for_each(|slot| is_waiting[slot.index()] = true);
        problem.tree.for_each(|slot, is_selected| {
            leads &= is_selected || is_waiting[slot.index()] && Some(slot) != first_out;
            is_waiting[slot.index()] &= !leads;
        });
        let leaders = (self.arrivals).extract_if(.., |slot| !is_waiting[slot.index()]);
        select_and_mark_all(problem, leaders.map(|slot| (slot, true)).collect());
    }

    fn forget_entries(&mut self) {
        self.arrivals.clear();
        self.latest = None;
    }
}
