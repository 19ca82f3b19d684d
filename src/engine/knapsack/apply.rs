//! Writes as values: each gives a receipt, from which it can be recorded or undone.

use std::ops::ControlFlow;

use super::writes::require_sticky;
use super::{Knapsack, edits, netting};
use crate::engine::model::{
    Diff, Error, LimitRecord, Operation, Progress, Receipt, Settings, Transition, Write,
};

/// What a [`Write`] comes to for the knapsack as it is.
struct Resolved {
    settings: Settings,
    records: Vec<LimitRecord>,
    operations: Vec<Operation>,
    skipped_edits: usize,
    aim: Aim,
}

/// What the selection is to do once the write's items and settings are in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// Change as little as the policy allows.
    Steady,
    Rebalance(usize),
    Optimum,
}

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
        self.apply_with_progress(write, |_| ControlFlow::Continue(()))
    }

    /// [`Self::apply`], for a write that optimizes. `progress` gets the best value and the upper
    /// bound so far, and can stop the search. The write then ends with the best set so far, which
    /// is no worse than the one that it would have left without optimizing.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use std::time::{Duration, Instant};
    /// use steadypack::{Knapsack, Policy, Settings, Write};
    ///
    /// let mut pack = Knapsack::new(Settings::new(10.into()).with_policy(Policy::Sticky))?;
    /// let deadline = Instant::now() + Duration::from_secs(1);
    /// let receipt = pack.apply_with_progress(Write::Optimize, |_progress| {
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
        let resolved = self.resolve(write)?;
        self.carry_out(resolved, &mut progress)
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
            .with_limits(receipt.limits_before);
        self.follow(inverse).expect("the earlier state was valid");
    }

    fn resolve(&self, write: Write) -> Result<Resolved, Error> {
        let mut resolved = Resolved {
            settings: self.settings,
            records: Vec::new(),
            operations: Vec::new(),
            skipped_edits: 0,
            aim: Aim::Steady,
        };
        let mut edits = Vec::new();
        match write {
            Write::Batch(operations) => resolved.operations = operations,
            Write::Edit(given) => edits = given,
            Write::Configure(settings) => resolved.settings = settings,
            Write::Rebalance(max_changes) => resolved.aim = Aim::Rebalance(max_changes),
            Write::Optimize => resolved.aim = Aim::Optimum,
            Write::Revise {
                settings,
                limits,
                operations,
            } => {
                resolved.settings = settings;
                resolved.records = self.records_for(limits, []);
                resolved.operations = operations;
            }
            Write::Amend(amendment) => {
                let patch = amendment.settings;
                resolved.settings = patch.over(self.settings);
                resolved.records = self.records_for(patch.limits, patch.minimums);
                edits = amendment.edits;
                if amendment.optimize {
                    resolved.aim = Aim::Optimum;
                }
            }
        }
        if !edits.is_empty() {
            let count = edits.len();
            resolved.operations = edits::resolve(self.catalog(), edits)?;
            resolved.skipped_edits = count - resolved.operations.len();
        }
        Ok(resolved)
    }

    fn carry_out(
        &mut self,
        write: Resolved,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Receipt, Error> {
        if write.aim != Aim::Steady {
            require_sticky(&write.settings)?;
        }
        let (settings_before, bound_before) = (self.settings, self.upper_bound);
        let batch = netting::net(self.catalog(), write.operations)?;
        let mut displaced = Vec::new();
        let keep = |item| displaced.push(item);
        let deleted = self.stage(&batch, write.settings, &write.records, keep)?;
        match write.aim {
            Aim::Steady => {}
            Aim::Rebalance(max_changes) => self.stage_rebalance(max_changes)?,
            Aim::Optimum => self.stage_optimum(progress),
        }

        let mut diff = self.decide(deleted);
        if write.aim == Aim::Optimum {
            diff.optimal = Some(diff.solution.value == diff.solution.upper_bound);
        }
        let operations = batch.into_iter().map(|net| net.operation).collect();
        let (limits_before, limits) = self.instance.limits.publish();
        Ok(Receipt {
            transition: Transition::new(operations, write.settings, diff).with_limits(limits),
            skipped_edits: write.skipped_edits,
            displaced,
            settings_before,
            limits_before,
            bound_before,
        })
    }
}
