//! The published selection, and the journal from which a write's diff is read.

use super::catalog::{Catalog, Slot};
use super::sums::Load;
use crate::engine::model::ItemId;

#[derive(Clone, Default)]
pub(in crate::engine) struct Selection {
    flags: Vec<Flags>,
    load: Load,
    count: usize,
    /// The slots flipped since the last diff, so that a diff costs no more than its flips.
    journal: Vec<Slot>,
    /// Whether the journal also gets the items that change and are not flipped.
    pub is_watched: bool,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    selected: bool,
    /// Whether it was selected at the last diff.
    published: bool,
}

impl Selection {
    pub fn load(&self) -> Load {
        self.load
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn contains(&self, slot: Slot) -> bool {
        self.flags.get(slot.index()).is_some_and(|it| it.selected)
    }

    /// Whether the item was selected before the write in progress.
    pub fn was_published(&self, slot: Slot) -> bool {
        self.flags.get(slot.index()).is_some_and(|it| it.published)
    }

    /// Every slot that the write in progress has flipped, some more than once or since deleted.
    pub fn flipped(&self) -> &[Slot] {
        &self.journal
    }

    /// The live items that the write in progress has evicted so far, in order of slot.
    pub fn evicted(&self) -> Vec<Slot> {
        let is_evicted = |slot: &Slot| self.was_published(*slot) && !self.contains(*slot);
        let mut evicted = Vec::from_iter(self.journal.iter().copied().filter(is_evicted));
        evicted.sort_unstable();
        evicted.dedup();
        evicted
    }

    pub fn set(&mut self, items: &Catalog, slot: Slot, selected: bool) {
        if self.contains(slot) == selected {
            return;
        }
        self.touch(slot).selected = selected;
        if selected {
            self.load += Load::of(&items[slot]);
            self.count += 1;
        } else {
            self.load -= Load::of(&items[slot]);
            self.count -= 1;
        }
    }

    /// Notes an item that comes, goes or changes, for whoever watches the journal.
    #[inline]
    pub fn note(&mut self, slot: Slot) {
        if self.is_watched {
            self.touch(slot);
        }
    }

    /// Makes the next diff start from a stored selection.
    pub fn assume_published(&mut self, slots: Vec<Slot>) {
        for slot in slots {
            self.touch(slot).published = true;
        }
    }

    fn touch(&mut self, slot: Slot) -> &mut Flags {
        if self.flags.len() <= slot.index() {
            self.flags.resize(slot.index() + 1, Flags::default());
        }
        self.journal.push(slot);
        &mut self.flags[slot.index()]
    }

    /// Frees the slot of a deleted item for reuse, and tells whether that item was published.
    pub fn forget(&mut self, slot: Slot) -> bool {
        let flags = self.flags.get_mut(slot.index());
        flags.is_some_and(|flags| std::mem::take(flags).published)
    }

    /// Ends a write: the live items that entered the selection, and those that left it.
    #[inline]
    pub fn publish(&mut self, items: &Catalog) -> (Vec<ItemId>, Vec<ItemId>) {
        let (mut added, mut evicted) = (Vec::new(), Vec::new());
        for slot in self.journal.drain(..) {
            let flags = &mut self.flags[slot.index()];
            match (flags.published, flags.selected) {
                (false, true) => added.push(items[slot].id.clone()),
                (true, false) => evicted.push(items[slot].id.clone()),
                _ => {}
            }
            flags.published = flags.selected;
        }
        (added, evicted)
    }
}
