//! Makes the selection feasible again, when a limit has shrunk or a requirement has gone.

use std::collections::BTreeSet;

use super::Packing;
use super::bound::stake;
use super::contenders::{Contenders, Status};
use super::queues::Rank;
use super::row::RowId;
use crate::engine::index::{Instance, Slot};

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
        let ledger = &contenders.ledger;
        self.strained
            .retain(|&row| ledger[row].used > ledger[row].free());
        self.strained.sort_by_key(|&row| &ledger[row].name);
        for row in self.strained.drain(..) {
            for slot in contenders.overflow(instance, row) {
                contenders.drop_with_dependants(instance, slot, &mut dropped);
            }
        }
        dropped.sort_unstable();
        for rank in dropped {
            contenders.admit(instance, rank.slot);
        }
    }

    /// Adds up the eviction costs of the contenders that this write has evicted so far.
    pub(super) fn count_refund(&mut self, instance: &Instance) {
        let mut evicted = BTreeSet::new();
        for &slot in instance.selection.flipped() {
            if instance.selection.was_published(slot)
                && self.contenders.status(slot) == Status::Waiting
            {
                evicted.insert(slot);
            }
        }
        let costs = evicted.into_iter().map(|slot| stake(&instance.items[slot]));
        self.refund = costs.sum();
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
