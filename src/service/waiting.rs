//! The clients of a group, who wait to hear what became of its commit.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use tokio::sync::oneshot;

use super::group::Group;
use super::{Command, Error, Outcome, Result, Terms};

/// A group takes no more writes after this long, so that its first is not kept waiting.
const GROUP_TIME: Duration = Duration::from_millis(20);

pub(super) type Reply<T> = oneshot::Sender<Result<T>>;
pub(super) type Writes = VecDeque<(Command, Terms, Reply<Outcome>)>;

/// Even a refusal must wait, since it may rest on writes that are not stored yet.
pub(super) struct Waiting {
    answers: Vec<(Result<Outcome>, Terms, Reply<Outcome>)>,
    /// A copy of each command, or none.
    spares: Vec<Command>,
}

impl Waiting {
    /// Applies the first writes to a group. With `keep_spares`, they can be put back.
    pub fn fill(group: &mut Group, writes: &mut Writes, keep_spares: bool) -> Self {
        let start = Instant::now();
        let (mut answers, mut spares) = (Vec::with_capacity(writes.len()), Vec::new());
        while let Some((command, terms, reply)) = writes.pop_front() {
            spares.extend(keep_spares.then(|| command.clone()));
            answers.push((group.apply(command, &terms), terms, reply));
            if start.elapsed() >= GROUP_TIME {
                break;
            }
        }
        Self { answers, spares }
    }

    /// Whether any client is about to be told that its write is stored.
    pub fn expect_success(&self) -> bool {
        (self.answers.iter()).any(|(answer, terms, _)| answer.is_ok() && !terms.dry_run)
    }

    pub fn answer(self) {
        for (answer, _, reply) in self.answers {
            reply.send(answer).ok();
        }
    }

    pub fn fail(self, error: &Error) {
        for (.., reply) in self.answers {
            reply.send(Err(error.clone())).ok();
        }
    }

    /// Returns the writes to the front of the queue, in their order.
    pub fn put_back(self, writes: &mut Writes) {
        for (command, (_, terms, reply)) in self.spares.into_iter().zip(self.answers).rev() {
            writes.push_front((command, terms, reply));
        }
    }
}
