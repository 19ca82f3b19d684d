//! A file's items, laid over the live ones.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use crate::{Amendment, Edit, Item, ItemId, Knapsack, LimitName, SettingsPatch};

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
    pub settings: SettingsPatch,
    /// Whether the write ends at the best selection.
    pub optimize: bool,
}

/// The fields that a file has no column for. A live item keeps its own.
#[derive(Clone, Debug, Default)]
pub struct Keep {
    pub pinned: bool,
    pub uses: bool,
    /// The names and patterns that the file does speak of, where `uses` keeps the others.
    pub stated_uses: Vec<LimitName>,
    pub requires: bool,
    pub eviction_cost: bool,
    pub expiry: bool,
}

/// What an import did to the items.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Imported {
    pub added: usize,
    pub changed: usize,
    pub unchanged: usize,
    pub deleted: usize,
    /// Only of a dry run.
    #[serde(skip)]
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
        if self.requires {
            item = item.with_requires(live.requires().iter().cloned());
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
    /// The write with the fewest edits that brings the items in.
    pub(super) fn into_amendment(self, knapsack: &Knapsack) -> (Amendment, Imported) {
        let deletions = self.deletions(knapsack);
        let mut tally = Imported {
            deleted: deletions.len(),
            ..Imported::default()
        };
        // They are collected in place, since a large import spends much of its time on fresh memory.
        let puts = self.items.into_iter().filter_map(|mut item| {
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
            Some(Edit::Put(item))
        });
        let mut edits: Vec<Edit> = puts.collect();
        edits.splice(0..0, deletions);
        let amendment = Amendment {
            settings: self.settings,
            edits,
            optimize: self.optimize,
            ..Amendment::default()
        };
        (amendment, tally)
    }

    fn deletions(&self, knapsack: &Knapsack) -> Vec<Edit> {
        if !self.replace || knapsack.is_empty() {
            return Vec::new();
        }
        let ids = self.items.iter().map(|item| &item.id);
        let wanted: HashSet<&ItemId> = ids.chain(&self.spared).collect();
        let live = knapsack.items().map(|(item, _)| &item.id);
        let unwanted = live.filter(|id| !wanted.contains(id));
        unwanted.cloned().map(Edit::Delete).collect()
    }
}

impl ImportedIds {
    /// The edits are not applied yet.
    pub(super) fn of(edits: &[Edit], knapsack: &Knapsack) -> Self {
        let mut ids = Self::default();
        for edit in edits {
            let list = match edit {
                Edit::Put(item) if knapsack.get(item.id.as_str()).is_some() => &mut ids.changed,
                Edit::Put(_) => &mut ids.added,
                _ => &mut ids.deleted,
            };
            list.push(edit.id().clone());
        }
        for list in [&mut ids.added, &mut ids.changed, &mut ids.deleted] {
            list.sort_unstable();
        }
        ids
    }
}
