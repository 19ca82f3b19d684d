//! `sticky` with a capacity alone.
//!
//! An arriving item is admitted if it fits, unless it is a poor one and a better one is waiting
//! for that room. Nothing else changes while the value is at least (1 − ε)·U for a proven upper
//! bound U. When that fails, U is first tightened ([`solver`]), and only then is the selection
//! repaired, with the fewest evictions ([`repair`]).
//!
//! Selected items are marked in the efficiency tree, which counts their eviction [`costs`] as a
//! part of their value. The selection and U are the policy's whole state, so a knapsack restored
//! from them goes on exactly as the original would.

mod costs;
mod draft;
mod exchange;
mod keeper;
mod repair;
mod requests;
mod solver;
#[cfg(test)]
mod tests;
mod window;

use self::draft::select_and_mark;
use self::keeper::BudgetKeeper;
use super::preemption::Preemption;
use super::work::Work;
use crate::engine::index::{Instance, Slot};
use crate::engine::model::Settings;
use crate::engine::policy::one_budget::{OneBudget, Role};

#[derive(Clone, Default)]
pub(in crate::engine::policy) struct Sticky {
    /// A bound on the contenders' best worth that was below their fractional optimum.
    tightened: Option<u128>,
    /// The contenders that entered in this write, and were not selected before it.
    arrivals: Vec<Slot>,
    latest: Option<Newcomer>,
    preemption: Option<Box<Preemption>>,
}

/// The contender that entered last in this write.
#[derive(Clone, Copy)]
struct Newcomer {
    slot: Slot,
    /// The tightened bound before it came.
    bound_without: u128,
}

fn contends(instance: &Instance, slot: Slot) -> bool {
    OneBudget::role(instance, &instance.items[slot]) == Role::Contender
}

/// Builds the tree anew with these items more, and the selected ones marked.
fn mark_selection(instance: &mut Instance, added: &[Slot]) {
    let is_selected = |slot| instance.selection.contains(slot);
    instance.tree.rebuild(&instance.items, added, is_selected);
}

/// Selects or drops each of these contenders.
fn select_and_mark_all(instance: &mut Instance, mut outcome: Vec<(Slot, bool)>) {
    outcome.retain(|&(slot, selected)| instance.selection.contains(slot) != selected);
    let rebuilds = instance.is_worth_a_rebuild(outcome.len());
    for (slot, selected) in outcome {
        if rebuilds {
            instance.select(slot, selected);
        } else {
            select_and_mark(instance, slot, selected);
        }
    }
    if rebuilds {
        mark_selection(instance, &[]);
    }
}

impl Sticky {
    /// Takes over an instance and its selection.
    pub fn new(instance: &mut Instance) -> Self {
        mark_selection(instance, &[]);
        costs::protect_only(instance, |instance, slot| instance.selection.contains(slot));
        Self::default()
    }

    /// Leaves the instance to a policy that knows no eviction costs.
    pub fn hand_over(instance: &mut Instance) {
        costs::protect_only(instance, |_, _| false);
    }

    /// An item that was selected before this write keeps its place, even if it is now heavier.
    pub fn enter(&mut self, instance: &mut Instance, slot: Slot) {
        let incumbent = self.receive(instance, slot);
        if let Some(bound) = &mut self.tightened {
            // A set that holds the new item packs the old ones into less room.
            let item = instance.items.worth(slot);
            let beside = instance.fractional_optimum(instance.capacity - item.weight);
            self.latest = Some(Newcomer {
                slot,
                bound_without: *bound,
            });
            *bound = (item.value + beside.min(*bound)).max(*bound);
        }
        instance.tree.insert(&instance.items, slot, incumbent);
    }

    /// [`Self::enter`] for so many items that the tree is built anew, and the bound is of no use.
    pub fn enter_all(&mut self, instance: &mut Instance, slots: &[Slot]) {
        self.forget_bound();
        for &slot in slots {
            self.receive(instance, slot);
        }
        mark_selection(instance, slots);
    }

    /// Readies an item for the tree, and returns whether it is selected.
    fn receive(&mut self, instance: &mut Instance, slot: Slot) -> bool {
        let incumbent = instance.selection.was_published(slot);
        instance.items.protect(slot, incumbent);
        instance.select(slot, incumbent);
        if !incumbent {
            self.arrivals.push(slot);
        }
        incumbent
    }

    pub fn leave(instance: &mut Instance, slot: Slot) {
        instance.tree.remove(&instance.items, slot);
        instance.items.protect(slot, false);
    }

    /// An old bound says nothing of a larger capacity.
    pub fn forget_bound(&mut self) {
        self.tightened = None;
        self.latest = None;
    }

    /// Takes a recorded outcome in place of deciding: who is selected, and the bound. Returns whether that
    /// bound could have been published for these items.
    pub fn adopt(
        &mut self,
        instance: &mut Instance,
        outcome: Vec<(Slot, bool)>,
        bound: u128,
    ) -> bool {
        self.forget_entries();
        select_and_mark_all(instance, outcome);
        costs::protect_selection(instance);
        // A bound under the value is disproved by the selection itself.
        self.tightened = if bound >= instance.contended_value() {
            Some(bound.saturating_add(costs::at_stake(instance)))
        } else {
            None
        };
        self.tightened
            .is_some_and(|bound| bound <= instance.fractional_optimum(instance.capacity))
    }

    /// Ends a write that has changed so many items, and returns the bound on the contenders' best net value.
    pub fn settle(&mut self, instance: &mut Instance, settings: &Settings, changed: usize) -> u128 {
        super::settle(
            &mut BudgetKeeper::new(self, instance, Work { changed, spent: 0 }),
            instance,
            settings,
        )
    }

    fn forget_entries(&mut self) {
        self.arrivals.clear();
        self.latest = None;
    }
}
