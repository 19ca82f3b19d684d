//! An optimum that was searched for on a copy, while the knapsack itself went on.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use super::Knapsack;
use super::optimize::Verdict;
use crate::engine::index::Slot;
use crate::engine::model::{Amount, Diff, Error, Item, LimitRecord, Progress, Receipt, Write};

/// A bound that every policy has a better one than.
const NO_BOUND: Amount = Amount::from_units(u128::MAX / 2);

/// A copy of a knapsack, after a write that optimizes.
pub(crate) struct Searched {
    copy: Knapsack,
    diff: Diff,
    /// The records that the write changed. Their prices prove its bound.
    limits: Vec<LimitRecord>,
}

impl Knapsack {
    /// Makes a write that optimizes on a copy, for [`Self::apply_searched`].
    pub(crate) fn into_searched(
        mut self,
        write: Write,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Searched, Error> {
        let step = self.apply_with_progress(write, progress)?.into_transition();
        Ok(Searched {
            copy: self,
            diff: step.diff,
            limits: step.limits,
        })
    }

    /// As [`Self::apply_with_progress`], for a write that was made on a copy first.
    ///
    /// If the problem is still the copy's, so is the answer. Otherwise the search starts from the
    /// copy's selection, where that is the better start, and goes on for as long as `progress` allows.
    pub(crate) fn apply_searched(
        &mut self,
        write: Write,
        searched: &Searched,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Receipt, Error> {
        self.apply_with_search(write, |knapsack, gap, max_evictions| {
            knapsack.stage_searched(searched, gap, max_evictions, &mut progress)
        })
    }

    fn stage_searched(
        &mut self,
        searched: &Searched,
        gap: Amount,
        max_evictions: Option<usize>,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Verdict {
        if self.has_the_problem_of(searched, max_evictions) {
            let staged = self.stage([], self.settings, &searched.limits, drop);
            staged.expect("only prices differ from what is staged");
            let (outcome, bound) = (self.outcome_of(searched), searched.copy.upper_bound);
            self.selector
                .adopt(&mut self.instance, &self.settings, outcome, bound);
            self.selector.mark_decided();
            return Verdict {
                optimal: searched.diff.optimal == Some(true),
                conflict: searched.diff.conflict.as_deref().cloned(),
            };
        }

        let mut settings = self.settings;
        settings.max_evictions = max_evictions;
        self.selector.settle(&mut self.instance, &settings);
        // Settling the offer drops what no longer fits, and admits what has come since and does.
        let mut offer = self.clone();
        let outcome = self.outcome_of(searched);
        offer
            .selector
            .adopt(&mut offer.instance, &settings, outcome, NO_BOUND);
        offer.selector.settle(&mut offer.instance, &settings);
        let is_allowed = max_evictions
            .is_none_or(|most| offer.staged_evictions() <= most.max(self.staged_evictions()));
        if is_allowed && offer.merit() > self.merit() {
            *self = offer;
        }
        self.stage_optimum(gap, max_evictions, progress)
    }

    /// Whether nothing differs that bears on which selection is the best.
    fn has_the_problem_of(&self, searched: &Searched, max_evictions: Option<usize>) -> bool {
        let copy = &searched.copy;
        let is_the_same = |slot: Slot| {
            let item = &self.catalog()[slot];
            let Some((twin, reason)) = copy.get(item.id.as_str()) else {
                return false;
            };
            let start_matters = max_evictions.is_some() || item.eviction_cost() > Amount::ZERO;
            let was_selected = || reason.is_selected() != searched.has_flipped(twin);
            item.competes_as(twin)
                && (!start_matters || was_selected() == self.instance.selection.was_published(slot))
        };
        self.settings == copy.settings
            && self.len() == copy.len()
            && self.limits().eq(copy.limits())
            && self.minimums().eq(copy.minimums())
            && self.catalog().slots().all(is_the_same)
    }

    /// Who is selected in the copy, of the items that are live here.
    fn outcome_of(&self, searched: &Searched) -> Vec<(Slot, bool)> {
        let copy = &searched.copy;
        let is_selected = |slot: Slot| {
            let twin = copy.catalog().find(self.catalog()[slot].id.as_str());
            twin.is_some_and(|twin| copy.instance.selection.contains(twin))
        };
        let slots = self.catalog().slots();
        slots.map(|slot| (slot, is_selected(slot))).collect()
    }

    fn staged_evictions(&self) -> usize {
        self.instance.selection.evicted().len()
    }

    /// Meeting the minimums comes first, and then the value with the eviction costs that are saved.
    fn merit(&self) -> (Reverse<usize>, Amount) {
        let selection = &self.instance.selection;
        let is_kept = |&slot: &Slot| selection.was_published(slot) && selection.contains(slot);
        let kept = self.catalog().slots().filter(is_kept);
        let saved: Amount = kept.map(|slot| self.catalog()[slot].eviction_cost()).sum();
        let summary = self.summary();
        (Reverse(summary.unmet_count), summary.value + saved)
    }
}

impl Searched {
    fn has_flipped(&self, item: &Item) -> bool {
        let is_in = |ids: &[_]| ids.binary_search(&item.id).is_ok();
        is_in(&self.diff.added) || is_in(&self.diff.removed)
    }
}
