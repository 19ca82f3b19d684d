//! Opening the file, and running work on its connections.

use std::any::Any;
use std::fmt::Display;
use std::fs::{self, TryLockError};
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;
use rusqlite::{Connection, ErrorCode, OpenFlags, Params, Row, TransactionBehavior};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection as _};
use tokio::sync::Semaphore;

use crate::store::committer::Committer;
use crate::store::error::{Error, Result};
use crate::store::migrations;

const READERS: u32 = 8;

const WRITER_SETTINGS: &str = "
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    PRAGMA fullfsync = ON; -- Without it, macOS only hands the data to the drive.
    PRAGMA journal_size_limit = 67108864;
    PRAGMA cache_size = -16384; -- In KiB.
    -- In pages. In a longer log, a page that many commits rewrite is copied back less often.
    PRAGMA wal_autocheckpoint = 4000;
    -- A read opens the log, so that the read-only connections find it there.
    SELECT 1 FROM knapsacks;";

type Answer = Box<dyn Any + Send>;
type Task = Box<dyn Fn(&Connection) -> Result<Answer> + Send>;

fn boxed<T: Send + 'static>(task: impl Fn(&Connection) -> Result<T> + Send + 'static) -> Task {
    Box::new(move |db| Ok(Box::new(task(db)?)))
}

fn unboxed<T: 'static>(answer: Answer) -> T {
    *answer.downcast().expect("it is this task's answer")
}

/// Connections stay open, because opening the first one needs room on the disk.
pub(super) struct File {
    writer: Committer<Task, Answer>,
    readers: Arc<Mutex<Vec<Connection>>>,
    /// One for each of `readers`.
    free: Arc<Semaphore>,
    _claim: fs::File,
}

impl File {
    pub async fn open(path: &Path) -> Result<Self> {
        let claim = claim(path)?;
        let opened = async {
            migrate(path).await?;
            let mut writer = Connection::open(path)?;
            writer.execute_batch(WRITER_SETTINGS)?;
            let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
            let reader = |_| Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_URI);
            let readers = (0..READERS).map(reader).collect::<rusqlite::Result<_>>()?;
            Ok(Self {
                writer: Committer::spawn(move |tasks| transact(&mut writer, tasks)),
                readers: Arc::new(Mutex::new(readers)),
                free: Arc::new(Semaphore::new(READERS as usize)),
                _claim: claim,
            })
        };
        let opened: Result<Self> = opened.await;
        opened.map_err(|error| cannot_open(path, error))
    }

    /// Runs queries off the async threads.
    pub async fn read<T: Send + 'static>(
        &self,
        queries: impl FnOnce(&Connection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let closed = || Error::Unavailable("it is closed".to_owned());
        let permit = self.free.clone().acquire_owned().await;
        let readers = self.readers.clone();
        let answer = tokio::task::spawn_blocking(move || {
            let reader = readers.lock().pop().ok_or_else(closed)?;
            let answer = queries(&reader);
            readers.lock().push(reader);
            drop(permit);
            answer
        });
        answer.await.unwrap_or_else(|_| Err(closed()))
    }

    /// Queues a task for the next transaction. It may be run again, if that is rolled back.
    pub fn write<T: Send + 'static, F: Fn(&Connection) -> Result<T> + Send + 'static>(
        &self,
        task: F,
    ) -> impl Future<Output = Result<T>> + use<T, F> {
        let answer = self.writer.submit(boxed(task));
        async { answer.await.map(unboxed) }
    }

    /// [`Self::write`] for a caller that may block, and has nothing else queued.
    pub async fn write_here<T: Send + 'static>(
        &self,
        task: impl Fn(&Connection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.writer.submit_or_run(boxed(task)).await.map(unboxed)
    }

    /// The writer goes last, and folds the write-ahead log into the file.
    pub async fn close(&self) {
        let _all = self.free.acquire_many(READERS).await;
        self.readers.lock().clear();
        self.writer.close().await;
    }
}

/// Returns how many rows it changed.
pub(super) fn run(db: &Connection, sql: &str, params: impl Params) -> Result<usize> {
    Ok(db.prepare_cached(sql)?.execute(params)?)
}

pub(super) fn all<T>(
    db: &Connection,
    sql: &str,
    params: impl Params,
    decode: impl FnMut(&Row) -> Result<T>,
) -> Result<Vec<T>> {
    let mut query = db.prepare_cached(sql)?;
    query.query_and_then(params, decode)?.collect()
}

fn transact(writer: &mut Connection, tasks: &[Task]) -> Result<Vec<Answer>> {
    let transaction = writer.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let answers = tasks.iter().map(|task| task(&transaction));
    let answers = answers.collect::<Result<_>>()?;
    transaction.commit()?;
    Ok(answers)
}

/// Checks that the file is ours or empty, and only then changes it.
///
/// sqlx keeps the record of formats, as it does on PostgreSQL. It is not used past this point,
/// because it hands each statement and each row from one thread to another.
async fn migrate(path: &Path) -> Result<()> {
    let options = SqliteConnectOptions::new().filename(path);
    let options = options.create_if_missing(true).disable_statement_logging();
    let failed = |error: sqlx::Error| Error::Refused(error.to_string());
    let mut db = options.connect().await.map_err(failed)?;
    let tables =
        "SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> '_sqlx_migrations'";
    let tables = sqlx::query_scalar(tables).fetch_all(&mut db).await;
    let tables: Vec<String> = tables.map_err(failed)?;
    if !tables.is_empty() && !tables.iter().any(|table| table == "knapsacks") {
        let cause = "it holds another program's tables; name a new file";
        return Err(Error::Refused(cause.to_owned()));
    }
    let migrator = migrations::migrator(migrations::SQLITE);
    migrator.run(&mut db).await?;
    db.close().await.map_err(failed)
}

/// Locks a file beside the database. The database itself stays open to backups, and the system
/// lets go of the lock however the process ends.
fn claim(path: &Path) -> Result<fs::File> {
    let real_path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let file = fs::File::create(real_path.with_added_extension("lock"));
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

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use ErrorCode::*;
        match error.sqlite_error_code() {
            Some(DatabaseCorrupt | NotADatabase) | None => Self::damaged(error),
            Some(TooBig | ConstraintViolation | TypeMismatch | Unknown) => Self::refused(error),
            Some(_) => Self::Unavailable(error.to_string()),
        }
    }
}
