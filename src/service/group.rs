//! Writes that share a commit: applied one by one, then kept or undone together.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use super::change::{Change, Outcome};
use super::command::Command;
use super::gauges::Gauges;
use super::jobs::WriteJob;
use super::keys::Keys;
use super::replica::Replica;
use super::replies::{Pending, Replies};
use super::search::STEPS_ON_WRITER;
use super::{Context, Error, Result, Terms};
use crate::store::{self, Commit, Entry, Head, Point, Turn, new_stamp};
use crate::{ItemId, Operation, Progress, Receipt, Transition};

/// A group takes no more writes after this long, so that its first is not kept waiting.
const GROUP_TIME: Duration = Duration::from_millis(20);
/// Nor does it take more than this many, whose keys are looked up together.
const MOST_WRITES: usize = 1024;

pub(super) struct Group<'a> {
    replica: &'a mut Replica,
    context: &'a Context,
    /// The head after the writes so far.
    head: Head,
    /// One for each revision. The replica's correction, if it has one, comes first.
    changes: Vec<Arc<str>>,
    receipts: Vec<Receipt>,
    keys: Keys,
    /// Whether it must be stored before any other write is looked at.
    is_closed: bool,
    /// By the store's clock.
    now: SystemTime,
}

impl<'a> Group<'a> {
    pub fn new(replica: &'a mut Replica, context: &'a Context) -> Self {
        let mut head = replica.head.clone();
        let mut changes = Vec::new();
        if let Some(correction) = &replica.correction {
            advance(&mut head, correction, 1, replica);
            changes.push(Change::new(head.point(), &correction.diff).encode());
        }
        Self {
            replica,
            context,
            head,
            changes,
            receipts: Vec::new(),
            keys: Keys::default(),
            is_closed: false,
            now: context.store.now(),
        }
    }

    /// Applies the first writes. With `keep_copies`, they can be put back.
    pub fn fill(
        &mut self,
        writes: &mut VecDeque<WriteJob>,
        keep_copies: bool,
    ) -> store::Result<Replies> {
        let count = writes.len().min(MOST_WRITES);
        let keys = writes
            .range(..count)
            .filter_map(|job| job.terms.key.as_ref());
        let keys = keys.map(|key| key.text.clone()).collect();
        self.keys = Keys::recall(&self.context.store, &self.replica.head, keys, self.now)?;

        let start = Instant::now();
        let mut replies = Replies::default();
        for _ in 0..count {
            let Some(job) = writes.pop_front() else { break };
            replies.push(Pending {
                command: keep_copies.then(|| job.command.clone()),
                answer: self.apply_once(job.command, &job.terms),
                terms: job.terms,
                reply: job.reply,
            });
            let next_is_long = writes.front().is_some_and(|next| next.command.optimizes());
            if next_is_long || self.is_closed || start.elapsed() >= GROUP_TIME {
                break;
            }
        }
        Ok(replies)
    }

    /// Makes a write, unless its key shows that it has been made.
    fn apply_once(&mut self, command: Command, terms: &Terms) -> Result<Outcome> {
        let Some(key) = &terms.key else {
            return self.apply(command, terms);
        };
        if let Some(answer) = self
            .keys
            .replay(key, &self.context.store, &self.replica.head)
        {
            return answer;
        }
        self.keys.check_room(self.context.caps.max_key_bytes)?;
        let outcome = self.apply(command, terms)?;
        self.is_closed = !self.keys.keep(key, &outcome, self.now);
        Ok(outcome)
    }

    pub fn apply(&mut self, command: Command, terms: &Terms) -> Result<Outcome> {
        let next = Point {
            revision: self.head.revision + 1,
            stamp: self.replica.next_stamp,
        };
        terms.check_position(self.head.point())?;
        terms.check_presence(|| command.has_target(&self.replica.knapsack))?;
        let prepared = command.prepare(self.replica, next.revision, self.now, terms.dry_run)?;

        let knapsack = &mut self.replica.knapsack;
        let items_before = knapsack.len();
        let briefly = |so_far: Progress| {
            if so_far.work >= STEPS_ON_WRITER {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };
        let receipt = match &prepared.searched {
            Some(searched) => knapsack.apply_searched(prepared.write, searched, briefly)?,
            None => knapsack.apply_with_progress(prepared.write, briefly)?,
        };
        let grew = knapsack.len() > items_before;
        let max_items = self.context.caps.max_items;
        if grew && knapsack.len() > max_items {
            knapsack.undo(receipt);
            return Err(Error::TooManyItems(max_items));
        }

        let (changed, step) = (receipt.changed_anything(), receipt.transition());
        let item = prepared
            .id
            .as_ref()
            .and_then(|id| knapsack.get(id.as_str()));
        let change = Change::new(if changed { next } else { self.head.point() }, &step.diff)
            .of_item(prepared.id.as_ref(), item.map(|(_, reason)| reason))
            .with_expired(&prepared.expired)
            .encode();
        if changed && terms.dry_run {
            knapsack.undo(receipt);
        } else if changed {
            self.replica.expiries.record(&step.operations);
            let updates = prepared.updates - receipt.skipped_edits();
            advance(&mut self.head, step, updates, self.replica);
            self.changes.push(change.clone());
            self.receipts.push(receipt);
        }
        Ok(Outcome {
            change,
            revision: self.head.revision,
            created: grew,
            imported: prepared.imported,
            is_replayed: false,
        })
    }

    /// Shows the knapsack as the group leaves it.
    pub fn show(&self, gauges: &Gauges) {
        for step in self.transitions() {
            gauges.recourse.observe(step.diff.recourse() as f64);
        }
        gauges.show(self.head.revision, &self.replica.knapsack);
    }

    fn transitions(&self) -> impl Iterator<Item = &Transition> {
        let written = self.receipts.iter().map(Receipt::transition);
        self.replica.correction.iter().chain(written)
    }

    /// Stores the group, and returns the new head.
    ///
    /// On a shared store, a group that changed nothing is committed too. That checks that it was
    /// judged against the latest head. It also proves that the standby has what the group found:
    /// the retry of a delete takes 404 for success, and the delete must then outlive a failover.
    pub async fn store(&self, turn: Option<Box<dyn Turn + '_>>) -> store::Result<Head> {
        let store = &self.context.store;
        if self.changes.is_empty() && self.keys.new.is_empty() && !store.is_shared() {
            return Ok(self.head.clone());
        }
        let entries = self.changes.iter().cloned().zip(self.transitions());
        let entries = entries.map(|(change, transition)| Entry { change, transition });
        let commit = Commit {
            base: &self.replica.head,
            head: self.head.clone(),
            entries: entries.collect(),
            knapsack: &self.replica.knapsack,
            answers: &self.keys.new,
            now: store::to_millis(self.now),
        };
        let head = store.commit(commit, turn).await?;
        if !self.changes.is_empty() {
            self.context.commits.inc();
        }
        Ok(head)
    }

    /// The commit is stored, as `head`.
    pub fn keep(self, head: Head) {
        self.replica.head = head;
        self.replica.correction = None;
        // A write that changed nothing leaves true the cursor that a dry run has shown.
        if !self.changes.is_empty() {
            self.replica.next_stamp = new_stamp();
        }
    }

    /// The commit is not stored.
    pub fn undo(self) {
        self.replica.next_stamp = new_stamp();
        let operations = self.transitions().flat_map(|step| &step.operations);
        let touched: Vec<ItemId> = operations.map(Operation::id).cloned().collect();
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
    head.stats.uncertified += u64::from(replica.knapsack.is_out_of_work());
}
