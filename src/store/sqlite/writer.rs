//! The one connection that writes, and what it does when the disk is full.

use std::any::Any;

use rusqlite::{Connection, TransactionBehavior};

use super::room::Room;
use crate::store::error::{Error, Result};

pub(super) type Answer = Box<dyn Any + Send>;
type Statements = Box<dyn Fn(&Connection) -> Result<Answer> + Send>;

/// What a task does to the room that the database needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Adds,
    /// It only deletes, so it may use the room that is kept in reserve.
    Frees,
}

pub(super) struct Task {
    statements: Statements,
    effect: Effect,
}

impl Task {
    pub fn new<T: Send + 'static>(
        effect: Effect,
        statements: impl Fn(&Connection) -> Result<T> + Send + 'static,
    ) -> Self {
        let statements: Statements = Box::new(move |db| Ok(Box::new(statements(db)?)));
        Self { statements, effect }
    }
}

/// The connection is closed before the room's handle on the file.
pub(super) struct Writer {
    pub db: Connection,
    pub room: Room,
}

impl Writer {
    /// Does the tasks in one transaction. On a full disk each is tried alone, so that a large one
    /// takes no other with it.
    pub fn run(&mut self, tasks: &[Task]) -> Result<Vec<Result<Answer>>> {
        if tasks.iter().any(|task| task.effect == Effect::Adds) {
            self.room.refill_reserve();
        }
        match self.transact(tasks) {
            Ok(answers) => Ok(answers.into_iter().map(Ok).collect()),
            Err(Error::Full(_)) => Ok(tasks
                .iter()
                .map(|task| self.run_on_full_disk(task))
                .collect()),
            Err(error) => Err(error),
        }
    }

    fn run_on_full_disk(&mut self, task: &Task) -> Result<Answer> {
        match task.effect {
            Effect::Adds => self.room.refill_reserve(),
            Effect::Frees => self.room.release_reserve(),
        }
        // This gives the log's room back, unless a reader is still using it.
        self.db
            .execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")
            .ok();
        let mut answers = self.transact(std::slice::from_ref(task))?;
        Ok(answers.remove(0))
    }

    fn transact(&mut self, tasks: &[Task]) -> Result<Vec<Answer>> {
        let transaction = self
            .db
            .transaction_with_behavior(TransactionBehavior::Immediate)?;
        let answers = tasks.iter().map(|task| (task.statements)(&transaction));
        let answers = answers.collect::<Result<_>>()?;
        self.room.make_for(&transaction)?;
        transaction.commit()?;
        Ok(answers)
    }
}
