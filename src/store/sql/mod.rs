//! The durable stores. SQLite and PostgreSQL share their tables, their rows and most statements.

mod committer;
mod connection;
mod copy;
mod head_row;
mod postgres;
mod read;
mod rows;
mod sqlite;
mod staging;
mod write;

use std::path::Path;

use sqlx::postgres::PgConnectOptions;

pub use copy::copy;
pub(super) use read::Pages;
pub(super) use write::Lock;

use super::signals::Signals;
use super::{Head, Result};
use connection::Connection;
use postgres::Postgres;
use sqlite::Sqlite;

pub(super) enum Database {
    Sqlite(Sqlite),
    Postgres(Postgres),
}

impl Database {
    pub async fn sqlite(path: &Path) -> Result<Self> {
        Sqlite::open(path).await.map(Self::Sqlite)
    }

    pub async fn postgres(options: PgConnectOptions, signals: Signals) -> Result<Self> {
        Postgres::open(options, signals).await.map(Self::Postgres)
    }

    pub fn is_shared(&self) -> bool {
        matches!(self, Self::Postgres(_))
    }

    pub async fn close(&self) {
        match self {
            Self::Sqlite(sqlite) => sqlite.close().await,
            Self::Postgres(postgres) => postgres.close().await,
        }
    }

    /// Readers have connections of their own, so that they take none from a writer.
    pub async fn reader(&self) -> Result<Connection> {
        match self {
            Self::Sqlite(sqlite) => sqlite.reader().await,
            Self::Postgres(postgres) => postgres.reader().await,
        }
    }

    pub async fn lock(&self, name: &str) -> Result<Lock<'_>> {
        Ok(match self {
            Self::Sqlite(sqlite) => Lock::sqlite(self, sqlite),
            Self::Postgres(postgres) => Lock::postgres(self, postgres.lock(name).await?),
        })
    }

    pub async fn snapshot(&self, name: &str) -> Result<Option<(Head, Pages)>> {
        if let Self::Sqlite(sqlite) = self {
            sqlite.settle(name).await?;
        }
        Pages::open(self.reader().await?, name).await
    }
}
