//! Where knapsacks are kept. All SQL is here.
//!
//! A store holds each knapsack's [`Head`], items, limits, layout and recent changes. A write is a
//! [`Commit`], which lands only on the head that it was computed from, and shows only once it is
//! durable. [`memory`], [`sqlite`] and [`postgres`] each implement [`Backend`], and know nothing of
//! one another.

mod answers;
mod backend;
mod clock;
mod committer;
mod copy;
mod deeds;
mod error;
mod history;
mod layouts;
mod location;
mod memory;
mod migrations;
mod pages;
mod postgres;
mod record;
mod rows;
mod signals;
mod sqlite;
#[cfg(test)]
mod tests;

use std::num::NonZeroU64;
use std::time::SystemTime;

pub use answers::{KeptAnswer, Recalled};
pub use backend::{Precondition, Shared, Snapshot, Span, Turn};
pub use clock::to_millis;
pub use copy::copy;
pub use deeds::{Claim, Deed};
pub use error::{Error, Result};
pub use location::Location;
pub use migrations::FORMAT;
pub use record::{
    Commit, Creation, Declared, Detail, Entry, Excerpt, Head, PageSize, Point, Stats, new_stamp,
};
pub use signals::Watch;

use backend::Backend;
use clock::Clock;
use signals::Signals;

/// Both databases hold a text of up to a gigabyte.
const MAX_CHANGE_BYTES: usize = 900_000_000;

pub struct Store {
    backend: Box<dyn Backend>,
    is_durable: bool,
    /// How many changes of each knapsack to keep.
    retention: NonZeroU64,
    signals: Signals,
    clock: Clock,
}

impl Store {
    /// Opens a store, and brings its format up to date.
    pub async fn open(location: Location, retention: NonZeroU64) -> Result<Self> {
        let signals = Signals::default();
        let is_durable = !matches!(location, Location::Memory);
        let backend: Box<dyn Backend> = match location {
            Location::Memory => Box::new(memory::Memory::default()),
            Location::Sqlite(path) => Box::new(sqlite::Sqlite::open(&path).await?),
            Location::Postgres(url) => {
                Box::new(postgres::Postgres::open(*url, signals.clone()).await?)
            }
        };
        let store = Self {
            backend,
            is_durable,
            retention,
            signals,
            clock: Clock::default(),
        };
        store.set_clock().await?;
        Ok(store)
    }

    /// Whether a knapsack that is dropped from memory can be loaded again.
    pub fn is_durable(&self) -> bool {
        self.is_durable
    }

    /// Whether other servers may write to it too.
    pub fn is_shared(&self) -> bool {
        self.shared().is_some()
    }

    pub fn shared(&self) -> Option<&dyn Shared> {
        self.backend.shared()
    }

    pub async fn close(&self) {
        self.backend.close().await;
    }

    /// The time, in whole milliseconds. Servers that share a database go by its clock.
    pub fn now(&self) -> SystemTime {
        self.clock.now()
    }

    /// Stops the clock at this time.
    #[cfg(test)]
    pub fn set_time(&self, time: SystemTime) {
        self.clock.stop_at(time);
    }

    async fn set_clock(&self) -> Result<()> {
        if let Some(shared) = self.shared() {
            self.clock.follow(shared.time().await?);
        }
        Ok(())
    }

    /// The knapsacks with an item that expires by this time, earliest first. Asking also keeps
    /// [`Self::now`] in step with the database.
    pub async fn due(&self, by: SystemTime, most: usize) -> Result<Vec<Head>> {
        self.set_clock().await?;
        self.backend.due(by, most).await
    }

    pub async fn head(&self, name: &str) -> Result<Option<Head>> {
        self.backend.head(name).await
    }

    /// Every knapsack, in order of name.
    pub async fn heads(&self) -> Result<Vec<Head>> {
        self.backend.heads().await
    }

    /// A knapsack's head, and its rules as of that head.
    pub async fn config(&self, name: &str, detail: Detail) -> Result<Option<(Head, Declared)>> {
        self.backend.config(name, detail).await
    }

    /// The point at the revision `after` and the first changes that follow it, up to `head`, unless
    /// that point is not held. A reader that compares it with the point it has reached cannot miss
    /// a fork.
    pub async fn changes(
        &self,
        head: &Head,
        after: u64,
        size: PageSize,
    ) -> Result<Option<Excerpt>> {
        if after == head.revision {
            let (start, changes) = (head.point(), Vec::new());
            Ok(Some(Excerpt { start, changes }))
        } else if after < head.revision {
            self.backend.changes(head, after, size).await
        } else {
            Ok(None)
        }
    }

    /// A knapsack's head, and its limits and items as of that head.
    pub async fn snapshot(&self, name: &str) -> Result<Option<Snapshot>> {
        self.backend.snapshot(name).await
    }

    /// Adds a knapsack with no items, unless its name is taken or there are `most` already.
    pub async fn create(
        &self,
        head: Head,
        declared: &Declared,
        most: usize,
        claim: Option<&Claim>,
    ) -> Result<Creation> {
        self.backend.create(head, declared, most, claim).await
    }

    /// The answers that are kept for these keys of a knapsack, and have not expired by `now`.
    pub async fn recall(
        &self,
        head: &Head,
        keys: Vec<String>,
        now: SystemTime,
    ) -> Result<Recalled> {
        self.backend.recall(head, keys, to_millis(now)).await
    }

    /// The deed that holds a claim's key, if one does.
    pub async fn deed(&self, claim: &Claim) -> Result<Option<Deed>> {
        self.backend.deed(claim).await
    }

    /// Drops some of the answers and deeds that have expired. Tells whether there may be more.
    pub async fn prune_keys(&self) -> Result<bool> {
        self.backend.prune_keys(to_millis(self.now())).await
    }

    /// Whether it takes writes. A standby does not.
    pub async fn is_writable(&self) -> Result<bool> {
        match self.shared() {
            Some(shared) => shared.is_writable().await,
            None => Ok(true),
        }
    }

    /// Stores revisions on top of their base, and returns the new head. With no turn, it is
    /// [`Error::Stale`] if another server got there first or has the turn. Within a process, the
    /// caller sees to it that a knapsack has one writer. It may block, so it is for that writer's
    /// thread.
    pub async fn commit(
        &self,
        mut commit: Commit<'_>,
        turn: Option<Box<dyn Turn + '_>>,
    ) -> Result<Head> {
        if commit
            .entries
            .iter()
            .any(|entry| entry.change.len() > MAX_CHANGE_BYTES)
        {
            let cause = "the change lists more ids than can be stored; make it in several writes";
            return Err(Error::Refused(cause.to_owned()));
        }
        if !commit.entries.is_empty() {
            commit.head.retain(self.retention.get());
        }
        let head = match turn {
            Some(turn) => turn.commit(commit).await?,
            None => self.backend.commit(commit).await?,
        };
        self.signals.raise(&head.name);
        Ok(head)
    }

    /// Deletes a knapsack and all that it holds, if `agrees` does. Returns the head that it saw.
    pub async fn remove(
        &self,
        name: &str,
        agrees: Precondition<'_>,
        claim: Option<&Claim>,
    ) -> Result<Option<Head>> {
        let head = self.backend.remove(name, agrees, claim).await?;
        self.signals.raise(name);
        Ok(head)
    }

    pub fn watch(&self, name: &str) -> Watch {
        self.signals.watch(name)
    }
}
