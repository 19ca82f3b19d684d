//! Moving to a better selection on request, and asking for the next best ones.

use std::ops::ControlFlow;

use super::Knapsack;
use super::writes::require_sticky;
use crate::engine::model::{Alternative, Amount, Conflict, Diff, Error, Progress, Write};
use crate::engine::policy::sticky::Request;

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

    /// The `count` best selections after the present one, best first, or as many as there are. None
    /// leaves out a valuable item that would fit. It changes nothing.
    ///
    /// They share the work of one optimum, and `progress` can stop the search. Under
    /// [`Policy::Transport`](crate::Policy::Transport) there are none.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use steadypack::{Item, Knapsack, Policy, Settings};
    ///
    /// let mut pack = Knapsack::new(Settings::new(10.into()).with_policy(Policy::Sticky))?;
    /// for (id, weight, value) in [("hall", 10, 90), ("park", 6, 50), ("pool", 4, 30)] {
    ///     pack.put(Item::new(id.parse()?, weight.into(), value.into()))?;
    /// }
    /// let others = pack.alternatives(5, |_| ControlFlow::Continue(()));
    /// assert_eq!(others.len(), 1);
    /// assert_eq!(others[0].value, 80.into());
    /// assert_eq!(others[0].removed, ["hall"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn alternatives(
        &self,
        count: usize,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Vec<Alternative> {
        if count == 0 || require_sticky(&self.settings).is_err() {
            return Vec::new();
        }
        let listing = self.selector.listing(&self.instance);
        listing.alternatives(
            &self.instance,
            &self.settings,
            count,
            (self.upper_bound, &mut progress),
        )
    }

    /// Ends a staged write with the best selection that the search finds. Evictions and their costs
    /// count from the selection that was published last, since nobody has seen any other.
    pub(super) fn stage_optimum(
        &mut self,
        gap: Amount,
        max_evictions: Option<usize>,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Verdict {
        // The search starts from a feasible selection, so it can be stopped at any time.
        let mut settings = self.settings;
        settings.max_evictions = max_evictions;
        let (instance, selector) = (&mut self.instance, &mut self.selector);
        let bound = selector.settle(instance, &settings);
        let request = Request {
            gap,
            max_evictions,
            progress,
        };
        let mut outcome = selector.optimum(instance, &settings, bound, request);
        let conflict = outcome.conflict.take();
        let is_proven = selector.decide(instance, &settings, outcome) == self.summary().value;
        Verdict {
            optimal: is_proven && (self.summary().unmet_count == 0 || conflict.is_some()),
            conflict,
        }
    }

    /// Ends a staged write with the best selection within so many changes.
    pub(super) fn stage_rebalance(&mut self, max_changes: usize) -> Result<(), Error> {
        require_sticky(&self.settings)?;
        let (instance, selector) = (&mut self.instance, &mut self.selector);
        let bound = selector.settle(instance, &self.settings);
        let outcome = selector.rebalance(instance, &self.settings, bound, max_changes);
        selector.decide(instance, &self.settings, outcome);
        Ok(())
    }
}
