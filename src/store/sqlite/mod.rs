//! A SQLite file, for this process alone.
//!
//! SQLite has one writer at a time, so a million rows in one transaction would hold up every other
//! knapsack for seconds. Large work is therefore cut into small transactions, one of which decides:
//!
//! - A commit's rows go by way of the [`journal`], and count once its head is stored.
//! - A deletion drops the head, and lists its id among the orphans, whose rows are swept away.
//! - A creation with many limits writes them under an orphan's id, and then gives it a head.
//!
//! Whatever a crash interrupts is finished or dropped at the next start. [`room`] sees to a full disk.

mod backlog;
mod file;
mod journal;
mod keys;
mod older_pages;
mod query;
mod read;
mod room;
mod settler;
mod upgrade;
mod write;
mod writer;

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use async_trait::async_trait;
use dashmap::DashSet;
use tokio::sync::{Semaphore, oneshot};
use tokio_util::task::TaskTracker;

use super::answers::Recalled;
use super::backend::{Backend, Precondition, Snapshot};
use super::deeds::{Claim, Deed};
use super::error::{Error, Result};
use super::layouts;
use super::pages::{Page, Pages};
use super::record::{Commit, Creation, Declared, Detail, Excerpt, Head, PageSize};
use file::File;
use journal::Staged;
use room::Effect::{self, Adds, Frees};
use settler::Settler;
use write::PendingRow;

/// How many pages to append in one transaction.
const PAGES_AT_ONCE: usize = 4;

pub(super) struct Sqlite {
    file: Arc<File>,
    settler: Arc<Settler>,
    /// The knapsacks of which the journal may have pages that were never committed.
    with_orphan_pages: DashSet<i64>,
    snapshots: Arc<Semaphore>,
    sweeps: TaskTracker,
}

impl Sqlite {
    pub async fn open(path: &Path) -> Result<Self> {
        let file = Arc::new(File::open(path)?);
        let sqlite = Self {
            settler: Settler::new(file.clone()),
            file,
            with_orphan_pages: DashSet::new(),
            snapshots: Arc::new(Semaphore::new(Snapshot::AT_ONCE)),
            sweeps: TaskTracker::new(),
        };
        for id in sqlite.file.read(journal::with_orphan_pages).await? {
            sqlite.with_orphan_pages.insert(id);
            // On a full disk this fails, and the server still starts and serves reads.
            sqlite.tidy(id).await.ok();
        }
        sqlite.settler.finish().await;
        for orphan in sqlite.file.read(read::orphans).await? {
            sqlite.settler.drop_pages_of(orphan).await;
            sqlite.sweeps.spawn(sweep(sqlite.file.clone(), orphan));
        }
        Ok(sqlite)
    }

    /// Drops what a failed commit left in the journal, before the next one would make it count.
    async fn tidy(&self, id: i64) -> Result<()> {
        if self.with_orphan_pages.contains(&id) {
            let drop_some = move |db: &_| journal::drop_some_uncommitted(db, id);
            while self.file.write(Frees, drop_some).await? {}
            self.with_orphan_pages.remove(&id);
        }
        Ok(())
    }

    async fn try_commit(&self, commit: &Commit<'_>) -> Result<()> {
        let effect = if commit.only_deletes() { Frees } else { Adds };
        let (pages, bytes) = self.stage(commit, effect).await.map_err(Error::harmless)?;
        let update = write::Update::new(commit, pages);
        if !self
            .file
            .write_here(effect, move |db| update.store(db))
            .await?
        {
            return Err(Error::Stale);
        }
        self.with_orphan_pages.remove(&commit.head.id);
        self.settler.note(bytes).await;
        Ok(())
    }

    /// Appends all but the last few pages of a commit. Returns those, and the size of all.
    async fn stage(&self, commit: &Commit<'_>, effect: Effect) -> Result<(Vec<Staged>, usize)> {
        let (id, revision) = (commit.head.id, commit.head.revision as i64);
        self.tidy(id).await?;
        let (mut pages, mut bytes) = (Pages::of(commit), 0);
        let mut appending = None;
        loop {
            // Each batch is encoded while the last is written.
            let batch = Vec::from_iter(pages.by_ref().take(PAGES_AT_ONCE).map(Staged::new));
            bytes += batch.iter().map(Staged::bytes).sum::<usize>();
            if let Some(last) = appending {
                last.await?;
            }
            if pages.is_done() {
                return Ok((batch, bytes));
            }
            self.with_orphan_pages.insert(id);
            let append = move |db: &_| journal::append(db, id, revision, &batch);
            appending = Some(self.file.write(effect, append));
        }
    }
}

async fn sweep(file: Arc<File>, orphan: i64) {
    loop {
        match file
            .write(Frees, move |db| write::sweep_some(db, orphan))
            .await
        {
            Ok(true) => {}
            Ok(false) => return,
            Err(error) => {
                return tracing::warn!(%error, "a deleted knapsack's rows stay until a restart");
            }
        }
    }
}

#[async_trait]
impl Backend for Sqlite {
    async fn head(&self, name: &str) -> Result<Option<Head>> {
        let name = name.to_owned();
        self.file.read(move |db| read::head(db, &name)).await
    }

    async fn heads(&self) -> Result<Vec<Head>> {
        self.file.read(read::heads).await
    }

    async fn config(&self, name: &str, detail: Detail) -> Result<Option<(Head, Declared)>> {
        let name = name.to_owned();
        self.file
            .read(move |db| read::config(db, &name, detail))
            .await
    }

    async fn due(&self, by: SystemTime, most: usize) -> Result<Vec<Head>> {
        self.file.read(move |db| read::due(db, by, most)).await
    }

    async fn changes(&self, head: &Head, after: u64, size: PageSize) -> Result<Option<Excerpt>> {
        let head = head.clone();
        let read = move |db: &_| read::changes(db, &head, after, size);
        self.file.read(read).await
    }

    async fn snapshot(&self, name: &str) -> Result<Option<Snapshot>> {
        let slot = self.snapshots.clone().acquire_owned().await;
        let (file, name, (sender, snapshot)) =
            (self.file.clone(), name.to_owned(), oneshot::channel());
        let reading = tokio::spawn(async move {
            let _slot = slot;
            file.read(move |db| read::snapshot(db, &name, sender)).await
        });
        match snapshot.await {
            Ok(snapshot) => Ok(Some(snapshot)),
            // There is no such knapsack, or reading it failed.
            Err(_) => reading.await.map_err(Error::damaged)?.map(|()| None),
        }
    }

    async fn recall(&self, head: &Head, keys: Vec<String>, now: i64) -> Result<Recalled> {
        let id = head.id;
        self.file
            .read(move |db| read::recall(db, id, &keys, now))
            .await
    }

    async fn deed(&self, claim: &Claim) -> Result<Option<Deed>> {
        let claim = claim.clone();
        self.file.read(move |db| keys::deed(db, &claim)).await
    }

    async fn create(
        &self,
        head: Head,
        declared: &Declared,
        most: usize,
        claim: Option<&Claim>,
    ) -> Result<Creation> {
        let mut pages = Pages::declaring(declared);
        let edits = |page: Page| Vec::from_iter(page.limits.into_iter().map(PendingRow::Limit));
        let first = edits(pages.next().unwrap_or_default());
        let is_whole = pages.is_done();
        let layout = layouts::encode_unless_empty(&declared.layout);
        // The claim goes with the transaction that decides.
        let early_claim = claim.filter(|_| is_whole).cloned();
        let begin = move |db: &_| {
            let creation = write::create(db, &head, most, early_claim.as_ref())?;
            if let Some(Creation::Created(head)) = &creation {
                write::edit(db, head.id, &first)?;
                write::set_layout(db, head.id, layout.as_deref())?;
                if !is_whole {
                    write::orphan(db, head.id)?;
                }
            }
            Ok(creation)
        };
        let head = match self.file.write(Adds, begin).await?.ok_or(Error::Stale)? {
            Creation::Created(head) if !is_whole => head,
            settled => return Ok(settled),
        };
        let id = head.id;
        let finish = async {
            for page in pages {
                let page = edits(page);
                self.file
                    .write(Adds, move |db| write::edit(db, id, &page))
                    .await?;
            }
            let claim = claim.cloned();
            let adopt = move |db: &_| write::create(db, &head, most, claim.as_ref());
            self.file.write(Adds, adopt).await?.ok_or(Error::Stale)
        };
        let creation = finish.await;
        if !matches!(creation, Ok(Creation::Created(_))) {
            sweep(self.file.clone(), id).await;
        }
        creation
    }

    async fn commit(&self, commit: Commit<'_>) -> Result<Head> {
        let stored = self.try_commit(&commit).await;
        if let Err(Error::Full(_)) = stored {
            // What it has staged would keep the disk full for every other knapsack.
            self.tidy(commit.head.id).await.ok();
            self.settler.look_for_room();
        }
        stored.map(|()| commit.head)
    }

    async fn remove(
        &self,
        name: &str,
        agrees: Precondition<'_>,
        claim: Option<&Claim>,
    ) -> Result<Option<Head>> {
        let head = self.head(name).await?;
        if let Some(&Head { id, .. }) = head.as_ref().filter(|head| agrees(head)) {
            let claim = claim.cloned();
            let remove = move |db: &_| write::remove(db, id, claim.as_ref());
            if !self.file.write(Frees, remove).await? {
                return Err(Error::Stale);
            }
            self.with_orphan_pages.remove(&id);
            let (file, settler) = (self.file.clone(), self.settler.clone());
            self.sweeps.spawn(async move {
                settler.drop_pages_of(id).await;
                sweep(file, id).await;
            });
        }
        Ok(head)
    }

    async fn prune_keys(&self, now: i64) -> Result<bool> {
        self.file
            .write(Frees, move |db| keys::prune_some(db, now))
            .await
    }

    async fn close(&self) {
        self.settler.finish().await;
        self.sweeps.close();
        self.sweeps.wait().await;
        self.file.close().await;
    }
}
