//! Builds the efficiency tree from one sort, which is several times quicker than as many inserts.

use super::catalog::{Catalog, Slot};
use super::node::{Arena, Key, Node, NodeId};
use super::sizes::Size;
use super::tree::EfficiencyTree;

/// How many items to bring into the cache at once.
const BLOCK: Size = Size::new(256, 4);

fn is_near_tie(a: &Key, b: &Key) -> bool {
    b.rank - a.rank < 2
}

/// Puts the most efficient first. The items themselves decide only near ties.
pub(super) fn sort(items: &Catalog, mut keys: &mut [Key]) {
    keys.sort_unstable_by_key(|key| key.rank);
    let mut copies = Vec::new();
    while !keys.is_empty() {
        let gap = (BLOCK.get()..keys.len()).find(|&at| !is_near_tie(&keys[at - 1], &keys[at]));
        let (block, rest) = keys.split_at_mut(gap.unwrap_or(keys.len()));
        items.prefetch(block.iter().map(|key| key.slot));
        for tied in block.chunk_by_mut(is_near_tie).filter(|it| it.len() > 1) {
            // Side by side, the copies sort without a cache miss for each comparison.
            let copy = |&key: &Key| (items.worth(key.slot), items[key.slot].id.clone(), key);
            copies.extend(tied.iter().map(copy));
            copies.sort_unstable_by(|a, b| a.0.efficiency_order(b.0).then_with(|| a.1.cmp(&b.1)));
            for (key, (.., sorted)) in tied.iter_mut().zip(copies.drain(..)) {
                *key = sorted;
            }
        }
        keys = rest;
    }
}

/// Deals entries evenly into new nodes, of which each keeps a quarter free. Returns the nodes.
fn deal<T: Copy + Default, const WIDTH: usize>(
    arena: &mut Arena<Node<T, WIDTH>>,
    mut entries: impl ExactSizeIterator<Item = (Key, T)>,
) -> Vec<NodeId> {
    let count = entries.len().div_ceil(Node::<T, WIDTH>::width() * 3 / 4);
    arena.reserve(count);
    let fill_one = |nodes_left: usize| {
        let (node, share) = (arena.allocate(), entries.len() / nodes_left);
        for (position, (key, entry)) in entries.by_ref().take(share).enumerate() {
            arena[node].insert(position, key, entry);
        }
        node
    };
    (1..=count).rev().map(fill_one).collect()
}

impl EfficiencyTree {
    /// Adds items, and marks all the items afresh.
    pub fn rebuild(&mut self, items: &Catalog, added: &[Slot], is_marked: impl Fn(Slot) -> bool) {
        let mut keys = Vec::with_capacity(items.len());
        self.visit(|key, _| keys.push(key));
        if !added.is_empty() {
            keys.extend(added.iter().map(|&slot| Key::new(slot, items.worth(slot))));
            sort(items, &mut keys);
        }
        *self = Self::default();
        let Some(last_slot) = keys.iter().map(|key| key.slot).max() else {
            return;
        };
        self.leaves.release(self.root);
        self.leaf_of = vec![0; last_slot.index() + 1];
        let entries = keys.into_iter().map(|key| (key, is_marked(key.slot)));
        let mut nodes = deal(&mut self.leaves, entries);
        loop {
            let describe = |&node: &NodeId| self.describe(items, self.height, node);
            let children: Vec<_> = nodes.iter().map(describe).collect();
            if let [(_, root)] = children[..] {
                (self.root, self.total) = (root.node, root.sums);
                return;
            }
            nodes = deal(&mut self.branches, children.into_iter());
            self.height += 1;
        }
    }

    /// Every item with its mark, from the most efficient. It reads no item.
    pub fn for_each(&self, mut visit: impl FnMut(Slot, bool)) {
        self.visit(|key, marked| visit(key.slot, marked));
    }

    fn visit(&self, mut visit: impl FnMut(Key, bool)) {
        let mut nodes = vec![self.root];
        for _ in 0..self.height {
            let children = nodes.iter().flat_map(|&node| self.branches[node].entries());
            nodes = children.map(|child| child.node).collect();
        }
        for leaf in nodes.into_iter().map(|node| &self.leaves[node]) {
            for (&key, &marked) in leaf.keys().iter().zip(leaf.entries()) {
                visit(key, marked);
            }
        }
    }
}
