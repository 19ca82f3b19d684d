//! A file's items, laid over the live ones.

use hashbrown::HashSet;

use super::Patch;
use crate::{Item, ItemId, Knapsack, LimitName, Operation};

#[derive(Clone, Default)]
pub struct Import {
    /// Their ids differ.
    pub items: Vec<Item>,
    /// Also delete the live items that are not among them.
    pub replace: bool,
    /// These are not deleted, though they are not among them.
    pub spared: Vec<ItemId>,
    pub keep: Keep,
    /// These change in the same write.
    pub settings: Patch,
}

/// The fields that a file has no column for. A live item keeps its own.
#[derive(Clone, Debug, Default)]
pub struct Keep {
    pub pinned: bool,
    pub uses: bool,
    /// The names and patterns that the file does speak of, where `uses` keeps the others.
    pub stated_uses: Vec<LimitName>,
    pub eviction_cost: bool,
    pub expiry: bool,
}

/// What an import did to the items.
#[derive(Clone, Debug, Default)]
pub struct Imported {
    pub added: usize,
    pub changed: usize,
    pub unchanged: usize,
    pub deleted: usize,
    /// Only of a dry run.
    pub ids: Option<ImportedIds>,
}

/// Each list is in order.
#[derive(Clone, Debug, Default)]
pub struct ImportedIds {
    pub added: Vec<ItemId>,
    pub changed: Vec<ItemId>,
    pub deleted: Vec<ItemId>,
}

impl Keep {
    fn carry_over(&self, live: &Item, mut item: Item) -> Item {
        if self.pinned {
            item.pinned = live.pinned;
        }
        if self.uses {
            let kept = live.uses().iter().filter(|(name, _)| !self.states(name));
            let uses: Vec<_> = kept.chain(item.uses()).cloned().collect();
            item = item.with_uses(uses);
        }
        if self.eviction_cost {
            item = item.with_eviction_cost(live.eviction_cost());
        }
        if self.expiry {
            item = item.with_expires_at(live.expires_at());
        }
        item
    }

    fn states(&self, name: &LimitName) -> bool {
        self.stated_uses.iter().any(|stated| stated.covers(name))
    }
}

impl Import {
    /// Takes the items out, as the fewest operations that bring them in.
    pub(super) fn take_operations(&mut self, knapsack: &Knapsack) -> (Vec<Operation>, Imported) {
        let deletions = match self.replace {
            true => self.deletions(knapsack),
            false => Vec::new(),
        };
        let mut tally = Imported {
            deleted: deletions.len(),
            ..Imported::default()
        };
        // Collected in place, since a large import spends much of its time on fresh memory.
        let items = std::mem::take(&mut self.items).into_iter();
        let puts = items.filter_map(|mut item| {
            match knapsack.get(item.id.as_str()) {
                None => tally.added += 1,
                Some((live, _)) => {
                    item = self.keep.carry_over(live, item);
                    if item == *live {
                        tally.unchanged += 1;
                        return None;
                    }
                    tally.changed += 1;
                }
            }
            Some(Operation::Put(item))
        });
        let mut operations: Vec<Operation> = puts.collect();
        operations.splice(0..0, deletions);
        (operations, tally)
    }

    fn deletions(&self, knapsack: &Knapsack) -> Vec<Operation> {
        if knapsack.is_empty() {
            return Vec::new();
        }
        let ids = self.items.iter().map(|item| &item.id);
        let wanted: HashSet<&ItemId> = ids.chain(&self.spared).collect();
        let live = knapsack.items().map(|(item, _)| &item.id);
        let unwanted = live.filter(|id| !wanted.contains(id));
        unwanted.cloned().map(Operation::Delete).collect()
    }
}

impl ImportedIds {
    /// `operations` are not applied yet.
    pub(super) fn of(operations: &[Operation], knapsack: &Knapsack) -> Self {
        let mut ids = Self::default();
        for operation in operations {
            let list = match operation {
                Operation::Delete(_) => &mut ids.deleted,
                Operation::Put(item) if knapsack.get(item.id.as_str()).is_some() => {
                    &mut ids.changed
                }
                Operation::Put(_) => &mut ids.added,
            };
            list.push(operation.id().clone());
        }
        for list in [&mut ids.added, &mut ids.changed, &mut ids.deleted] {
            list.sort_unstable();
        }
        ids
    }
}
