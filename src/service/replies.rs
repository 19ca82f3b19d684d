//! The answers of a group, which wait to hear what became of its commit.

use std::collections::VecDeque;

use super::jobs::{Reply, WriteJob};
use super::{Command, Error, Outcome, Result, Terms};

/// Even a refusal must wait, since it may rest on writes that are not stored yet.
#[derive(Default)]
pub(super) struct Replies {
    pending: Vec<Pending>,
}

pub(super) struct Pending {
    pub answer: Result<Outcome>,
    pub reply: Reply<Outcome>,
    pub terms: Terms,
    /// A copy of the command, if the group may lose a race and be computed again.
    pub command: Option<Command>,
}

impl Replies {
    pub fn push(&mut self, pending: Pending) {
        self.pending.push(pending);
    }

    pub fn send(self) {
        for pending in self.pending {
            pending.reply.send(pending.answer);
        }
    }

    pub fn fail(self, error: &Error) {
        for pending in self.pending {
            pending.reply.send(Err(error.clone()));
        }
    }

    /// Returns the writes to the front of the queue, in their order.
    pub fn put_back(self, writes: &mut VecDeque<WriteJob>) {
        for pending in self.pending.into_iter().rev() {
            writes.push_front(WriteJob {
                command: pending.command.expect("a group that may lose keeps copies"),
                terms: pending.terms,
                reply: pending.reply,
            });
        }
    }
}
