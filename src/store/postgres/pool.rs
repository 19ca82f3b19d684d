//! Connections to a host that can vanish without a word, so every wait here has an end.
//!
//! sqlx's own pool pings a connection as it comes back, and waits for that without limit.

use std::collections::BTreeMap;
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use sqlx::postgres::{PgArguments, PgConnectOptions, PgRow};
use sqlx::query::Query;
use sqlx::{ConnectOptions, Executor, FromRow, PgConnection, Postgres};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, sleep, timeout};

use crate::store::error::{Error, Result};
use crate::store::record::new_stamp;

/// How long a statement may take, unless its connection is told otherwise.
pub(super) const PATIENCE: Duration = Duration::from_secs(30);
/// How long to wait for a connection that others are using.
const QUEUE_TIME: Duration = Duration::from_secs(10);
/// How long an idle connection has to show that it is alive.
const PING_TIME: Duration = Duration::from_secs(3);
const CONNECT_TIME: Duration = Duration::from_secs(10);
/// How long to keep trying a database that turns connections away, as it does in a restart.
const RETRY_TIME: Duration = Duration::from_secs(3);
const RETRY_PAUSE: Duration = Duration::from_millis(100);

const SESSION: &str = "
    -- An answer promises that the write is on disk. Stronger settings are left as they are.
    SELECT set_config('synchronous_commit', 'on', false)
    WHERE current_setting('synchronous_commit') = 'off';
    -- A server that is cut off or frozen must not keep its turn.
    SET tcp_keepalives_idle = 5;
    SET tcp_keepalives_interval = 2;
    SET tcp_keepalives_count = 3;
    SET idle_in_transaction_session_timeout = '2min';
    SET lock_timeout = '25s';
    -- Every statement goes by a key, whatever the statistics say just after an import.
    SET enable_seqscan = off;
    SET enable_bitmapscan = off;
    SET plan_cache_mode = force_generic_plan;
    SET jit = off;";

/// Ends the sessions with these tags, and lists those that it leaves. One that waits for a standby
/// is left to wait, since ending it would show its commit too soon.
const END_SESSIONS: &str = "
    SELECT classid::int8 << 32 | objid::int8,
           CASE WHEN wait_event = 'SyncRep' THEN false ELSE pg_terminate_backend(pid) IS NOT NULL END
    FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND objsubid = 1 AND (classid::int8 << 32 | objid::int8) = ANY ($1)";

/// What the pools of one server share.
pub(super) struct Host {
    options: PgConnectOptions,
    /// The tags of sessions that were given up on. If the close did not reach the database, they
    /// still hold their locks. One that was committing may live on until a standby is back, so it
    /// keeps its place in its pool until it is seen to have ended.
    abandoned: Mutex<BTreeMap<i64, Option<OwnedSemaphorePermit>>>,
}

struct Session {
    link: PgConnection,
    /// The key of an advisory lock that it alone holds, by which other sessions can find it.
    tag: i64,
}

impl Host {
    pub fn new(options: PgConnectOptions) -> Arc<Self> {
        let abandoned = Mutex::default();
        Arc::new(Self { options, abandoned })
    }

    async fn connect(&self) -> sqlx::Result<Session> {
        let (mut link, tag) = (self.options.connect().await?, new_stamp());
        link.execute(SESSION).await?;
        let take_tag = sqlx::query("SELECT pg_advisory_lock($1)").bind(tag);
        link.execute(take_tag).await?;
        Ok(Session { link, tag })
    }

    async fn end_abandoned(&self, link: &mut PgConnection) -> sqlx::Result<()> {
        let mut ended = Vec::from_iter(self.abandoned.lock().keys().copied());
        if ended.is_empty() {
            return Ok(());
        }
        let sessions = sqlx::query_as::<_, (i64, bool)>(END_SESSIONS).bind(&ended);
        match sessions.fetch_all(link).await {
            Ok(found) => ended.retain(|&tag| !found.contains(&(tag, false))),
            // Without the permission, they end at their own time-out.
            Err(sqlx::Error::Database(_)) => {}
            Err(error) => return Err(error),
        }
        self.abandoned.lock().retain(|tag, _| !ended.contains(tag));
        Ok(())
    }
}

pub(super) struct Pool {
    host: Arc<Host>,
    idle: Mutex<Vec<Session>>,
    slots: Arc<Semaphore>,
}

impl Pool {
    pub fn new(host: &Arc<Host>, size: usize) -> Arc<Self> {
        Arc::new(Self {
            host: host.clone(),
            idle: Mutex::default(),
            slots: Arc::new(Semaphore::new(size)),
        })
    }

    /// A connection for statements that stand alone.
    pub async fn get(self: &Arc<Self>) -> Result<Connection> {
        self.open("").await
    }

    /// A connection in a transaction. Each statement sees what was committed before it.
    pub async fn begin(self: &Arc<Self>) -> Result<Connection> {
        self.open("BEGIN ISOLATION LEVEL READ COMMITTED").await
    }

    /// A connection in a transaction whose reads all see one moment.
    pub async fn begin_snapshot(self: &Arc<Self>) -> Result<Connection> {
        (self.open("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")).await
    }

    /// The first statement doubles as the check that the connection is alive.
    async fn open(self: &Arc<Self>, begin: &'static str) -> Result<Connection> {
        let slot = timeout(QUEUE_TIME, self.slots.clone().acquire_owned()).await;
        let busy = || Error::Unavailable("no connection could be had in time".to_owned());
        let slot = slot.ok().and_then(|slot| slot.ok()).ok_or_else(busy)?;
        let mut connection = Connection {
            pool: self.clone(),
            session: self.idle.lock().pop(),
            patience: PATIENCE,
            in_statement: true,
            in_transaction: !begin.is_empty(),
            is_committing: false,
            slot: Some(slot),
        };
        if connection.session.is_some() {
            if connection.greet(begin, PING_TIME).await.is_ok() {
                return Ok(connection);
            }
            // What befell one has most likely befallen the others.
            let idle = mem::take(&mut *self.idle.lock());
            for session in idle {
                self.abandon(session);
            }
        }
        let deadline = Instant::now() + RETRY_TIME;
        loop {
            match connection.greet(begin, CONNECT_TIME).await {
                Err(Error::Unavailable(_)) if Instant::now() < deadline => {}
                greeted => return greeted.map(|()| connection),
            }
            sleep(RETRY_PAUSE).await;
        }
    }

    fn abandon(&self, session: Session) {
        self.host.abandoned.lock().insert(session.tag, None);
    }

    /// Says goodbye on the idle connections, which spares the database's log a complaint.
    pub async fn close(&self) {
        let idle = mem::take(&mut *self.idle.lock());
        for session in idle {
            let goodbye = sqlx::Connection::close(session.link);
            within(PING_TIME, goodbye).await.ok();
        }
    }
}

/// If it is dropped in a statement or a transaction it closes, and so leaves nothing half done.
pub(super) struct Connection {
    pool: Arc<Pool>,
    session: Option<Session>,
    /// How long a statement may take.
    pub patience: Duration,
    in_statement: bool,
    in_transaction: bool,
    is_committing: bool,
    slot: Option<OwnedSemaphorePermit>,
}

pub(super) type Statement<'a> = Query<'a, Postgres, PgArguments>;

impl Connection {
    /// Runs the first statement, on a new session if there is none. A failure leaves none.
    async fn greet(&mut self, begin: &'static str, patience: Duration) -> Result<()> {
        let host = &self.pool.host;
        let greeted = within(patience, async {
            let session = match &mut self.session {
                Some(session) => session,
                none => none.insert(host.connect().await?),
            };
            host.end_abandoned(&mut session.link).await?;
            session.link.execute(begin).await
        });
        let greeted = greeted.await;
        self.in_statement = greeted.is_err();
        if let Some(session) = self.session.take_if(|_| greeted.is_err()) {
            self.pool.abandon(session);
        }
        Ok(greeted.map(drop)?)
    }

    /// The driver's connection, for work that keeps its own time. Use it only in a transaction.
    pub fn link(&mut self) -> &mut PgConnection {
        &mut self.session.as_mut().expect("it was greeted").link
    }

    /// Like [`Self::fetch`], for a caller that tells errors apart.
    pub async fn try_rows(&mut self, statement: Statement<'_>) -> sqlx::Result<Vec<PgRow>> {
        self.in_statement = true;
        let rows = within(self.patience, statement.fetch_all(self.link())).await;
        self.in_statement = rows.is_err();
        rows
    }

    pub async fn fetch<T>(&mut self, statement: Statement<'_>) -> Result<Vec<T>>
    where
        T: for<'r> FromRow<'r, PgRow>,
    {
        let rows = self.try_rows(statement).await?;
        Ok(rows.iter().map(T::from_row).collect::<sqlx::Result<_>>()?)
    }

    pub async fn execute(&mut self, statement: Statement<'_>) -> Result<()> {
        Ok(self.try_rows(statement).await.map(drop)?)
    }

    pub async fn commit(mut self) -> Result<()> {
        self.is_committing = true;
        self.end("COMMIT").await.map_err(Error::in_doubt)
    }

    /// If this fails, closing the connection has the same effect.
    pub async fn roll_back(self) {
        self.end("ROLLBACK").await.ok();
    }

    async fn end(mut self, sql: &'static str) -> Result<()> {
        within(self.patience, self.link().execute(sql)).await?;
        (self.in_statement, self.in_transaction) = (false, false);
        Ok(())
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let Some(session) = self.session.take() else {
            return;
        };
        if self.in_statement || self.in_transaction {
            let slot = self.slot.take().filter(|_| self.is_committing);
            self.pool.host.abandoned.lock().insert(session.tag, slot);
        } else {
            self.pool.idle.lock().push(session);
        }
    }
}

pub(super) async fn within<T>(
    patience: Duration,
    work: impl Future<Output = sqlx::Result<T>>,
) -> sqlx::Result<T> {
    let outcome = timeout(patience, work).await;
    outcome.unwrap_or_else(|_| Err(std::io::Error::from(std::io::ErrorKind::TimedOut).into()))
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::*;
        let error = match error {
            Database(error) => error,
            ColumnDecode { .. } | ColumnNotFound(_) | Decode(_) => return Self::damaged(error),
            other => return Self::Unavailable(other.to_string()),
        };
        let (code, message) = (error.code().unwrap_or_default(), error.message());
        match code.get(..2) {
            // Bad data, a broken constraint, a failed login, a missing database, table or right, a
            // size limit, and an error that a function raised.
            Some("22" | "23" | "28" | "3D" | "3F" | "42" | "54" | "P0") => Self::refused(message),
            _ if matches!(&*code, "XX001" | "XX002") => Self::damaged(message),
            _ => Self::Unavailable(message.to_owned()),
        }
    }
}
