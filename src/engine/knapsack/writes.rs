//! The writes. Each is checked whole, staged in the index, and then published as a diff.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::Knapsack;
use super::netting::{self, Edit};
use crate::engine::index::Slot;
use crate::engine::model::{
    Amount, Diff, Error, Item, ItemId, LimitName, LimitRecord, Operation, Policy, Settings,
};
use crate::engine::policy::Selector;

impl Knapsack {
    /// Adds an item, or replaces the one with its id.
    pub fn put(&mut self, item: Item) -> Result<Diff, Error> {
        match netting::put(self.catalog(), item)? {
            Some(edit) => self.edit([edit], self.settings, &[]),
            None => self.edit([], self.settings, &[]),
        }
    }

    /// Removes a live item.
    pub fn delete(&mut self, id: &str) -> Result<Diff, Error> {
        let slot = self.catalog().find(id);
        let slot = slot.ok_or_else(|| Error::UnknownItem(id.to_owned()))?;
        let operation = Operation::Delete(self.catalog()[slot].id.clone());
        let edit = Edit::new(operation, Some(slot));
        self.edit([edit], self.settings, &[])
    }

    /// Applies the operations in order, all or none, and returns their net diff.
    pub fn batch(
        &mut self,
        operations: impl IntoIterator<Item = Operation>,
    ) -> Result<Diff, Error> {
        let edits = netting::net(self.catalog(), operations)?;
        self.edit(edits, self.settings, &[])
    }

    /// Changes the settings. A switch to [`Policy::Sticky`] starts from the current selection.
    pub fn configure(&mut self, settings: Settings) -> Result<Diff, Error> {
        self.edit([], settings, &[])
    }

    /// Sets the named limits, removes those given as `None`, and keeps the others.
    ///
    /// A pattern such as `team/*` gives each name under that prefix a limit of its own. Limits need
    /// [`Policy::Sticky`].
    ///
    /// ```
    /// use steadypack::{Item, Knapsack, Policy, Settings};
    ///
    /// let mut pack = Knapsack::new(Settings::new(100.into()).with_policy(Policy::Sticky))?;
    /// pack.set_limits([("site/*".parse()?, Some(1.into()))])?;
    /// for (id, value) in [("pool", 90), ("park", 60)] {
    ///     let item = Item::new(id.parse()?, 10.into(), value.into());
    ///     pack.put(item.with_uses([("site/12".parse()?, 1.into())]))?;
    /// }
    /// assert_eq!(pack.blocked_by("park"), ["site/12"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_limits(
        &mut self,
        limits: impl IntoIterator<Item = (LimitName, Option<Amount>)>,
    ) -> Result<Diff, Error> {
        self.edit([], self.settings, &self.records_for(limits))
    }

    /// Gains what value it can in at most `max_changes` changes, and never loses any.
    ///
    /// Only for [`Policy::Sticky`]. It reads every live item.
    pub fn rebalance(&mut self, max_changes: usize) -> Result<Diff, Error> {
        self.stage_rebalance(max_changes)?;
        Ok(self.publish(Vec::new()))
    }

    pub(super) fn stage_rebalance(&mut self, max_changes: usize) -> Result<(), Error> {
        self.require_sticky()?;
        (self.selector).rebalance(&mut self.problem, &self.settings, max_changes);
        Ok(())
    }

    /// Moves to the best selection, however many changes that takes. The upper bound then equals
    /// the value, unless the search ran out of work, which takes some seconds.
    ///
    /// `progress` gets the best value and the upper bound so far. Only for [`Policy::Sticky`].
    pub fn optimize(&mut self, mut progress: impl FnMut(Amount, Amount)) -> Result<Diff, Error> {
        self.require_sticky()?;
        // The search runs on a copy, since it needs the accounts that only named limits keep.
        let mut copy = self.clone();
        if copy.selector.ledger().is_none() {
            copy.switch(true, &[], &[]);
        }
        let Selector::Limits(packing) = &mut copy.selector else {
            unreachable!("it has just been switched");
        };
        let (outcome, bound) = packing.optimum(&mut copy.problem, |value, bound| {
            progress(value, bound);
            std::ops::ControlFlow::Continue(())
        });
        self.selector
            .adopt(&mut self.problem, &self.settings, outcome, bound);
        Ok(self.publish(Vec::new()))
    }

    fn require_sticky(&self) -> Result<(), Error> {
        let is_sticky = self.settings.policy == Policy::Sticky;
        is_sticky.then_some(()).ok_or(Error::RebalanceNeedsSticky)
    }

    /// One record a name, with its last amount and the price that it has.
    pub(super) fn records_for(
        &self,
        limits: impl IntoIterator<Item = (LimitName, Option<Amount>)>,
    ) -> Vec<LimitRecord> {
        let changed = |(name, amount)| {
            let old = self.problem.limits.record(&name);
            (old.amount != amount).then(|| LimitRecord::new(name, amount, old.price))
        };
        BTreeMap::from_iter(limits)
            .into_iter()
            .filter_map(changed)
            .collect()
    }

    #[inline(always)]
    fn edit<E>(
        &mut self,
        edits: E,
        settings: Settings,
        records: &[LimitRecord],
    ) -> Result<Diff, Error>
    where
        E: IntoIterator<Item = Edit> + AsRef<[Edit]>,
    {
        let deleted = self.stage(edits, settings, records, drop)?;
        Ok(self.publish(deleted))
    }

    /// Changes the items, settings and limits, and returns the selected items that it deleted.
    /// `on_displaced` gets each item that is replaced or deleted.
    #[inline(always)]
    pub(super) fn stage<E>(
        &mut self,
        edits: E,
        settings: Settings,
        records: &[LimitRecord],
        mut on_displaced: impl FnMut(Item),
    ) -> Result<Vec<ItemId>, Error>
    where
        E: IntoIterator<Item: Into<Edit>> + AsRef<[Edit]>,
    {
        let checked = self.check(edits.as_ref(), &settings, records)?;
        for slot in withdrawn(edits.as_ref()) {
            self.selector.withdraw(&mut self.problem, slot);
        }
        let old = std::mem::replace(&mut self.settings, settings);
        records.iter().for_each(|it| self.problem.limits.set(it));
        if checked.has_limits != self.selector.ledger().is_some() {
            self.switch(checked.has_limits, edits.as_ref(), records);
        } else if old != settings || !records.is_empty() {
            (self.selector).revise(&mut self.problem, &old, &settings, records);
        }
        (self.selector).resize(&mut self.problem, checked.free_capacity);

        let (problem, mut deleted) = (&mut self.problem, Vec::new());
        problem.items.reserve(checked.len);
        for edit in edits.into_iter().map(Into::into) {
            match (edit.operation, edit.slot) {
                (Operation::Put(item), Some(slot)) => {
                    on_displaced(problem.items.replace(slot, item));
                    if !edit.is_cosmetic {
                        self.selector.place(problem, slot);
                    }
                }
                (Operation::Put(item), None) => {
                    let slot = problem.items.insert(item);
                    self.selector.place(problem, slot);
                }
                (Operation::Delete(id), slot) => {
                    let slot = slot.expect("a net delete is of a live item");
                    on_displaced(problem.items.remove(slot));
                    if problem.selection.forget(slot) {
                        deleted.push(id);
                    }
                }
            }
        }
        problem.items.list_new();
        Ok(deleted)
    }

    /// Hands the items over to the other kind of selector, but for those that `edits` have withdrawn.
    fn switch(&mut self, has_limits: bool, edits: &[Edit], records: &[LimitRecord]) {
        let (problem, settings) = (&mut self.problem, &self.settings);
        let withdrawn: HashSet<Slot> = withdrawn(edits).collect();
        let placed = problem.items.slots().filter(|it| !withdrawn.contains(it));
        let placed: Vec<Slot> = placed.collect();
        (placed.iter()).for_each(|&slot| self.selector.withdraw(problem, slot));
        if !has_limits {
            problem.limits.clear();
        }
        self.selector = Selector::new(problem, settings, has_limits);
        self.selector.revise(problem, settings, settings, records);
        (placed.iter()).for_each(|&slot| self.selector.place(problem, slot));
    }

    /// Ends a write of which no record is wanted.
    pub(super) fn publish(&mut self, deleted: Vec<ItemId>) -> Diff {
        let diff = self.decide(deleted);
        self.problem.limits.publish();
        diff
    }

    /// The policy decides, and the flips since the last write become the diff.
    pub(super) fn decide(&mut self, mut removed: Vec<ItemId>) -> Diff {
        let problem = &mut self.problem;
        self.upper_bound = self.selector.settle(problem, &self.settings);
        let (mut added, mut evicted) = problem.selection.publish(&problem.items);
        let evictions = evicted.len();
        removed.append(&mut evicted);
        // This sort makes use of runs, and the ids of a large write tend to come in some.
        added.sort();
        removed.sort();
        Diff {
            added,
            removed,
            evictions,
            solution: self.summary(),
        }
    }
}

fn withdrawn(edits: &[Edit]) -> impl Iterator<Item = Slot> {
    (edits.iter()).filter_map(|edit| edit.slot.filter(|_| !edit.is_cosmetic))
}
