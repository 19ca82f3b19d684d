//! Changes to the selection that can be tried and taken back.

use super::solver::Target;
use crate::engine::index::{Load, Problem, Side, Slot};

/// A problem whose marks are its selection, and the flips made in it so far.
pub(super) struct Draft<'a> {
    pub problem: &'a mut Problem,
    flips: Vec<Slot>,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a mut Problem) -> Self {
        let flips = Vec::new();
        Self { problem, flips }
    }

    /// The worth of the selected contenders.
    pub fn value(&self) -> u128 {
        self.problem.tree.total().marked.value
    }

    /// The capacity still free, or `None` if the selection is too heavy.
    pub fn room(&self) -> Option<u128> {
        (self.problem.capacity).checked_sub(self.problem.tree.total().marked.weight)
    }

    pub fn load(&self, slot: Slot) -> Load {
        self.problem.items.worth(slot)
    }

    pub fn fits(&self, slot: Slot) -> bool {
        self.room() >= Some(self.load(slot).weight)
    }

    /// The most efficient unselected item past `past` that fits.
    pub fn next_that_fits(&self, past: Option<Slot>) -> Option<Slot> {
        self.problem.first_unmarked_within(past, self.room()?)
    }

    pub fn flips(&self) -> &[Slot] {
        &self.flips
    }

    /// Selects an unselected contender, or drops a selected one.
    pub fn flip(&mut self, slot: Slot) {
        toggle(self.problem, slot);
        self.flips.push(slot);
    }

    /// Takes back all but the first `kept` flips.
    pub fn rewind(&mut self, kept: usize) {
        for slot in self.flips.drain(kept..) {
            toggle(self.problem, slot);
        }
    }

    /// Selects each of these unselected items that fits, in the order given.
    pub fn admit(&mut self, slots: impl IntoIterator<Item = Slot>) {
        for slot in slots {
            if self.fits(slot) {
                self.flip(slot);
            }
        }
    }

    /// Selects the most efficient item that fits, again and again, until the value is `goal`.
    pub fn fill(&mut self, goal: u128) {
        let mut past = None;
        while self.value() < goal
            && let Some(slot) = self.next_that_fits(past)
        {
            self.flip(slot);
            past = Some(slot);
        }
    }

    /// Keeps each selected item that fits beside the more efficient ones that it keeps. It visits
    /// only those that it drops.
    pub fn shed(&mut self) {
        while self.room().is_none() {
            let kept = self.problem.cut(Side::Marked, self.problem.capacity);
            self.flip(kept.break_item.expect("the selection is too heavy"));
        }
    }

    /// Brings in the target's items one by one, making room as needed, until `done` says so.
    ///
    /// Returns the items that it dropped and did not take back.
    pub fn walk(&mut self, target: &Target, mut done: impl FnMut(&Self) -> bool) -> Vec<Slot> {
        let mut outgoing = target.outgoing.clone();
        let mut dropped = Vec::new();
        for &slot in &target.incoming {
            if done(self) {
                break;
            }
            self.flip(slot);
            let earlier = dropped.len();
            while self.room().is_none() {
                let slot = outgoing.pop().expect("the whole target fits");
                self.flip(slot);
                dropped.push(slot);
            }
            // The last drop may have made room for earlier ones. They stay first in line to go.
            for slot in dropped.split_off(earlier).into_iter().rev() {
                self.admit([slot]);
                match self.problem.selection.contains(slot) {
                    true => outgoing.push(slot),
                    false => dropped.push(slot),
                }
            }
        }
        dropped
    }
}

fn toggle(problem: &mut Problem, slot: Slot) {
    select_and_mark(problem, slot, !problem.selection.contains(slot));
}

/// Under this policy a contender's mark and its place in the selection change together.
pub(super) fn select_and_mark(problem: &mut Problem, slot: Slot, selected: bool) {
    problem.tree.set_mark(&problem.items, slot, selected);
    problem.select(slot, selected);
}
