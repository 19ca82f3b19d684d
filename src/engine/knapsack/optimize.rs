//! Moving to the best selection, however many changes that takes.

use std::ops::ControlFlow;

use hashbrown::HashSet;

use super::Knapsack;
use crate::engine::model::{Amount, Conflict, Diff, Error, Progress, Write};
use crate::engine::policy::Selector;

/// What a search for the optimum has proven, for the fields of [`Diff`] with these names.
pub(super) struct Verdict {
    pub optimal: bool,
    pub conflict: Option<Conflict>,
}

impl Knapsack {
    /// Moves to the best selection, however many changes that takes. [`Diff::optimal`] says whether
    /// that is proven, as it is unless the search ran out of work, which takes some seconds.
    ///
    /// `progress` gets the best value and the upper bound so far. To stop early, use
    /// [`Self::apply_with_progress`]. Only for [`Policy::Sticky`](crate::Policy::Sticky).
    pub fn optimize(&mut self, mut progress: impl FnMut(Amount, Amount)) -> Result<Diff, Error> {
        let receipt = self.apply_with_progress(Write::Optimize, |so_far| {
            progress(so_far.value, so_far.upper_bound);
            ControlFlow::Continue(())
        })?;
        Ok(receipt.into_transition().diff)
    }

    /// Ends a staged write with the best selection that the search finds. Eviction costs count from
    /// the selection that was published last, since nobody has seen any other.
    pub(super) fn stage_optimum(
        &mut self,
        _gap: Amount,
        _max_evictions: Option<usize>,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Verdict {
        // The search starts from a feasible selection, so it can be stopped at any time.
        let bound = self.selector.settle(&mut self.instance, &self.settings);
        let mut copy = self.copy_with_ledger(bound);
        let Selector::Limits(packing) = &mut copy.selector else {
            unreachable!("the copy has a ledger");
        };
        let (outcome, bound) = packing.optimum(&mut copy.instance, progress);
        self.selector
            .adopt(&mut self.instance, &self.settings, outcome, bound);
        let bound = self.selector.settle(&mut self.instance, &self.settings);
        Verdict {
            optimal: self.summary().value == bound,
            conflict: None,
        }
    }

    /// The search runs on a copy, since it needs the accounts that only named limits keep.
    fn copy_with_ledger(&self, bound: Amount) -> Self {
        let mut copy = self.clone();
        if copy.selector.ledger().is_none() {
            copy.switch(&HashSet::new(), self.settings, &[]);
            let selection = &self.instance.selection;
            let slots = self.catalog().slots();
            let outcome = slots.map(|slot| (slot, selection.contains(slot))).collect();
            copy.selector
                .adopt(&mut copy.instance, &self.settings, outcome, bound);
        }
        copy
    }
}
