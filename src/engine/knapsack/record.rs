//! What it takes to keep a knapsack in a store: writes that can be recorded and undone, and ways
//! to rebuild one from a record.

use std::collections::BTreeMap;

use super::Knapsack;
use super::netting::{self, Edit};
use crate::engine::model::{
    Amount, Diff, Error, Item, ItemId, LimitRecord, Operation, Receipt, Settings, Transition, Write,
};

/// Few enough to stay in the cache.
const RESTORED_AT_ONCE: usize = 1024;

impl Knapsack {
    /// Applies a write, and returns a receipt from which it can be recorded or undone.
    ///
    /// ```
    /// use steadypack::{Item, Knapsack, Operation, Settings, Write};
    ///
    /// let mut pack = Knapsack::new(Settings::new(10.into()))?;
    /// let tent = Item::new("tent".parse()?, 7.into(), 90.into());
    /// let receipt = pack.apply(Write::Batch(vec![Operation::Put(tent)]))?;
    /// assert_eq!(receipt.transition().diff.added, ["tent"]);
    ///
    /// pack.undo(receipt);
    /// assert!(pack.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply(&mut self, write: Write) -> Result<Receipt, Error> {
        let (settings_before, bound_before) = (self.settings(), self.summary().upper_bound);
        let (settings, limits, batch) = match write {
            Write::Batch(batch) => (settings_before, Vec::new(), batch),
            Write::Configure(settings) => (settings, Vec::new(), Vec::new()),
            Write::Revise {
                settings,
                limits,
                operations,
            } => (settings, self.records_for(limits), operations),
            Write::Rebalance(max_changes) => {
                self.stage_rebalance(max_changes)?;
                (settings_before, Vec::new(), Vec::new())
            }
        };
        let edits = netting::net(self.catalog(), batch)?;
        let mut displaced = Vec::new();
        let deleted = self.stage(&edits, settings, &limits, |item| displaced.push(item))?;
        let operations = edits.into_iter().map(|edit| edit.operation).collect();
        let diff = self.decide(deleted);
        let (limits_before, limits) = self.problem.limits.publish();
        Ok(Receipt {
            transition: Transition::new(operations, settings, diff).with_limits(limits),
            displaced,
            settings_before,
            limits_before,
            bound_before,
        })
    }

    /// Takes back the latest write, leaving no trace on any later answer. Several are undone
    /// newest first.
    ///
    /// # Panics
    ///
    /// It may panic if the receipt is not that of the latest write still in effect.
    pub fn undo(&mut self, receipt: Receipt) {
        let done = receipt.transition.diff;
        let mut diff = Diff {
            added: done.removed,
            removed: done.added,
            ..Diff::default()
        };
        diff.solution.upper_bound = receipt.bound_before;
        let puts = receipt.transition.operations.into_iter();
        let deletes = puts.filter_map(|operation| match operation {
            Operation::Put(item) => Some(Operation::Delete(item.id)),
            Operation::Delete(_) => None,
        });
        let inverse = deletes.chain(receipt.displaced.into_iter().map(Operation::Put));
        let inverse = Transition::new(inverse.collect(), receipt.settings_before, diff)
            .with_limits(receipt.limits_before);
        self.follow(inverse).expect("the earlier state was valid");
    }

    /// Repeats a step that another knapsack took from this same state. Of the step's diff it
    /// reads the ids and the upper bound, which it trusts.
    ///
    /// Returns the way from the recorded selection to this knapsack's own. That is empty unless
    /// the record comes from a release that chose differently.
    pub fn follow(&mut self, step: Transition) -> Result<Diff, Error> {
        let edits = netting::net(self.catalog(), step.operations)?;
        let deleted = self.stage(edits, step.settings, &step.limits, drop)?;
        let recorded = &step.diff;
        let outcome = (recorded.added.iter().map(|id| (id, true)))
            .chain(recorded.removed.iter().map(|id| (id, false)))
            .filter_map(|(id, selected)| Some((self.catalog().find(id.as_str())?, selected)))
            .collect();
        self.selector.adopt(
            &mut self.problem,
            &self.settings,
            outcome,
            recorded.solution.upper_bound,
        );
        let own = self.publish(deleted);

        let added = [
            (&own.added, &recorded.added),
            (&recorded.removed, &own.removed),
        ];
        let removed = [
            (&own.removed, &recorded.removed),
            (&recorded.added, &own.added),
        ];
        let removed = differences(removed);
        Ok(Diff {
            added: differences(added),
            evictions: removed.len(),
            removed,
            solution: own.solution,
        })
    }

    /// Rebuilds a knapsack from its items, each with whether it was selected, and the upper bound
    /// that it published, which is trusted.
    ///
    /// Also returns the way from the stored selection to the new one, as [`Self::follow`] does.
    pub fn restore(
        settings: Settings,
        items: impl IntoIterator<Item = (Item, bool)>,
        upper_bound: Amount,
    ) -> Result<(Self, Diff), Error> {
        Self::restore_with_limits(settings, [], items, upper_bound)
    }

    /// [`Self::restore`], with the latest record of each name from the steps' `limits`.
    pub fn restore_with_limits(
        settings: Settings,
        limits: impl IntoIterator<Item = LimitRecord>,
        items: impl IntoIterator<Item = (Item, bool)>,
        upper_bound: Amount,
    ) -> Result<(Self, Diff), Error> {
        let mut knapsack = Self::new(settings)?;
        let by_name = BTreeMap::from_iter(limits.into_iter().map(|it| (it.name.clone(), it)));
        knapsack.stage([], settings, &Vec::from_iter(by_name.into_values()), drop)?;
        let (mut items, mut flags) = (items.into_iter().peekable(), Vec::new());
        while items.peek().is_some() {
            let mut edits = Vec::with_capacity(RESTORED_AT_ONCE);
            for (item, selected) in items.by_ref().take(RESTORED_AT_ONCE) {
                item.validate()?;
                edits.push(Edit::new(Operation::Put(item), None));
                flags.push(selected);
            }
            knapsack.stage(edits, settings, &[], drop)?;
        }
        let catalog = knapsack.catalog();
        let is_hidden = |&slot: &_| catalog.find(catalog[slot].id.as_str()) != Some(slot);
        if catalog.len() < flags.len()
            && let Some(slot) = catalog.slots().find(is_hidden)
        {
            return Err(Error::RepeatedId(catalog[slot].id.clone()));
        }
        // With nothing deleted yet, the slots are in order of arrival.
        let slots = knapsack.catalog().slots().zip(flags);
        let stored: Vec<_> = slots
            .filter_map(|(slot, selected)| selected.then_some(slot))
            .collect();
        let outcome = stored.iter().map(|&slot| (slot, true)).collect();
        knapsack.problem.selection.assume_published(stored);
        knapsack
            .selector
            .adopt(&mut knapsack.problem, &settings, outcome, upper_bound);
        let diff = knapsack.publish(Vec::new());
        Ok((knapsack, diff))
    }
}

/// For each pair of sorted lists, what only the first holds. All of it, in order.
fn differences(pairs: [(&Vec<ItemId>, &Vec<ItemId>); 2]) -> Vec<ItemId> {
    let only_first = pairs
        .into_iter()
        .flat_map(|(first, second)| first.iter().filter(|id| second.binary_search(id).is_err()));
    let mut ids: Vec<ItemId> = only_first.cloned().collect();
    ids.sort_unstable();
    ids
}
