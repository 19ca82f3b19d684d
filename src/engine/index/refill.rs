//! Greedy that goes on past the items that do not fit, kept up to date at the cost of its diff.
//!
//! What it takes of a subtree depends only on the room with which it gets there. Each subtree
//! remembers the rooms for which its last answer stands, and is skipped if the room is among them.
//! With weights 3, 9 and 2, in that order, every room from 5 up to 11 takes the first and the last.
//!
//! So a pass opens a subtree only if an item in it has changed, or must enter or leave.

use super::catalog::Slot;
use super::node::{NodeId, Taken};
use super::tree::EfficiencyTree;

impl Taken {
    const NOTHING: Self = Self {
        weight: 0,
        until: u128::MAX,
    };

    fn stands_for(&self, room: u128) -> bool {
        (self.weight..self.until).contains(&room)
    }

    fn then(self, next: Self) -> Self {
        Self {
            weight: self.weight + next.weight,
            until: self.until.min(self.weight.saturating_add(next.until)),
        }
    }
}

impl EfficiencyTree {
    /// Goes through the items whose fate may have changed, each with the room left at its turn.
    ///
    /// `offer` returns the item's weight, and takes it just if that fits. It returns `None` for
    /// an item that has no part in this.
    pub fn refill(&mut self, room: u128, offer: &mut impl FnMut(Slot, u128) -> Option<u128>) {
        self.refill_under(self.height, self.root, room, offer);
    }

    /// Makes the next pass look at this item. It is due after an insert, before a remove, and
    /// whenever the item begins or ceases to have a part.
    pub fn reopen(&mut self, slot: Slot) {
        let (mut level, mut node) = (0, self.leaf_of[slot.index()]);
        while let Some((parent, position)) = self.parent(level, node) {
            self.branches[parent].entry_mut(position).taken = Taken::default();
            (level, node) = (level + 1, parent);
        }
    }

    fn refill_under(
        &mut self,
        level: usize,
        node: NodeId,
        room: u128,
        offer: &mut impl FnMut(Slot, u128) -> Option<u128>,
    ) -> Taken {
        let mut taken = Taken::NOTHING;
        if level == 0 {
            for key in self.leaves[node].keys() {
                let left = room - taken.weight;
                match offer(key.slot, left) {
                    Some(weight) if weight <= left => taken.weight += weight,
                    Some(weight) => taken.until = taken.until.min(taken.weight + weight),
                    None => {}
                }
            }
            return taken;
        }
        for position in 0..self.branches[node].len() {
            let (child, left) = (
                &self.branches[node].entries()[position],
                room - taken.weight,
            );
            let mut part = child.taken;
            if !part.stands_for(left) {
                part = self.refill_under(level - 1, child.node, left, offer);
                self.branches[node].entry_mut(position).taken = part;
            }
            taken = taken.then(part);
        }
        taken
    }
}
