//! The live items, by id and by slot.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hasher, RandomState};
use std::hint::black_box;
use std::ops::{Bound, Index};
use std::sync::OnceLock;

use hashbrown::HashTable;

use super::sums::Load;
use crate::engine::model::{Amount, Item, ItemId};

/// Where the catalog keeps an item. Slots depend on history, so they never break a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::engine) struct Slot(u32);

impl Slot {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Default)]
pub(in crate::engine) struct Catalog {
    items: Vec<Option<Item>>,
    vacant: Vec<Slot>,
    by_id: HashTable<Entry>,
    /// The entries that have yet to reach that table.
    unlisted: Vec<Entry>,
    hasher: RandomState,
    /// Built by the first read in id order and kept from then on: only its users pay for it.
    ordered: OnceLock<BTreeMap<ItemId, Slot>>,
    /// By slot, whether the item's eviction cost counts. Empty until one does.
    protected: Vec<bool>,
}

/// The hash rides along so that growing the table reads no item.
#[derive(Clone, Copy)]
struct Entry {
    slot: Slot,
    hash: u32,
}

/// The table takes its bucket from the low bits and its tag from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Catalog {
    pub fn len(&self) -> usize {
        self.by_id.len()
    }

    /// More than the index of any slot.
    pub fn slot_count(&self) -> usize {
        self.items.len()
    }

    /// Makes room for this many items in all.
    pub fn reserve(&mut self, len: usize) {
        self.items.reserve(len.saturating_sub(self.items.len()));
        let more = len.saturating_sub(self.len());
        self.by_id.reserve(more, |old| spread(old.hash));
    }

    fn hash(&self, id: &str) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(id.as_bytes());
        hasher.finish() as u32
    }

    pub fn find(&self, id: &str) -> Option<Slot> {
        if self.by_id.is_empty() {
            return None;
        }
        let hash = self.hash(id);
        let matches = |entry: &Entry| entry.hash == hash && self[entry.slot].id == id;
        Some(self.by_id.find(spread(hash), matches)?.slot)
    }

    pub fn get(&self, id: &ItemId) -> Option<&Item> {
        Some(&self[self.find(id.as_str())?])
    }

    /// Stores an item. It is found and counted after [`Self::list_new`], unless its id was taken.
    pub fn insert(&mut self, item: Item) -> Slot {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.items.push(None);
            Slot(self.items.len() as u32 - 1)
        });
        let hash = self.hash(item.id.as_str());
        self.unlisted.push(Entry { slot, hash });
        if let Some(ordered) = self.ordered.get_mut() {
            ordered.insert(item.id.clone(), slot);
        }
        self.items[slot.index()] = Some(item);
        slot
    }

    /// In a loop of their own, the cache misses of many inserts overlap.
    #[inline]
    pub fn list_new(&mut self) {
        let id = |entry: &Entry| self.items[entry.slot.index()].as_ref().map(|it| &it.id);
        for new in self.unlisted.drain(..) {
            let is_same = |old: &Entry| old.hash == new.hash && id(old) == id(&new);
            let place = self
                .by_id
                .entry(spread(new.hash), is_same, |old| spread(old.hash));
            place.or_insert(new);
        }
        self.unlisted.shrink_to(16);
    }

    /// Swaps in an item with the same id, and returns the old one.
    pub fn replace(&mut self, slot: Slot, item: Item) -> Item {
        let old = self.items[slot.index()].replace(item);
        old.expect("the slot is live")
    }

    pub fn remove(&mut self, slot: Slot) -> Item {
        let item = self.items[slot.index()].take().expect("the slot is live");
        let hash = spread(self.hash(item.id.as_str()));
        if let Ok(entry) = self.by_id.find_entry(hash, |entry| entry.slot == slot) {
            entry.remove();
        }
        if let Some(ordered) = self.ordered.get_mut() {
            ordered.remove(&item.id);
        }
        self.vacant.push(slot);
        item
    }

    /// Brings items into the cache. This loop does nothing else, so its misses overlap.
    pub fn prefetch(&self, slots: impl Iterator<Item = Slot>) {
        let touch = |item: &Item| item.id.as_str().len() ^ item.value.units() as usize;
        black_box(slots.fold(0, |all, slot| all ^ touch(&self[slot])));
    }

    /// An item as the efficiency tree reads it: its weight and its *worth*. That is its value, plus
    /// its eviction cost while it is protected.
    #[inline]
    pub fn worth(&self, slot: Slot) -> Load {
        let mut load = Load::of(&self[slot]);
        if self.is_protected(slot) {
            load.value += self[slot].eviction_cost().units();
        }
        load
    }

    /// Greedy order: the higher worth per weight first, ties by id.
    #[inline(always)]
    pub fn efficiency_order(&self, a: Slot, b: Slot) -> Ordering {
        (self.worth(a).efficiency_order(self.worth(b))).then_with(|| self[a].id.cmp(&self[b].id))
    }

    #[inline]
    pub fn is_protected(&self, slot: Slot) -> bool {
        self.protected.get(slot.index()) == Some(&true)
    }

    /// Makes an item's eviction cost count, if it has one, or stop counting. The item must be out
    /// of the tree meanwhile, and is not replaced or removed while it is protected.
    pub fn protect(&mut self, slot: Slot, protected: bool) {
        if self.is_protected(slot) != protected && self[slot].eviction_cost() > Amount::ZERO {
            self.protected.resize(self.items.len(), false);
            self.protected[slot.index()] = protected;
        }
    }

    /// The item in a slot, unless it was deleted.
    pub fn live(&self, slot: Slot) -> Option<&Item> {
        self.items[slot.index()].as_ref()
    }

    /// The live slots, from the lowest.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        (0..)
            .zip(&self.items)
            .filter_map(|(index, item)| item.as_ref().map(|_| Slot(index)))
    }

    /// The live slots in id order, from the first id past `after`.
    pub fn slots_after(&self, after: Option<&str>) -> impl Iterator<Item = Slot> + use<'_> {
        let entry = |slot: Slot| (self[slot].id.clone(), slot);
        let start = after.map_or(Bound::Unbounded, Bound::Excluded);
        self.ordered
            .get_or_init(|| self.slots().map(entry).collect())
            .range::<str, _>((start, Bound::Unbounded))
            .map(|(_, &slot)| slot)
    }
}

impl Index<Slot> for Catalog {
    type Output = Item;

    #[inline]
    fn index(&self, slot: Slot) -> &Item {
        self.items[slot.index()].as_ref().expect("the slot is live")
    }
}
