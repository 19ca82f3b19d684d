//! `fill`: beside the paper's selection, the most efficient items that fit the rest.
//!
//! Say the paper's selection leaves a room of 6, and the other items weigh 4, 3 and 2, from the
//! most efficient. The filler is the first and the last.

use crate::engine::index::{Instance, Slot};

/// Tells the paper's selection from the filler. Every change to the former goes through here.
#[derive(Clone)]
pub(super) struct Filler {
    is_on: bool,
    /// By slot, whether an item is in the filler.
    members: Vec<bool>,
}

impl Filler {
    pub fn new(is_on: bool) -> Self {
        let members = Vec::new();
        Self { is_on, members }
    }

    /// Whether the paper's algorithm has chosen the item.
    pub fn is_chosen(&self, instance: &Instance, slot: Slot) -> bool {
        instance.selection.contains(slot) && self.members.get(slot.index()) != Some(&true)
    }

    /// Puts an item of the tree in the paper's selection, or leaves it to the next top-up.
    #[inline]
    pub fn choose(&mut self, instance: &mut Instance, slot: Slot, chosen: bool) {
        if self.is_on {
            if let Some(is_member) = self.members.get_mut(slot.index()) {
                *is_member = false;
            }
            instance.tree.reopen(slot);
        }
        instance.select(slot, chosen);
    }

    /// Fills the room that the paper's selection leaves.
    pub fn top_up(&mut self, instance: &mut Instance, room: u128) {
        if !self.is_on {
            return;
        }
        let Instance {
            items,
            tree,
            selection,
            ..
        } = instance;
        self.members.resize(items.slot_count(), false);
        tree.refill(room, &mut |slot, room| {
            let is_member = &mut self.members[slot.index()];
            let is_the_papers = selection.contains(slot) && !*is_member;
            if is_the_papers {
                return None;
            }
            let weight = items[slot].weight.units();
            *is_member = weight <= room;
            selection.set(items, slot, *is_member);
            Some(weight)
        });
    }
}
