//! The items that are known not to fit together with what they require.
//!
//! To select more never makes such a bundle fit. So a parked item is not read again until something
//! has given way. That only saves work: an item that is not parked would be tried, and fail.

use fixedbitset::FixedBitSet;

use crate::engine::index::Slot;

#[derive(Clone, Default)]
pub(super) struct Parking {
    is_parked: FixedBitSet,
    /// The parked items, and some that have left since.
    listed: Vec<Slot>,
    is_expired: bool,
}

impl Parking {
    pub fn holds(&self, slot: Slot) -> bool {
        self.is_parked.contains(slot.index())
    }

    /// Whether an item is parked, and nothing has given way since.
    pub fn rules_out(&self, slot: Slot) -> bool {
        !self.is_expired && self.holds(slot)
    }

    pub fn park(&mut self, slot: Slot) {
        self.is_parked.grow_and_insert(slot.index());
        self.listed.push(slot);
        // Items that come and go would otherwise pile up in the list.
        if self.listed.len() > 2 * self.is_parked.len() {
            self.listed
                .retain(|slot| self.is_parked.contains(slot.index()));
            self.listed.sort_unstable();
            self.listed.dedup();
        }
    }

    /// Returns whether the item was parked.
    pub fn release(&mut self, slot: Slot) -> bool {
        let was_parked = self.holds(slot);
        if was_parked {
            self.is_parked.remove(slot.index());
        }
        was_parked
    }

    /// Notes that room was freed, or that a required item has changed.
    pub fn expire(&mut self) {
        self.is_expired = true;
    }

    /// Releases and returns every item, if something has given way.
    pub fn take_expired(&mut self) -> Vec<Slot> {
        if !std::mem::take(&mut self.is_expired) {
            return Vec::new();
        }
        let mut released = std::mem::take(&mut self.listed);
        released.retain(|&slot| self.release(slot));
        released
    }
}
