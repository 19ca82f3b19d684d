//! Keeping a database usable on a disk that fills up.
//!
//! A commit goes to the write-ahead log, and is copied into the file later. If the file then cannot
//! grow, the log can never be reused, and not even a delete can be written. So the file is given its
//! room before each commit, and a commit that finds none is refused.
//!
//! The file never shrinks, so it must not take the last of the disk either. It could then be full
//! of free pages, with no room for the log through which to use them. So the lock file holds some
//! room in reserve. Any commit may borrow that for the log, which can be emptied again. Only a
//! delete may let the file grow into it.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use fs4::FileExt;
use rusqlite::Connection;

use crate::store::error::{Error, Result};

/// Large work comes in transactions of about a quarter of this.
const RESERVE_BYTES: u64 = 4 << 20;
/// A tiny disk spares only one part in so many.
const RESERVE_PARTS: u64 = 8;
/// The file grows by at least this much, so that few commits pay for growing it.
const STEP_BYTES: u64 = 256 << 10;

/// What a task does to the room that the database needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Adds,
    /// It only deletes, which takes a little room before it frees any.
    Frees,
}

pub(super) struct Room {
    /// To close it would drop SQLite's locks on the file, so it must outlive the connections.
    database: fs::File,
    /// The size of the database at the last commit.
    bytes: u64,
    reserve: fs::File,
    reserved: u64,
    whole_reserve: u64,
}

impl Room {
    pub fn new(path: &Path, reserve: fs::File) -> io::Result<Self> {
        let disk = fs4::total_space(path).unwrap_or(u64::MAX);
        Ok(Self {
            database: fs::File::options().write(true).open(path)?,
            bytes: 0,
            reserve,
            reserved: 0,
            whole_reserve: RESERVE_BYTES.min(disk / RESERVE_PARTS),
        })
    }

    /// Makes the file large enough for the transaction in progress.
    pub fn make_for(&mut self, db: &Connection, effect: Effect) -> Result<()> {
        let ask = |sql| {
            db.prepare_cached(sql)?
                .query_row([], |row| row.get::<_, u32>(0))
        };
        let bytes = u64::from(ask("PRAGMA page_count")?) * u64::from(ask("PRAGMA page_size")?);
        let is_short = |file: fs::Metadata| file.len() < bytes;
        // A file system that cannot set room aside is left to SQLite.
        if bytes > self.bytes
            && self.database.metadata().is_ok_and(is_short)
            && let Err(error) = self.grow(bytes, effect)
            && (is_disk_full(&error) || error.kind() == ErrorKind::FileTooLarge)
        {
            let cause = format!("the disk is full ({error}); delete something, or make room");
            return Err(Error::Full(cause));
        }
        self.bytes = bytes;
        Ok(())
    }

    fn grow(&mut self, bytes: u64, effect: Effect) -> io::Result<()> {
        if effect == Effect::Frees {
            return self.database.allocate(bytes);
        }
        if let Err(error) = self.reserve.allocate(self.whole_reserve)
            && is_disk_full(&error)
        {
            return Err(error);
        }
        let ahead = self.database.allocate(bytes + STEP_BYTES);
        ahead.or_else(|_| self.database.allocate(bytes))
    }

    /// Takes as much of the reserve as there is room for, before another program does.
    pub fn refill_reserve(&mut self) {
        let mut wanted = self.whole_reserve;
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

fn is_disk_full(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded
    )
}
