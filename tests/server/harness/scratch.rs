use std::path::PathBuf;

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
        let db = rusqlite::Connection::open(self.path()).unwrap();
        let mut statement = db.prepare(sql).unwrap();
        let rows = statement.query_map([], |_| Ok(())).unwrap();
        rows.collect::<Result<Vec<_>, _>>().unwrap().len()
    }
}
