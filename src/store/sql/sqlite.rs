//! Opening a SQLite file, for this process alone.

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::time::Duration;

use dashmap::DashSet;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, SqlitePool};

use super::committer::Committer;
use super::connection::{Connection, Dialect, Link};
use crate::store::{Error, Result};

pub(super) const DIALECT: Dialect = Dialect {
    begin_write: "BEGIN IMMEDIATE",
    begin_snapshot: "BEGIN",
    put_items: "
        INSERT OR REPLACE INTO items (knapsack, id, weight, value, pinned, selected, meta)
        SELECT $1, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5
        FROM jsonb_each($2)",
    delete_items: "
        DELETE FROM items WHERE knapsack = $1 AND id IN (SELECT value FROM jsonb_each($2))",
    page_items: "
        SELECT json_group_array(json_array(id, weight, value, pinned, selected, meta)), max(id)
        FROM (SELECT * FROM items WHERE knapsack = $1 AND id > $2 ORDER BY id LIMIT 2000)",
    add_changes: "
        INSERT INTO changes (knapsack, revision, stamp, change)
        SELECT $1, value ->> 0, value ->> 1, value ->> 2 FROM jsonb_each($2)",
};

const READERS: u32 = 8;

pub(in crate::store) struct Sqlite {
    readers: SqlitePool,
    writer: SqlitePool,
    pub(super) committer: Committer,
    /// The knapsacks that may have staged pages since they were loaded.
    pub(super) unsettled: DashSet<String>,
    _claim: File,
}

impl Sqlite {
    pub(super) async fn open(path: &Path) -> Result<Self> {
        let claim = claim(path)?;
        let options = SqliteConnectOptions::new()
            .filename(path)
            .synchronous(SqliteSynchronous::Full)
            .pragma("fullfsync", "ON") // Without it, macOS only hands the data to the drive.
            .pragma("journal_size_limit", (64 << 20).to_string())
            .disable_statement_logging();
        let writer = (options.clone().create_if_missing(true))
            .pragma("cache_size", "-16384") // In KiB.
            // In pages. In a longer log, a page that many commits rewrite is copied back less often.
            .pragma("wal_autocheckpoint", "4000");
        let writer = pool(1).connect_lazy_with(writer);
        let prepared = prepare(&writer).await;
        prepared.map_err(|error| cannot_open(path, error))?;
        let readers = pool(READERS).connect_with(options.read_only(true)).await?;
        Ok(Self {
            readers,
            committer: Committer::spawn(writer.clone()),
            writer,
            unsettled: DashSet::new(),
            _claim: claim,
        })
    }

    pub(super) async fn reader(&self) -> Result<Connection> {
        Ok(Connection::new(Link::Sqlite(self.readers.acquire().await?)))
    }

    /// The writer goes last, and folds the write-ahead log into the file.
    pub(super) async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }
}

/// Connections stay open, because opening the first one needs room on the disk.
fn pool(size: u32) -> SqlitePoolOptions {
    SqlitePoolOptions::new()
        .max_connections(size)
        .acquire_timeout(Duration::from_secs(60))
        .test_before_acquire(false)
        .idle_timeout(None)
        .max_lifetime(None)
}

/// Checks that the file is ours or empty, and only then changes it.
async fn prepare(writer: &SqlitePool) -> Result<()> {
    let tables =
        "SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> '_sqlx_migrations'";
    let tables: Vec<String> = sqlx::query_scalar(tables).fetch_all(writer).await?;
    if !tables.is_empty() && !tables.iter().any(|table| table == "knapsacks") {
        let cause = "it holds another program's tables; name a new file";
        return Err(Error::Refused(cause.to_owned()));
    }
    sqlx::migrate!("migrations/sqlite").run(writer).await?;
    sqlx::query("PRAGMA journal_mode = WAL")
        .execute(writer)
        .await?;
    // A read opens the log, so that the read-only connections find it there.
    sqlx::query("SELECT 1 FROM knapsacks")
        .execute(writer)
        .await?;
    Ok(())
}

/// Locks a file beside the database. The database itself stays open to backups, and the system
/// lets go of the lock however the process ends.
fn claim(path: &Path) -> Result<File> {
    let real_path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let file = File::create(real_path.with_added_extension("lock"));
    let file = file.map_err(|error| cannot_open(path, error))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(cannot_open(
            path,
            "it is in use by another steadypack process; stop that one, or share knapsacks \
             through PostgreSQL",
        )),
        Err(TryLockError::Error(error)) => Err(cannot_open(path, error)),
    }
}

fn cannot_open(path: &Path, cause: impl Display) -> Error {
    Error::Refused(format!("cannot open {}: {cause}", path.display()))
}
