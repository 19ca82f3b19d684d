//! Reading the efficiency tree: greedy cutoffs, and the next item of a kind. Each is O(log n).

use std::ops::Range;

use super::catalog::{Catalog, Slot};
use super::node::NodeId;
use super::sums::{Load, Side, Sums};
use super::tree::EfficiencyTree;
use crate::engine::model::wide::{mul_div, nearest};

/// The longest prefix, in efficiency order, that fits a capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) struct Cut {
    pub prefix: Load,
    /// The capacity that the prefix leaves.
    pub spare: u128,
    /// The first item that does not fit.
    pub break_item: Option<Slot>,
}

impl Cut {
    /// The fractional optimum, rounded down: the prefix, and as much of the break item as fits.
    pub fn fractional(&self, items: &Catalog) -> u128 {
        let part = self.break_item.map(|slot| items.worth(slot));
        self.prefix.value + part.map_or(0, |part| mul_div(self.spare, part.value, part.weight))
    }

    /// The fractional optimum as a float, not rounded to whole units.
    pub fn fractional_f64(&self, items: &Catalog) -> f64 {
        let part = self.break_item.map(|slot| items.worth(slot));
        let share = |part: Load| nearest(self.spare) / nearest(part.weight) * nearest(part.value);
        nearest(self.prefix.value) + part.map_or(0.0, share)
    }

    /// The break item's value per weight, or 0 if everything fits.
    pub fn break_efficiency(&self, items: &Catalog) -> f64 {
        self.break_item
            .map_or(0.0, |slot| items.worth(slot).efficiency())
    }

    #[inline]
    fn take(&mut self, load: Load) -> bool {
        let fits = load.weight <= self.spare;
        if fits {
            self.spare -= load.weight;
            self.prefix += load;
        }
        fits
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) enum Direction {
    /// From the more efficient to the less.
    Forward,
    Backward,
}

impl Direction {
    fn find_map<T>(self, mut range: Range<usize>, f: impl FnMut(usize) -> Option<T>) -> Option<T> {
        match self {
            Self::Forward => range.find_map(f),
            Self::Backward => range.rev().find_map(f),
        }
    }

    /// The positions below `len` that lie past `position`.
    fn past(self, position: Option<usize>, len: usize) -> Range<usize> {
        match (self, position) {
            (_, None) => 0..len,
            (Self::Forward, Some(position)) => position + 1..len,
            (Self::Backward, Some(position)) => 0..position,
        }
    }
}

impl EfficiencyTree {
    /// Where greedy stops when it packs one side's items into `capacity`.
    #[inline(always)] // Each caller's side is a constant.
    pub fn cut(&self, items: &Catalog, side: Side, capacity: u128) -> Cut {
        let mut cut = Cut {
            prefix: Load::default(),
            spare: capacity,
            break_item: None,
        };
        if cut.take(self.total().load(side)) {
            return cut;
        }
        let mut node = self.root;
        for _ in 0..self.height {
            let mut children = self.branches[node].entries().iter();
            let too_heavy = children.find(|child| !cut.take(child.sums.load(side)));
            node = too_heavy.expect("the subtree does not fit whole").node;
        }
        let leaf = &self.leaves[node];
        let mut counted = (leaf.keys().iter().zip(leaf.entries()))
            .filter(|&(_, &marked)| side.counts(marked))
            .map(|(key, _)| key.slot);
        cut.break_item = counted.find(|&slot| !cut.take(items.worth(slot)));
        cut
    }

    /// The total of one side's items before `end`, or of all of them.
    pub fn load_before(&self, items: &Catalog, end: Option<Slot>, side: Side) -> Load {
        let Some(end) = end else {
            return self.total().load(side);
        };
        let (mut node, position) = self.locate(end);
        let (leaf, mut load) = (&self.leaves[node], Load::default());
        for (key, &marked) in leaf.keys()[..position].iter().zip(leaf.entries()) {
            if side.counts(marked) {
                load += items.worth(key.slot);
            }
        }
        for level in 0..self.height {
            let (parent, position) = self.parent(level, node).expect("it is under the root");
            let earlier = &self.branches[parent].entries()[..position];
            load = earlier
                .iter()
                .fold(load, |sum, child| sum + child.sums.load(side));
            node = parent;
        }
        load
    }

    /// The first item past `past` (or from the end) whose own sums are `wanted`.
    ///
    /// Subtrees whose sums are not `wanted` are skipped, so it must hold for any set with such an
    /// item. If it holds for no other set, the search is O(log n).
    pub fn seek(
        &self,
        items: &Catalog,
        past: Option<Slot>,
        direction: Direction,
        wanted: &impl Fn(&Sums) -> bool,
    ) -> Option<Slot> {
        if !wanted(self.total()) {
            return None;
        }
        let search = Seeker {
            tree: self,
            items,
            direction,
            wanted,
        };
        let Some(past) = past else {
            return search.within(self.height, self.root, None);
        };
        let (mut level, (mut node, mut position)) = (0, self.locate(past));
        loop {
            if let Some(found) = search.within(level, node, Some(position)) {
                return Some(found);
            }
            (node, position) = self.parent(level, node)?;
            level += 1;
        }
    }
}

struct Seeker<'a, F> {
    tree: &'a EfficiencyTree,
    items: &'a Catalog,
    direction: Direction,
    wanted: &'a F,
}

impl<F: Fn(&Sums) -> bool> Seeker<'_, F> {
    fn within(&self, level: usize, node: NodeId, past: Option<usize>) -> Option<Slot> {
        let direction = self.direction;
        if level == 0 {
            let leaf = &self.tree.leaves[node];
            direction.find_map(direction.past(past, leaf.len()), |position| {
                let slot = leaf.keys()[position].slot;
                let sums = Sums::of(self.items.worth(slot), leaf.entries()[position]);
                (self.wanted)(&sums).then_some(slot)
            })
        } else {
            let children = self.tree.branches[node].entries();
            direction.find_map(direction.past(past, children.len()), |position| {
                let child = Some(&children[position]).filter(|child| (self.wanted)(&child.sums))?;
                self.within(level - 1, child.node, None)
            })
        }
    }
}
