//! A PostgreSQL database, shared with other servers.
//!
//! Most commits are small, and meet no other server. Those that are waiting, of any knapsacks, go
//! in one transaction of three round trips: `BEGIN`, the function `apply_commit` for each, and
//! `COMMIT`. A large commit has a transaction of its own, and sends its rows by `COPY`. So has a
//! commit whose writer took the knapsack's turn first, in order not to lose a race.

mod contact;
mod copy;
mod doubt;
mod keys;
mod notify;
mod pool;
mod read;
mod steps;
mod trust;
mod turns;
mod upgrade;
mod url;
mod write;

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use async_trait::async_trait;
use sqlx::ConnectOptions;
use tokio::runtime::Handle;
use tokio::sync::Semaphore;

pub use url::Url;

use super::answers::Recalled;
use super::backend::{Backend, Precondition, Shared, Snapshot, Span, Turn};
use super::committer::Committer;
use super::deeds::{Claim, Deed};
use super::error::{Error, Result};
use super::pages::Pages;
use super::record::{Commit, Creation, Declared, Detail, Excerpt, Head, PageSize};
use super::signals::Signals;
use crate::Transition;
use notify::Notifier;
use pool::{Host, Pool};
use turns::{ALL_NAMES, Lock, Turns};
use write::Update;

const READERS: usize = 8;
/// How long a statement of the shared transaction may take. Every small write waits behind it.
const SHARED_PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Postgres {
    /// Readers have connections of their own, so that they take none from a writer.
    readers: Arc<Pool>,
    snapshots: Arc<Semaphore>,
    turns: Turns,
    /// Takes the documents of small commits, and tells of each whether it was stored.
    committer: Committer<String, bool>,
    committer_pool: Arc<Pool>,
    notifier: Notifier,
}

impl Postgres {
    pub async fn open(url: Url, signals: Signals) -> Result<Self> {
        // A pooler refuses this parameter at the start of a session, and no float is read as text.
        let mut options = url
            .options
            .disable_statement_logging()
            .extra_float_digits(None);
        if options.get_application_name().is_none() {
            options = options.application_name("steadypack");
        }
        contact::check(&options).await?;
        upgrade::upgrade(&options).await?;

        let host = Host::new(options.clone());
        let (readers, committer_pool) = (Pool::new(&host, READERS), Pool::new(&host, 1));
        let (runtime, pool) = (Handle::current(), committer_pool.clone());
        Ok(Self {
            notifier: Notifier::start(options, readers.clone(), signals),
            readers,
            snapshots: Arc::new(Semaphore::new(Snapshot::AT_ONCE)),
            turns: Turns::new(&host),
            committer: Committer::spawn(move |all| runtime.block_on(commit_together(&pool, all))),
            committer_pool,
        })
    }

    /// Copies every knapsack of another store in one transaction.
    pub async fn copy_from(
        &self,
        source: &dyn Backend,
        mut on_knapsack: impl FnMut(&Head),
    ) -> Result<Vec<Head>> {
        let heads = source.heads().await?;
        let mut lock = self.turns.take(ALL_NAMES, Span::Long).await?;
        for head in &heads {
            on_knapsack(head);
            copy::knapsack(source, head, &mut lock.db).await?;
        }
        lock.db.commit().await?;
        Ok(heads)
    }

    async fn store(&self, commit: &Commit<'_>, lock: Option<Lock<'_>>) -> Result<Head> {
        let (head, update) = (&commit.head, Update::new(commit));
        let sent = match (lock, update.span()) {
            (Some(lock), _) => commit_alone(lock, update).await,
            (None, Some(span)) => {
                commit_alone(self.turns.take(&head.name, span).await?, update).await
            }
            (None, None) => (self.committer.submit(update.document).await)
                .and_then(|stored| stored.then_some(()).ok_or(Error::Stale)),
        };
        match sent {
            Err(error) if commit.entries.is_empty() => return Err(error.harmless()),
            Err(Error::InDoubt(cause)) => doubt::read_back(&self.turns, head, cause).await?,
            sent => sent?,
        }
        self.notifier.announce(&head.name);
        Ok(head.clone())
    }
}

async fn commit_together(pool: &Arc<Pool>, documents: &[String]) -> Result<Vec<bool>> {
    let mut db = pool.begin().await?;
    db.patience = SHARED_PATIENCE;
    let stored = write::store_documents(&mut db, documents).await?;
    db.commit().await?;
    Ok(stored)
}

async fn commit_alone(mut lock: Lock<'_>, update: Update<'_>) -> Result<()> {
    update.store(&mut lock.db).await?;
    lock.db.commit().await
}

#[async_trait]
impl Backend for Postgres {
    async fn head(&self, name: &str) -> Result<Option<Head>> {
        read::head(&mut self.readers.get().await?, name).await
    }

    async fn heads(&self) -> Result<Vec<Head>> {
        read::heads(&mut self.readers.get().await?).await
    }

    async fn config(&self, name: &str, detail: Detail) -> Result<Option<(Head, Declared)>> {
        let mut db = self.readers.begin_snapshot().await?;
        let config = match read::head(&mut db, name).await? {
            Some(head) => Some((read::declared(&mut db, head.id, detail).await?, head)),
            None => None,
        };
        db.roll_back().await;
        Ok(config.map(|(limits, head)| (head, limits)))
    }

    async fn due(&self, by: SystemTime, most: usize) -> Result<Vec<Head>> {
        read::due(&mut self.readers.get().await?, by, most).await
    }

    async fn changes(&self, head: &Head, after: u64, size: PageSize) -> Result<Option<Excerpt>> {
        read::changes(&mut self.readers.get().await?, head, after, size).await
    }

    async fn snapshot(&self, name: &str) -> Result<Option<Snapshot>> {
        let slot = self.snapshots.clone().acquire_owned().await;
        let mut db = self.readers.begin_snapshot().await?;
        let Some(head) = read::head(&mut db, name).await? else {
            db.roll_back().await;
            return Ok(None);
        };
        let id = head.id;
        let limits = read::limits(&mut db, id).await?;
        let (snapshot, pages) = Snapshot::new(head, limits, read::layout(&mut db, id).await?);
        tokio::spawn(async move {
            if let Err(error) = read::items(db, id, &pages).await {
                pages.send(Err(error)).await.ok();
            }
            drop(slot);
        });
        Ok(Some(snapshot))
    }

    async fn recall(&self, head: &Head, keys: Vec<String>, now: i64) -> Result<Recalled> {
        read::recall(&mut self.readers.get().await?, head.id, keys, now).await
    }

    async fn deed(&self, claim: &Claim) -> Result<Option<Deed>> {
        keys::deed(&mut self.readers.get().await?, claim).await
    }

    async fn create(
        &self,
        head: Head,
        declared: &Declared,
        most: usize,
        claim: Option<&Claim>,
    ) -> Result<Creation> {
        let lock = self.turns.take(ALL_NAMES, Span::of(declared.len())).await?;
        let mut lock = keys::check(lock, claim).await?;
        let db = &mut lock.db;
        let creation = if let Some(stored) = read::head(db, &head.name).await? {
            // This may be the retry of a creation whose outcome was unknown.
            write::await_standby(db).await?;
            Creation::Exists(stored)
        } else if let Some(id) = write::insert_head(db, &head, head.point(), most).await? {
            for page in Pages::declaring(declared) {
                write::add_limits(db, id, &page.limits).await?;
            }
            write::add_layout(db, id, &declared.layout).await?;
            keys::record(db, claim).await?;
            Creation::Created(Head { id, ..head })
        } else {
            Creation::Full
        };
        lock.db.commit().await?;
        Ok(creation)
    }

    async fn commit(&self, commit: Commit<'_>) -> Result<Head> {
        self.store(&commit, None).await
    }

    async fn remove(
        &self,
        name: &str,
        agrees: Precondition<'_>,
        claim: Option<&Claim>,
    ) -> Result<Option<Head>> {
        let items = self.head(name).await?.map_or(0, |head| head.stats.items);
        let lock = self.turns.take(name, Span::of(items as usize)).await?;
        let mut lock = keys::check(lock, claim).await?;
        if let Some(head) = lock.head.as_ref().filter(|head| agrees(head)) {
            write::delete(&mut lock.db, head).await?;
            keys::record(&mut lock.db, claim).await?;
            lock.db.commit().await?;
            self.notifier.announce(name);
        } else {
            // The retry of a delete takes "no such knapsack" for success, so that must outlive a failover.
            write::await_standby(&mut lock.db).await?;
            lock.db.commit().await.map_err(Error::harmless)?;
        }
        Ok(lock.head)
    }

    async fn prune_keys(&self, now: i64) -> Result<bool> {
        keys::prune_some(&mut self.readers.get().await?, now).await
    }

    async fn close(&self) {
        self.notifier.stop();
        self.committer.close().await;
        for pool in [&self.readers, &self.turns.pool, &self.committer_pool] {
            pool.close().await;
        }
    }

    fn shared(&self) -> Option<&dyn Shared> {
        Some(self)
    }
}

#[async_trait]
impl Shared for Postgres {
    async fn time(&self) -> Result<SystemTime> {
        read::time(&mut self.readers.get().await?).await
    }

    async fn is_writable(&self) -> Result<bool> {
        read::is_writable(&mut self.readers.get().await?).await
    }

    async fn steps(&self, from: &Head, to: &Head) -> Result<Option<Vec<Transition>>> {
        read::steps(&mut self.readers.get().await?, from, to).await
    }

    async fn turn<'a>(&'a self, name: &str, span: Span) -> Result<Box<dyn Turn + 'a>> {
        let lock = self.turns.take(name, span).await?;
        Ok(Box::new(HeldTurn(self, lock)))
    }
}

struct HeldTurn<'a>(&'a Postgres, Lock<'a>);

#[async_trait]
impl Turn for HeldTurn<'_> {
    fn head(&self) -> Option<&Head> {
        self.1.head.as_ref()
    }

    async fn commit(self: Box<Self>, commit: Commit<'_>) -> Result<Head> {
        let Self(postgres, lock) = *self;
        postgres.store(&commit, Some(lock)).await
    }
}
