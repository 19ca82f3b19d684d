//! Writes that share a commit: applied one by one, then kept or undone together.

use std::sync::Arc;

use super::change::{self, Outcome};
use super::command::{Command, Terms};
use super::replica::Replica;
use super::{Error, Result};
use crate::store::{Commit, Entry, Head, new_stamp};
use crate::{Receipt, Transition};

pub(super) struct Group<'a> {
    replica: &'a mut Replica,
    /// The head after the writes so far.
    head: Head,
    /// One for each revision. The replica's correction, if it has one, comes first.
    changes: Vec<Arc<str>>,
    receipts: Vec<Receipt>,
    max_items: usize,
}

impl<'a> Group<'a> {
    pub fn new(replica: &'a mut Replica, max_items: usize) -> Self {
        let (mut head, mut changes) = (replica.head.clone(), Vec::new());
        if let Some(correction) = &replica.correction {
            head.advance(correction, 1, replica.knapsack.len());
            head.stamp = replica.next_stamp;
            changes.push(change::encode(head.revision, None, &correction.diff));
        }
        Self {
            replica,
            head,
            changes,
            receipts: Vec::new(),
            max_items,
        }
    }

    /// Whether there is nothing to commit.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    pub fn apply(&mut self, command: Command, terms: &Terms) -> Result<Outcome> {
        let knapsack = &mut self.replica.knapsack;
        terms.check(self.head.revision)?;
        let plan = command.plan(knapsack, self.head.revision + 1)?;
        let items_before = knapsack.len();
        let receipt = knapsack.apply(plan.write)?;
        let grew = knapsack.len() > items_before;
        if grew && knapsack.len() > self.max_items {
            knapsack.undo(receipt);
            return Err(Error::TooManyItems(self.max_items));
        }

        let changed = receipt.changed_anything();
        let revision = self.head.revision + u64::from(changed);
        let change = change::encode(revision, plan.id.as_ref(), &receipt.transition().diff);
        if changed && terms.dry_run {
            knapsack.undo(receipt);
        } else if changed {
            self.head
                .advance(receipt.transition(), plan.updates, knapsack.len());
            self.head.stamp = self.replica.next_stamp;
            self.changes.push(change.clone());
            self.receipts.push(receipt);
        }
        Ok(Outcome {
            change,
            revision: self.head.revision,
            created: grew,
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
        for receipt in self.receipts.into_iter().rev() {
            self.replica.knapsack.undo(receipt);
        }
    }
}
