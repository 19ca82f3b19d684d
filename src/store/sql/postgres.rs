//! Sharing a PostgreSQL database with other servers.

use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};
use sqlx::{ConnectOptions, Connection as _, Executor, PgPool};
use tokio_util::task::AbortOnDropHandle;

use super::connection::{Connection, Dialect, Link, Statement, patiently};
use crate::store::signals::Signals;
use crate::store::{Error, Result};

pub(super) const DIALECT: Dialect = Dialect {
    // At this level a statement sees what was committed while the lock was awaited.
    begin_write: "BEGIN ISOLATION LEVEL READ COMMITTED",
    begin_snapshot: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
    put_items: "
        INSERT INTO items (knapsack, id, weight, value, pinned, selected, meta)
        SELECT $1, r ->> 0, (r ->> 1)::numeric, (r ->> 2)::numeric,
               (r ->> 3)::boolean, (r ->> 4)::boolean, r ->> 5
        FROM jsonb_array_elements($2::text::jsonb) AS r
        ON CONFLICT (knapsack, id) DO UPDATE SET (weight, value, pinned, selected, meta) =
            (excluded.weight, excluded.value, excluded.pinned, excluded.selected, excluded.meta)",
    delete_items: "
        DELETE FROM items
        WHERE knapsack = $1 AND id = ANY (ARRAY(SELECT json_array_elements_text($2::text::json)))",
    page_items: "
        SELECT json_agg(
                   json_build_array(id, weight::text, value::text, pinned::int, selected::int, meta)
               )::text,
               max(id)
        FROM (SELECT * FROM items WHERE knapsack = $1 AND id > $2 ORDER BY id LIMIT 2000) AS page",
    add_changes: "
        INSERT INTO changes (knapsack, revision, stamp, change, step)
        SELECT $1, (r ->> 0)::bigint, (r ->> 1)::bigint, r ->> 2, r ->> 3
        FROM jsonb_array_elements($2::text::jsonb) AS r",
};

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
    SET jit = off;";

/// Unlike row locks, advisory locks are granted strictly in order. The first key marks ours.
const LOCK: &str = "SELECT pg_advisory_xact_lock(1937007984, hashtext($1))";

const CHANNEL: &str = "steadypack";
const POOL_SIZE: u32 = 8;
const CONNECT_TIME: Duration = Duration::from_secs(3);
const RELISTEN_PAUSE: Duration = Duration::from_secs(1);

pub(in crate::store) struct Postgres {
    readers: PgPool,
    writers: PgPool,
    listener: AbortOnDropHandle<()>,
}

impl Postgres {
    pub(super) async fn open(options: PgConnectOptions, signals: Signals) -> Result<Self> {
        let mut options = options.disable_statement_logging();
        if options.get_application_name().is_none() {
            options = options.application_name("steadypack");
        }
        // A pool would retry, and then report a time-out in place of the cause.
        let mut first = patiently(options.connect())
            .await
            .map_err(|error| Error::Refused(format!("cannot connect to PostgreSQL: {error}")))?;
        // The migrator holds a lock, so servers that start together take turns.
        sqlx::migrate!("migrations/postgres")
            .run(&mut first)
            .await?;
        first.close().await?;

        let listener = tokio::spawn(listen(pool(1, &options), signals));
        Ok(Self {
            readers: pool(POOL_SIZE, &options),
            writers: pool(POOL_SIZE, &options),
            listener: AbortOnDropHandle::new(listener),
        })
    }

    pub(super) async fn reader(&self) -> Result<Connection> {
        acquire(&self.readers).await
    }

    /// Begins a transaction that holds a name's lock.
    pub(super) async fn lock(&self, name: &str) -> Result<Connection> {
        let mut connection = acquire(&self.writers).await?;
        connection.begin(DIALECT.begin_write).await?;
        connection.execute(Statement::new(LOCK).text(name)).await?;
        Ok(connection)
    }

    pub(super) async fn close(&self) {
        self.listener.abort();
        let closed = async { tokio::join!(self.readers.close(), self.writers.close()) };
        tokio::time::timeout(CONNECT_TIME, closed).await.ok();
    }
}

fn pool(size: u32, options: &PgConnectOptions) -> PgPool {
    PgPoolOptions::new()
        .max_connections(size)
        .acquire_timeout(CONNECT_TIME)
        .after_connect(|connection, _| {
            Box::pin(async { connection.execute(SESSION).await.map(drop) })
        })
        .connect_lazy_with(options.clone())
}

async fn acquire(pool: &PgPool) -> Result<Connection> {
    Ok(Connection::new(Link::Postgres(pool.acquire().await?)))
}

/// Tells the other servers of a commit, in the background.
///
/// Inside the transaction, `NOTIFY` would hold a database-wide lock through the sync, and so line
/// up the commits of all knapsacks. Outside it the message can be lost, which feeds allow for.
pub(super) fn announce(mut connection: Connection, name: &str) {
    let notify = Statement::new("SELECT pg_notify($1, $2)")
        .text(CHANNEL)
        .text(name);
    tokio::spawn(async move { connection.execute(notify).await });
}

async fn listen(pool: PgPool, signals: Signals) {
    loop {
        let Err(error) = relay(&pool, &signals).await;
        tracing::debug!(%error, "not hearing of other servers' writes; feeds poll meanwhile");
        tokio::time::sleep(RELISTEN_PAUSE).await;
    }
}

async fn relay(pool: &PgPool, signals: &Signals) -> sqlx::Result<std::convert::Infallible> {
    let mut listener = PgListener::connect_with(pool).await?;
    listener.listen(CHANNEL).await?;
    loop {
        signals.raise(listener.recv().await?.payload());
    }
}
