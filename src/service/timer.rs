//! Deleting items when their time comes, with no request to prompt it.
//!
//! Each stored head has its knapsack's next time of expiry, in an index. So one look at the store
//! finds the knapsacks that have something due, loaded or not. Every server looks, and asks its
//! writer to expire them. That is a write like any other: the first to commit deletes the items,
//! and the others find nothing left to do.

use std::sync::Arc;
use std::time::Duration;

use hashbrown::HashMap;
use tokio::sync::Semaphore;
use tokio::task::JoinHandle;
use tokio::time::sleep;

use super::{Command, Error, Name, Service, Terms};
use crate::store::Head;

const TICK: Duration = Duration::from_millis(200);
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(1);

/// How many knapsacks may be expiring at once, so that requests still get threads.
const AT_ONCE: usize = 64;

/// How many due knapsacks one look finds. Any others come up at the next.
const MOST_DUE: usize = 10_000;

/// A knapsack of this many items takes too long to load once its time has come.
pub(super) const LARGE: u64 = 50_000;
const LOAD_AHEAD: Duration = Duration::from_secs(30);

impl Service {
    /// It waits for no knapsack, so a large or failing one delays no other.
    pub(super) async fn expire_on_time(self: &Arc<Self>) {
        let slots = Arc::new(Semaphore::new(AT_ONCE));
        let mut under_way: HashMap<Name, JoinHandle<()>> = HashMap::new();
        loop {
            under_way.retain(|_, task| !task.is_finished());
            for (name, _) in self.due_within(Duration::ZERO).await {
                let start = |name: &Name| self.clone().expire(name.clone(), slots.clone());
                (under_way.entry(name)).or_insert_with_key(|name| tokio::spawn(start(name)));
            }
            sleep(TICK).await;
        }
    }

    async fn expire(self: Arc<Self>, name: Name, slots: Arc<Semaphore>) {
        let write = self.stopping.run_until_cancelled(async {
            let _slot = slots.acquire().await;
            self.write(&name, Command::Expire, Terms::default()).await
        });
        match write.await {
            None | Some(Ok(_) | Err(Error::QueueFull(_) | Error::UnknownKnapsack(_))) => {}
            Some(Err(error)) => {
                tracing::warn!(knapsack = %name, %error, "cannot expire items");
                sleep(PAUSE_AFTER_FAILURE).await;
            }
        }
    }

    pub(super) async fn load_ahead_of_expiry(&self) {
        loop {
            for (name, head) in self.due_within(LOAD_AHEAD).await {
                if head.stats.items >= LARGE {
                    self.read(&name, |_, _| ()).await.ok();
                }
            }
            sleep(LOAD_AHEAD / 6).await;
        }
    }

    /// None while the store is away. The probes and the metrics tell of that.
    async fn due_within(&self, time: Duration) -> impl Iterator<Item = (Name, Head)> {
        let store = &self.context.store;
        let due = store.due(store.now() + time, MOST_DUE);
        let heads = due.await.into_iter().flatten();
        heads.filter_map(|head| Some((head.name.parse().ok()?, head)))
    }
}
