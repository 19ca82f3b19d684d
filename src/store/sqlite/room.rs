//! Keeping a database usable on a disk that fills up.
//!
//! A commit goes to the write-ahead log, and is copied into the file later. If the file then cannot
//! grow, the log can never be reused, and not even a delete can be written. So the file is given its
//! room before each commit, and a commit that finds none is refused.
//!
//! A delete needs a little room before it frees any. That is kept for it in the lock file.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use fs4::FileExt;
use rusqlite::{Connection, ffi};

const RESERVE_BYTES: u64 = 1 << 20;
/// The file grows by at least this much, so that few commits pay for growing it.
const STEP_BYTES: u64 = 256 << 10;

pub(super) struct Room {
    /// To close it would drop SQLite's locks on the file, so it must outlive the connections.
    database: fs::File,
    reserve: fs::File,
    reserved: u64,
    /// The size of the database at the last commit.
    bytes: u64,
}

impl Room {
    pub fn new(path: &Path, reserve: fs::File) -> io::Result<Self> {
        let database = fs::File::options().write(true).open(path)?;
        Ok(Self {
            database,
            reserve,
            reserved: 0,
            bytes: 0,
        })
    }

    /// Makes the file large enough for the transaction in progress.
    pub fn make_for(&mut self, db: &Connection) -> rusqlite::Result<()> {
        let ask = |sql| {
            db.prepare_cached(sql)?
                .query_row([], |row| row.get::<_, u32>(0))
        };
        let bytes = u64::from(ask("PRAGMA page_count")?) * u64::from(ask("PRAGMA page_size")?);
        if bytes > self.bytes
            && self
                .database
                .metadata()
                .is_ok_and(|file| file.len() < bytes)
        {
            let grown = self
                .database
                .allocate(bytes + STEP_BYTES)
                .or_else(|_| self.database.allocate(bytes));
            // A file system that cannot set room aside is left to SQLite.
            if let Err(error) = grown
                && matches!(
                    error.kind(),
                    ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
                )
            {
                let cause = format!("the disk is full ({error}); delete something, or make room");
                return Err(rusqlite::Error::SqliteFailure(
                    ffi::Error::new(ffi::SQLITE_FULL),
                    Some(cause),
                ));
            }
        }
        self.bytes = bytes;
        Ok(())
    }

    /// Takes as much of the reserve as there is room for.
    pub fn refill_reserve(&mut self) {
        let mut wanted = RESERVE_BYTES;
        while wanted > self.reserved && self.reserve.allocate(wanted).is_err() {
            wanted /= 4;
        }
        self.reserved = self.reserved.max(wanted);
    }

    pub fn release_reserve(&mut self) {
        self.reserve.set_len(0).ok();
        self.reserved = 0;
    }
}

pub(super) fn is_out_of_room(error: &rusqlite::Error) -> bool {
    let code = error.sqlite_error().map(|error| error.extended_code);
    matches!(code, Some(ffi::SQLITE_FULL | ffi::SQLITE_IOERR_WRITE))
}
