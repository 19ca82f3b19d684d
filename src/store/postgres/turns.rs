//! Transactions that hold a name's lock.

use std::sync::Arc;

use tokio::sync::{Semaphore, SemaphorePermit};

use super::pool::{Connection, Host, Pool};
use super::read;
use crate::store::backend::Span;
use crate::store::error::Result;
use crate::store::record::Head;

/// No knapsack has this name. Creations lock it, so that they count the knapsacks in turn.
pub(super) const ALL_NAMES: &str = "*";

const CONNECTIONS: usize = 7;
/// How many of them may be held for long, whether by a large write or by a wait behind one.
const LONG_TURNS: usize = 4;

const BRIEF_WAIT: &str = "250ms";
const LONG_WAIT: &str = "25s";
const LOCK_NOT_AVAILABLE: &str = "55P03";

pub(super) struct Turns {
    pub pool: Arc<Pool>,
    long: Semaphore,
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
        }
    }

    /// A brief turn that has to wait becomes a long one.
    pub async fn take(&self, name: &str, mut span: Span) -> Result<Lock<'_>> {
        loop {
            let (long, wait) = match span {
                Span::Brief => (None, BRIEF_WAIT),
                Span::Long => (self.long.acquire().await.ok(), LONG_WAIT),
            };
            let mut db = self.pool.begin().await?;
            let take = sqlx::query("SELECT * FROM take_turn($1, $2)");
            let rows = match db.try_rows(take.bind(name).bind(wait)).await {
                Err(sqlx::Error::Database(error))
                    if span == Span::Brief
                        && error.code().is_some_and(|it| it == LOCK_NOT_AVAILABLE) =>
                {
                    db.roll_back().await;
                    span = Span::Long;
                    continue;
                }
                rows => rows?,
            };
            let head = rows.first().map(read::decode_head);
            return Ok(Lock {
                db,
                head: head.transpose()?,
                _long: long,
            });
        }
    }
}
