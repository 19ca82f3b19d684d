//! Changes to the selection that can be tried and taken back.

use super::solver::Target;
use crate::engine::index::{Instance, Load, Side, Slot};

/// An instance whose marks are its selection, and the flips made in it so far.
pub(super) struct Draft<'a> {
    pub instance: &'a mut Instance,
    flips: Vec<Slot>,
}

impl<'a> Draft<'a> {
    pub fn new(instance: &'a mut Instance) -> Self {
        let flips = Vec::new();
        Self { instance, flips }
    }

    /// The worth of the selected contenders.
    pub fn value(&self) -> u128 {
        self.instance.tree.total().marked.value
    }

    /// The capacity still free, or `None` if the selection is too heavy.
    pub fn room(&self) -> Option<u128> {
        let used = self.instance.tree.total().marked.weight;
        self.instance.capacity.checked_sub(used)
    }

    pub fn load(&self, slot: Slot) -> Load {
        self.instance.items.worth(slot)
    }

    pub fn fits(&self, slot: Slot) -> bool {
        self.room()
            .is_some_and(|room| self.load(slot).weight <= room)
    }

    /// The most efficient unselected item past `past` that fits.
    pub fn next_that_fits(&self, past: Option<Slot>) -> Option<Slot> {
        self.instance.first_unmarked_within(past, self.room()?)
    }

    pub fn flips(&self) -> &[Slot] {
        &self.flips
    }

    /// Selects an unselected contender, or drops a selected one.
    pub fn flip(&mut self, slot: Slot) {
        toggle(self.instance, slot);
        self.flips.push(slot);
    }

    /// Takes back all but the first `kept` flips.
    pub fn rewind(&mut self, kept: usize) {
        for slot in self.flips.drain(kept..) {
            toggle(self.instance, slot);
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
            let kept = self.instance.cut(Side::Marked, self.instance.capacity);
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
                if self.instance.selection.contains(slot) {
                    outgoing.push(slot);
                } else {
                    dropped.push(slot);
                }
            }
        }
        dropped
    }
}

fn toggle(instance: &mut Instance, slot: Slot) {
    select_and_mark(instance, slot, !instance.selection.contains(slot));
}

/// Under this policy a contender's mark and its place in the selection change together.
pub(super) fn select_and_mark(instance: &mut Instance, slot: Slot, selected: bool) {
    instance.tree.set_mark(&instance.items, slot, selected);
    instance.select(slot, selected);
}
