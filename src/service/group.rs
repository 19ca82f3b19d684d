//! Writes that share a commit: applied one by one, then kept or undone together.

use std::sync::Arc;
use std::time::SystemTime;

use super::change::{Change, Outcome};
use super::command::{Command, Scene};
use super::replica::Replica;
use super::{Error, Result, Terms};
use crate::store::{Commit, Entry, Head, Point, new_stamp};
use crate::{ItemId, Policy, Receipt, Transition};

pub(super) struct Group<'a> {
    replica: &'a mut Replica,
    /// The head after the writes so far.
    head: Head,
    /// One for each revision. The replica's correction, if it has one, comes first.
    changes: Vec<Arc<str>>,
    receipts: Vec<Receipt>,
    max_items: usize,
    now: SystemTime,
}

impl<'a> Group<'a> {
    /// `now` is by the store's clock.
    pub fn new(replica: &'a mut Replica, max_items: usize, now: SystemTime) -> Self {
        let (mut head, mut changes) = (replica.head.clone(), Vec::new());
        if let Some(correction) = &replica.correction {
            advance(&mut head, correction, 1, replica);
            changes.push(Change::new(head.point(), &correction.diff).encode());
        }
        Self {
            replica,
            head,
            changes,
            receipts: Vec::new(),
            max_items,
            now,
        }
    }

    /// Whether there is nothing to commit.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    pub fn apply(&mut self, command: Command, terms: &Terms) -> Result<Outcome> {
        let next = Point {
            revision: self.head.revision + 1,
            stamp: self.replica.next_stamp,
        };
        terms.check_position(self.head.point())?;
        terms.check_presence(|| command.has_target(&self.replica.knapsack))?;
        let plan = command.plan(&Scene {
            replica: self.replica,
            revision: next.revision,
            now: self.now,
            dry_run: terms.dry_run,
        })?;

        let knapsack = &mut self.replica.knapsack;
        let items_before = knapsack.len();
        let receipt = knapsack.apply(plan.write)?;
        let grew = knapsack.len() > items_before;
        if grew && knapsack.len() > self.max_items {
            knapsack.undo(receipt);
            return Err(Error::TooManyItems(self.max_items));
        }

        let (changed, step) = (receipt.changed_anything(), receipt.transition());
        let item = plan.id.as_ref().and_then(|id| knapsack.get(id.as_str()));
        let change = Change::new(if changed { next } else { self.head.point() }, &step.diff)
            .of_item(plan.id.as_ref(), item.map(|(_, reason)| reason))
            .with_expired(&plan.expired)
            .encode();
        if changed && terms.dry_run {
            knapsack.undo(receipt);
        } else if changed {
            self.replica.expiries.record(&step.operations);
            advance(&mut self.head, step, plan.updates, self.replica);
            self.changes.push(change.clone());
            self.receipts.push(receipt);
        }
        Ok(Outcome {
            change,
            revision: self.head.revision,
            created: grew,
            imported: plan.imported,
        })
    }

    pub fn transitions(&self) -> impl Iterator<Item = &Transition> {
        let written = self.receipts.iter().map(Receipt::transition);
        self.replica.correction.iter().chain(written)
    }

    pub fn to_commit(&self) -> Commit<'_> {
        let entries = self.changes.iter().cloned().zip(self.transitions());
        Commit {
            base: &self.replica.head,
            head: self.head.clone(),
            entries: entries
                .map(|(change, transition)| Entry { change, transition })
                .collect(),
            knapsack: &self.replica.knapsack,
        }
    }

    /// The commit is stored, as `head`.
    pub fn keep(self, head: Head) {
        self.replica.head = head;
        self.replica.correction = None;
        self.replica.next_stamp = new_stamp();
    }

    /// The commit is not stored.
    pub fn undo(self) {
        self.replica.next_stamp = new_stamp();
        let operations = self.transitions().flat_map(|step| &step.operations);
        let touched: Vec<ItemId> = operations.map(|it| it.id().clone()).collect();
        for receipt in self.receipts.into_iter().rev() {
            self.replica.knapsack.undo(receipt);
        }
        for id in touched {
            let item = self.replica.knapsack.get(id.as_str());
            let time = item.and_then(|(item, _)| item.expires_at());
            self.replica.expiries.set(&id, time);
        }
    }
}

/// Moves the head on by a step that the replica has just taken.
fn advance(head: &mut Head, step: &Transition, updates: usize, replica: &Replica) {
    head.advance(step, updates, replica.knapsack.len());
    head.stamp = replica.next_stamp;
    head.next_expiry = replica.expiries.next();
    let ran_out = step.settings.policy == Policy::Sticky && !replica.knapsack.is_certified();
    head.stats.uncertified += u64::from(ran_out);
}
