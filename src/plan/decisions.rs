//! A decision for each item of a plan, with the trials that tell what else could have been.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::ControlFlow;

use hashbrown::HashMap;

use super::explainer::Explainer;
use super::reasons::{Decision, Trial, Unaided};
use super::trials::{Allowance, Alternative, Trials};
use super::words::grouped;
use crate::formats::plan::Mark;
use crate::{
    Amendment, Amount, Conflict, Edit, IfAbsent, Item, ItemId, ItemPatch, Knapsack, LimitName,
    Reason, Usage,
};

pub struct Decisions {
    /// One for each item that was asked about.
    pub rows: Vec<Decision>,
    /// How many unfunded items had no trial, because the work ran out.
    pub left_out: usize,
}

impl Decisions {
    /// Says what was left out, if anything was.
    pub fn caveat(&self) -> Option<String> {
        if self.left_out == 0 {
            return None;
        }
        let unfunded = self.rows.iter().filter(|row| !row.is_funded).count();
        Some(format!(
            "What funding it would change is left out for {} of the {} unfunded rows, because \
             that work has a limit. The most valuable were tried first.",
            grouped(self.left_out),
            grouped(unfunded)
        ))
    }

    pub fn marks(&self) -> Vec<Mark<'_>> {
        let marks = self.rows.iter().map(|row| Mark {
            is_funded: row.is_funded,
            why: &row.why,
        });
        marks.collect()
    }
}

impl Explainer<'_> {
    /// A loser is only told what has no room for it.
    pub fn decide(&self, items: &[Item]) -> Decisions {
        let rows = items.iter().map(|item| self.decision(&item.id, None, None));
        Decisions {
            rows: rows.collect(),
            left_out: 0,
        }
    }

    /// A loser is also told what funding it would change, and a winner which minimum it is owed to.
    pub fn decide_with_trials(&self, items: &[Item], allowance: Allowance<'_>) -> Decisions {
        // The trials may run out, and the most valuable losers are the likeliest to be asked about.
        let mut losers: Vec<&Item> = items.iter().filter(|item| self.has_trial(item)).collect();
        losers.sort_by_key(|item| Reverse(item.value));
        let may_be_owed = items.iter().any(|item| self.holds_up_minimum(item));
        let wanted = losers.len() + usize::from(may_be_owed);

        let mut trials = Trials::new(self.knapsack, self.premise(), wanted, allowance);
        let unaided = may_be_owed
            .then(|| self.without_minimums(&mut trials))
            .flatten();
        let outcomes = losers
            .iter()
            .map_while(|item| Some((&item.id, self.if_funded(&item.id, &mut trials)?)));
        let mut outcomes: HashMap<_, _> = outcomes.collect();
        let left_out = losers.len() - outcomes.len();
        let decide =
            |item: &Item| self.decision(&item.id, outcomes.remove(&item.id), unaided.as_ref());
        Decisions {
            rows: items.iter().map(decide).collect(),
            left_out,
        }
    }

    /// The next best plans, best first, until `flow` breaks.
    pub fn alternatives(
        &self,
        count: usize,
        flow: &dyn Fn() -> ControlFlow<()>,
    ) -> Vec<Alternative> {
        let mut knapsack = Cow::Borrowed(self.knapsack);
        let mut pins = Amendment {
            edits: self.premise(),
            ..Amendment::default()
        };
        let mut gained = Vec::new();
        if !pins.edits.is_empty() {
            // The selection can only gain by this, and only if its search was cut short.
            pins.settings.max_evictions = Some(Some(0));
            let receipt = knapsack.to_mut().apply(pins.into());
            gained = receipt
                .expect("what is funded fits")
                .into_transition()
                .diff
                .added;
        }
        let against_the_plan = |mut other: crate::Alternative| {
            other.added.extend(
                gained
                    .iter()
                    .filter(|id| !other.removed.contains(id))
                    .cloned(),
            );
            other.added.sort_unstable();
            other.removed.retain(|id| !gained.contains(id));
            self.alternative(other.added, other.removed, other.is_proven)
        };
        let others = knapsack.alternatives(count, |_| flow());
        others.into_iter().map(against_the_plan).collect()
    }

    /// The rules that no selection can keep together, if that can be proven.
    pub fn find_conflict(&self, allowance: Allowance<'_>) -> Option<Box<Conflict>> {
        let mut trials = Trials::new(self.knapsack, Vec::new(), 1, allowance);
        let (diff, ()) = trials.run(Amendment::default(), |_| ())?.ok()?;
        diff.conflict
    }

    /// The promises that the plan keeps are kept in any other that it is compared with.
    fn premise(&self) -> Vec<Edit> {
        let items = self.knapsack.items().map(|(item, _)| &item.id);
        let promised = items.filter(|&id| self.promised.is_some_and(|it| it.contains(id)));
        promised.filter(|id| self.is_funded(id)).map(pin).collect()
    }

    /// Whether the item is unfunded, and only a search can tell what funding it would take.
    fn has_trial(&self, item: &Item) -> bool {
        matches!(
            self.reason(&item.id),
            Some(Reason::Outcompeted | Reason::HeldBack | Reason::NoValue)
        )
    }

    /// Whether the plan would miss a minimum without the item.
    fn holds_up_minimum(&self, item: &Item) -> bool {
        let Some((item, Reason::Selected)) = self.knapsack.get(item.id.as_str()) else {
            return false;
        };
        let mut uses = item.uses().iter();
        uses.any(|(name, used)| self.minimum_held_up(name, *used).is_some())
    }

    /// The best plan that holds this item, or `None` once the trials are used up.
    fn if_funded(&self, id: &ItemId, trials: &mut Trials<'_>) -> Option<Trial> {
        let change = Amendment {
            edits: vec![pin(id)],
            ..Amendment::default()
        };
        let is_met_now = |name: &&LimitName| {
            let usage = self.usage(name);
            usage.is_some_and(|usage| usage.minimum.is_some_and(|it| usage.used >= it))
        };
        let newly_unmet = |copy: &Knapsack| copy.unmet().find(is_met_now).cloned();
        let Ok((diff, missed)) = trials.run(change, newly_unmet)? else {
            return Some(Trial::NoRoom);
        };
        // The engine lets a pin do without a requirement that is not live.
        let lacks_requirement = |id: &ItemId| {
            let item = self.knapsack.get(id.as_str());
            item.is_some_and(|(item, _)| item.requires().iter().any(|id| self.reason(id).is_none()))
        };
        let is_proven = diff.optimal == Some(true);
        Some(match missed {
            _ if diff.added.iter().any(lacks_requirement) => Trial::Incomplete,
            Some(name) => Trial::Misses { name, is_proven },
            None => Trial::Possible(self.alternative(diff.added, diff.removed, is_proven)),
        })
    }

    fn without_minimums(&self, trials: &mut Trials<'_>) -> Option<Unaided> {
        let mut change = Amendment::default();
        for (name, _) in self.knapsack.minimums() {
            // A name that items use cannot lose its only declaration.
            change
                .settings
                .minimums
                .push((name.clone(), Some(Amount::ZERO)));
        }
        let is_short = |usage: &Usage| {
            let minimum = self.usage(&usage.name).and_then(|usage| usage.minimum);
            minimum.is_some_and(|minimum| usage.used < minimum)
        };
        let missed = |copy: &Knapsack| {
            copy.usage_after(None)
                .filter(is_short)
                .map(|it| it.name)
                .collect()
        };
        let (diff, missed) = trials.run(change, missed)?.ok()?;
        Some(Unaided {
            dropped: diff.removed,
            missed,
        })
    }

    /// The plan that these changes of the engine's selection lead to.
    fn alternative(
        &self,
        mut added: Vec<ItemId>,
        mut removed: Vec<ItemId>,
        is_proven: bool,
    ) -> Alternative {
        let value_of = |ids: &mut Vec<ItemId>| {
            ids.retain(|id| !self.losses.is_hidden(id));
            let items = ids.iter().filter_map(|id| self.knapsack.get(id.as_str()));
            items.map(|(item, _)| self.losses.value_of(item)).sum()
        };
        Alternative {
            value: self.value + value_of(&mut added) - value_of(&mut removed),
            added,
            removed,
            is_proven,
        }
    }
}

fn pin(id: &ItemId) -> Edit {
    let pin = ItemPatch {
        pinned: Some(true),
        ..ItemPatch::default()
    };
    Edit::Patch(id.clone(), Box::new(pin), IfAbsent::Refuse)
}
