//! One way to run a statement on either database.

use std::io;
use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{Either, FromRow, Postgres, Sqlite};

use super::{postgres, sqlite};
use crate::store::{Error, Result};

/// How long a statement may take on PostgreSQL, whose host can vanish without a word.
const PATIENCE: Duration = Duration::from_secs(30);

/// The statements that the two databases spell differently.
pub(super) struct Dialect {
    /// Begins a transaction that writes.
    pub begin_write: &'static str,
    /// Begins a transaction whose reads all see one moment.
    pub begin_snapshot: &'static str,
    /// Takes a knapsack, and a JSON array of item rows.
    pub put_items: &'static str,
    /// Takes a knapsack, and a JSON array of ids.
    pub delete_items: &'static str,
    /// Takes a knapsack and an id. Gives a JSON array of the next item rows, and their last id.
    pub page_items: &'static str,
    /// Takes a knapsack, and a JSON array of change rows.
    pub add_changes: &'static str,
}

pub(super) struct Statement {
    sql: &'static str,
    params: Vec<Param>,
}

enum Param {
    Integer(i64),
    Text(String),
}

impl Statement {
    pub fn new(sql: &'static str) -> Self {
        let params = Vec::new();
        Self { sql, params }
    }

    pub fn integer(mut self, value: i64) -> Self {
        self.params.push(Param::Integer(value));
        self
    }

    pub fn count(self, value: u64) -> Self {
        self.integer(value.try_into().unwrap_or(i64::MAX))
    }

    pub fn text(mut self, value: impl Into<String>) -> Self {
        self.params.push(Param::Text(value.into()));
        self
    }
}

/// If it is dropped in a statement or a transaction it closes, and so leaves nothing half done.
pub(in crate::store) struct Connection {
    link: Link,
    in_statement: bool,
    in_transaction: bool,
}

pub(super) enum Link {
    Sqlite(PoolConnection<Sqlite>),
    Postgres(PoolConnection<Postgres>),
}

/// The arms read the same, but their types differ.
macro_rules! run {
    ($connection:ident, $statement:ident, $build:path, $method:ident) => {{
        macro_rules! on {
            ($link:ident) => {
                ($statement.params.into_iter())
                    .fold($build($statement.sql), |query, param| match param {
                        Param::Integer(value) => query.bind(value),
                        Param::Text(value) => query.bind(value),
                    })
                    .$method(&mut **$link)
            };
        }
        $connection.in_statement = true;
        let outcome = match &mut $connection.link {
            Link::Sqlite(link) => on!(link).await.map(Either::Left),
            Link::Postgres(link) => patiently(on!(link)).await.map(Either::Right),
        };
        $connection.in_statement = matches!(outcome, Err(sqlx::Error::Io(_)));
        outcome
    }};
}

impl Connection {
    pub(super) fn new(link: Link) -> Self {
        Self {
            link,
            in_statement: false,
            in_transaction: false,
        }
    }

    pub(super) fn dialect(&self) -> &'static Dialect {
        match self.link {
            Link::Sqlite(_) => &sqlite::DIALECT,
            Link::Postgres(_) => &postgres::DIALECT,
        }
    }

    /// Returns how many rows it changed.
    pub(super) async fn execute(&mut self, statement: Statement) -> Result<u64> {
        let done = run!(self, statement, sqlx::query, execute)?;
        Ok(done.either(|done| done.rows_affected(), |done| done.rows_affected()))
    }

    pub(super) async fn fetch<T>(&mut self, statement: Statement) -> Result<Vec<T>>
    where
        T: Send + Unpin + for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow>,
    {
        let rows: Either<Vec<T>, Vec<T>> = run!(self, statement, sqlx::query_as, fetch_all)?;
        Ok(rows.into_inner())
    }

    /// Runs the first statement, and the others only if it changed a row. Tells whether it did.
    pub(super) async fn execute_guarded(&mut self, statements: Vec<Statement>) -> Result<bool> {
        for (position, statement) in statements.into_iter().enumerate() {
            if self.execute(statement).await? == 0 && position == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) async fn begin(&mut self, sql: &'static str) -> Result<()> {
        self.in_transaction = true;
        self.execute(Statement::new(sql)).await.map(drop)
    }

    pub(super) async fn commit(&mut self) -> Result<()> {
        self.end("COMMIT").await.map_err(Error::in_doubt)
    }

    /// If this fails, closing the connection has the same effect.
    pub(super) async fn roll_back(mut self) {
        self.end("ROLLBACK").await.ok();
    }

    async fn end(&mut self, sql: &'static str) -> Result<()> {
        self.execute(Statement::new(sql)).await?;
        self.in_transaction = false;
        Ok(())
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if self.in_statement || self.in_transaction {
            match &mut self.link {
                Link::Sqlite(link) => link.close_on_drop(),
                Link::Postgres(link) => link.close_on_drop(),
            }
        }
    }
}

pub(super) async fn patiently<T>(work: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    let outcome = tokio::time::timeout(PATIENCE, work).await;
    outcome.unwrap_or_else(|_| Err(io::Error::from(io::ErrorKind::TimedOut).into()))
}
