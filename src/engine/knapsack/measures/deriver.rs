//! Gives items their uses, under the measures and limits that a write would leave.

use std::sync::Arc;

use compact_str::format_compact;
use hashbrown::HashMap;

use super::spellings::Group;
use super::{stated_uses, without_derived};
use crate::engine::Knapsack;
use crate::engine::cells::{Cell, Cells};
use crate::engine::index::resolve;
use crate::engine::model::{
    Amount, Error, Item, Layout, LimitName, LimitRecord, Measure, Quantity, pattern_prefix,
};

/// It changes nothing in its knapsack, since the write may yet be refused.
pub(crate) struct Deriver<'a> {
    knapsack: &'a Knapsack,
    /// The layout afterwards, if the write changes it.
    pub(in crate::engine::knapsack) new_layout: Option<Arc<Layout>>,
    /// The measured names that the write declares (true), or leaves with no limit or minimum.
    redeclared: HashMap<LimitName, bool>,
    /// The spellings that the write brings. They win over the knapsack's.
    spellings: HashMap<Group, LimitName>,
}

impl Knapsack {
    /// For the items of a write that has these settings.
    #[cfg(feature = "formats")]
    pub(crate) fn deriver(&self, patch: &crate::SettingsPatch) -> Result<Deriver<'_>, Error> {
        let records = self.records_for(patch.limits.clone(), patch.minimums.clone());
        Deriver::new(self, patch.revise(&self.layout), &records)
    }
}

impl<'a> Deriver<'a> {
    pub(in crate::engine::knapsack) fn new(
        knapsack: &'a Knapsack,
        new_layout: Option<Layout>,
        records: &[LimitRecord],
    ) -> Result<Self, Error> {
        new_layout.as_ref().map(Layout::validate).transpose()?;
        let mut deriver = Self {
            knapsack,
            new_layout: new_layout.map(Arc::new),
            redeclared: HashMap::new(),
            spellings: HashMap::new(),
        };
        for record in records {
            let (name, mut measured) = (&record.name, deriver.layout().measures.keys());
            if measured.any(|own| own.covers(name) || name.covers(own))
                && record.is_declared() != knapsack.instance.limits.record(name).is_declared()
            {
                deriver
                    .redeclared
                    .insert(name.clone(), record.is_declared());
            }
        }
        if deriver.bears_on_all_items() {
            let stored = knapsack.limits().chain(knapsack.minimums());
            let written = records.iter().map(|record| &record.name);
            for name in stored.map(|(name, _)| name).chain(written) {
                deriver.adopt_if_declared(name)?;
            }
        }
        Ok(deriver)
    }

    /// Whether the write changes a measure, or which names under one have a limit or a minimum.
    pub(in crate::engine::knapsack) fn bears_on_all_items(&self) -> bool {
        let is_other = |layout: &Layout| layout.measures != self.knapsack.layout.measures;
        !self.redeclared.is_empty() || self.new_layout.as_deref().is_some_and(is_other)
    }

    /// An item that came from [`Self::derive`], with only the uses that were stated for it.
    pub(in crate::engine::knapsack) fn as_stated(&self, item: &Item) -> Item {
        without_derived(self.layout(), item)
    }

    pub(in crate::engine::knapsack) fn has_measures(&self) -> bool {
        !self.layout().measures.is_empty()
    }

    /// The item with the uses that the measures give it. Of those that it states, it keeps the ones
    /// for which it lacks a cell.
    pub fn derive(&mut self, item: Item) -> Result<Item, Error> {
        if !self.has_measures() {
            return Ok(item);
        }
        let layout = Arc::clone(self.layout());
        let cells = Cells::of(&item);
        let mut uses = Vec::new();
        for (name, amount) in stated_uses(&layout, &item, &cells) {
            let spelling = Group::named(&layout, name).map(|group| self.spell(group, name));
            uses.push((spelling.unwrap_or_else(|| name.clone()), *amount));
        }
        for (own, measure) in &layout.measures {
            let amount = quantity(measure, &item, &cells)?;
            let names = match &measure.by {
                Some(column) => self.groups(own, column, measure.split, &item, &cells)?,
                // A use of 0 would only make the item a member, which matters in groups alone.
                None if amount == Some(Amount::ZERO) => continue,
                None => vec![own.clone()],
            };
            for name in names {
                let is_own = layout
                    .measure_of(&name)
                    .is_some_and(|(feeder, _)| feeder == own);
                if is_own && self.is_bound(&name) {
                    uses.extend(amount.map(|amount| (name, amount)));
                }
            }
        }
        Ok(item.with_uses(uses))
    }

    fn layout(&self) -> &Arc<Layout> {
        self.new_layout.as_ref().unwrap_or(&self.knapsack.layout)
    }

    /// The names of the groups that an item is in, under one pattern.
    fn groups(
        &mut self,
        pattern: &LimitName,
        column: &str,
        is_split: bool,
        item: &Item,
        cells: &Cells,
    ) -> Result<Vec<LimitName>, Error> {
        let (Some(cell), Some(prefix)) = (cells.get(column), pattern_prefix(pattern.as_str()))
        else {
            return Ok(Vec::new());
        };
        let refuse = |problem| bad_cell(item, column, cell, problem);
        let mut names = Vec::new();
        for group in cell.groups(is_split).map_err(refuse)? {
            let name = format_compact!("{prefix}{group}").parse::<LimitName>().ok();
            let Some(name) = name.filter(|name| pattern_prefix(name.as_str()).is_none()) else {
                return Err(refuse("cannot name a limit; rename it".into()));
            };
            names.push(self.spell(Group::new(pattern, &group), &name));
        }
        Ok(names)
    }

    /// The spelling that a group has. If it has none, it takes this one.
    fn spell(&mut self, group: Group, name: &LimitName) -> LimitName {
        let known = self.spellings.get(&group);
        if let Some(known) = known.or_else(|| self.knapsack.spellings.get(&group)) {
            return known.clone();
        }
        self.spellings.insert(group, name.clone());
        name.clone()
    }

    /// A group that has a limit or minimum of its own is spelt as that is, so that it binds.
    fn adopt_if_declared(&mut self, name: &LimitName) -> Result<(), Error> {
        if self.is_declared(name.as_str())
            && let Some(group) = Group::named(self.layout(), name)
            && let Some(other) = self.spellings.insert(group, name.clone())
            && other != *name
        {
            return Err(Error::GroupSpeltTwice(other, name.clone()));
        }
        Ok(())
    }

    /// Whether this very name or pattern will have a limit or a minimum.
    fn is_declared(&self, name: &str) -> bool {
        let limits = &self.knapsack.instance.limits;
        match self.redeclared.get(name) {
            Some(&is_declared) => is_declared,
            None => limits.amount(name).or(limits.minimum(name)).is_some(),
        }
    }

    /// Whether a name will have a limit or a minimum, of its own or from a pattern.
    fn is_bound(&self, name: &LimitName) -> bool {
        let any_amount = |name: &str| self.is_declared(name).then_some(Amount::ZERO);
        resolve(name.as_str(), any_amount).is_some()
    }
}

/// How much an item uses under a measure, unless it lacks the cell. A bad cell is refused even
/// where no limit binds, so that one can be added at any time.
fn quantity(measure: &Measure, item: &Item, cells: &Cells) -> Result<Option<Amount>, Error> {
    match &measure.quantity {
        Quantity::Weight => Ok(Some(item.weight)),
        Quantity::Value => Ok(Some(item.value)),
        Quantity::Count => Ok(Some(Amount::ONE)),
        Quantity::Sum(column) => {
            let Some(cell) = cells.get(column) else {
                return Ok(None);
            };
            let refuse = |problem| bad_cell(item, column, cell, problem);
            cell.amount().map(Some).map_err(refuse)
        }
    }
}

fn bad_cell(item: &Item, column: &str, cell: Cell, problem: String) -> Error {
    Error::BadCell {
        id: item.id.clone(),
        column: column.to_owned(),
        cell: cell.excerpt(),
        problem,
    }
}
