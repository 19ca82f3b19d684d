//! A file's items, laid over the live ones.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use crate::wire::MetaCells;
use crate::{Amendment, Edit, Item, ItemId, Knapsack, LimitName, Measure, SettingsPatch};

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
    /// Whether the file was read with options. Only those make a `sheet` worth a revision of its own.
    pub has_options: bool,
    /// Whether the write ends at the best selection.
    pub optimize: bool,
}

/// The fields that a file has no column for. A live item keeps its own.
#[derive(Clone, Debug, Default)]
pub struct Keep {
    pub pinned: bool,
    pub excluded: bool,
    pub uses: bool,
    /// The names and patterns that the file does speak of, where `uses` keeps the others.
    pub stated_uses: Vec<LimitName>,
    /// The columns that the file has, of those that measures read. Items keep their other cells.
    pub stated_cells: Vec<String>,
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
    /// These are live and stay, though the file lacks them.
    pub absent: Vec<ItemId>,
}

impl Keep {
    /// `live` has only its stated uses. `columns` are those in which it keeps its cells.
    fn carry_over(&self, live: &Item, mut item: Item, columns: &[String]) -> Item {
        if self.pinned {
            item.pinned = live.pinned;
        }
        if self.excluded {
            item.excluded = live.excluded;
        }
        if !columns.is_empty() {
            let (mut cells, live_cells) = (MetaCells::of(&item), MetaCells::of(live));
            let inherited = columns
                .iter()
                .filter(|column| cells.inherit(&live_cells, column));
            if inherited.count() > 0 {
                cells.write_to(&mut item);
            }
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
    /// The write with the fewest edits that brings the items in, and what it does to them.
    pub fn into_amendment(mut self, knapsack: &Knapsack, lists_ids: bool) -> (Amendment, Imported) {
        let (deleted, absent) = self.lacking(knapsack, lists_ids);
        let mut tally = Imported {
            deleted: deleted.len(),
            ..Imported::default()
        };
        let columns = self.lacking_columns(knapsack);
        // What the measures refuse here, they refuse again in the write.
        let mut deriver = knapsack.deriver(&self.settings).ok();
        // They are collected in place, since a large import spends much of its time on fresh memory.
        let puts = self.items.into_iter().filter_map(|mut item| {
            match knapsack.get(item.id.as_str()) {
                None => tally.added += 1,
                Some((live, _)) => {
                    item = self
                        .keep
                        .carry_over(&knapsack.as_stated(live), item, &columns);
                    let derived = deriver.as_mut().and_then(|it| it.derive(item.clone()).ok());
                    if derived.as_ref() == Some(live) {
                        tally.unchanged += 1;
                        return None;
                    }
                    tally.changed += 1;
                }
            }
            Some(Edit::Put(item))
        });
        let mut edits: Vec<Edit> = puts.collect();
        edits.splice(0..0, deleted.into_iter().map(Edit::Delete));
        tally.ids = lists_ids.then(|| ImportedIds::of(&edits, absent, knapsack));
        if edits.is_empty() && !self.has_options {
            self.settings.sheet = None;
        }
        let amendment = Amendment {
            settings: self.settings,
            edits,
            optimize: self.optimize,
            ..Amendment::default()
        };
        (amendment, tally)
    }

    /// The live items that the file lacks: those to delete, and if they are wanted, the others.
    fn lacking(&self, knapsack: &Knapsack, wants_all: bool) -> (Vec<ItemId>, Vec<ItemId>) {
        if !(self.replace || wants_all) || knapsack.is_empty() {
            return Default::default();
        }
        let in_file: HashSet<&ItemId> = self.items.iter().map(|item| &item.id).collect();
        let spared: HashSet<&ItemId> = self.spared.iter().collect();
        let live = knapsack.items().map(|(item, _)| &item.id);
        let lacking = live.filter(|id| !in_file.contains(id)).cloned();
        lacking.partition(|id| self.replace && !spared.contains(id))
    }

    /// The columns that the file lacks, of those that the measures will read.
    fn lacking_columns(&self, knapsack: &Knapsack) -> Vec<String> {
        let revised = self.settings.revise(knapsack.layout());
        let measures = revised
            .as_ref()
            .unwrap_or(knapsack.layout())
            .measures
            .values();
        let columns = measures.flat_map(Measure::columns).map(String::from);
        columns
            .filter(|column| !self.keep.stated_cells.contains(column))
            .collect()
    }
}

impl ImportedIds {
    /// The edits are not applied yet.
    fn of(edits: &[Edit], absent: Vec<ItemId>, knapsack: &Knapsack) -> Self {
        let mut ids = Self {
            absent,
            ..Self::default()
        };
        for edit in edits {
            let list = match edit {
                Edit::Put(item) if knapsack.get(item.id.as_str()).is_some() => &mut ids.changed,
                Edit::Put(_) => &mut ids.added,
                _ => &mut ids.deleted,
            };
            list.push(edit.id().clone());
        }
        for list in [
            &mut ids.added,
            &mut ids.changed,
            &mut ids.deleted,
            &mut ids.absent,
        ] {
            list.sort_unstable();
        }
        ids
    }
}
