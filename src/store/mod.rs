//! Where knapsacks are kept. All SQL is here.
//!
//! A store holds each knapsack's [`Head`], its items and its recent changes, and shows a commit
//! only once it is durable. To write, take the knapsack's [`Turn`], and end it with a [`Commit`].

mod error;
mod location;
mod memory;
mod record;
mod signals;
mod sql;
#[cfg(test)]
mod tests;

use std::num::NonZeroU64;
use std::sync::Arc;

use tokio::sync::{Semaphore, SemaphorePermit};

pub use error::{Error, Result};
pub use location::Location;
pub use record::{Commit, Creation, Entry, Head, PageSize, Stats};
pub use signals::Watch;
pub use sql::copy;

use crate::{Item, Transition};
use memory::Memory;
use signals::Signals;
use sql::Database;

/// How many snapshots may be open. Each holds a connection for long, and other reads need some.
const SNAPSHOTS: usize = 3;

pub struct Store {
    backend: Backend,
    /// How many changes of each knapsack to keep.
    retention: NonZeroU64,
    signals: Signals,
    snapshots: Semaphore,
}

enum Backend {
    Memory(Memory),
    Sql(Database),
}

impl Store {
    /// Opens a store, and brings its format up to date.
    pub async fn open(location: Location, retention: NonZeroU64) -> Result<Self> {
        let signals = Signals::default();
        let backend = match location {
            Location::Memory => Backend::Memory(Memory::default()),
            Location::Sqlite(path) => Backend::Sql(Database::sqlite(&path).await?),
            Location::Postgres(options) => {
                Backend::Sql(Database::postgres(*options, signals.clone()).await?)
            }
        };
        Ok(Self {
            backend,
            retention,
            signals,
            snapshots: Semaphore::new(SNAPSHOTS),
        })
    }

    fn database(&self) -> Option<&Database> {
        match &self.backend {
            Backend::Memory(_) => None,
            Backend::Sql(database) => Some(database),
        }
    }

    /// Whether a knapsack that is dropped from memory can be loaded again.
    pub fn is_durable(&self) -> bool {
        self.database().is_some()
    }

    /// Whether other servers may write to it too.
    pub fn is_shared(&self) -> bool {
        self.database().is_some_and(Database::is_shared)
    }

    pub async fn close(&self) {
        if let Some(database) = self.database() {
            database.close().await;
        }
    }

    pub async fn head(&self, name: &str) -> Result<Option<Head>> {
        match &self.backend {
            Backend::Memory(memory) => Ok(memory.head(name)),
            Backend::Sql(database) => database.reader().await?.head(name).await,
        }
    }

    /// Every knapsack, in order of name.
    pub async fn heads(&self) -> Result<Vec<Head>> {
        match &self.backend {
            Backend::Memory(memory) => Ok(memory.heads()),
            Backend::Sql(database) => database.reader().await?.heads().await,
        }
    }

    /// Adds an empty knapsack, unless its name is taken or there are `most` already.
    pub async fn create(&self, head: Head, most: usize) -> Result<Creation> {
        match &self.backend {
            Backend::Memory(memory) => Ok(memory.create(head, most)),
            Backend::Sql(database) => database.create(head, most).await,
        }
    }

    /// The first of the changes that follow the revision `after`, up to `head`. There are none if
    /// the very next one is no longer held.
    pub async fn changes(&self, head: &Head, after: u64, size: PageSize) -> Result<Vec<Arc<str>>> {
        match &self.backend {
            _ if after >= head.revision => Ok(Vec::new()),
            Backend::Memory(memory) => Ok(memory.changes(head, after, size)),
            Backend::Sql(database) => database.reader().await?.changes(head, after, size).await,
        }
    }

    /// The steps that other servers took between two heads, if all are held.
    pub async fn steps(&self, from: &Head, to: &Head) -> Result<Option<Vec<Transition>>> {
        match self.database().filter(|database| database.is_shared()) {
            Some(database) => database.reader().await?.steps(from, to).await,
            None => Ok(None),
        }
    }

    /// A knapsack's head, and its items as of that head.
    pub async fn snapshot(&self, name: &str) -> Result<Option<(Head, Items<'_>)>> {
        match &self.backend {
            Backend::Memory(memory) => match memory.head(name) {
                Some(head) if head.stats.items > 0 => Err(Error::damaged(
                    "its items were only in memory, and were lost when its writer failed",
                )),
                head => Ok(head.map(|head| (head, Items(None)))),
            },
            Backend::Sql(database) => {
                let slot = self.snapshots.acquire().await.expect("it is never closed");
                let snapshot = database.snapshot(name).await?;
                Ok(snapshot.map(|(head, pages)| (head, Items(Some((pages, slot))))))
            }
        }
    }

    /// Waits for the right to write to a knapsack. Servers get it in the order they asked.
    pub async fn turn(&self, name: &str) -> Result<Turn<'_>> {
        let hold = match &self.backend {
            Backend::Memory(memory) => Hold::Memory(memory),
            Backend::Sql(database) => Hold::Sql(database.lock(name).await?),
        };
        Ok(Turn { store: self, hold })
    }

    pub fn watch(&self, name: &str) -> Watch {
        self.signals.watch(name)
    }
}

/// The items of a snapshot, each with whether it is selected.
pub struct Items<'a>(Option<(sql::Pages, SemaphorePermit<'a>)>);

impl Items<'_> {
    pub async fn next_page(&mut self) -> Result<Option<Vec<(Item, bool)>>> {
        match &mut self.0 {
            Some((pages, _slot)) => pages.next_items().await,
            None => Ok(None),
        }
    }
}

/// The right to write to one knapsack. Within a process, the caller sees to it that a knapsack
/// has one writer.
pub struct Turn<'a> {
    store: &'a Store,
    hold: Hold<'a>,
}

enum Hold<'a> {
    Memory(&'a Memory),
    Sql(sql::Lock<'a>),
}

impl Turn<'_> {
    /// The head, which no other server can move during this turn.
    pub async fn head(&mut self, name: &str) -> Result<Option<Head>> {
        match &mut self.hold {
            Hold::Memory(memory) => Ok(memory.head(name)),
            Hold::Sql(lock) => lock.head(name).await,
        }
    }

    /// Stores revisions on top of their base, and returns the new head.
    pub async fn commit(self, mut commit: Commit<'_>) -> Result<Head> {
        commit.head.seal(self.store.retention.get());
        let head = match self.hold {
            Hold::Memory(memory) => memory.commit(commit)?,
            Hold::Sql(lock) => lock.commit(commit).await?,
        };
        self.store.signals.raise(&head.name);
        Ok(head)
    }

    /// Deletes the knapsack, with its items and changes.
    pub async fn remove(self, head: &Head) -> Result<()> {
        match self.hold {
            Hold::Memory(memory) => memory.remove(head),
            Hold::Sql(lock) => lock.remove(head).await?,
        }
        self.store.signals.raise(&head.name);
        Ok(())
    }

    /// Ends the turn without writing. Dropping it does too, at the price of a connection.
    pub async fn pass(self) {
        if let Hold::Sql(lock) = self.hold {
            lock.release().await;
        }
    }
}
