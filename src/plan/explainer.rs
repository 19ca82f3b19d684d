//! A plan, with the facts that it takes to explain it.

use hashbrown::{HashMap, HashSet};

use super::losses::Losses;
use super::net::Net;
use super::words::Words;
use crate::{Amount, ItemId, Knapsack, LimitName, Reason, Usage};

pub struct Explainer<'a> {
    pub knapsack: &'a Knapsack,
    pub words: &'a Words,
    pub losses: &'a Losses,
    /// The items that an earlier plan funded, if there was one.
    pub(super) promised: Option<&'a HashSet<ItemId>>,
    /// What the funded items are worth.
    pub(super) value: Net,
    /// In order of name.
    usages: Vec<Usage>,
    /// The funded items that require each id, in order.
    pub(super) dependants: HashMap<&'a ItemId, Vec<&'a ItemId>>,
}

impl<'a> Explainer<'a> {
    /// For a live knapsack.
    pub fn new(knapsack: &'a Knapsack, words: &'a Words) -> Self {
        Self::of_choice(knapsack, words, Losses::none(), None)
    }

    /// For one that [`choose`](super::choose) made, with the losses and promises of its request.
    pub fn of_choice(
        knapsack: &'a Knapsack,
        words: &'a Words,
        losses: &'a Losses,
        promised: Option<&'a HashSet<ItemId>>,
    ) -> Self {
        let mut dependants: HashMap<_, Vec<_>> = HashMap::new();
        let mut value = Net::ZERO;
        for (item, reason) in knapsack.items() {
            if reason.is_selected() && !losses.is_hidden(&item.id) {
                value = value + losses.value_of(item);
                for required in item.requires().iter().filter(|id| **id != item.id) {
                    dependants.entry(required).or_default().push(&item.id);
                }
            }
        }
        for ids in dependants.values_mut() {
            ids.sort_unstable();
        }
        let usages = knapsack.usage_after(None);
        Self {
            usages: usages
                .filter(|usage| !losses.is_hidden(&usage.name))
                .collect(),
            knapsack,
            words,
            losses,
            promised,
            value,
            dependants,
        }
    }

    /// How full each limit is, the capacity among them.
    pub fn usages(&self) -> &[Usage] {
        &self.usages
    }

    pub(super) fn usage(&self, name: &LimitName) -> Option<&Usage> {
        let found = self.usages.binary_search_by(|usage| usage.name.cmp(name));
        found.ok().map(|at| &self.usages[at])
    }

    pub(super) fn reason(&self, id: &ItemId) -> Option<Reason> {
        self.knapsack.get(id.as_str()).map(|(_, reason)| reason)
    }

    pub(super) fn is_funded(&self, id: &ItemId) -> bool {
        self.reason(id).is_some_and(Reason::is_selected)
    }

    /// The limits that have no room for an item.
    pub(super) fn blockers(&self, id: &ItemId) -> Vec<LimitName> {
        let mut names = self.knapsack.blocked_by(id.as_str());
        names.retain(|name| !self.losses.is_hidden(name));
        names
    }

    /// The minimum of this name, if the plan would miss it without an item that uses so much of it.
    pub(super) fn minimum_held_up(&self, name: &LimitName, used: Amount) -> Option<Amount> {
        let usage = self.usage(name).filter(|_| used > Amount::ZERO)?;
        usage.minimum.filter(|&minimum| usage.used < minimum + used)
    }
}
