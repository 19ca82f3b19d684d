//! The writes. Each is checked whole, staged in the index, and then published as a diff.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::Knapsack;
use super::measures::Deriver;
use super::netting::{self, NetOperation};
use crate::engine::index::Slot;
use crate::engine::model::{
    Amount, Diff, Edit, Error, IfAbsent, Item, ItemId, ItemPatch, LimitName, LimitRecord,
    Operation, Policy, Settings, SettingsPatch,
};
use crate::engine::policy::Selector;

impl Knapsack {
    /// Adds an item, or replaces the one with its id.
    pub fn put(&mut self, item: Item) -> Result<Diff, Error> {
        if self.has_measures() {
            return self.edit([Edit::Put(item)]);
        }
        match netting::put(self.catalog(), item)? {
            Some(net) => self.write([net], self.settings),
            None => self.write([], self.settings),
        }
    }

    /// Changes some of a live item's fields.
    pub fn patch(&mut self, id: &str, patch: ItemPatch) -> Result<Diff, Error> {
        let id = self.catalog()[self.find_live(id)?].id.clone();
        self.edit([Edit::Patch(id, Box::new(patch), IfAbsent::Refuse)])
    }

    /// Removes a live item.
    pub fn delete(&mut self, id: &str) -> Result<Diff, Error> {
        let slot = self.find_live(id)?;
        let operation = Operation::Delete(self.catalog()[slot].id.clone());
        let net = NetOperation::new(operation, Some(slot));
        self.write([net], self.settings)
    }

    /// Applies the operations in order, all or none, and returns their net diff.
    pub fn batch(
        &mut self,
        operations: impl IntoIterator<Item = Operation>,
    ) -> Result<Diff, Error> {
        self.edit(operations.into_iter().map(Edit::from))
    }

    /// A [batch](Self::batch) that may also patch items, and delete those that may be gone. Each
    /// edit sees those before it.
    pub fn edit(&mut self, edits: impl IntoIterator<Item = Edit>) -> Result<Diff, Error> {
        let mut deriver = Deriver::new(self, None, &[])?;
        let operations = self.resolve(Vec::from_iter(edits), &mut deriver)?;
        let batch = netting::net(self.catalog(), operations)?;
        self.write(batch, self.settings)
    }

    /// Changes the settings. A switch to [`Policy::Sticky`] starts from the current selection.
    pub fn configure(&mut self, settings: Settings) -> Result<Diff, Error> {
        self.write([], settings)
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
        self.amend(SettingsPatch {
            limits: Vec::from_iter(limits),
            ..SettingsPatch::default()
        })
    }

    /// Sets the named minimums, removes those given as `None`, and keeps the others.
    ///
    /// A pattern binds each name under its prefix that a live item uses. A minimum that is out of
    /// reach is no error: [`Self::unmet`] names it. Minimums need [`Policy::Sticky`].
    pub fn set_minimums(
        &mut self,
        minimums: impl IntoIterator<Item = (LimitName, Option<Amount>)>,
    ) -> Result<Diff, Error> {
        self.amend(SettingsPatch {
            minimums: Vec::from_iter(minimums),
            ..SettingsPatch::default()
        })
    }

    fn amend(&mut self, patch: SettingsPatch) -> Result<Diff, Error> {
        Ok(self.apply(patch.into())?.into_transition().diff)
    }

    /// Gains what value it can in at most `max_changes` changes, and never loses any.
    ///
    /// Only for [`Policy::Sticky`]. It reads every live item.
    pub fn rebalance(&mut self, max_changes: usize) -> Result<Diff, Error> {
        self.stage_rebalance(max_changes)?;
        Ok(self.publish(Vec::new()))
    }

    fn find_live(&self, id: &str) -> Result<Slot, Error> {
        let slot = self.catalog().find(id);
        slot.ok_or_else(|| Error::UnknownItem(id.to_owned()))
    }

    /// The records that these limits and minimums would change, in order of name. A name that is
    /// given twice takes its last amount, and each record keeps what is not given.
    pub(super) fn records_for(
        &self,
        limits: impl IntoIterator<Item = (LimitName, Option<Amount>)>,
        minimums: impl IntoIterator<Item = (LimitName, Option<Amount>)>,
    ) -> Vec<LimitRecord> {
        let stored = |name: &LimitName| self.instance.limits.record(name);
        let mut records = BTreeMap::new();
        for (name, limit) in limits {
            records.entry(name).or_insert_with_key(stored).amount = limit;
        }
        for (name, minimum) in minimums {
            records.entry(name).or_insert_with_key(stored).minimum = minimum;
        }
        let records = records.into_values();
        records.filter(|new| *new != stored(&new.name)).collect()
    }

    /// A whole write of which no record is wanted.
    #[inline(always)]
    fn write<B>(&mut self, batch: B, settings: Settings) -> Result<Diff, Error>
    where
        B: IntoIterator<Item = NetOperation> + AsRef<[NetOperation]>,
    {
        let deleted = self.stage(batch, settings, &[], drop)?;
        Ok(self.publish(deleted))
    }

    /// Changes the items, settings and limits, and returns the selected items that it deleted.
    /// `on_displaced` gets each item that is replaced or deleted.
    ///
    /// The batch may be an array, so that a single write allocates nothing for it.
    #[inline(always)]
    pub(super) fn stage<B>(
        &mut self,
        batch: B,
        settings: Settings,
        records: &[LimitRecord],
        mut on_displaced: impl FnMut(Item),
    ) -> Result<Vec<ItemId>, Error>
    where
        B: IntoIterator<Item: Into<NetOperation>> + AsRef<[NetOperation]>,
    {
        let checked = self.check(batch.as_ref(), &settings, records)?;
        if self.has_measures() {
            self.respell(batch.as_ref(), records);
        }
        let bystanders = super::check::bystanders(checked.knock_on.as_deref());
        let withdrawn = netting::withdrawn(batch.as_ref()).chain(bystanders.iter().copied());
        if checked.has_rules == self.selector.ledger().is_some() {
            for slot in withdrawn {
                self.selector.withdraw(&mut self.instance, slot);
            }
            self.revise(settings, records);
        } else {
            self.switch(&withdrawn.collect(), settings, records);
        }

        if let Some(knock_on) = checked.knock_on {
            self.instance.requirements.apply(knock_on.revision);
            for slot in knock_on.bystanders {
                self.selector.place(&mut self.instance, slot);
            }
        }
        let instance = &mut self.instance;
        self.selector.resize(instance, checked.free_capacity);
        instance.items.reserve(checked.len);
        let mut deleted = Vec::new();
        for net in batch.into_iter().map(Into::into) {
            match (net.operation, net.slot) {
                (Operation::Put(item), Some(slot)) => {
                    on_displaced(instance.items.replace(slot, item));
                    if !net.is_cosmetic {
                        self.selector.place(instance, slot);
                    }
                }
                (Operation::Put(item), None) => {
                    let slot = instance.items.insert(item);
                    self.selector.place(instance, slot);
                }
                (Operation::Delete(id), slot) => {
                    let slot = slot.expect("a net delete is of a live item");
                    on_displaced(instance.items.remove(slot));
                    if instance.selection.forget(slot) {
                        deleted.push(id);
                    }
                }
            }
        }
        instance.items.list_new();
        Ok(deleted)
    }

    #[inline(always)]
    fn revise(&mut self, settings: Settings, records: &[LimitRecord]) {
        let old = std::mem::replace(&mut self.settings, settings);
        for record in records {
            self.instance.limits.set(record);
        }
        if old != settings || !records.is_empty() {
            self.selector
                .revise(&mut self.instance, &old, &settings, records);
        }
    }

    /// Takes new settings and records, and hands the items over to the other kind of selector. Those
    /// that are `withdrawn` are left for the caller to place.
    fn switch(&mut self, withdrawn: &HashSet<Slot>, settings: Settings, records: &[LimitRecord]) {
        let (instance, has_rules) = (&mut self.instance, self.selector.ledger().is_none());
        self.selector.hand_over(instance, &self.settings);
        self.settings = settings;
        for record in records {
            instance.limits.set(record);
        }
        if !has_rules {
            instance.limits.clear();
        }
        self.selector = Selector::new(instance, &settings, has_rules);
        self.selector
            .revise(instance, &settings, &settings, records);
        for slot in Vec::from_iter(instance.items.slots()) {
            if !withdrawn.contains(&slot) {
                self.selector.place(instance, slot);
            }
        }
    }

    /// Ends a write of which no record is wanted.
    pub(super) fn publish(&mut self, deleted: Vec<ItemId>) -> Diff {
        let diff = self.decide(deleted);
        self.instance.limits.publish();
        diff
    }

    /// The policy decides, and the flips since the last write become the diff.
    pub(super) fn decide(&mut self, deleted: Vec<ItemId>) -> Diff {
        let instance = &mut self.instance;
        self.upper_bound = self.selector.settle(instance, &self.settings);
        let (mut added, mut evicted) = instance.selection.publish(&instance.items);
        // This sort makes use of runs, and the ids of a large write tend to come in some.
        added.sort();
        evicted.sort();
        let mut removed = deleted;
        removed.extend_from_slice(&evicted);
        removed.sort();
        Diff {
            added,
            removed,
            evictions: evicted.len(),
            evicted,
            solution: self.summary(),
            unmet: self.unmet().take(Diff::MAX_UNMET).cloned().collect(),
            optimal: None,
            conflict: None,
        }
    }
}

/// Under `transport` the items and the seed fix the selection, so there is none to move to.
pub(super) fn require_sticky(settings: &Settings) -> Result<(), Error> {
    if settings.policy == Policy::Sticky {
        Ok(())
    } else {
        Err(Error::RebalanceNeedsSticky)
    }
}
