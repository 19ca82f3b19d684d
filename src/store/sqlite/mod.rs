//! A SQLite file, for this process alone.
//!
//! SQLite has one writer at a time, so a million rows in one transaction would hold up every other
//! knapsack for seconds. Large work is therefore cut into small transactions, one of which decides:
//!
//! - A large commit first puts its pages aside under its stamp. Storing the head with that stamp
//!   commits them all at once. They then move into their tables, before the knapsack is next loaded
//!   or written.
//! - A deletion drops the head, and lists its id among the orphans, whose rows are swept away.
//! - A creation with many limits writes them under an orphan's id, and then gives it a head.
//!
//! Whatever a crash or a full disk interrupts is finished or dropped later.

mod file;
mod read;
mod write;

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use async_trait::async_trait;
use dashmap::DashSet;
use tokio::sync::Semaphore;
use tokio_util::task::TaskTracker;

use super::backend::{Backend, Consent, Snapshot};
use super::error::{Error, Result};
use super::pages::{Page, Pages};
use super::record::{Commit, Creation, Declared, Excerpt, Head, PageSize};
use crate::{Amount, LimitName};
use file::File;

/// How many pages to put aside in one transaction. That is much less work than applying them.
const PAGES_AT_ONCE: usize = 4;

pub(super) struct Sqlite {
    file: Arc<File>,
    /// The knapsacks that may have staged pages since they were loaded.
    unsettled: DashSet<i64>,
    snapshots: Arc<Semaphore>,
    chores: TaskTracker,
}

impl Sqlite {
    pub async fn open(path: &Path) -> Result<Self> {
        let (file, chores) = (Arc::new(File::open(path).await?), TaskTracker::new());
        for orphan in file.read(read::orphans).await? {
            chores.spawn(sweep(file.clone(), orphan));
        }
        Ok(Self {
            file,
            unsettled: DashSet::new(),
            snapshots: Arc::new(Semaphore::new(Snapshot::AT_ONCE)),
            chores,
        })
    }

    /// Puts pages aside, encoding each lot while the last is written.
    async fn stage(&self, head: &Head, first: Page, mut rest: Pages<'_>) -> Result<()> {
        let (id, stamp) = (head.id, head.stamp);
        self.unsettled.insert(id);
        let put_aside = |lot: Vec<Page>| {
            let lot = Vec::from_iter(lot.iter().map(write::Staged::new));
            (self.file).write(move |db| write::put_aside(db, id, stamp, &lot))
        };
        let mut writing = put_aside(vec![first]);
        while rest.rows_left() > 0 {
            let lot = rest.by_ref().take(PAGES_AT_ONCE).collect();
            writing.await?;
            writing = put_aside(lot);
        }
        writing.await
    }

    /// Applies a knapsack's committed pages, and drops its others.
    async fn settle(&self, id: i64) -> Result<()> {
        while self
            .file
            .write(move |db| write::settle_page(db, id))
            .await?
        {}
        self.unsettled.remove(&id);
        Ok(())
    }
}

/// The commit is durable by now, so a failure here loses nothing.
async fn apply_staged(file: Arc<File>, id: i64) {
    while let Ok(true) = file.write(move |db| write::apply_staged_page(db, id)).await {}
}

async fn sweep(file: Arc<File>, orphan: i64) {
    loop {
        match file.write(move |db| write::sweep_some(db, orphan)).await {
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

    async fn config(&self, name: &str) -> Result<Option<(Head, Declared)>> {
        loop {
            let name = name.to_owned();
            let id = match self.file.read(move |db| read::config(db, &name)).await? {
                None => return Ok(None),
                Some((head, Some(limits))) => return Ok(Some((head, limits))),
                Some((head, None)) => head.id,
            };
            let apply = move |db: &_| write::apply_staged_page(db, id);
            self.file.write(apply).await?;
        }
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
        let Some(head) = self.head(name).await? else {
            return Ok(None);
        };
        let id = head.id;
        if self.file.read(move |db| read::has_staged(db, id)).await? {
            self.settle(id).await?;
        }
        // Only the caller writes to this knapsack, so its rows stay as they are.
        let slot = self.snapshots.clone().acquire_owned().await;
        let limits = self.file.read(move |db| read::limits(db, id)).await?;
        let (snapshot, pages) = Snapshot::new(head, limits);
        let file = self.file.clone();
        self.chores.spawn(async move {
            let sink = pages.clone();
            if let Err(error) = file.read(move |db| read::items(db, id, &sink)).await {
                pages.send(Err(error)).await.ok();
            }
            drop(slot);
        });
        Ok(Some(snapshot))
    }

    async fn create(
        &self,
        head: Head,
        limits: &[(LimitName, Amount)],
        most: usize,
    ) -> Result<Creation> {
        let mut pages = Pages::declaring(limits);
        let first = pages.next().unwrap_or_default();
        let is_whole = pages.rows_left() == 0;
        let begin = move |db: &_| {
            let creation = write::insert_head(db, &head, most)?;
            if let Creation::Created(head) = &creation {
                write::apply(db, head.id, &first)?;
                if !is_whole {
                    write::orphan(db, head.id)?;
                }
            }
            Ok(creation)
        };
        let head = match self.file.write(begin).await? {
            Creation::Created(head) if !is_whole => head,
            settled => return Ok(settled),
        };
        let id = head.id;
        let finish = async {
            for page in pages {
                let apply = move |db: &_| write::apply(db, id, &page);
                self.file.write(apply).await?;
            }
            let adopt = move |db: &_| write::insert_head(db, &head, most);
            self.file.write(adopt).await
        };
        let creation = finish.await;
        if !matches!(creation, Ok(Creation::Created(_))) {
            sweep(self.file.clone(), id).await;
        }
        creation
    }

    async fn commit(&self, commit: Commit<'_>) -> Result<Head> {
        let id = commit.head.id;
        if self.unsettled.contains(&id) {
            self.settle(id).await?;
        }
        let mut pages = Pages::of(&commit);
        let mut page = pages.next().unwrap_or_default();
        let is_large = pages.rows_left() > 0;
        if is_large {
            let first = std::mem::take(&mut page);
            let staged = self.stage(&commit.head, first, pages).await;
            staged.map_err(Error::harmless)?;
        }
        let update = write::Update::new(&commit, page);
        if !self.file.write(move |db| update.store(db)).await? {
            return Err(Error::Stale);
        }
        if is_large {
            self.chores.spawn(apply_staged(self.file.clone(), id));
        }
        Ok(commit.head)
    }

    async fn remove(&self, name: &str, agrees: Consent<'_>) -> Result<Option<Head>> {
        let head = self.head(name).await?;
        if let Some(&Head { id, .. }) = head.as_ref().filter(|head| agrees(head)) {
            self.file.write(move |db| write::orphan(db, id)).await?;
            self.unsettled.remove(&id);
            self.chores.spawn(sweep(self.file.clone(), id));
        }
        Ok(head)
    }

    async fn close(&self) {
        self.chores.close();
        self.chores.wait().await;
        self.file.close().await;
    }
}
