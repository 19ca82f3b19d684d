//! Reading a knapsack's changes, by the page or live.
//!
//! A feed is a position in the stored log. Nothing is queued for it, so a slow reader costs a
//! writer nothing, and a lost wake-up only delays it.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::OwnedSemaphorePermit;
use tokio::time::{sleep, timeout};

use super::{Error, Name, Result, Service};
use crate::store::{self, Head, PageSize, Watch};

const POLLED_PAGE_BYTES: u64 = 8 << 20;
const LIVE_PAGE: PageSize = PageSize {
    changes: 1000,
    bytes: 256 << 10,
};

/// How often a feed looks for itself, where a wake-up may not come.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// How long a read waits behind others. While the database is away, each of those is slow.
const READ_PATIENCE: Duration = Duration::from_secs(10);

/// Consecutive changes, as JSON.
pub struct Page {
    /// The revision before the first.
    pub after: u64,
    pub changes: Vec<Arc<str>>,
    /// The knapsack's latest revision.
    pub revision: u64,
}

pub struct Feed {
    service: Arc<Service>,
    name: Name,
    /// Of the knapsack that had the name when the feed opened.
    id: i64,
    after: u64,
    watch: Watch,
    _slot: OwnedSemaphorePermit,
}

impl Service {
    /// The changes after a revision, or from the oldest held.
    pub async fn changes(&self, name: &Name, after: Option<u64>, limit: u64) -> Result<Page> {
        let size = PageSize {
            changes: limit,
            bytes: POLLED_PAGE_BYTES,
        };
        self.page(name, size, |head| Ok(after.unwrap_or(head.oldest - 1)))
            .await
    }

    /// A live feed of the changes after a revision, or from now on.
    pub async fn follow(self: Arc<Self>, name: Name, after: Option<u64>) -> Result<Feed> {
        let slot = self.feed_slots.clone().try_acquire_owned();
        let slot = slot.map_err(|_| Error::TooManyFeeds(self.context.limits.max_feeds))?;
        let watch = self.context.store.watch(&name);
        let head = self.head(&name).await?;
        let after = after.unwrap_or(head.revision);
        check_held(&head, after)?;
        Ok(Feed {
            service: self,
            name,
            id: head.id,
            after,
            watch,
            _slot: slot,
        })
    }

    async fn page(
        &self,
        name: &Name,
        size: PageSize,
        position: impl Fn(&Head) -> Result<u64>,
    ) -> Result<Page> {
        let crowded = |_| store::Error::Unavailable("too many reads are waiting for it".to_owned());
        let turn = timeout(READ_PATIENCE, self.feed_reads.acquire()).await;
        let _turn = turn.map_err(crowded)?;
        let mut head = self.head(name).await?;
        loop {
            let after = position(&head)?;
            check_held(&head, after)?;
            let excerpt = self.context.store.changes(&head, after, size).await?;
            let changes = excerpt.into_iter().flat_map(|excerpt| excerpt.changes);
            let changes: Vec<_> = changes.map(|(_, change)| change).collect();
            if after == head.revision || !changes.is_empty() {
                let revision = head.revision;
                return Ok(Page {
                    after,
                    changes,
                    revision,
                });
            }
            // They were dropped since the head was read. A newer head says so.
            let newer = self.head(name).await?;
            if newer == head {
                return Err(store::Error::damaged("its log has a gap").into());
            }
            head = newer;
        }
    }
}

/// A revision from the future belongs to another history, and is as lost as one from long ago.
fn check_held(head: &Head, after: u64) -> Result<()> {
    match (head.oldest - 1..=head.revision).contains(&after) {
        true => Ok(()),
        false => Err(Error::HistoryGone {
            after,
            oldest: head.oldest,
            revision: head.revision,
        }),
    }
}

impl Feed {
    /// The revision of the last change returned, or the one that the feed started from.
    pub fn position(&self) -> u64 {
        self.after
    }

    /// Waits for more changes, through any failure of the store. `None` if the server is stopping.
    pub async fn next(&mut self) -> Option<Result<Page>> {
        let service = self.service.clone();
        service
            .stopping
            .run_until_cancelled(self.wait_for_page())
            .await
    }

    async fn wait_for_page(&mut self) -> Result<Page> {
        loop {
            let position = |head: &Head| match head.id == self.id {
                true => Ok(self.after),
                false => Err(Error::KnapsackReplaced(self.name.clone())),
            };
            let must_poll = match self.service.page(&self.name, LIVE_PAGE, position).await {
                Ok(page) if page.changes.is_empty() => self.service.context.store.is_shared(),
                Ok(page) => {
                    self.after += page.changes.len() as u64;
                    return Ok(page);
                }
                Err(Error::Store(_)) => true,
                Err(error) => return Err(error),
            };
            tokio::select! {
                () = self.watch.changed() => {}
                () = sleep(POLL_INTERVAL), if must_poll => {}
            }
        }
    }
}
