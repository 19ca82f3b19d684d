//! The unselected contenders, kept so that the best one that fits is found without reading them all.
//!
//! Each item waits in one queue. Say that a team is at its quota: its jobs wait in the team's queue,
//! and nothing reads them until that quota has room again. Items that no such *narrow* limit keeps
//! out wait in the main queue, which is searched on the few *wide* limits, such as cores and memory,
//! all at once.
//!
//! A queue is a treap, best item first, in which each node knows the least amounts beneath it. Where
//! an item waits depends on history. Which item is the best that fits does not.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::ledger::Ledger;
use super::row::{Row, RowId};
use crate::engine::index::{Catalog, Slot};
use crate::engine::model::ItemId;
use crate::engine::model::wide::approximate;
use crate::engine::model::wide::scramble;

const WIDE_LIMITS: usize = 8;
/// The capacity is always wide, so its number is free to name the main queue.
const MAIN: RowId = RowId::CAPACITY;

/// An amount of each wide limit, or in a narrow queue one amount of its own. It is only a filter.
type Amounts = [f32; WIDE_LIMITS];
type Link = Option<Slot>;

/// An item's place in line: the most efficient first, ties by id.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    efficiency: Reverse<u64>,
    id: ItemId,
    pub slot: Slot,
}

impl Rank {
    pub fn new(items: &Catalog, slot: Slot, efficiency: f64) -> Self {
        Self {
            // Positive floats order as their bits do.
            efficiency: Reverse(efficiency.to_bits()),
            id: items[slot].id.clone(),
            slot,
        }
    }
}

#[derive(Clone, Default)]
struct Node {
    efficiency: f64,
    queue: RowId,
    /// The subtrees of the items that rank before it, and after it.
    before: Link,
    after: Link,
    own: Amounts,
    least: Amounts,
}

#[derive(Clone, Default)]
struct Queue {
    root: Link,
    /// Its best item that had room in this queue's own limit, when it was last searched.
    front: Option<Rank>,
    is_stirred: bool,
}

#[derive(Clone)]
pub(super) struct Queues {
    wide: Vec<RowId>,
    nodes: Vec<Node>,
    queues: Vec<Queue>,
    fronts: BTreeSet<Rank>,
    /// The narrow queues whose front may be out of date.
    stirred: Vec<RowId>,
}

/// A node of a greater height is nearer the root. Any scrambling of the slot will do.
fn height(slot: Slot) -> u64 {
    scramble(slot.index() as u64)
}

impl Queues {
    /// Empty queues. The limits with the most members are the wide ones.
    pub fn new(ledger: &Ledger) -> Self {
        let mut wide: Vec<RowId> = ledger.rows().collect();
        wide.sort_by_key(|&row| Reverse(ledger[row].members.len()));
        wide.truncate(WIDE_LIMITS);
        Self {
            wide,
            nodes: Vec::new(),
            queues: vec![Queue::default()],
            fronts: BTreeSet::new(),
            stirred: Vec::new(),
        }
    }

    pub fn insert(&mut self, items: &Catalog, ledger: &Ledger, slot: Slot) {
        let narrow = |row: &RowId| !self.wide.contains(row);
        let blocker = ledger.short(slot, Row::room).map(|it| it.row).find(narrow);
        let queue = blocker.unwrap_or(MAIN);
        let mut own = Amounts::default();
        for it in ledger.uses(slot) {
            if let Some(lane) = self.lanes(&queue).iter().position(|&row| row == it.row) {
                own[lane] = approximate(it.amount.units()) as f32;
            }
        }
        if self.nodes.len() <= slot.index() {
            self.nodes.resize(slot.index() + 1, Node::default());
        }
        if self.queues.len() <= queue.index() {
            self.queues.resize(queue.index() + 1, Queue::default());
        }
        self.nodes[slot.index()] = Node {
            efficiency: ledger.efficiency(slot, items[slot].value.units()),
            queue,
            before: None,
            after: None,
            own,
            least: own,
        };
        let root = self.insert_under(items, self.queues[queue.index()].root, slot);
        self.queues[queue.index()].root = Some(root);
    }

    pub fn remove(&mut self, items: &Catalog, slot: Slot) {
        let row = self.nodes[slot.index()].queue;
        let root = self.remove_under(items, self.queues[row.index()].root, slot);
        let queue = &mut self.queues[row.index()];
        queue.root = root;
        if let Some(front) = queue.front.take_if(|front| front.slot == slot) {
            self.fronts.remove(&front);
            self.stir(row);
        }
    }

    /// Notes that a limit may have more room than it had.
    pub fn stir(&mut self, row: RowId) {
        if let Some(queue) = self.queues.get_mut(row.index())
            && row != MAIN
            && queue.root.is_some()
            && !queue.is_stirred
        {
            queue.is_stirred = true;
            self.stirred.push(row);
        }
    }

    /// The most efficient item that fits every limit.
    pub fn best_that_fits(&mut self, items: &Catalog, ledger: &Ledger) -> Option<Rank> {
        loop {
            while let Some(row) = self.stirred.pop() {
                let front = self.search(items, ledger, row);
                let queue = &mut self.queues[row.index()];
                queue.is_stirred = false;
                if let Some(old) = std::mem::replace(&mut queue.front, front.clone()) {
                    self.fronts.remove(&old);
                }
                self.fronts.extend(front);
            }
            let main = self.search(items, ledger, MAIN);
            let best = main.iter().chain(self.fronts.first()).min()?.clone();
            if ledger.fits(best.slot) {
                return Some(best);
            }
            self.remove(items, best.slot);
            self.insert(items, ledger, best.slot);
        }
    }

    /// The limits on which a queue is searched.
    fn lanes<'a>(&'a self, queue: &'a RowId) -> &'a [RowId] {
        match *queue {
            MAIN => &self.wide,
            _ => std::slice::from_ref(queue),
        }
    }

    /// The best item of a queue that has room in that queue's limits.
    fn search(&self, items: &Catalog, ledger: &Ledger, queue: RowId) -> Option<Rank> {
        let (lanes, mut room) = (self.lanes(&queue), Amounts::default());
        for (room, &row) in room.iter_mut().zip(lanes) {
            *room = approximate(ledger[row].room()) as f32;
        }
        let fits = |slot| {
            !ledger
                .short(slot, Row::room)
                .any(|it| lanes.contains(&it.row))
        };
        let slot = self.first(self.queues[queue.index()].root, &room, &fits)?;
        Some(Rank::new(items, slot, self.nodes[slot.index()].efficiency))
    }

    fn first(&self, link: Link, room: &Amounts, fits: &impl Fn(Slot) -> bool) -> Link {
        let within = |amounts: &Amounts| amounts.iter().zip(room).all(|(it, room)| it <= room);
        let slot = link?;
        let node = &self.nodes[slot.index()];
        if !within(&node.least) {
            None
        } else if let Some(better) = self.first(node.before, room, fits) {
            Some(better)
        } else if within(&node.own) && fits(slot) {
            Some(slot)
        } else {
            self.first(node.after, room, fits)
        }
    }

    fn ranks_after(&self, items: &Catalog, slot: Slot, other: Slot) -> bool {
        let [mine, theirs] = [slot, other].map(|it| self.nodes[it.index()].efficiency);
        mine < theirs || (mine == theirs && items[slot].id > items[other].id)
    }

    /// Gives a node its subtrees, and returns it.
    fn link(&mut self, before: Link, slot: Slot, after: Link) -> Slot {
        let mut least = self.nodes[slot.index()].own;
        for child in [before, after].into_iter().flatten() {
            let theirs = &self.nodes[child.index()].least;
            least = std::array::from_fn(|lane| least[lane].min(theirs[lane]));
        }
        let node = &mut self.nodes[slot.index()];
        node.before = before;
        node.after = after;
        node.least = least;
        slot
    }

    fn subtrees(&self, slot: Slot) -> (Link, Link) {
        let node = &self.nodes[slot.index()];
        (node.before, node.after)
    }

    /// Returns the new top. A child that has become higher than its parent is rotated above it.
    fn insert_under(&mut self, items: &Catalog, link: Link, slot: Slot) -> Slot {
        let Some(top) = link else { return slot };
        let (before, after) = self.subtrees(top);
        if self.ranks_after(items, slot, top) {
            let child = self.insert_under(items, after, slot);
            if height(child) < height(top) {
                return self.link(before, top, Some(child));
            }
            let (between, last) = self.subtrees(child);
            self.link(before, top, between);
            self.link(Some(top), child, last)
        } else {
            let child = self.insert_under(items, before, slot);
            if height(child) < height(top) {
                return self.link(Some(child), top, after);
            }
            let (first, between) = self.subtrees(child);
            self.link(between, top, after);
            self.link(first, child, Some(top))
        }
    }

    fn remove_under(&mut self, items: &Catalog, link: Link, slot: Slot) -> Link {
        let top = link.expect("the item is in this queue");
        let (mut before, mut after) = self.subtrees(top);
        if top == slot {
            return self.join(before, after);
        } else if self.ranks_after(items, slot, top) {
            after = self.remove_under(items, after, slot);
        } else {
            before = self.remove_under(items, before, slot);
        }
        Some(self.link(before, top, after))
    }

    /// Every item under `first` ranks before every item under `second`.
    fn join(&mut self, first: Link, second: Link) -> Link {
        let (Some(left), Some(right)) = (first, second) else {
            return first.or(second);
        };
        if height(left) < height(right) {
            let (between, last) = self.subtrees(right);
            let joined = self.join(first, between);
            Some(self.link(joined, right, last))
        } else {
            let (before, between) = self.subtrees(left);
            let joined = self.join(between, second);
            Some(self.link(before, left, joined))
        }
    }
}
