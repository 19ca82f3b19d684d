//! The named knapsacks, each with one writer.
//!
//! The store is the truth. A knapsack in memory is a [`replica`] of it, which its [`writer`] loads
//! on first use. What needs no items (totals, settings, changes) is read from the store, and so
//! never waits for a busy knapsack.

mod change;
mod command;
mod damaged;
mod error;
mod expiries;
mod feed;
mod gauges;
mod group;
mod import;
mod jobs;
mod keys;
mod knapsacks;
mod name;
mod position;
mod queues;
mod replica;
mod replies;
mod search;
mod terms;
#[cfg(test)]
mod tests;
mod timer;
mod weak_cache;
mod writer;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use tokio::runtime::Handle;
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

pub use change::{Change, Outcome};
pub use command::{Command, Insertion, TimedEdit};
pub use error::{Error, Result};
pub use feed::{Feed, Logged, Page};
pub use gauges::Loaded;
pub use import::{Import, Imported, Keep};
pub use keys::{KEY_LIFETIME, Key};
pub use knapsacks::{Description, Effect};
pub use name::Name;
pub use position::{Cursor, Position};
pub use terms::Terms;
pub use weak_cache::WeakCache;

use crate::Knapsack;
use crate::store::{Head, Point, Store};
use damaged::Damaged;
use jobs::{Reply, WriteJob};
use queues::Queues;

/// How many readers of changes may use the store at once. The rest of its connections stay free
/// for writers that are catching up.
const FEED_READERS: usize = 4;

/// How long a server that is stopping waits for work that changes nothing.
const GRACE_TIME: Duration = Duration::from_secs(1);

/// The most of each thing that the service takes on.
#[derive(Clone, Copy, Debug)]
pub struct Caps {
    pub max_knapsacks: usize,
    /// In one knapsack.
    pub max_items: usize,
    /// Requests waiting for one knapsack.
    pub max_queue: usize,
    pub max_feeds: usize,
    /// Of the answers that one knapsack keeps for idempotency keys.
    pub max_key_bytes: usize,
}

/// What all writers share.
struct Context {
    store: Store,
    caps: Caps,
    commits: Counter,
    damaged: Damaged,
    stopping: CancellationToken,
}

pub struct Service {
    context: Arc<Context>,
    queues: Queues,
    unfinished_writes: TaskTracker,
    feed_slots: Arc<Semaphore>,
    feed_reads: Semaphore,
    large_changes: WeakCache<Point, Logged>,
    is_warm: AtomicBool,
}

/// Blocks a writer's thread until the store has answered.
fn wait<T>(work: impl Future<Output = T>) -> T {
    Handle::current().block_on(work)
}

impl Service {
    /// Cancelling `stopping` ends the feeds and the dry runs.
    pub fn new(store: Store, caps: Caps, stopping: CancellationToken) -> Self {
        let context = Arc::new(Context {
            store,
            caps,
            commits: Counter::default(),
            damaged: Damaged::default(),
            stopping,
        });
        Self {
            queues: Queues::new(context.clone()),
            context,
            unfinished_writes: TaskTracker::new(),
            feed_slots: Arc::new(Semaphore::new(caps.max_feeds)),
            feed_reads: Semaphore::new(FEED_READERS),
            large_changes: WeakCache::default(),
            is_warm: AtomicBool::new(false),
        }
    }

    pub fn caps(&self) -> Caps {
        self.context.caps
    }

    /// Returns once the write is durable. Once it is queued it is made, whether or not anybody
    /// waits. A dry run is not.
    pub async fn write(&self, name: &Name, command: Command, terms: Terms) -> Result<Outcome> {
        self.write_holding(name, command, terms, ()).await
    }

    /// As [`Self::write`], and keeps `held` for as long as the command is in memory.
    pub async fn write_holding(
        &self,
        name: &Name,
        command: Command,
        terms: Terms,
        held: impl Send + Sync + 'static,
    ) -> Result<Outcome> {
        let (mut reply, answer) = Reply::new();
        reply.hold(held);
        let mut job = WriteJob {
            command,
            terms,
            reply,
        };
        let is_dry_run = job.terms.dry_run;
        if !is_dry_run {
            job.reply.delay_exit(self.unfinished_writes.token());
        }
        if job.command.optimizes() {
            search::start(&self.queues, self.context.clone(), name, job)?;
        } else {
            self.queues.push(name, |jobs| jobs.push_write(job))?;
        }
        if !is_dry_run {
            return answer.await;
        }
        tokio::select! {
            answer = answer => answer,
            () = self.grace_time_over() => Err(Error::ShuttingDown),
        }
    }

    async fn grace_time_over(&self) {
        self.context.stopping.cancelled().await;
        sleep(GRACE_TIME).await;
    }

    /// Looks at a knapsack's items, off the async threads. Its writes wait meanwhile.
    pub async fn read<T: Send + 'static>(
        &self,
        name: &Name,
        look: impl FnOnce(&Head, &Knapsack) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        let (reply, answer) = Reply::new();
        let read = move |view: Result<(&Head, &Knapsack)>| {
            if !reply.is_abandoned() {
                reply.send(view.map(|(head, knapsack)| look(head, knapsack)));
            }
        };
        self.queues
            .push(name, |jobs| jobs.reads.push(Box::new(read)))?;
        answer.await
    }

    /// The work that no request prompts. It never ends.
    pub async fn keep_up(self: Arc<Self>, idle_time: Option<Duration>) {
        tokio::join!(
            self.load_and_unload(idle_time),
            self.expire_on_time(),
            self.load_ahead_of_expiry(),
            self.prune_keys(),
        );
    }

    /// With an `idle_time`, a knapsack is in memory only from its first use until it has been idle
    /// that long. Without one, all are loaded now, and stay.
    async fn load_and_unload(&self, idle_time: Option<Duration>) {
        // What is dropped from a store in memory could not be loaded again.
        let idle_time = idle_time.filter(|_| self.context.store.is_durable());
        if idle_time.is_none() {
            self.load_all().await;
        }
        self.is_warm.store(true, Ordering::Relaxed);
        if let Some(idle_time) = idle_time {
            loop {
                sleep(idle_time / 4).await;
                self.queues.unload_idle(idle_time);
            }
        }
    }

    /// What fails here is tried again on first use, where a client sees the error.
    async fn load_all(&self) {
        for head in self.heads().await.unwrap_or_default() {
            if let Ok(name) = head.name.parse() {
                self.read(&name, |_, _| ()).await.ok();
            }
        }
    }

    pub async fn is_writable(&self) -> Result<bool> {
        Ok(self.context.store.is_writable().await?)
    }

    pub fn is_warm(&self) -> bool {
        self.is_warm.load(Ordering::Relaxed)
    }

    /// Whether this server has tried to load the knapsack as of this head, and found it damaged.
    pub fn cannot_load(&self, head: &Head) -> bool {
        self.context.damaged.contains(head)
    }

    pub fn activity(&self) -> Activity {
        Activity {
            commits: self.context.commits.get(),
            feeds: self.caps().max_feeds - self.feed_slots.available_permits(),
            loaded: self.queues.loaded(),
        }
    }

    /// Waits for the writes that are queued, but not for dry runs or reads.
    pub async fn finish_writes(&self) {
        self.unfinished_writes.close();
        self.unfinished_writes.wait().await;
    }

    pub async fn close(&self) {
        self.finish_writes().await;
        let all_parked = self.queues.until_all_parked();
        timeout(GRACE_TIME, all_parked).await.ok();
        self.context.store.close().await;
    }
}

/// What this process has been doing.
#[derive(Debug)]
pub struct Activity {
    pub commits: u64,
    pub feeds: usize,
    pub loaded: Vec<Loaded>,
}
