//! A knapsack's one writer. It runs on a blocking thread, and only while it has jobs.
//!
//! Reads of the items and dry runs are its jobs too. They run between commits, so they see nothing
//! that is not durable, and the engine needs no lock.
//!
//! On a shared store, a group is usually computed with no lock, and its commit lands only if no
//! other server has moved the head. If one has, the writer undoes the group, takes the knapsack's
//! turn, catches up and computes it again. It keeps taking the turn first until it finds itself
//! alone.

use std::collections::VecDeque;
use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::gauges::Gauges;
use super::group::Group;
use super::jobs::{Jobs, Read, WriteJob};
use super::replica::Replica;
use super::{Context, Error, Name, Result, Terms, wait};
use crate::store::{self, Claim, Head, Span, Turn};

pub(super) struct Writer {
    name: Name,
    context: Arc<Context>,
    /// The jobs that it has taken from its queue, and not yet done.
    jobs: Jobs,
    replica: Option<Replica>,
    gauges: Arc<Gauges>,
    /// Whether another server wrote to the knapsack before this one last did.
    is_contended: bool,
}

/// Why a writer has stopped running.
pub(super) enum Progress {
    Done,
    NeedsTurn(Span),
}

impl Writer {
    pub fn new(name: Name, context: Arc<Context>, gauges: Arc<Gauges>) -> Self {
        Self {
            name,
            context,
            jobs: Jobs::default(),
            replica: None,
            gauges,
            is_contended: false,
        }
    }

    pub fn name(&self) -> &Name {
        &self.name
    }

    pub fn is_loaded(&self) -> bool {
        self.replica.is_some()
    }

    pub fn has_jobs(&self) -> bool {
        !self.jobs.is_empty()
    }

    /// For a writer that has no jobs.
    pub fn accept(&mut self, jobs: Jobs) {
        self.jobs = jobs;
    }

    /// Does its jobs, as far as it can without the knapsack's turn.
    pub fn run(&mut self) -> Progress {
        let progress = self.survive_panic(Self::do_jobs);
        progress.unwrap_or(Progress::Done)
    }

    /// Commits its first writes in the turn that it asked for.
    pub fn write_in_turn(&mut self, turn: store::Result<Box<dyn Turn + '_>>) {
        self.survive_panic(|writer| {
            let mut writes = mem::take(&mut writer.jobs.writes);
            let written = match turn {
                Ok(turn) => writer.write_group(&mut writes, Some(turn)),
                Err(error) => Err(error.into()),
            };
            match written {
                Ok(()) => writer.jobs.writes = writes,
                Err(error) => fail_all(writes, &error),
            }
        });
    }

    /// After a panic the engine cannot be trusted, so the next job loads it again.
    fn survive_panic<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(self)));
        if outcome.is_err() {
            tracing::error!(knapsack = %self.name, "the writer panicked");
            self.replica = None;
        }
        outcome.ok()
    }

    fn do_jobs(&mut self) -> Progress {
        let reads = mem::take(&mut self.jobs.reads);
        let dry_runs = mem::take(&mut self.jobs.dry_runs);
        self.look(reads, dry_runs);

        let mut writes = mem::take(&mut self.jobs.writes);
        while !writes.is_empty() {
            let written = match self.turn_needed(&writes) {
                Ok(None) => self.write_group(&mut writes, None),
                Ok(Some(span)) => {
                    self.jobs.writes = writes;
                    return Progress::NeedsTurn(span);
                }
                Err(error) => Err(error),
            };
            if let Err(error) = written {
                fail_all(mem::take(&mut writes), &error);
            }
        }

        for removal in mem::take(&mut self.jobs.removals) {
            removal
                .reply
                .send(self.remove(&removal.terms, removal.claim.as_ref()));
        }
        Progress::Done
    }

    /// Does the jobs that change nothing. They need no turn, and are not done for a client that
    /// has gone.
    fn look(&mut self, reads: Vec<Read>, mut dry_runs: Vec<WriteJob>) {
        dry_runs.retain(|job| !job.reply.is_abandoned());
        if reads.is_empty() && dry_runs.is_empty() {
            return;
        }
        let (context, gauges) = (self.context.clone(), self.gauges.clone());
        let replica = match self.refresh() {
            Ok(replica) => replica,
            Err(error) => {
                for read in reads {
                    read(Err(error.clone()));
                }
                return fail_all(dry_runs, &error);
            }
        };
        gauges.show(replica.head.revision, &replica.knapsack);
        for read in reads {
            // A read cannot harm the engine, so its panic is its own.
            let view = Ok((&replica.head, &replica.knapsack));
            catch_unwind(AssertUnwindSafe(|| read(view))).ok();
        }
        for job in dry_runs {
            if !job.reply.is_abandoned() {
                let mut group = Group::new(replica, &context);
                let answer = group.apply(job.command, &job.terms);
                job.reply.send(answer);
            }
        }
    }

    /// The replica, once it shows every write that any server has acknowledged.
    fn refresh(&mut self) -> Result<&mut Replica> {
        let context = self.context.clone();
        let store = &context.store;
        if store.is_shared() && self.is_loaded() {
            self.catch_up(wait(store.head(&self.name))?)?;
        }
        if self.load()?.correction.is_some() {
            // This happens once, after an upgrade, so it may wait for the turn on its thread.
            let turn = match store.shared() {
                Some(shared) => Some(wait(shared.turn(&self.name, Span::Brief))?),
                None => None,
            };
            self.write_group(&mut VecDeque::new(), turn)?;
        }
        self.load()
    }

    fn load(&mut self) -> Result<&mut Replica> {
        if !self.is_loaded() {
            let Context { store, damaged, .. } = &*self.context;
            self.replica = damaged.load_unless_backing_off(store, &self.name)?;
        }
        let unknown = || Error::UnknownKnapsack(self.name.clone());
        self.replica.as_mut().ok_or_else(unknown)
    }

    /// Follows a shared store's log to `latest`, or else drops the replica.
    fn catch_up(&mut self, latest: Option<Head>) -> Result<()> {
        let (Some(replica), Some(latest)) = (&self.replica, latest) else {
            self.replica = None;
            return Ok(());
        };
        if replica.head == latest {
            return Ok(());
        }
        let steps = replica.steps_to(&self.context.store, &latest)?;
        self.replica = match (self.replica.take(), steps) {
            (Some(replica), Some(steps)) => replica.follow(steps, latest),
            _ => None,
        };
        Ok(())
    }

    /// The turn to take before these writes, if a race is likely or would be dear to lose.
    fn turn_needed(&mut self, writes: &VecDeque<WriteJob>) -> Result<Option<Span>> {
        if !self.context.store.is_shared() {
            return Ok(None);
        }
        let now = self.context.store.now();
        // The load comes before the turn, so that other servers need not wait for it.
        let replica = self.load()?;
        let is_long = |job: &WriteJob| job.command.span(replica, now) == Span::Long;
        if writes.iter().any(is_long) {
            return Ok(Some(Span::Long));
        }
        if self.is_contended {
            return Ok(Some(Span::Brief));
        }
        Ok(None)
    }

    /// Commits and answers the first writes, or puts them back if they lose a race. An error is
    /// the answer for those that remain.
    fn write_group(
        &mut self,
        writes: &mut VecDeque<WriteJob>,
        turn: Option<Box<dyn Turn + '_>>,
    ) -> Result<()> {
        if let Some(turn) = &turn {
            let known = self.replica.as_ref().map(|replica| replica.head.stamp);
            self.is_contended = turn.head().map(|head| head.stamp) != known;
            self.catch_up(turn.head().cloned())?;
        }
        let (context, gauges) = (self.context.clone(), self.gauges.clone());
        let may_lose_race = context.store.is_shared() && turn.is_none();
        let mut group = Group::new(self.load()?, &context);
        let replies = group.fill(writes, may_lose_race)?;
        let error = match wait(group.store(turn)) {
            Ok(head) => {
                group.show(&gauges);
                replies.send();
                group.keep(head);
                return Ok(());
            }
            Err(store::Error::Stale) if may_lose_race => {
                group.undo();
                replies.put_back(writes);
                self.is_contended = true;
                return Ok(());
            }
            Err(error) => error,
        };
        match error {
            store::Error::Unavailable(_) | store::Error::Full(_) | store::Error::Refused(_) => {
                group.undo()
            }
            _ => self.replica = None,
        }
        tracing::error!(knapsack = %self.name, %error, "a commit failed");
        replies.fail(&error.clone().into());
        match error {
            // That was a verdict on this group alone.
            store::Error::Refused(_) | store::Error::Full(_) if !writes.is_empty() => Ok(()),
            error => Err(error.harmless().into()),
        }
    }

    fn remove(&mut self, terms: &Terms, claim: Option<&Claim>) -> Result<()> {
        let agrees = |head: &Head| terms.check(head.point()).is_ok();
        let seen = wait(self.context.store.remove(&self.name, &agrees, claim));
        let is_spared =
            matches!(&seen, Ok(Some(head)) if !agrees(head)) || seen == Err(store::Error::Stale);
        if !is_spared {
            self.replica = None;
            self.context.damaged.forget(&self.name);
        }
        let head = seen?.ok_or_else(|| Error::UnknownKnapsack(self.name.clone()))?;
        terms.check(head.point())
    }
}

fn fail_all(jobs: impl IntoIterator<Item = WriteJob>, error: &Error) {
    for job in jobs {
        job.reply.send(Err(error.clone()));
    }
}
