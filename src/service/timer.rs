//! Deleting items when their time comes, with no request to prompt it.
//!
//! Each stored head has its knapsack's next time of expiry, in an index. So one look at the store
//! finds the knapsacks that have something due, loaded or not. Every server looks, and asks its
//! writer to expire them. That is a write like any other: the first to commit deletes the items,
//! and the others find nothing left to do.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use hashbrown::HashMap;
use tokio::sync::Semaphore;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use super::jobs::Read;
use super::{Command, Error, Name, Service, Terms};
use crate::store::{self, Head};

const TICK: Duration = Duration::from_millis(200);
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(1);

/// How many expiries may start at once, so that requests still get threads.
const AT_ONCE: usize = 64;

/// An expiry that takes longer is waiting for something, such as another server's turn. It then
/// makes way for the next.
const SLOT_TIME: Duration = Duration::from_millis(50);

/// How many due knapsacks one look finds. Any others come up at the next.
const MOST_DUE: usize = 10_000;

/// A knapsack of this many items takes too long to load once its time has come.
pub(super) const LARGE: u64 = 50_000;
const LOAD_AHEAD: Duration = Duration::from_secs(30);

impl Service {
    /// It waits for no knapsack, so a large, held or failing one delays no other.
    pub(super) async fn expire_on_time(self: &Arc<Self>) {
        let slots = Arc::new(Semaphore::new(AT_ONCE));
        let mut under_way: HashMap<Name, JoinHandle<()>> = HashMap::new();
        loop {
            under_way.retain(|_, task| !task.is_finished());
            for (name, _) in self.due_within(Duration::ZERO).await {
                if !under_way.contains_key(&name) {
                    let expiry = self.clone().expire(name.clone(), slots.clone());
                    under_way.insert(name, tokio::spawn(expiry));
                }
            }
            sleep(TICK).await;
        }
    }

    async fn expire(self: Arc<Self>, name: Name, slots: Arc<Semaphore>) {
        let slot = slots.acquire().await;
        if self.context.stopping.is_cancelled() {
            return;
        }
        let mut write = pin!(self.write(&name, Command::Expire, Terms::default()));
        let early_answer = timeout(SLOT_TIME, &mut write).await;
        drop(slot);
        let answer = match early_answer {
            Ok(answer) => answer,
            Err(_) => write.await,
        };
        match answer {
            Ok(_) | Err(Error::QueueFull(_) | Error::UnknownKnapsack(_)) => {}
            // Each load that fails is logged there, and the loads grow rarer.
            Err(Error::Store(store::Error::Damaged(_))) => sleep(PAUSE_AFTER_FAILURE).await,
            Err(error) => {
                tracing::warn!(knapsack = %name, %error, "cannot expire items");
                sleep(PAUSE_AFTER_FAILURE).await;
            }
        }
    }

    pub(super) async fn load_ahead_of_expiry(&self) {
        loop {
            for (name, head) in self.due_within(LOAD_AHEAD).await {
                if head.stats.items >= LARGE {
                    // Nobody waits for the answer, so that a busy knapsack delays no other's load.
                    let load: Read = Box::new(|_| ());
                    self.queues.push(&name, |jobs| jobs.reads.push(load)).ok();
                }
            }
            sleep(LOAD_AHEAD / 6).await;
        }
    }

    /// How long the knapsack's first expiry has been waiting to be made.
    pub fn overdue(&self, head: &Head) -> Duration {
        let Some(time) = head.next_expiry else {
            return Duration::ZERO;
        };
        let now = self.context.store.now();
        now.duration_since(time).unwrap_or_default()
    }

    /// There are none while the store is away. The probes and the metrics tell of that.
    async fn due_within(&self, time: Duration) -> Vec<(Name, Head)> {
        let store = &self.context.store;
        let heads = store.due(store.now() + time, MOST_DUE).await;
        let with_name = |head: Head| Some((head.name.parse().ok()?, head));
        let heads = heads.unwrap_or_default().into_iter();
        heads.filter_map(with_name).collect()
    }
}
