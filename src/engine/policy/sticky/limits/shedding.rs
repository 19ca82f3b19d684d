//! Makes the selection feasible again, when a limit has shrunk or a requirement has gone.

use std::collections::BTreeSet;

use super::Packing;
use super::contenders::{Contenders, Status};
use super::queues::Rank;
use super::row::RowId;
use crate::engine::index::{Instance, Slot};
use crate::engine::model::Amount;
use crate::engine::policy::sticky::bound::stake;
use crate::engine::policy::sticky::solver::tuning::READS_PER_EVICTION;

impl Packing {
    /// Drops the items that lack a requirement, and the least efficient users of each overfull
    /// limit. Then it takes back what fits again.
    pub(super) fn drop_until_feasible(&mut self, instance: &mut Instance) {
        let (contenders, mut dropped) = (&mut self.contenders, Vec::new());
        for slot in self.moved.drain(..) {
            let is_out = |slot| !instance.selection.contains(slot);
            if is_out(slot) || instance.required_by(slot).any(is_out) {
                contenders.drop_with_dependants(instance, slot, &mut dropped);
            }
        }
        // Nothing is to be evicted for an item that leaves anyway.
        if !self.strained.is_empty() {
            contenders.drop_needless(instance);
        }
        let ledger = &contenders.ledger;
        self.strained
            .retain(|&row| ledger[row].used > ledger[row].free());
        self.strained.sort_by_key(|&row| &ledger[row].name);
        for row in self.strained.drain(..) {
            for slot in contenders.overflow(instance, row) {
                contenders.drop_with_dependants(instance, slot, &mut dropped);
            }
        }
        if !dropped.is_empty() {
            contenders.drop_needless(instance);
        }
        dropped.sort_unstable();
        for rank in dropped {
            contenders.admit(instance, rank.slot);
        }
    }

    /// The items that this write has evicted so far, and that it could take back.
    fn evicted(&self, instance: &Instance) -> Vec<Slot> {
        let mut evicted = instance.selection.evicted();
        evicted.retain(|&slot| self.contenders.status(slot) == Status::Waiting);
        evicted
    }

    pub(super) fn count_refund(&mut self, instance: &Instance) {
        let evicted = self.evicted(instance).into_iter();
        self.refund = evicted.map(|slot| stake(&instance.items[slot])).sum();
    }

    /// Notes whether a search might save some of the evictions, and is worth reading every item for.
    /// A lone item that is shed had to go. Those of no value alone have only followed their dependants.
    pub(super) fn review_evictions(&mut self, instance: &Instance, max_evictions: usize) {
        let evicted = self.evicted(instance);
        let is_valuable = |&slot: &Slot| instance.items[slot].value > Amount::ZERO;
        let is_worth_it = instance.items.len() <= READS_PER_EVICTION * evicted.len()
            || instance.selection.evicted().len() > max_evictions;
        self.has_evicted_hastily |= evicted.len() > 1;
        self.has_evicted_hastily &= evicted.iter().any(is_valuable) && is_worth_it;
    }
}

impl Contenders {
    /// Adds each selected item that it drops to `dropped`, with the rank that it had.
    fn drop_with_dependants(
        &mut self,
        instance: &mut Instance,
        slot: Slot,
        dropped: &mut Vec<Rank>,
    ) {
        let mut stack = Vec::from_iter(instance.dependants(slot).chain([slot]));
        while let Some(next) = stack.pop() {
            if self.is_selected(next) {
                dropped.push(self.rank(instance, next));
                self.set(instance, next, Status::Waiting);
                stack.extend(instance.dependants(next));
            }
        }
    }

    /// The least efficient selected users of a limit, as many as must go for the rest to fit it.
    /// Those that another item or a minimum needs go last.
    fn overflow(&self, instance: &Instance, id: RowId) -> Vec<Slot> {
        let row = &self.ledger[id];
        let own: BTreeSet<Rank>;
        // A narrow limit sorts its own members, and a wide one soon meets them among all.
        let ranks = if row.members.len() < self.selected.len().isqrt() {
            let selected = row.members.iter().filter(|&&slot| self.is_selected(slot));
            own = selected.map(|&slot| self.rank(instance, slot)).collect();
            &own
        } else {
            &self.selected
        };
        let is_needed = |&slot: &Slot| {
            self.ledger.upholds_a_minimum(slot)
                || instance.dependants(slot).any(|it| self.is_selected(it))
        };
        let worst_first = ranks.iter().rev().map(|rank| rank.slot);
        let users = worst_first.filter(|&slot| self.ledger.amount(slot, id) > 0);
        let mut in_turn = users
            .clone()
            .filter(|slot| !is_needed(slot))
            .chain(users.filter(is_needed));

        let mut excess = row.used.saturating_sub(row.free());
        let mut dropped = Vec::new();
        while excess > 0 {
            let slot = in_turn.next().expect("an overfull limit has a user");
            excess = excess.saturating_sub(self.ledger.amount(slot, id));
            dropped.push(slot);
        }
        dropped
    }
}
