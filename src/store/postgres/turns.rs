//! Transactions that hold a name's lock.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::{Instant, timeout};

use super::pool::{Connection, Host, Pool};
use super::read;
use crate::store::backend::Span;
use crate::store::error::{Error, Result};
use crate::store::record::Head;

/// No knapsack has this name. Creations lock it, so that they count the knapsacks in turn.
pub(super) const ALL_NAMES: &str = "*";

const CONNECTIONS: usize = 7;
/// How many of them may be held by large writes, and how many by waits for a name that is held.
/// So one is always left for a small write to a name that is free.
const LONG_TURNS: usize = 4;
const WAITS: usize = 2;

/// How long the database keeps a request's place in line, if it has one of the waits and if not.
const WAIT: &str = "1s";
const GLANCE: &str = "20ms";
/// The pause between two glances doubles up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
const PATIENCE: Duration = Duration::from_secs(25);
pub(super) const LOCK_NOT_AVAILABLE: &str = "55P03";

pub(super) struct Turns {
    pub pool: Arc<Pool>,
    long: Semaphore,
    waits: Semaphore,
}

pub(super) struct Lock<'a> {
    pub db: Connection,
    /// As it was once the lock was held.
    pub head: Option<Head>,
    _long: Option<SemaphorePermit<'a>>,
}

impl Turns {
    pub fn new(host: &Arc<Host>) -> Self {
        Self {
            pool: Pool::new(host, CONNECTIONS),
            long: Semaphore::new(LONG_TURNS),
            waits: Semaphore::new(WAITS),
        }
    }

    /// A few requests wait in the database's line. The others glance at their names ever more
    /// rarely, so however many names are held, they take no connection from one that is free.
    pub async fn take(&self, name: &str, span: Span) -> Result<Lock<'_>> {
        let (deadline, mut pause) = (Instant::now() + PATIENCE, Duration::ZERO);
        loop {
            let wait = timeout(pause, self.waits.acquire()).await;
            let patience = if wait.is_ok() { WAIT } else { GLANCE };
            if let Some(lock) = self.try_take(name, span, patience).await? {
                return Ok(lock);
            } else if Instant::now() > deadline {
                let cause = "another server has held the knapsack for too long";
                return Err(Error::Unavailable(cause.to_owned()));
            }
            pause = (2 * pause).clamp(LONGEST_PAUSE / 32, LONGEST_PAUSE);
        }
    }

    async fn try_take(&self, name: &str, span: Span, patience: &str) -> Result<Option<Lock<'_>>> {
        let long = match span {
            Span::Brief => None,
            Span::Long => self.long.acquire().await.ok(),
        };
        let mut db = self.pool.begin().await?;
        let take = sqlx::query("SELECT * FROM await_turn($1, $2)");
        let rows = match db.try_rows(take.bind(name).bind(patience)).await {
            Err(sqlx::Error::Database(error))
                if error.code().is_some_and(|it| it == LOCK_NOT_AVAILABLE) =>
            {
                db.roll_back().await;
                return Ok(None);
            }
            rows => rows?,
        };
        let head = rows.first().map(read::decode_head).transpose()?;
        Ok(Some(Lock {
            db,
            head,
            _long: long,
        }))
    }
}
