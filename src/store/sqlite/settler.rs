//! Moving staged rows into their tables, in the background.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rusqlite::Connection;
use tokio::sync::{Mutex, Semaphore};

use super::file::{File, run};
use super::journal::Overlay;
use super::write::{self, PendingRow};
use super::writer::Effect::{Adds, Frees};
use crate::store::error::Result;

/// Settling starts each time that this many bytes have been appended. So a restart after a crash
/// finds little to do, however many knapsacks there are.
const SETTLE_AFTER: usize = 1 << 20;
/// About how many bytes are merged at once.
const LOT_BYTES: usize = 4 << 20;
/// How many rows are moved in one transaction, which other commits wait for.
const ROWS_AT_ONCE: usize = 2500;
/// One round of settling runs at a time, and one more may be waiting.
const ROUNDS: u32 = 2;

/// The oldest pages that count, or whose knapsack is gone.
#[derive(Default)]
struct PageBatch {
    pages: Vec<i64>,
    /// In order of knapsack and key, so many to a transaction.
    portions: Vec<Vec<(i64, PendingRow)>>,
    is_full: bool,
}

impl PageBatch {
    fn read(db: &Connection) -> Result<Self> {
        let mut query = db.prepare_cached(
            "SELECT content, format, page, id FROM staged_pages AS staged
             LEFT JOIN knapsacks ON id = knapsack
             WHERE id IS NULL OR staged.revision <= knapsacks.revision ORDER BY page",
        )?;
        let mut rows = query.query([])?;
        let (mut batch, mut overlays, mut bytes) = (Self::default(), BTreeMap::new(), 0);
        while !batch.is_full
            && let Some(row) = rows.next()?
        {
            if let Some(knapsack) = row.get(3)? {
                bytes += overlays
                    .entry(knapsack)
                    .or_insert_with(Overlay::default)
                    .add(row)?;
            }
            batch.pages.push(row.get(2)?);
            batch.is_full = bytes >= LOT_BYTES;
        }
        let edits = overlays.into_iter().flat_map(|(knapsack, overlay)| {
            let limits = overlay.limits.into_values().map(PendingRow::Limit);
            let items = overlay
                .items
                .into_iter()
                .map(|(id, row)| PendingRow::Item(id, row));
            limits.chain(items).map(move |edit| (knapsack, edit))
        });
        let mut edits = edits.peekable();
        while edits.peek().is_some() {
            batch
                .portions
                .push(edits.by_ref().take(ROWS_AT_ONCE).collect());
        }
        Ok(batch)
    }
}

fn apply(db: &Connection, portion: &[(i64, PendingRow)]) -> Result<()> {
    for edits in portion.chunk_by(|a, b| a.0 == b.0) {
        let knapsack = edits[0].0;
        let mut is_live = db.prepare_cached("SELECT 1 FROM knapsacks WHERE id = ?")?;
        if is_live.exists([knapsack])? {
            write::edit(db, knapsack, edits.iter().map(|(_, edit)| edit))?;
        }
    }
    Ok(())
}

pub(super) struct Settler {
    file: Arc<File>,
    appended: AtomicUsize,
    running: Mutex<()>,
    rounds: Arc<Semaphore>,
}

impl Settler {
    pub fn new(file: Arc<File>) -> Arc<Self> {
        Arc::new(Self {
            file,
            appended: AtomicUsize::new(0),
            running: Mutex::new(()),
            rounds: Arc::new(Semaphore::new(ROUNDS as usize)),
        })
    }

    /// Takes note of a commit. It waits only if commits are outrunning the settling.
    pub async fn note(self: &Arc<Self>, bytes: usize) {
        let before = self.appended.fetch_add(bytes, Ordering::Relaxed);
        if before % SETTLE_AFTER + bytes >= SETTLE_AFTER {
            let (settler, round) = (self.clone(), self.rounds.clone().acquire_owned().await);
            tokio::spawn(async move {
                settler.settle().await;
                drop(round);
            });
        }
    }

    /// Settles everything, once the rounds under way have ended.
    pub async fn finish(&self) {
        let _all = self.rounds.acquire_many(ROUNDS).await;
        self.settle().await;
    }

    /// Drops a deleted knapsack's pages, which settling may be too short of room to reach.
    pub async fn drop_pages_of(&self, orphan: i64) {
        // A round deletes pages by their numbers, and a number that is freed can be given out again.
        let _alone = self.running.lock().await;
        let sql = "DELETE FROM staged_pages
                   WHERE page IN (SELECT page FROM staged_pages WHERE knapsack = ? LIMIT 16)";
        let drop_some = move |db: &_| run(db, sql, [orphan]);
        while self
            .file
            .write(Frees, drop_some)
            .await
            .is_ok_and(|dropped| dropped > 0)
        {}
    }

    /// Pages are deleted only after their rows have moved, so a failure loses nothing.
    async fn settle(&self) {
        let _alone = self.running.lock().await;
        if let Err(error) = self.try_settle().await {
            tracing::warn!(%error, "recent writes stay staged for now");
        }
    }

    async fn try_settle(&self) -> Result<()> {
        loop {
            let batch = self.file.read(PageBatch::read).await?;
            for portion in batch.portions {
                self.file.write(Adds, move |db| apply(db, &portion)).await?;
            }
            // All at once, since an older page must never be laid over the rows of a newer one.
            let delete = move |db: &_| {
                let sql = "DELETE FROM staged_pages WHERE page = ?";
                batch
                    .pages
                    .iter()
                    .try_for_each(|page| run(db, sql, [page]).map(drop))
            };
            self.file.write(Frees, delete).await?;
            if !batch.is_full {
                return Ok(());
            }
        }
    }
}
