//! Measures: the uses that follow from an item's own cells.
//!
//! With `district/*` measured by the column `district`, an item that weighs 40 and has
//! `{"district": "North"}` in its `meta` uses 40 of `district/North`. The [`Deriver`] writes that
//! into the item on its way in. From there on it is a plain use, to the policies and to a store.
//!
//! Nothing marks a use as derived. It is one exactly if the item has the cells that its name's
//! measure reads, so [`without_derived`] can tell at any time what a write stated.

mod deriver;
mod spellings;

use std::sync::Arc;

use hashbrown::HashSet;

pub(crate) use self::deriver::Deriver;
pub(super) use self::spellings::Spellings;
use super::Knapsack;
use super::netting::NetOperation;
use crate::engine::cells::Cells;
use crate::engine::model::{
    Amount, Error, Item, Layout, LimitName, LimitRecord, Measure, Operation,
};

impl Knapsack {
    /// The measures and the sheet.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(super) fn has_measures(&self) -> bool {
        !self.layout.measures.is_empty()
    }

    /// A live item with only the uses that were stated for it.
    pub(crate) fn as_stated(&self, item: &Item) -> Item {
        without_derived(&self.layout, item)
    }

    /// Adds a put for each live item whose uses change though no operation names it.
    pub(super) fn derive_again(
        &self,
        deriver: &mut Deriver,
        operations: &mut Vec<Operation>,
    ) -> Result<(), Error> {
        let named: HashSet<_> = operations.iter().map(Operation::id).collect();
        let live = self.catalog().slots().map(|slot| &self.catalog()[slot]);
        let mut others = Vec::from_iter(live.filter(|item| !named.contains(&item.id)));
        drop(named);
        // The first spelling of a group stays, and history must not decide which that is.
        others.sort_by_cached_key(|&item| (item.id.first_bytes(), &item.id));
        for item in others {
            let derived = deriver.derive(self.as_stated(item))?;
            if derived.uses() != item.uses() {
                operations.push(Operation::Put(derived));
            }
        }
        Ok(())
    }

    /// Takes a layout whose uses the items have already, and returns the one before it.
    pub(super) fn replace_layout(&mut self, layout: Arc<Layout>) -> Arc<Layout> {
        if layout.measures != self.layout.measures {
            let mut spellings = Spellings::default();
            let limits = self.limits().map(|(name, _)| name);
            let declared: HashSet<_> = limits
                .chain(self.minimums().map(|(name, _)| name))
                .collect();
            let used = self
                .catalog()
                .slots()
                .flat_map(|slot| used_by(&self.catalog()[slot]));
            for name in declared.into_iter().chain(used) {
                spellings.hold(&layout, name);
            }
            self.spellings = spellings;
        }
        std::mem::replace(&mut self.layout, layout)
    }

    /// Keeps the spellings in step with a write that is about to be staged.
    pub(super) fn respell(&mut self, batch: &[NetOperation], records: &[LimitRecord]) {
        let (instance, layout) = (&self.instance, &self.layout);
        // A group may change its spelling, so all of the old is let go first.
        for record in records {
            if instance.limits.record(&record.name).is_declared() {
                self.spellings.release(layout, &record.name);
            }
        }
        for slot in batch.iter().filter_map(|net| net.slot) {
            for name in used_by(&instance.items[slot]) {
                self.spellings.release(layout, name);
            }
        }
        let declared = records.iter().filter(|record| record.is_declared());
        let used = batch
            .iter()
            .filter_map(NetOperation::item)
            .flat_map(used_by);
        for name in declared.map(|record| &record.name).chain(used) {
            self.spellings.hold(layout, name);
        }
    }
}

fn used_by(item: &Item) -> impl Iterator<Item = &LimitName> {
    item.uses().iter().map(|(name, _)| name)
}

/// Whether an item has every cell that a measure reads.
fn applies(measure: &Measure, cells: &Cells) -> bool {
    measure.columns().all(|column| cells.get(column).is_some())
}

/// The uses of an item that no measure has a say in.
fn stated_uses<'a>(
    layout: &'a Layout,
    item: &'a Item,
    cells: &'a Cells,
) -> impl Iterator<Item = &'a (LimitName, Amount)> {
    item.uses().iter().filter(move |(name, _)| {
        let measure = layout.measure_of(name);
        !measure.is_some_and(|(_, measure)| applies(measure, cells))
    })
}

fn without_derived(layout: &Layout, item: &Item) -> Item {
    if layout.measures.is_empty() || item.uses().is_empty() {
        return item.clone();
    }
    let cells = Cells::of(item);
    item.clone()
        .with_uses(stated_uses(layout, item, &cells).cloned())
}
