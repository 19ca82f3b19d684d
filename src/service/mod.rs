//! The named knapsacks, each with one writer.
//!
//! The store is the truth. A knapsack in memory is a [`replica`] of it, which its [`writer`] loads
//! on first use. What needs no items (totals, settings, changes) is read from the store, and so
//! never waits for a busy knapsack.

mod change;
mod command;
mod edits;
mod error;
mod expiries;
mod feed;
mod group;
mod import;
mod in_hand;
mod knapsacks;
mod lanes;
mod name;
mod position;
mod replica;
mod settings;
mod terms;
#[cfg(test)]
mod tests;
mod timer;
mod waiting;
mod writer;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::histogram::Histogram;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

pub use change::{Change, Outcome};
pub use command::Command;
pub use error::{Error, Result};
pub use feed::{Feed, Logged, Page};
pub use import::{Import, Imported, Keep};
pub use in_hand::InHand;
pub use knapsacks::Description;
pub use name::Name;
pub use position::{Cursor, Position};
pub use settings::Patch;
pub use terms::Terms;

use crate::Knapsack;
use crate::store::{Head, Point, Store};
use lanes::Lanes;

/// How many readers of changes may use the store at once. The rest of its connections stay free
/// for writers that are catching up.
const FEED_READERS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_knapsacks: usize,
    /// In one knapsack.
    pub max_items: usize,
    /// Requests waiting for one knapsack.
    pub max_queue: usize,
    pub max_feeds: usize,
}

/// What all writers share.
struct Context {
    store: Store,
    limits: Limits,
    commits: Counter,
}

pub struct Service {
    context: Arc<Context>,
    lanes: Lanes,
    feed_slots: Arc<Semaphore>,
    feed_reads: Semaphore,
    large_changes: InHand<Point, Logged>,
    warm: AtomicBool,
    stopping: CancellationToken,
}

impl Service {
    /// Cancelling `stopping` ends the feeds.
    pub fn new(store: Store, limits: Limits, stopping: CancellationToken) -> Self {
        let commits = Counter::default();
        let context = Arc::new(Context {
            store,
            limits,
            commits,
        });
        Self {
            lanes: Lanes::new(context.clone()),
            context,
            feed_slots: Arc::new(Semaphore::new(limits.max_feeds)),
            feed_reads: Semaphore::new(FEED_READERS),
            large_changes: InHand::default(),
            warm: AtomicBool::new(false),
            stopping,
        }
    }

    pub fn limits(&self) -> Limits {
        self.context.limits
    }

    /// Returns once the write is durable.
    pub async fn write(&self, name: &Name, command: Command, terms: Terms) -> Result<Outcome> {
        self.lanes
            .ask(name, |jobs, reply| {
                jobs.writes.push_back((command, terms, reply))
            })
            .await
    }

    /// Looks at a knapsack's items, off the async threads. Its writes wait meanwhile.
    pub async fn read<T: Send + 'static>(
        &self,
        name: &Name,
        look: impl FnOnce(&Head, &Knapsack) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        let answer = self.lanes.ask(name, |jobs, reply| {
            jobs.reads.push(Box::new(move |view| {
                if !reply.is_closed() {
                    reply
                        .send(view.map(|(head, knapsack)| look(head, knapsack)))
                        .ok();
                }
            }));
        });
        answer.await
    }

    /// The work that no request prompts. It never ends.
    pub async fn keep_up(self: Arc<Self>, idle_time: Option<Duration>) {
        tokio::join!(
            self.load_and_unload(idle_time),
            self.expire_on_time(),
            self.load_ahead_of_expiry(),
        );
    }

    /// Loads every knapsack, unless other servers share them and may be the ones to use them.
    /// Then keeps dropping those that have been idle for `idle_time`, if they can be loaded again.
    async fn load_and_unload(&self, idle_time: Option<Duration>) {
        if !self.context.store.is_shared() {
            self.load_all().await;
        }
        self.warm.store(true, Ordering::Relaxed);
        while let Some(idle_time) = idle_time.filter(|_| self.context.store.is_durable()) {
            tokio::time::sleep(idle_time / 4).await;
            self.lanes.unload_idle(idle_time);
        }
    }

    /// What fails here is tried again on first use, where a client sees the error.
    async fn load_all(&self) {
        let heads = self.heads().await.unwrap_or_default();
        for name in heads.iter().filter_map(|head| head.name.parse().ok()) {
            if let Err(error) = self.read(&name, |_, _| ()).await {
                tracing::error!(knapsack = %name, %error, "cannot load a knapsack");
            }
        }
    }

    pub fn is_warm(&self) -> bool {
        self.warm.load(Ordering::Relaxed)
    }

    pub fn activity(&self) -> Activity {
        Activity {
            commits: self.context.commits.get(),
            feeds: self.limits().max_feeds - self.feed_slots.available_permits(),
            recourse: self.lanes.recourse(),
        }
    }

    /// Waits for the writes that are queued.
    pub async fn finish_writes(&self) {
        self.lanes.finish().await;
    }

    pub async fn close(&self) {
        self.finish_writes().await;
        self.context.store.close().await;
    }
}

/// What this process has been doing.
#[derive(Debug)]
pub struct Activity {
    pub commits: u64,
    pub feeds: usize,
    /// For each knapsack in memory.
    pub recourse: Vec<(Name, Histogram)>,
}
