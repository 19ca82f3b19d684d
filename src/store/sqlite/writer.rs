//! The one connection that writes, and what it does when the disk is full.

use std::any::Any;

use rusqlite::{Connection, TransactionBehavior};

use super::room::{Effect, Room};
use crate::store::error::{Error, Result};

pub(super) type Answer = Box<dyn Any + Send>;
type Statements = Box<dyn Fn(&Connection) -> Result<Answer> + Send>;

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
        self.room.refill_reserve();
        match transact(&mut self.db, tasks, |db| {
            self.room.make_for(db, Effect::Adds)
        }) {
            Ok(answers) => Ok(answers.into_iter().map(Ok).collect()),
            Err(Error::Full(_)) => Ok(tasks
                .iter()
                .map(|task| self.run_on_full_disk(task))
                .collect()),
            Err(error) => Err(error),
        }
    }

    fn run_on_full_disk(&mut self, task: &Task) -> Result<Answer> {
        // This gives the log's room back, unless a reader is still using it.
        self.db
            .execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")
            .ok();
        self.room.release_reserve();
        let make_room = |db: &Connection| {
            self.room.make_for(db, task.effect)?;
            // Growing the file takes the reserve back, and the log needs it.
            self.room.release_reserve();
            Ok(())
        };
        let answers = transact(&mut self.db, std::slice::from_ref(task), make_room);
        self.room.refill_reserve();
        Ok(answers?.remove(0))
    }
}

fn transact(
    db: &mut Connection,
    tasks: &[Task],
    make_room: impl FnOnce(&Connection) -> Result<()>,
) -> Result<Vec<Answer>> {
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let answers = tasks.iter().map(|task| (task.statements)(&transaction));
    let answers = answers.collect::<Result<_>>()?;
    make_room(&transaction)?;
    transaction.commit()?;
    Ok(answers)
}
