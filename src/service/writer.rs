//! A knapsack's one writer. It runs on a blocking thread, and only while it has jobs.
//!
//! Reads of the items are its jobs too. They run between commits, so they see nothing that is not
//! durable, and the engine needs no lock.
//!
//! On a shared store, a group is usually computed with no lock, and its commit lands only if no
//! other server has moved the head. If one has, the writer undoes the group, takes the knapsack's
//! turn, catches up and computes it again. It keeps taking the turn first until it finds itself
//! alone.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use prometheus_client::metrics::histogram::Histogram;
use tokio::runtime::Handle;

use super::group::Group;
use super::replica::Replica;
use super::waiting::{Reply, Waiting, Writes};
use super::{Context, Error, Name, Result, Terms};
use crate::Knapsack;
use crate::store::{self, Head, Shared, Span, Store, Turn};

pub(super) type Read = Box<dyn FnOnce(Result<(&Head, &Knapsack)>) + Send + Sync>;

/// What is waiting for a knapsack. No client has had its answer, so any order is a fair one.
#[derive(Default)]
pub(super) struct Jobs {
    pub reads: Vec<Read>,
    pub writes: Writes,
    pub removals: Vec<(Terms, Reply<()>)>,
}

impl Jobs {
    pub fn len(&self) -> usize {
        self.reads.len() + self.writes.len() + self.removals.len()
    }
}

pub(super) struct Writer {
    name: Name,
    context: Arc<Context>,
    replica: Option<Replica>,
    recourse: Histogram,
    /// Whether another server wrote to the knapsack before this one last did.
    is_contended: bool,
}

fn wait<T>(work: impl Future<Output = T>) -> T {
    Handle::current().block_on(work)
}

impl Writer {
    pub fn new(name: Name, context: Arc<Context>, recourse: Histogram) -> Self {
        Self {
            name,
            context,
            replica: None,
            recourse,
            is_contended: false,
        }
    }

    pub fn is_loaded(&self) -> bool {
        self.replica.is_some()
    }

    /// After a panic the engine cannot be trusted, so the next job loads it again.
    pub fn run(&mut self, jobs: Jobs) {
        let work = AssertUnwindSafe(|| {
            self.read(jobs.reads);
            self.write(jobs.writes);
            for (terms, reply) in jobs.removals {
                reply.send(self.remove(&terms)).ok();
            }
        });
        if catch_unwind(work).is_err() {
            tracing::error!(knapsack = %self.name, "the writer panicked");
            self.replica = None;
        }
    }

    fn read(&mut self, reads: Vec<Read>) {
        if reads.is_empty() {
            return;
        }
        let replica = self.refresh().and_then(|()| self.loaded());
        for read in reads {
            let view = (replica.as_ref()).map(|replica| (&replica.head, &replica.knapsack));
            // A read cannot harm the engine, so its panic is its own.
            catch_unwind(AssertUnwindSafe(|| read(view.map_err(Error::clone)))).ok();
        }
    }

    /// Makes the replica show every write that any server has acknowledged.
    fn refresh(&mut self) -> Result<()> {
        let context = self.context.clone();
        if let Some(shared) = context.store.shared().filter(|_| self.is_loaded()) {
            self.catch_up(shared, wait(context.store.head(&self.name))?)?;
        }
        if self.load()?.correction.is_some() {
            self.write_group(&mut Writes::new())?;
        }
        Ok(())
    }

    fn loaded(&mut self) -> Result<&mut Replica> {
        let unknown = || Error::UnknownKnapsack(self.name.clone());
        self.replica.as_mut().ok_or_else(unknown)
    }

    fn load(&mut self) -> Result<&mut Replica> {
        if !self.is_loaded() {
            self.replica = Replica::load(&self.context.store, &self.name)?;
        }
        self.loaded()
    }

    /// Follows the log to `latest`, or else drops the replica.
    fn catch_up(&mut self, store: &dyn Shared, latest: Option<Head>) -> Result<()> {
        self.replica = match (&self.replica, latest) {
            (Some(replica), Some(latest)) if replica.head == latest => return Ok(()),
            (Some(replica), Some(latest)) => {
                let steps = replica.steps_to(store, &latest)?;
                (self.replica.take().zip(steps)).and_then(|(it, steps)| it.follow(steps, latest))
            }
            _ => None,
        };
        Ok(())
    }

    fn write(&mut self, mut writes: Writes) {
        while !writes.is_empty() {
            if let Err(error) = self.write_group(&mut writes) {
                for (.., reply) in writes.drain(..) {
                    reply.send(Err(error.clone())).ok();
                }
            }
        }
    }

    /// Takes the turn, with the replica up to date, if a race is likely or would be dear to lose.
    fn turn_for<'a>(
        &mut self,
        store: &'a dyn Shared,
        writes: &Writes,
    ) -> Result<Option<Box<dyn Turn + 'a>>> {
        let now = self.context.store.now();
        // Other servers need not wait for a first load.
        let replica = self.load()?;
        let sizes = (writes.iter()).map(|(command, ..)| command.size(replica, now));
        let (span, known) = (Span::of(sizes.max().unwrap_or(0)), replica.head.stamp);
        if span == Span::Brief && !self.is_contended {
            return Ok(None);
        }
        let turn = wait(store.turn(&self.name, span))?;
        self.is_contended = turn.head().is_none_or(|head| head.stamp != known);
        self.catch_up(store, turn.head().cloned())?;
        Ok(Some(turn))
    }

    /// Commits and answers the first writes. An error is the answer for those that remain.
    fn write_group(&mut self, writes: &mut Writes) -> Result<()> {
        let (context, recourse) = (self.context.clone(), self.recourse.clone());
        let store = &context.store;
        let turn = match store.shared() {
            Some(shared) => self.turn_for(shared, writes)?,
            None => None,
        };
        let may_lose = store.is_shared() && turn.is_none();
        let mut group = Group::new(self.load()?, context.limits.max_items, store.now());
        let waiting = Waiting::fill(&mut group, writes, may_lose);
        let error = match wait(conclude(store, &group, turn, waiting.expect_success())) {
            Ok(None) => {
                waiting.answer();
                return Ok(());
            }
            Ok(Some(head)) => {
                context.commits.inc();
                (group.transitions()).for_each(|it| recourse.observe(it.diff.recourse() as f64));
                waiting.answer();
                group.keep(head);
                return Ok(());
            }
            Err(store::Error::Stale) if may_lose => {
                group.undo();
                waiting.put_back(writes);
                self.is_contended = true;
                return self.write_group(writes);
            }
            Err(error) => error,
        };
        match error {
            store::Error::Unavailable(_) | store::Error::Refused(_) => group.undo(),
            _ => self.replica = None,
        }
        tracing::error!(knapsack = %self.name, %error, "a commit failed");
        waiting.fail(&error.clone().into());
        match error {
            // That was a verdict on this group alone.
            store::Error::Refused(_) if !writes.is_empty() => Ok(()),
            error => Err(error.harmless().into()),
        }
    }

    fn remove(&mut self, terms: &Terms) -> Result<()> {
        let agrees = |head: &Head| !terms.dry_run && terms.check(head.point()).is_ok();
        let seen = wait(self.context.store.remove(&self.name, &agrees));
        if !matches!(&seen, Ok(Some(head)) if !agrees(head)) {
            self.replica = None;
        }
        let head = seen?.ok_or_else(|| Error::UnknownKnapsack(self.name.clone()))?;
        terms.check(head.point())
    }
}

/// Stores a group, and returns the new head. If it changed nothing, this checks that it was judged
/// against the latest head.
async fn conclude(
    store: &Store,
    group: &Group<'_>,
    turn: Option<Box<dyn Turn + '_>>,
    expect_success: bool,
) -> store::Result<Option<Head>> {
    let commit = group.to_commit();
    match turn {
        turn if !group.is_empty() => return store.commit(commit, turn).await.map(Some),
        _ if !store.is_shared() => {}
        // A write that changes nothing may be the retry of one whose outcome was unknown. Only a
        // commit proves that what it found has reached the standby.
        turn if expect_success => drop(store.commit(commit, turn).await?),
        Some(turn) => turn.pass().await,
        None if store.head(&commit.base.name).await?.as_ref() == Some(commit.base) => {}
        None => return Err(store::Error::Stale),
    }
    Ok(None)
}
