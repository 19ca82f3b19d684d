//! A B+ tree of items in efficiency order, with the [`Sums`] of every subtree.
//!
//! Greedy takes items by falling value per weight until one does not fit. With the total weight
//! and value of each subtree at hand, that point is found in one descent, for any capacity. Each
//! item also carries a mark, and the sums are kept apart by mark: `transport` marks its large
//! items, and `sticky` its selected ones.
//!
//! This file changes the tree, `build.rs` makes it anew, and `search.rs` reads it. Leaves are
//! level 0. Every node knows its parent and its place there, and every item its leaf, so only an
//! insert searches by key.

use super::catalog::{Catalog, Slot};
use super::node::{Arena, Branch, Child, Key, Leaf, NodeId};
use super::sums::{Extremes, Sums};

#[derive(Clone)]
pub(in crate::engine) struct EfficiencyTree {
    pub(super) leaves: Arena<Leaf>,
    pub(super) branches: Arena<Branch>,
    pub(super) root: NodeId,
    /// The level of the root.
    pub(super) height: usize,
    pub(super) total: Sums,
    pub(super) leaf_of: Vec<NodeId>,
    /// Each node's parent and position there: the leaves' in `[0]`, the branches' in `[1]`.
    links: [Vec<Link>; 2],
}

#[derive(Clone, Copy, Default)]
struct Link {
    parent: NodeId,
    position: u32,
}

impl Default for EfficiencyTree {
    fn default() -> Self {
        let mut leaves = Arena::<Leaf>::default();
        Self {
            root: leaves.allocate(),
            leaves,
            branches: Arena::default(),
            height: 0,
            total: Sums::default(),
            leaf_of: Vec::new(),
            links: Default::default(),
        }
    }
}

fn set_growing<T: Clone + Default>(list: &mut Vec<T>, index: usize, value: T) {
    if list.len() <= index {
        list.resize(index + 1, T::default());
    }
    list[index] = value;
}

impl EfficiencyTree {
    pub fn total(&self) -> &Sums {
        &self.total
    }

    /// Adds an item of positive weight and value.
    pub fn insert(&mut self, items: &Catalog, slot: Slot, marked: bool) {
        let key = Key::new(slot, items.worth(slot));
        let sums = Sums::of(items.worth(slot), marked);
        self.total.include(&sums);
        let mut node = self.root;
        for _ in 0..self.height {
            let branch = &mut self.branches[node];
            let before = branch.count_before(items, key);
            if before == 0 {
                branch.set_key(0, key);
            }
            let child = branch.entry_mut(before.saturating_sub(1));
            child.sums.include(&sums);
            node = child.node;
        }
        let leaf = &mut self.leaves[node];
        leaf.insert(leaf.count_before(items, key), key, marked);
        set_growing(&mut self.leaf_of, slot.index(), node);
        if leaf.is_full() {
            self.split(items, 0, node);
        }
    }

    /// Takes an item out, and returns its mark. The catalog must still hold it unchanged.
    pub fn remove(&mut self, items: &Catalog, slot: Slot) -> bool {
        let (leaf, position) = self.locate(slot);
        let marked = self.leaves[leaf].entries()[position];
        self.leaves[leaf].remove(position);
        self.update_sums(
            items,
            leaf,
            &Sums::of(items.worth(slot), marked),
            &Sums::default(),
        );
        if position == 0 {
            self.update_first_key(leaf);
        }
        if self.leaves[leaf].is_sparse() {
            self.replenish(items, 0, leaf);
        }
        marked
    }

    pub fn set_mark(&mut self, items: &Catalog, slot: Slot, marked: bool) {
        let (leaf, position) = self.locate(slot);
        if std::mem::replace(self.leaves[leaf].entry_mut(position), marked) != marked {
            let sums = |marked| Sums::of(items.worth(slot), marked);
            self.update_sums(items, leaf, &sums(!marked), &sums(marked));
        }
    }

    pub(super) fn locate(&self, slot: Slot) -> (NodeId, usize) {
        let leaf = self.leaf_of[slot.index()];
        let mut keys = self.leaves[leaf].keys().iter();
        let position = keys.position(|key| key.slot == slot);
        (leaf, position.expect("the item is in the tree"))
    }

    /// A node's parent and its position there, unless it is the root.
    pub(super) fn parent(&self, level: usize, node: NodeId) -> Option<(NodeId, usize)> {
        (level < self.height).then(|| {
            let link = self.links[level.min(1)][node as usize];
            (link.parent, link.position as usize)
        })
    }

    /// Replaces `old` by `new` in the sums from a leaf up.
    #[inline(always)] // Each caller's sums are mostly zeros, which then fold away.
    fn update_sums(&mut self, items: &Catalog, leaf: NodeId, old: &Sums, new: &Sums) {
        let (mut level, mut node) = (0, leaf);
        let mut extremes_moved = true;
        loop {
            let link = self.parent(level, node);
            let mut sums = self.sums_mut(link);
            sums.marked += new.marked;
            sums.marked -= old.marked;
            sums.unmarked += new.unmarked;
            sums.unmarked -= old.unmarked;
            if extremes_moved {
                let before = sums.extremes;
                if !sums.has_unmarked() {
                    sums.extremes.forget_unmarked();
                }
                // An extreme cannot be subtracted, but it seldom rests on the one item that changed.
                if sums.extremes.may_shrink(&old.extremes, &new.extremes) {
                    let recounted = self.count_extremes(items, level, node);
                    sums = self.sums_mut(link);
                    sums.extremes = recounted;
                } else {
                    sums.extremes.widen(&new.extremes);
                }
                extremes_moved = sums.extremes != before;
            }
            let Some((parent, _)) = link else { return };
            (level, node) = (level + 1, parent);
        }
    }

    fn sums_mut(&mut self, link: Option<(NodeId, usize)>) -> &mut Sums {
        match link {
            Some((parent, position)) => &mut self.branches[parent].entry_mut(position).sums,
            None => &mut self.total,
        }
    }

    fn count_extremes(&self, items: &Catalog, level: usize, node: NodeId) -> Extremes {
        let mut extremes = Extremes::default();
        self.for_each_part(items, level, node, |part| extremes.widen(&part.extremes));
        extremes
    }

    fn for_each_part(
        &self,
        items: &Catalog,
        level: usize,
        node: NodeId,
        mut visit: impl FnMut(&Sums),
    ) {
        if level == 0 {
            let leaf = &self.leaves[node];
            for (key, &marked) in leaf.keys().iter().zip(leaf.entries()) {
                visit(&Sums::of(items.worth(key.slot), marked));
            }
        } else {
            for child in self.branches[node].entries() {
                visit(&child.sums);
            }
        }
    }

    /// Branches key a subtree by its first item, and that item must stay readable.
    fn update_first_key(&mut self, leaf: NodeId) {
        let (mut level, mut node) = (0, leaf);
        while let Some((parent, position)) = self.parent(level, node) {
            self.branches[parent].set_key(position, self.leaves[leaf].keys()[0]);
            if position > 0 {
                break;
            }
            (level, node) = (level + 1, parent);
        }
    }

    /// Points the contents of a rearranged node back at it.
    fn relink(&mut self, level: usize, node: NodeId) {
        if level == 0 {
            for key in self.leaves[node].keys() {
                self.leaf_of[key.slot.index()] = node;
            }
        } else {
            let links = &mut self.links[(level - 1).min(1)];
            for (position, child) in (0..).zip(self.branches[node].entries()) {
                let parent = node;
                set_growing(links, child.node as usize, Link { parent, position });
            }
        }
    }

    /// Relinks a rearranged node, and returns what its parent should hold for it.
    pub(super) fn describe(&mut self, items: &Catalog, level: usize, node: NodeId) -> (Key, Child) {
        self.relink(level, node);
        if level == 0 {
            items.prefetch(self.leaves[node].keys().iter().map(|key| key.slot));
        }
        let mut sums = Sums::default();
        self.for_each_part(items, level, node, |part| sums.include(part));
        let first = match level {
            0 => self.leaves[node].keys()[0],
            _ => self.branches[node].keys()[0],
        };
        (
            first,
            Child {
                sums,
                node,
                ..Child::default()
            },
        )
    }

    fn split(&mut self, items: &Catalog, level: usize, left: NodeId) {
        let right = match level {
            0 => self.leaves.split(left),
            _ => self.branches.split(left),
        };
        let (parent, position) = match self.parent(level, left) {
            Some((parent, position)) => {
                self.branches[parent].remove(position);
                (parent, position)
            }
            None => {
                self.root = self.branches.allocate();
                self.height += 1;
                (self.root, 0)
            }
        };
        for half in [right, left] {
            let (key, child) = self.describe(items, level, half);
            self.branches[parent].insert(position, key, child);
        }
        self.relink(level + 1, parent);
        if self.branches[parent].is_full() {
            self.split(items, level + 1, parent);
        }
    }

    /// Tops up a sparse node from a neighbour, or merges the two.
    fn replenish(&mut self, items: &Catalog, level: usize, node: NodeId) {
        let Some((parent, position)) = self.parent(level, node) else {
            if level > 0 && self.branches[node].len() == 1 {
                self.root = self.branches[node].entries()[0].node;
                self.branches.release(node);
                self.height -= 1;
            }
            return;
        };
        let first = position.saturating_sub(1);
        let [left, right] = [first, first + 1].map(|at| self.branches[parent].entries()[at].node);
        let merged = match level {
            0 => self.leaves.rebalance(left, right),
            _ => self.branches.rebalance(left, right),
        };
        let (key, child) = self.describe(items, level, left);
        self.branches[parent].set(first, key, child);
        if merged {
            self.branches[parent].remove(first + 1);
            self.relink(level + 1, parent);
            if self.branches[parent].is_sparse() {
                self.replenish(items, level + 1, parent);
            }
        } else {
            let (key, child) = self.describe(items, level, right);
            self.branches[parent].set(first + 1, key, child);
        }
    }
}
