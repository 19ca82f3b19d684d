//! What if? Each trial changes one thing in a copy of the knapsack, optimizes, and undoes it.
//!
//! Two counts bound the work, so a list gets the same answers on every machine. Every trial reads
//! the whole list, which limits how many there are. Their searches share a number of steps.

use std::ops::ControlFlow;

use super::minimums::Minimums;
use super::write::IsAbandoned;
use crate::{
    Amendment, Amount, Edit, IfAbsent, Item, ItemId, ItemPatch, Knapsack, LimitName, Policy,
    Receipt, Write,
};

/// How many items, uses and requirements all the trials may read together.
const READS: usize = 200_000;

/// The steps that all their searches share.
const STEPS: usize = 1 << 25;

/// Another plan, as a change of this one.
pub struct Alternative {
    pub value: Amount,
    /// In id order.
    pub added: Vec<ItemId>,
    /// In id order.
    pub removed: Vec<ItemId>,
    /// Whether it is proven that no plan of its kind is better.
    pub is_optimal: bool,
    /// The minimums that it does not meet, in order.
    pub(super) unmet: Vec<LimitName>,
}

/// What comes of funding an item whatever it is worth.
pub(super) enum Trial {
    Possible(Alternative),
    /// It does not fit beside the pins, together with what it needs.
    NoRoom,
    /// What it needs is not all on the list.
    Incomplete,
    /// The best plan that was found misses this minimum, which the present one meets.
    Misses(LimitName),
}

pub(super) struct Trials<'a> {
    original: &'a Knapsack,
    copy: Option<Knapsack>,
    trials_left: usize,
    steps_left: usize,
    is_abandoned: IsAbandoned<'a>,
}

impl<'a> Trials<'a> {
    /// The steps are shared among as many of the `wanted` trials as there can be.
    pub fn new(original: &'a Knapsack, wanted: usize, is_abandoned: IsAbandoned<'a>) -> Self {
        let size = |item: &Item| 1 + item.uses().len() + item.requires().len();
        let reads: usize = original.items().map(|(item, _)| size(item)).sum();
        Self {
            original,
            copy: None,
            trials_left: wanted.min(READS / reads.max(1)),
            steps_left: STEPS,
            is_abandoned,
        }
    }

    /// The best plan that holds this item, or `None` once the trials are used up.
    pub fn if_funded(&mut self, id: &ItemId) -> Option<Trial> {
        let pin = ItemPatch {
            pinned: Some(true),
            ..ItemPatch::default()
        };
        let change = Amendment {
            edits: vec![Edit::Patch(id.clone(), Box::new(pin), IfAbsent::Refuse)],
            ..Amendment::default()
        };
        let Ok(plan) = self.run(change, |copy| copy.unmet().cloned().collect())? else {
            return Some(Trial::NoRoom);
        };
        // The engine lets a pin do without a requirement that is not live.
        if plan.added.iter().any(|id| self.lacks_requirement(id)) {
            return Some(Trial::Incomplete);
        }
        let unmet_now: Vec<&LimitName> = self.original.unmet().collect();
        let is_met_now = |name: &&LimitName| unmet_now.binary_search(name).is_err();
        Some(match plan.unmet.iter().find(is_met_now) {
            Some(name) => Trial::Misses(name.clone()),
            None => Trial::Possible(plan),
        })
    }

    /// The best plan that ignores the minimums.
    pub fn without(&mut self, minimums: &Minimums) -> Option<Alternative> {
        let mut change = Amendment::default();
        for (name, _) in self.original.minimums() {
            // A name that items use cannot lose its only declaration.
            let lifted = (name.clone(), Some(Amount::ZERO));
            change.settings.minimums.push(lifted);
        }
        let missed = |copy: &Knapsack| {
            let usages = copy.usage_after(None);
            let missed = usages.filter(|usage| usage.used < minimums.amount(&usage.name));
            missed.map(|usage| usage.name).collect()
        };
        self.run(change, missed)?.ok()
    }

    fn lacks_requirement(&self, id: &ItemId) -> bool {
        let find = |id: &ItemId| self.original.get(id.as_str());
        find(id).is_some_and(|(item, _)| item.requires().iter().any(|id| find(id).is_none()))
    }

    /// `unmet` reads the copy while the change is in effect.
    fn run(
        &mut self,
        mut change: Amendment,
        unmet: impl FnOnce(&Knapsack) -> Vec<LimitName>,
    ) -> Option<Result<Alternative, crate::Error>> {
        if self.trials_left == 0 || (self.is_abandoned)() {
            return None;
        }
        let share = self.steps_left / self.trials_left;
        self.trials_left -= 1;

        // With the widest ε the change needs no search of its own, beside the one that is counted.
        change.settings.policy = Some(Policy::Sticky);
        change.settings.epsilon = Some(*Policy::Sticky.epsilon_range().end());
        change.optimize = true;
        let copy = self.copy.get_or_insert_with(|| self.original.clone());
        let mut steps = 0;
        let applied = copy.apply_with_progress(Write::Amend(change), |progress| {
            steps = progress.work;
            if steps > share || (self.is_abandoned)() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        self.steps_left = self.steps_left.saturating_sub(steps);
        Some(applied.map(|receipt| {
            let plan = Alternative::new(&receipt, unmet(copy));
            copy.undo(receipt);
            plan
        }))
    }
}

impl Alternative {
    fn new(receipt: &Receipt, unmet: Vec<LimitName>) -> Self {
        let diff = &receipt.transition().diff;
        Self {
            value: diff.solution.value,
            added: diff.added.clone(),
            removed: diff.removed.clone(),
            is_optimal: diff.optimal == Some(true),
            unmet,
        }
    }
}
