//! When the [`backlog`] of staged rows is settled, which happens in the background.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use tokio::sync::{Mutex, OwnedSemaphorePermit, Semaphore};

use super::backlog;
use super::file::File;
use super::query::run;
use super::room::Effect::Frees;
use crate::store::error::Error;

/// Settling starts each time that this many bytes have been appended. So a restart after a crash
/// finds little to do, however many knapsacks there are.
const SETTLE_AFTER: usize = 1 << 20;
/// One round of settling runs at a time, and one more may be waiting.
const ROUNDS: u32 = 2;

pub(super) struct Settler {
    file: Arc<File>,
    appended: AtomicUsize,
    is_short_of_room: AtomicBool,
    running: Mutex<()>,
    rounds: Arc<Semaphore>,
}

impl Settler {
    pub fn new(file: Arc<File>) -> Arc<Self> {
        Arc::new(Self {
            file,
            appended: AtomicUsize::new(0),
            is_short_of_room: AtomicBool::new(false),
            running: Mutex::new(()),
            rounds: Arc::new(Semaphore::new(ROUNDS as usize)),
        })
    }

    /// Takes note of a commit. It waits only if commits are outrunning the settling.
    pub async fn note(self: &Arc<Self>, bytes: usize) {
        let before = self.appended.fetch_add(bytes, Ordering::Relaxed);
        if before % SETTLE_AFTER + bytes >= SETTLE_AFTER {
            self.start(self.rounds.clone().acquire_owned().await.ok());
        } else if self.is_short_of_room.load(Ordering::Relaxed) {
            // The commit may have deleted what was in the way.
            self.look_for_room();
        }
    }

    /// Settles soon, however little has been appended.
    pub fn look_for_room(self: &Arc<Self>) {
        self.start(self.rounds.clone().try_acquire_owned().ok());
    }

    fn start(self: &Arc<Self>, round: Option<OwnedSemaphorePermit>) {
        let Some(round) = round else { return };
        let settler = self.clone();
        tokio::spawn(async move {
            settler.settle().await;
            drop(round);
        });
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
        let mut settled = backlog::settle(&self.file).await;
        if let Err(Error::Full(_)) = settled {
            settled = backlog::settle_thriftily(&self.file).await;
        }
        let is_short = matches!(settled, Err(Error::Full(_)));
        self.is_short_of_room.store(is_short, Ordering::Relaxed);
        if let Err(error) = settled {
            tracing::warn!(%error, "recent writes stay staged for now");
        }
    }
}
