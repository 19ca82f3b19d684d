//! A knapsack's one writer. It runs on a blocking thread, and only while it has jobs.
//!
//! Reads of the items are its jobs too. They run between commits, so they see nothing that is not
//! durable, and the engine needs no lock.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use prometheus_client::metrics::histogram::Histogram;
use tokio::runtime::Handle;
use tokio::sync::oneshot;

use super::group::Group;
use super::replica::Replica;
use super::{Command, Context, Error, Name, Outcome, Result, Terms};
use crate::Knapsack;
use crate::store::{self, Head, Turn};

/// A group takes no more writes after this long, so that its first is not kept waiting.
const GROUP_TIME: Duration = Duration::from_millis(20);

pub(super) type Reply<T> = oneshot::Sender<Result<T>>;
pub(super) type Read = Box<dyn FnOnce(Result<(&Head, &Knapsack)>) + Send + Sync>;
type Write = (Command, Terms, Reply<Outcome>);

/// What is waiting for a knapsack. No client has had its answer, so any order is a fair one.
#[derive(Default)]
pub(super) struct Jobs {
    pub reads: Vec<Read>,
    pub writes: VecDeque<Write>,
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
        if self.is_loaded() && self.context.store.is_shared() {
            let latest = wait(self.context.store.head(&self.name))?;
            self.catch_up(latest)?;
        }
        if self.load()?.correction.is_some() {
            self.write_group(&mut VecDeque::new())?;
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
    fn catch_up(&mut self, latest: Option<Head>) -> Result<()> {
        self.replica = match (&self.replica, latest) {
            (Some(replica), Some(latest)) if replica.head == latest => return Ok(()),
            (Some(replica), Some(latest)) => {
                let steps = replica.steps_to(&self.context.store, &latest)?;
                (self.replica.take().zip(steps)).and_then(|(it, steps)| it.follow(steps, latest))
            }
            _ => None,
        };
        Ok(())
    }

    fn write(&mut self, mut writes: VecDeque<Write>) {
        while !writes.is_empty() {
            if let Err(error) = self.write_group(&mut writes) {
                for (.., reply) in writes.drain(..) {
                    reply.send(Err(error.clone())).ok();
                }
            }
        }
    }

    /// Takes the turn with the replica up to date, so that the commit cannot lose a race.
    fn take_turn<'a>(&mut self, context: &'a Context) -> Result<Turn<'a>> {
        // Other servers need not wait for a first load.
        self.load()?;
        let mut turn = wait(context.store.turn(&self.name))?;
        if context.store.is_shared() {
            self.catch_up(wait(turn.head(&self.name))?)?;
        }
        Ok(turn)
    }

    /// Commits and answers the first writes. An error is the answer for those that remain.
    fn write_group(&mut self, writes: &mut VecDeque<Write>) -> Result<()> {
        let (context, recourse) = (self.context.clone(), self.recourse.clone());
        let turn = self.take_turn(&context)?;
        let mut group = Group::new(self.load()?, context.limits.max_items);
        let held = fill(&mut group, writes);
        if group.is_empty() {
            wait(turn.pass());
            return Ok(());
        }
        match wait(turn.commit(group.to_commit())) {
            Ok(head) => {
                context.commits.inc();
                (group.transitions())
                    .for_each(|step| recourse.observe(step.diff.recourse() as f64));
                for (answer, reply) in held {
                    reply.send(answer).ok();
                }
                group.keep(head);
                Ok(())
            }
            Err(error) => {
                match error {
                    store::Error::Unavailable(_) => group.undo(),
                    _ => self.replica = None,
                }
                tracing::error!(knapsack = %self.name, %error, "a commit failed");
                for (_, reply) in held {
                    reply.send(Err(error.clone().into())).ok();
                }
                Err(error.harmless().into())
            }
        }
    }

    fn remove(&mut self, terms: &Terms) -> Result<()> {
        let mut turn = wait(self.context.store.turn(&self.name))?;
        let head = wait(turn.head(&self.name))?;
        let head = head.ok_or_else(|| Error::UnknownKnapsack(self.name.clone()));
        match head.and_then(|head| terms.check(head.revision).map(|()| head)) {
            Ok(head) if !terms.dry_run => {
                self.replica = None;
                Ok(wait(turn.remove(&head))?)
            }
            verdict => {
                wait(turn.pass());
                verdict.map(drop)
            }
        }
    }
}

/// Applies writes, and returns the answers that must wait for the commit. Even a refusal must, if
/// it was judged against writes that are not stored yet.
fn fill(group: &mut Group, writes: &mut VecDeque<Write>) -> Vec<(Result<Outcome>, Reply<Outcome>)> {
    let start = Instant::now();
    let mut held = Vec::with_capacity(writes.len());
    while start.elapsed() < GROUP_TIME
        && let Some((command, terms, reply)) = writes.pop_front()
    {
        let answer = group.apply(command, &terms);
        if group.is_empty() {
            reply.send(answer).ok();
        } else {
            held.push((answer, reply));
        }
    }
    held
}
