//! The nodes of the efficiency tree, and the arena that holds them.

use std::ops::{Index, IndexMut};

use super::catalog::{Catalog, Slot};
use super::sizes::Size;
use super::sums::{Load, Sums};
use crate::engine::model::wide::approximate;

pub(super) type NodeId = u32;

const LEAF_WIDTH: usize = 32;
const BRANCH_WIDTH: usize = 16;
/// With nodes this narrow, a test's few hundred items make a deep tree.
const SMALL_WIDTH: usize = 8;

/// Holds items, each with its mark.
pub(super) type Leaf = Node<bool, LEAF_WIDTH>;
/// Holds subtrees, each under the key of its first item.
pub(super) type Branch = Node<Child, BRANCH_WIDTH>;

#[derive(Clone, Copy, Default)]
pub(super) struct Child {
    pub sums: Sums,
    pub taken: Taken,
    pub node: NodeId,
}

/// What [greedy](super::refill) last took of a subtree. The default stands for no room at all.
#[derive(Clone, Copy, Default)]
pub(super) struct Taken {
    pub weight: u128,
    /// The least room in which it would take another item.
    pub until: u128,
}

/// An item's place in the order, in eight bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Key {
    /// The bits of weight / value as an `f32`. Ranks two or more apart order their items for
    /// certain, so a search reads the items themselves only for near ties.
    pub rank: u32,
    pub slot: Slot,
}

impl Key {
    pub fn new(slot: Slot, load: Load) -> Self {
        let ratio = approximate(load.weight) / approximate(load.value);
        let rank = (ratio as f32).to_bits();
        Self { rank, slot }
    }
}

#[derive(Clone)]
#[repr(C)] // The length shares a cache line with the first keys.
pub(super) struct Node<T, const WIDTH: usize> {
    len: u32,
    keys: [Key; WIDTH],
    entries: [T; WIDTH],
}

impl<T: Copy + Default, const WIDTH: usize> Default for Node<T, WIDTH> {
    fn default() -> Self {
        Self {
            len: 0,
            keys: [Key::default(); WIDTH],
            entries: [T::default(); WIDTH],
        }
    }
}

impl<T: Copy, const WIDTH: usize> Node<T, WIDTH> {
    /// How many entries make a node full.
    pub fn width() -> usize {
        Size::new(WIDTH, SMALL_WIDTH).get()
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn is_full(&self) -> bool {
        self.len() >= Self::width()
    }

    pub fn is_sparse(&self) -> bool {
        self.len() < Self::width() / 4
    }

    pub fn keys(&self) -> &[Key] {
        &self.keys[..self.len()]
    }

    pub fn entries(&self) -> &[T] {
        &self.entries[..self.len()]
    }

    pub fn entry_mut(&mut self, position: usize) -> &mut T {
        &mut self.entries[position]
    }

    pub fn set(&mut self, position: usize, key: Key, entry: T) {
        self.entries[position] = entry;
        self.set_key(position, key);
    }

    pub fn set_key(&mut self, position: usize, key: Key) {
        self.keys[position] = key;
    }

    /// How many of the keys come before `key`.
    pub fn count_before(&self, items: &Catalog, key: Key) -> usize {
        let (mut surely, mut possibly) = (0u32, 0u32);
        for other in self.keys() {
            surely += u32::from(other.rank < key.rank - 1);
            possibly += u32::from(other.rank <= key.rank + 1);
        }
        let near_ties = &self.keys[surely as usize..possibly as usize];
        let precedes = |other: &Key| items.efficiency_order(other.slot, key.slot).is_lt();
        surely as usize + near_ties.partition_point(precedes)
    }

    pub fn insert(&mut self, position: usize, key: Key, entry: T) {
        let len = self.len();
        self.keys.copy_within(position..len, position + 1);
        self.entries.copy_within(position..len, position + 1);
        self.set(position, key, entry);
        self.len += 1;
    }

    pub fn remove(&mut self, position: usize) {
        let len = self.len();
        self.keys.copy_within(position + 1..len, position);
        self.entries.copy_within(position + 1..len, position);
        self.len -= 1;
    }

    /// Evens out this node and its right neighbour. With `may_merge`, empties that neighbour
    /// instead if the result leaves room to grow.
    fn share_with(&mut self, right: &mut Self, may_merge: bool) {
        let (had, total) = (self.len(), self.len() + right.len());
        let merge = may_merge && total <= Self::width() * 3 / 4;
        let keep = if merge { total } else { total / 2 };
        move_boundary(&mut self.keys, &mut right.keys, had, keep, total);
        move_boundary(&mut self.entries, &mut right.entries, had, keep, total);
        self.len = keep as u32;
        right.len = (total - keep) as u32;
    }
}

/// Of `total` elements in sequence, `left` holds `had`; afterwards it holds `keep`.
fn move_boundary<T: Copy>(left: &mut [T], right: &mut [T], had: usize, keep: usize, total: usize) {
    if keep < had {
        right.copy_within(..total - had, had - keep);
        right[..had - keep].copy_from_slice(&left[keep..had]);
    } else {
        left[had..keep].copy_from_slice(&right[..keep - had]);
        right.copy_within(keep - had..total - had, 0);
    }
}

#[derive(Clone, Default)]
pub(super) struct Arena<N> {
    nodes: Vec<N>,
    vacant: Vec<NodeId>,
}

impl<T: Copy + Default, const WIDTH: usize> Arena<Node<T, WIDTH>> {
    /// An empty node.
    pub fn allocate(&mut self) -> NodeId {
        self.vacant.pop().unwrap_or_else(|| {
            self.nodes.push(Node::default());
            self.nodes.len() as NodeId - 1
        })
    }

    pub fn reserve(&mut self, count: usize) {
        self.nodes.reserve(count);
    }

    pub fn release(&mut self, id: NodeId) {
        self[id].len = 0;
        self.vacant.push(id);
    }

    /// Moves the upper half of a node to a new one, which it returns.
    pub fn split(&mut self, left: NodeId) -> NodeId {
        let right = self.allocate();
        self.share(left, right, false);
        right
    }

    /// Evens out two neighbours, or merges them into `left` and returns true.
    pub fn rebalance(&mut self, left: NodeId, right: NodeId) -> bool {
        self.share(left, right, true);
        let merged = self[right].len == 0;
        if merged {
            self.release(right);
        }
        merged
    }

    fn share(&mut self, left: NodeId, right: NodeId, may_merge: bool) {
        let pair = self.nodes.get_disjoint_mut([left as usize, right as usize]);
        let [left, right] = pair.expect("two distinct nodes");
        left.share_with(right, may_merge);
    }
}

impl<N> Index<NodeId> for Arena<N> {
    type Output = N;

    fn index(&self, id: NodeId) -> &N {
        &self.nodes[id as usize]
    }
}

impl<N> IndexMut<NodeId> for Arena<N> {
    fn index_mut(&mut self, id: NodeId) -> &mut N {
        &mut self.nodes[id as usize]
    }
}
