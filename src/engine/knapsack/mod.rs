//! The live knapsack: its reads and its writes.

mod netting;
mod record;

use std::fmt;

use self::netting::Edit;
use crate::engine::index::{Catalog, Problem, Slot};
use crate::engine::model::{
    Amount, Diff, Error, Item, ItemId, Operation, Policy, Reason, Settings, Summary,
};
use crate::engine::policy::{OneBudget, Role};

/// Live items, and a near-optimal selection of them that changes as little as it can.
///
/// A write that returns an error has changed nothing.
#[derive(Clone)]
pub struct Knapsack {
    settings: Settings,
    problem: Problem,
    selector: OneBudget,
    upper_bound: Amount,
}

impl fmt::Debug for Knapsack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Knapsack")
            .field("settings", &self.settings)
            .field("len", &self.len())
            .field("summary", &self.summary())
            .finish_non_exhaustive()
    }
}

impl Knapsack {
    /// The most live items. It keeps every sum of amounts within 128 bits.
    pub const MAX_ITEMS: usize = 100_000_000;

    /// An empty knapsack.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        settings.validate()?;
        let mut problem = Problem {
            capacity: settings.capacity.units(),
            ..Problem::default()
        };
        Ok(Self {
            settings,
            selector: OneBudget::new(&mut problem, &settings),
            problem,
            upper_bound: Amount::ZERO,
        })
    }

    /// The current settings.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// How many items are live.
    pub fn len(&self) -> usize {
        self.catalog().len()
    }

    /// Whether no item is live.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The totals of the selection.
    pub fn summary(&self) -> Summary {
        let selection = &self.problem.selection;
        Summary {
            capacity: self.settings.capacity,
            weight: Amount::from_units(selection.load().weight),
            value: Amount::from_units(selection.load().value),
            count: selection.count(),
            upper_bound: self.upper_bound,
        }
    }

    /// A live item, and why it is in or out.
    pub fn get(&self, id: &str) -> Option<(&Item, Reason)> {
        Some(self.describe(self.catalog().find(id)?))
    }

    /// The live items, in no promised order.
    pub fn items(&self) -> impl Iterator<Item = (&Item, Reason)> {
        self.catalog().slots().map(|slot| self.describe(slot))
    }

    /// The live items in id order, from the first id past `after`.
    ///
    /// The first call sorts the ids. From then on writes keep that order, at O(log n) each.
    pub fn items_after(
        &self,
        after: Option<&str>,
    ) -> impl Iterator<Item = (&Item, Reason)> + use<'_> {
        let slots = self.catalog().slots_after(after);
        slots.map(|slot| self.describe(slot))
    }

    /// The selected items, in id order. It reads every live item.
    pub fn selected(&self) -> Vec<&Item> {
        let problem = &self.problem;
        let slots = (problem.items.slots()).filter(|&slot| problem.selection.contains(slot));
        let mut selected: Vec<&Item> = slots.map(|slot| &problem.items[slot]).collect();
        selected.sort_unstable_by_key(|item| &item.id);
        selected
    }

    /// Adds an item, or replaces the one with its id.
    pub fn put(&mut self, item: Item) -> Result<Diff, Error> {
        let edit = netting::single(self.catalog(), Operation::Put(item))?;
        self.edit(edit, self.settings, drop)
    }

    /// Removes a live item.
    pub fn delete(&mut self, id: &str) -> Result<Diff, Error> {
        let slot = self.catalog().find(id);
        let slot = slot.ok_or_else(|| Error::UnknownItem(id.to_owned()))?;
        let operation = Operation::Delete(self.catalog()[slot].id.clone());
        let slot = Some(slot);
        self.edit(
            [Edit::new(self.catalog(), operation, slot)],
            self.settings,
            drop,
        )
    }

    /// Applies the operations in order, all or none, and returns their net diff.
    pub fn batch(
        &mut self,
        operations: impl IntoIterator<Item = Operation>,
    ) -> Result<Diff, Error> {
        let edits = netting::net(self.catalog(), operations.into_iter().collect())?;
        self.edit(edits, self.settings, drop)
    }

    /// Changes the settings. A switch to [`Policy::Sticky`] starts from the current selection.
    pub fn configure(&mut self, settings: Settings) -> Result<Diff, Error> {
        self.edit([], settings, drop)
    }

    /// Gains what value it can in at most `max_changes` changes, and never loses any.
    ///
    /// Only for [`Policy::Sticky`]. It reads every live item.
    pub fn rebalance(&mut self, max_changes: usize) -> Result<Diff, Error> {
        if self.settings.policy != Policy::Sticky {
            return Err(Error::RebalanceNeedsSticky);
        }
        OneBudget::rebalance(&mut self.problem, &self.settings, max_changes);
        Ok(self.publish(Vec::new()))
    }

    fn catalog(&self) -> &Catalog {
        &self.problem.items
    }

    fn describe(&self, slot: Slot) -> (&Item, Reason) {
        let (item, selection) = (&self.catalog()[slot], &self.problem.selection);
        let room = self.settings.capacity.units() - selection.load().weight;
        let reason = match OneBudget::role(&self.problem, item) {
            _ if item.pinned => Reason::Pinned,
            _ if selection.contains(slot) => Reason::Selected,
            Role::Worthless => Reason::NoValue,
            Role::TooHeavy => Reason::TooHeavy,
            _ if item.weight.units() <= room => Reason::HeldBack,
            _ => Reason::Outcompeted,
        };
        (item, reason)
    }

    /// A whole write. `on_inverse` gets the operations that would undo the edits.
    fn edit<E>(
        &mut self,
        edits: E,
        settings: Settings,
        on_inverse: impl FnMut(Operation),
    ) -> Result<Diff, Error>
    where
        E: IntoIterator<Item = Edit>,
        for<'a> &'a E: IntoIterator<Item = &'a Edit>,
    {
        let deleted = self.stage(edits, settings, on_inverse)?;
        Ok(self.publish(deleted))
    }

    /// Changes the items and settings, and returns the selected items that it deleted.
    fn stage<E>(
        &mut self,
        edits: E,
        settings: Settings,
        mut on_inverse: impl FnMut(Operation),
    ) -> Result<Vec<ItemId>, Error>
    where
        E: IntoIterator<Item = Edit>,
        for<'a> &'a E: IntoIterator<Item = &'a Edit>,
    {
        let free_capacity = self.check((&edits).into_iter(), &settings)?;
        self.selector
            .reconfigure(&mut self.problem, &self.settings, &settings);
        self.settings = settings;
        let competing = (&edits).into_iter().filter(|edit| !edit.is_cosmetic);
        for slot in competing.filter_map(|edit| edit.slot) {
            self.selector.withdraw(&mut self.problem, slot);
        }
        self.selector.resize(&mut self.problem, free_capacity);

        let mut deleted = Vec::new();
        for Edit {
            operation,
            slot,
            is_cosmetic,
        } in edits
        {
            let problem = &mut self.problem;
            match (operation, slot) {
                (Operation::Put(item), Some(slot)) => {
                    on_inverse(Operation::Put(problem.items.replace(slot, item)));
                    if !is_cosmetic {
                        self.selector.place(&mut self.problem, slot);
                    }
                }
                (Operation::Put(item), None) => {
                    on_inverse(Operation::Delete(item.id.clone()));
                    let slot = problem.items.insert(item);
                    self.selector.place(&mut self.problem, slot);
                }
                (Operation::Delete(id), slot) => {
                    let slot = slot.expect("a net delete is of a live item");
                    on_inverse(Operation::Put(problem.items.remove(slot)));
                    if problem.selection.forget(slot) {
                        deleted.push(id);
                    }
                }
            }
        }
        Ok(deleted)
    }

    /// Checks the state that a write would leave, and returns its free capacity.
    fn check<'a>(
        &self,
        edits: impl Iterator<Item = &'a Edit>,
        settings: &Settings,
    ) -> Result<u128, Error> {
        settings.validate()?;
        let pinned_weight = |item: &Item| if item.pinned { item.weight.units() } else { 0 };
        let mut pinned = self.settings.capacity.units() - self.problem.capacity;
        let mut len = self.len();
        for edit in edits {
            if let Some(slot) = edit.slot {
                pinned -= pinned_weight(&self.catalog()[slot]);
                len -= 1;
            }
            if let Operation::Put(item) = &edit.operation {
                pinned += pinned_weight(item);
                len += 1;
            }
        }
        if len > Self::MAX_ITEMS {
            return Err(Error::TooManyItems(Self::MAX_ITEMS));
        }
        let free_capacity = settings.capacity.units().checked_sub(pinned);
        free_capacity.ok_or(Error::PinsExceedCapacity {
            pinned: Amount::from_units(pinned),
            capacity: settings.capacity,
        })
    }

    /// Ends a write: the policy decides, and the flips since the last write become the diff.
    fn publish(&mut self, mut removed: Vec<ItemId>) -> Diff {
        self.upper_bound = self.selector.settle(&mut self.problem, &self.settings);
        let problem = &mut self.problem;
        let (mut added, mut evicted) = problem.selection.publish(&problem.items);
        let evictions = evicted.len();
        removed.append(&mut evicted);
        added.sort_unstable();
        removed.sort_unstable();
        Diff {
            added,
            removed,
            evictions,
            solution: self.summary(),
        }
    }
}
