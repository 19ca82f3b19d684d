//! Writes as values: each gives a receipt, from which it can be recorded or undone.

use std::ops::ControlFlow;

use super::measures::Deriver;
use super::optimize::Verdict;
use super::writes::require_sticky;
use super::{Knapsack, netting};
use crate::engine::model::{Amount, Diff, Error, Operation, Progress, Receipt, Transition, Write};

impl Knapsack {
    /// Applies a write, and returns a receipt from which it can be recorded or undone.
    ///
    /// ```
    /// use steadypack::{Edit, Item, Knapsack, Settings};
    ///
    /// let mut pack = Knapsack::new(Settings::new(10.into()))?;
    /// let tent = Item::new("tent".parse()?, 7.into(), 90.into());
    /// let receipt = pack.apply(vec![Edit::Put(tent)].into())?;
    /// assert_eq!(receipt.transition().diff.added, ["tent"]);
    ///
    /// pack.undo(receipt);
    /// assert!(pack.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply(&mut self, write: Write) -> Result<Receipt, Error> {
        self.apply_with_progress(write, |_| ControlFlow::Continue(()))
    }

    /// [`Self::apply`], for a write that optimizes. `progress` gets the best value and the upper
    /// bound so far, and can stop the search. The write then ends with the best set so far, which
    /// is no worse than the one that it would have left without optimizing.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use std::time::{Duration, Instant};
    /// use steadypack::{Amendment, Knapsack, Policy, Settings};
    ///
    /// let mut pack = Knapsack::new(Settings::new(10.into()).with_policy(Policy::Sticky))?;
    /// let deadline = Instant::now() + Duration::from_secs(1);
    /// let mut optimum = Amendment::default();
    /// optimum.optimize = true;
    /// let receipt = pack.apply_with_progress(optimum.into(), |_progress| {
    ///     if Instant::now() < deadline { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    /// })?;
    /// assert_eq!(receipt.transition().diff.optimal, Some(true));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply_with_progress(
        &mut self,
        write: Write,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Receipt, Error> {
        self.apply_with_search(write, |knapsack, gap, max_evictions| {
            knapsack.stage_optimum(gap, max_evictions, &mut progress)
        })
    }

    /// If the write optimizes, `search` ends it. That gets the gap, and the cap on evictions.
    pub(super) fn apply_with_search(
        &mut self,
        write: Write,
        search: impl FnOnce(&mut Self, Amount, Option<usize>) -> Verdict,
    ) -> Result<Receipt, Error> {
        let amendment = write.into_amendment();
        let (patch, edit_count) = (amendment.settings, amendment.edits.len());
        let settings = patch.over(self.settings);
        let layout = patch.revise(&self.layout);
        let records = self.records_for(patch.limits, patch.minimums);
        let mut deriver = Deriver::new(self, layout, &records)?;
        let mut operations = self.resolve(amendment.edits, &mut deriver)?;
        let skipped_edits = edit_count - operations.len();
        if deriver.bears_on_all_items() {
            self.derive_again(&mut deriver, &mut operations)?;
        }
        let layout = deriver.new_layout;
        if amendment.optimize || amendment.rebalance.is_some() {
            require_sticky(&settings)?;
        }
        if amendment.gap >= Amount::ONE {
            return Err(Error::GapTooLarge(amendment.gap));
        }
        let batch = netting::net(self.catalog(), operations)?;

        let (settings_before, bound_before) = (self.settings, self.upper_bound);
        let mut displaced = Vec::new();
        let deleted = self.stage(&batch, settings, &records, |item| displaced.push(item))?;
        let layout_before = layout.clone().map(|layout| self.replace_layout(layout));
        let mut verdict = None;
        if amendment.optimize {
            verdict = Some(search(self, amendment.gap, amendment.max_evictions));
        } else if let Some(max_changes) = amendment.rebalance {
            self.stage_rebalance(max_changes)?;
        }

        let mut diff = self.decide(deleted);
        if let Some(Verdict { optimal, conflict }) = verdict {
            diff.optimal = Some(optimal);
            diff.conflict = conflict.map(Box::new);
        }
        let operations = batch.into_iter().map(|net| net.operation).collect();
        let (limits_before, limits) = self.instance.limits.publish();
        Ok(Receipt {
            transition: Transition::new(operations, settings, diff)
                .with_limits(limits)
                .with_layout(layout),
            skipped_edits,
            displaced,
            settings_before,
            limits_before,
            layout_before,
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
        let done = receipt.transition;
        let mut diff = Diff {
            added: done.diff.removed,
            removed: done.diff.added,
            ..Diff::default()
        };
        diff.solution.upper_bound = receipt.bound_before;
        let mut operations = Vec::new();
        for operation in done.operations {
            if let Operation::Put(item) = operation {
                operations.push(Operation::Delete(item.id));
            }
        }
        operations.extend(receipt.displaced.into_iter().map(Operation::Put));
        let inverse = Transition::new(operations, receipt.settings_before, diff)
            .with_limits(receipt.limits_before)
            .with_layout(receipt.layout_before);
        let (_, deleted) = self
            .stage_step(inverse)
            .expect("the earlier state was valid");
        self.selector.mark_decided();
        self.publish(deleted);
    }
}
