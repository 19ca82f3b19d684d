//! What if? Each trial changes one thing in a copy of the knapsack, optimizes, and undoes it.
//!
//! Two counts bound the work, so a list gets the same answers on every machine that has the time.
//! Every trial reads the whole list, which limits how many there are. Their searches share a number
//! of steps.

use std::ops::ControlFlow;

use super::net::Net;
use crate::{Amendment, Diff, Edit, Error, Item, ItemId, Knapsack, Policy};

/// How many items all the trials may read together. One trial may read as many uses and requirements.
const READS: usize = 200_000;

/// Most trials end well within an even share of the steps, so each may take some shares.
const SHARES: usize = 3;

/// What the trials of one plan may take.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    pub steps: usize,
    /// Whether nobody will wait for more.
    pub is_over: &'a dyn Fn() -> bool,
}

impl Allowance<'_> {
    /// A few seconds' worth, for all the losers of a plan.
    pub const STEPS_FOR_ALL: usize = 1 << 28;
    /// Under a second's worth, for one question.
    pub const STEPS_FOR_ONE: usize = 1 << 26;
}

/// Another plan, as a change of this one.
pub struct Alternative {
    pub value: Net,
    /// In id order.
    pub added: Vec<ItemId>,
    /// In id order.
    pub removed: Vec<ItemId>,
    /// Whether it is proven that no plan of its kind is better.
    pub is_proven: bool,
}

pub(super) struct Trials<'a> {
    original: &'a Knapsack,
    copy: Option<Knapsack>,
    /// What every trial takes as given.
    premise: Vec<Edit>,
    trials_left: usize,
    allowance: Allowance<'a>,
}

impl<'a> Trials<'a> {
    /// The steps are shared among as many of the `wanted` trials as there can be.
    pub fn new(
        original: &'a Knapsack,
        premise: Vec<Edit>,
        wanted: usize,
        allowance: Allowance<'a>,
    ) -> Self {
        let size = |item: &Item| item.uses().len() + item.requires().len();
        let is_small = original.items().map(|(item, _)| size(item)).sum::<usize>() <= READS;
        let most = if is_small {
            READS / original.len().max(1)
        } else {
            0
        };
        Self {
            original,
            copy: None,
            premise,
            trials_left: wanted.min(most),
            allowance,
        }
    }

    /// The way to the optimum after a change, and what `look` sees there. It is `None` once the
    /// trials are used up.
    pub fn run<T>(
        &mut self,
        mut change: Amendment,
        look: impl FnOnce(&Knapsack) -> T,
    ) -> Option<Result<(Diff, T), Error>> {
        let Allowance { steps, is_over } = self.allowance;
        if self.trials_left == 0 || is_over() {
            return None;
        }
        self.trials_left -= 1;
        let share = steps / (self.trials_left + SHARES) * SHARES;

        // With the widest ε the change needs no search of its own, beside the one that is counted.
        change.settings.policy = Some(Policy::Sticky);
        change.settings.epsilon = Some(*Policy::Sticky.epsilon_range().end());
        change.edits.extend_from_slice(&self.premise);
        change.optimize = true;
        let copy = self.copy.get_or_insert_with(|| self.original.clone());
        let mut taken = 0;
        let applied = copy.apply_with_progress(change.into(), |progress| {
            taken = progress.work;
            if taken > share || is_over() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        self.allowance.steps = steps.saturating_sub(taken);
        Some(applied.map(|receipt| {
            let outcome = (receipt.transition().diff.clone(), look(copy));
            copy.undo(receipt);
            outcome
        }))
    }
}
