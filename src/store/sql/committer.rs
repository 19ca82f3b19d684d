//! SQLite's one writer. Whatever is waiting when a transaction starts shares it and its sync,
//! whichever knapsacks it is for.

use sqlx::SqlitePool;
use tokio::sync::{mpsc, oneshot};

use super::connection::{Connection, Link, Statement};
use super::sqlite::DIALECT;
use crate::store::{Error, Result};

/// The most requests in one transaction.
const MAX_SHARE: usize = 256;

type Request = (Vec<Statement>, oneshot::Sender<Result<bool>>);

/// The queue needs no bound of its own: each caller waits for its answer before it asks again.
pub(super) struct Committer(mpsc::UnboundedSender<Request>);

impl Committer {
    pub fn spawn(pool: SqlitePool) -> Self {
        let (sender, mut receiver) = mpsc::unbounded_channel::<Request>();
        tokio::spawn(async move {
            let mut waiting = Vec::new();
            while receiver.recv_many(&mut waiting, MAX_SHARE).await > 0 {
                let (batches, replies): (Vec<_>, Vec<_>) = waiting.drain(..).unzip();
                let outcome = commit(&pool, batches).await;
                for (position, reply) in replies.into_iter().enumerate() {
                    let applied = outcome.as_ref().map(|applied| applied[position]);
                    reply.send(applied.map_err(Error::clone)).ok();
                }
            }
        });
        Self(sender)
    }

    /// Runs the statements all or none, if the first changes a row. Tells whether it did.
    pub async fn run(&self, statements: Vec<Statement>) -> Result<bool> {
        let (reply, answer) = oneshot::channel();
        self.0.send((statements, reply)).ok();
        let stopped = |_| Err(Error::InDoubt("its writer has stopped".to_owned()));
        answer.await.unwrap_or_else(stopped)
    }
}

async fn commit(pool: &SqlitePool, batches: Vec<Vec<Statement>>) -> Result<Vec<bool>> {
    let mut connection = Connection::new(Link::Sqlite(pool.acquire().await?));
    connection.begin(DIALECT.begin_write).await?;
    let mut applied = Vec::with_capacity(batches.len());
    for statements in batches {
        applied.push(connection.execute_guarded(statements).await?);
    }
    connection.commit().await?;
    Ok(applied)
}
