//! What a policy works on: the items that compete for the capacity left by the pins.

use super::build;
use super::catalog::{Catalog, Slot};
use super::limits::Limits;
use super::node::Key;
use super::requirements::Requirements;
use super::search::{Cut, Direction};
use super::selection::Selection;
use super::sizes::Size;
use super::sums::{Side, Sums};
use super::tree::EfficiencyTree;

/// Fewer changes than this never pay for a new tree.
const LEAST_FOR_REBUILD: Size = Size::new(256, 8);

#[derive(Clone, Default)]
pub(in crate::engine) struct Instance {
    pub items: Catalog,
    /// The contenders: unpinned items of positive weight and value that fit on their own.
    pub tree: EfficiencyTree,
    pub limits: Limits,
    pub requirements: Requirements,
    pub selection: Selection,
    /// The capacity less the pinned weight.
    pub capacity: u128,
    /// The value of what is selected without competing: pinned and weightless items.
    pub granted: u128,
    /// How often the settings or the table of limits have changed.
    pub revisions: u64,
}

impl Instance {
    /// The value of the selected contenders.
    pub fn contended_value(&self) -> u128 {
        self.selection.load().value - self.granted
    }

    /// Whether building the tree anew is quicker than this many changes to it.
    pub fn is_worth_a_rebuild(&self, changes: usize) -> bool {
        changes >= LEAST_FOR_REBUILD.get().max(self.items.len() / 4)
    }

    pub fn select(&mut self, slot: Slot, selected: bool) {
        self.selection.set(&self.items, slot, selected);
    }

    /// The live items that this one requires directly.
    pub fn required_by(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let ids = self.items[slot].requires().iter();
        ids.filter_map(|id| self.items.find(id.as_str()))
    }

    /// The items that require this one directly, in id order.
    pub fn dependants(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let ids = self.requirements.dependants(&self.items[slot].id);
        ids.filter_map(|id| self.items.find(id.as_str()))
    }

    /// Puts the most efficient first.
    pub fn sort(&self, slots: &mut [Slot]) {
        if slots.len() > 1 {
            let key = |&slot: &Slot| Key::new(slot, self.items.worth(slot));
            let mut keys: Vec<Key> = slots.iter().map(key).collect();
            build::sort(&self.items, &mut keys);
            for (slot, key) in slots.iter_mut().zip(keys) {
                *slot = key.slot;
            }
        }
    }

    /// See [`EfficiencyTree::cut`].
    #[inline(always)]
    pub fn cut(&self, side: Side, capacity: u128) -> Cut {
        self.tree.cut(&self.items, side, capacity)
    }

    /// The fractional optimum of all the contenders, rounded down.
    pub fn fractional_optimum(&self, capacity: u128) -> u128 {
        self.cut(Side::All, capacity).fractional(&self.items)
    }

    /// See [`EfficiencyTree::seek`].
    pub fn seek(
        &self,
        past: Option<Slot>,
        direction: Direction,
        wanted: impl Fn(&Sums) -> bool,
    ) -> Option<Slot> {
        self.tree.seek(&self.items, past, direction, &wanted)
    }

    /// The most efficient unmarked item past `past` that weighs at most `room`.
    pub fn first_unmarked_within(&self, past: Option<Slot>, room: u128) -> Option<Slot> {
        let fits = |sums: &Sums| sums.extremes.min_unmarked_weight <= room;
        self.seek(past, Direction::Forward, fits)
    }

    /// Every match of [`Self::seek`], one after another.
    pub fn scan(
        &self,
        mut past: Option<Slot>,
        direction: Direction,
        wanted: impl Fn(&Sums) -> bool,
    ) -> impl Iterator<Item = Slot> {
        std::iter::from_fn(move || {
            past = Some(self.seek(past, direction, &wanted)?);
            past
        })
    }
}
