//! Opening the file, and running work on its connections.

use std::fs::{self, TryLockError};
use std::io;
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;
use rusqlite::{Connection, OpenFlags};
use tokio::sync::Semaphore;

use super::room::{Effect, Room};
use super::upgrade::upgrade;
use super::writer::{Answer, Task, Writer};
use crate::store::committer::Committer;
use crate::store::error::{Error, Result};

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

fn unboxed<T: 'static>(answer: Result<Result<Answer>>) -> Result<T> {
    Ok(*answer??.downcast().expect("it is this task's answer"))
}

/// Connections stay open, because opening the first one needs room on the disk.
pub(super) struct File {
    writer: Committer<Task, Result<Answer>>,
    readers: Arc<Mutex<Vec<Connection>>>,
    /// One for each of `readers`.
    free: Arc<Semaphore>,
    _claim: fs::File,
}

impl File {
    pub fn open(path: &Path) -> Result<Self> {
        Self::try_open(path)
            .map_err(|error| Error::Refused(format!("cannot open {}: {error}", path.display())))
    }

    fn try_open(path: &Path) -> std::result::Result<Self, Box<dyn std::error::Error>> {
        // SQLite would take a path that starts with `file:` for a URI, and open another file.
        let path = &std::path::absolute(path)?;
        let claim = claim(path)?;
        let mut db = Connection::open(path)?;
        upgrade(&mut db)?;
        db.execute_batch(WRITER_SETTINGS)?;
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let reader = |_| Connection::open_with_flags(path, flags);
        let readers = (0..READERS).map(reader).collect::<rusqlite::Result<_>>()?;
        let mut room = Room::new(path, claim.try_clone()?)?;
        room.refill_reserve();
        let mut writer = Writer { db, room };
        Ok(Self {
            writer: Committer::spawn(move |tasks| writer.run(tasks)),
            readers: Arc::new(Mutex::new(readers)),
            free: Arc::new(Semaphore::new(READERS as usize)),
            _claim: claim,
        })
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
        effect: Effect,
        task: F,
    ) -> impl Future<Output = Result<T>> + use<T, F> {
        let answer = self.writer.submit(Task::new(effect, task));
        async { unboxed(answer.await) }
    }

    /// [`Self::write`] for a caller that may block, and has nothing else queued.
    pub async fn write_here<T: Send + 'static>(
        &self,
        effect: Effect,
        task: impl Fn(&Connection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        unboxed(self.writer.submit_or_run(Task::new(effect, task)).await)
    }

    /// The writer goes last, and folds the write-ahead log into the file.
    pub async fn close(&self) {
        let _all = self.free.acquire_many(READERS).await;
        self.readers.lock().clear();
        self.writer.close().await;
    }
}

/// Locks a file beside the database. The database itself stays open to backups, and the system
/// lets go of the lock however the process ends.
fn claim(path: &Path) -> io::Result<fs::File> {
    // Windows cannot lock a file that is open for appending.
    let mut writing = fs::File::options();
    writing.create(true).write(true).truncate(false);
    // Every path to the database must lead to one lock, and a link leads nowhere until the file exists.
    if !path.exists() {
        writing.open(path)?;
    }
    let file = writing.open(fs::canonicalize(path)?.with_added_extension("lock"))?;
    match file.try_lock() {
        // What it held in reserve may be needed to open the log.
        Ok(()) => file.set_len(0).map(|()| file),
        Err(TryLockError::WouldBlock) => Err(io::Error::other(
            "it is in use by another steadypack process; stop that one, or share knapsacks \
             through PostgreSQL",
        )),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Seek, Write};

    use super::*;

    /// Windows can neither lock nor shorten a file that is open only for appending.
    #[test]
    fn the_lock_file_is_open_for_writing_anywhere() {
        let folder = tempfile::tempdir().unwrap();
        let mut lock = claim(&folder.path().join("db")).unwrap();
        for _ in 0..2 {
            lock.rewind().unwrap();
            lock.write_all(b"x").unwrap();
        }
        assert_eq!(lock.metadata().unwrap().len(), 1);
    }
}
