//! What waits for a knapsack's writer, and the way back to each client.

use std::collections::VecDeque;

use tokio::sync::oneshot;
use tokio_util::task::task_tracker::TaskTrackerToken;

use super::{Command, Error, Outcome, Result, Terms};
use crate::Knapsack;
use crate::store::{Claim, Head};

/// No client of these has had its answer, so any order among them is a fair one.
#[derive(Default)]
pub(super) struct Jobs {
    pub reads: Vec<Read>,
    pub dry_runs: Vec<WriteJob>,
    pub writes: VecDeque<WriteJob>,
    pub removals: Vec<Removal>,
}

pub(super) type Read = Box<dyn FnOnce(Result<(&Head, &Knapsack)>) + Send + Sync>;

pub(super) struct WriteJob {
    pub command: Command,
    pub terms: Terms,
    pub reply: Reply<Outcome>,
}

pub(super) struct Removal {
    pub terms: Terms,
    pub claim: Option<Claim>,
    pub reply: Reply<()>,
}

impl Jobs {
    pub fn push_write(&mut self, job: WriteJob) {
        if job.terms.dry_run {
            self.dry_runs.push(job);
        } else {
            self.writes.push_back(job);
        }
    }

    pub fn len(&self) -> usize {
        self.reads.len() + self.dry_runs.len() + self.writes.len() + self.removals.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Where a job's answer goes. What it holds is let go when the job ends, which can be long after
/// the client has gone.
pub(super) struct Reply<T> {
    sender: oneshot::Sender<Result<T>>,
    /// The server does not exit while a job has one of these.
    unfinished: Option<TaskTrackerToken>,
    held: Box<dyn Send + Sync>,
}

impl<T> Reply<T> {
    /// Also returns the answer to come.
    pub fn new() -> (Self, impl Future<Output = Result<T>>) {
        let (sender, receiver) = oneshot::channel();
        let reply = Self {
            sender,
            unfinished: None,
            held: Box::new(()),
        };
        // Only a panic drops a job without an answer, while somebody waits for one.
        let answer = async { receiver.await.unwrap_or(Err(Error::Panicked)) };
        (reply, answer)
    }

    pub fn delay_exit(&mut self, token: TaskTrackerToken) {
        self.unfinished = Some(token);
    }

    pub fn hold(&mut self, value: impl Send + Sync + 'static) {
        self.held = Box::new(value);
    }

    /// Whether the client has stopped waiting.
    pub fn is_abandoned(&self) -> bool {
        self.sender.is_closed()
    }

    pub fn send(self, answer: Result<T>) {
        self.sender.send(answer).ok();
    }
}
