use std::path::PathBuf;

use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Connection};
use tempfile::TempDir;

use super::Server;

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    runtime.unwrap().block_on(work)
}

/// A place for a SQLite file.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> PathBuf {
        self.0.path().join("steadypack.db")
    }

    pub fn url(&self) -> String {
        format!("sqlite:{}", self.path().display())
    }

    pub fn serve(&self, flags: &str) -> Server {
        Server::on(&self.url(), flags)
    }

    /// Runs SQL on the file, as an operator would. Returns how many rows it gave.
    pub fn sql(&self, sql: &str) -> usize {
        block_on(async {
            let options = SqliteConnectOptions::new().filename(self.path());
            let mut connection = options.create_if_missing(true).connect().await.unwrap();
            let rows = sqlx::raw_sql(AssertSqlSafe(sql))
                .fetch_all(&mut connection)
                .await;
            connection.close().await.unwrap();
            rows.unwrap().len()
        })
    }
}
