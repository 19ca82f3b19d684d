//! Rebuilding a knapsack from what a store has recorded of it: a step at a time, or all at once.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Knapsack;
use super::netting::{self, NetOperation};
use crate::engine::model::{
    Amount, Diff, Error, Item, ItemId, Layout, LimitRecord, Operation, Settings, Transition,
};

/// A restore stages its items in batches that are small enough to stay in the cache.
const RESTORED_AT_ONCE: usize = 1024;

impl Knapsack {
    /// Repeats a step that another knapsack took from this same state. Of the step's diff it
    /// reads the ids and the upper bound, which it trusts.
    ///
    /// Returns the way from the recorded selection to this knapsack's own. That is empty unless
    /// the record comes from a release that chose differently.
    pub fn follow(&mut self, step: Transition) -> Result<Diff, Error> {
        let (recorded, deleted) = self.stage_step(step)?;
        Ok(correction(&recorded, self.publish(deleted)))
    }

    /// Returns the step's diff, and the selected items that it deleted.
    pub(super) fn stage_step(&mut self, step: Transition) -> Result<(Diff, Vec<ItemId>), Error> {
        step.layout.as_deref().map(Layout::validate).transpose()?;
        let batch = netting::net(self.catalog(), step.operations)?;
        let deleted = self.stage(batch, step.settings, &step.limits, drop)?;
        if let Some(layout) = step.layout {
            self.replace_layout(layout);
        }
        let recorded = &step.diff;
        let mut outcome = Vec::with_capacity(recorded.recourse());
        for (ids, selected) in [(&recorded.added, true), (&recorded.removed, false)] {
            for id in ids {
                if let Some(slot) = self.catalog().find(id.as_str()) {
                    outcome.push((slot, selected));
                }
            }
        }
        let bound = recorded.solution.upper_bound;
        self.selector
            .adopt(&mut self.instance, &self.settings, outcome, bound);
        Ok((step.diff, deleted))
    }

    #[doc(hidden)] // Programs may still use this shorthand.
    pub fn restore(
        settings: Settings,
        items: impl IntoIterator<Item = (Item, bool)>,
        upper_bound: Amount,
    ) -> Result<(Self, Diff), Error> {
        Self::restore_with_limits(settings, [], items, upper_bound)
    }

    /// Rebuilds a knapsack from the latest record of each name in its steps' `limits`, from its
    /// items, each with whether it was selected, and from the upper bound that it published, which
    /// is trusted. [`Self::restore_layout`] then gives it its measures and sheet.
    ///
    /// Also returns the way from the stored selection to the new one, as [`Self::follow`] does.
    pub fn restore_with_limits(
        settings: Settings,
        limits: impl IntoIterator<Item = LimitRecord>,
        items: impl IntoIterator<Item = (Item, bool)>,
        upper_bound: Amount,
    ) -> Result<(Self, Diff), Error> {
        let mut knapsack = Self::new(settings)?;
        let mut latest = BTreeMap::new();
        for record in limits {
            latest.insert(record.name.clone(), record);
        }
        knapsack.stage([], settings, &Vec::from_iter(latest.into_values()), drop)?;
        let was_selected = knapsack.stage_stored(items)?;

        // With nothing deleted yet, the slots are in order of arrival.
        let mut stored = Vec::new();
        for (slot, selected) in knapsack.catalog().slots().zip(was_selected) {
            if selected {
                stored.push(slot);
            }
        }
        let outcome = stored.iter().map(|&slot| (slot, true)).collect();
        knapsack.instance.selection.assume_published(stored);
        knapsack
            .selector
            .adopt(&mut knapsack.instance, &settings, outcome, upper_bound);
        let diff = knapsack.publish(Vec::new());
        Ok((knapsack, diff))
    }

    /// Gives a restored knapsack the last layout that its steps had. The stored items have their
    /// uses, so this derives none. To change a measure, [apply](Self::apply) a patch of the settings.
    pub fn restore_layout(&mut self, layout: Layout) -> Result<(), Error> {
        layout.validate()?;
        self.replace_layout(Arc::new(layout));
        Ok(())
    }

    /// Adds the items to an empty knapsack, and returns whether each was selected, in their order.
    fn stage_stored(
        &mut self,
        items: impl IntoIterator<Item = (Item, bool)>,
    ) -> Result<Vec<bool>, Error> {
        let mut items = items.into_iter().peekable();
        let mut was_selected = Vec::new();
        while items.peek().is_some() {
            let mut batch = Vec::with_capacity(RESTORED_AT_ONCE);
            for (item, selected) in items.by_ref().take(RESTORED_AT_ONCE) {
                item.validate()?;
                batch.push(NetOperation::new(Operation::Put(item), None));
                was_selected.push(selected);
            }
            self.stage(batch, self.settings, &[], drop)?;
        }
        // No id was looked up on the way in. A repeated one shows as a slot that it does not lead to.
        let catalog = self.catalog();
        if catalog.len() < was_selected.len() {
            for slot in catalog.slots() {
                let id = &catalog[slot].id;
                if catalog.find(id.as_str()) != Some(slot) {
                    return Err(Error::RepeatedId(id.clone()));
                }
            }
        }
        Ok(was_selected)
    }
}

/// The way from where one diff leads to where another does, if both start from the same selection.
fn correction(recorded: &Diff, own: Diff) -> Diff {
    let mut added = difference(&own.added, &recorded.added);
    added.extend(difference(&recorded.removed, &own.removed));
    added.sort_unstable();
    let mut removed = difference(&own.removed, &recorded.removed);
    removed.extend(difference(&recorded.added, &own.added));
    removed.sort_unstable();
    Diff {
        added,
        evictions: removed.len(),
        evicted: removed.clone(),
        removed,
        ..own
    }
}

/// The ids that a sorted list of `others` lacks.
fn difference(ids: &[ItemId], others: &[ItemId]) -> Vec<ItemId> {
    let lacking = ids.iter().filter(|id| others.binary_search(id).is_err());
    lacking.cloned().collect()
}
