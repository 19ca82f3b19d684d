//! Reading a knapsack's changes, by the page or live.
//!
//! A feed is a point in the stored log. Nothing is queued for it, so a slow reader costs a writer
//! nothing, and a lost wake-up only delays it. Each read checks that the log still passes through
//! that point, so a feed cannot cross into another history.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::OwnedSemaphorePermit;
use tokio::time::{sleep, timeout};

use super::{Cursor, Error, Name, Position, Result, Service, change};
use crate::store::{self, Head, PageSize, Point, Watch};

const POLLED_PAGE_BYTES: u64 = 8 << 20;
const LIVE_PAGE: PageSize = PageSize {
    changes: 1000,
    bytes: 256 << 10,
};

/// How often a feed looks for itself, where a wake-up may not come.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// How long a read waits behind others. While the database is away, each of those is slow.
const READ_PATIENCE: Duration = Duration::from_secs(10);

/// A change of the log.
pub struct Logged {
    pub cursor: Cursor,
    pub json: Arc<str>,
}

impl Logged {
    /// Its readers all hold the same copy of a large change. They should not make their own.
    pub fn is_large(&self) -> bool {
        self.json.len() >= 16 << 10
    }
}

impl AsRef<[u8]> for Logged {
    fn as_ref(&self) -> &[u8] {
        self.json.as_bytes()
    }
}

/// Consecutive changes.
pub struct Page {
    pub changes: Vec<Arc<Logged>>,
    /// Where the next page starts.
    pub end: Cursor,
    /// The knapsack's latest revision.
    pub revision: u64,
}

pub struct Feed {
    service: Arc<Service>,
    name: Name,
    after: Cursor,
    watch: Watch,
    _slot: OwnedSemaphorePermit,
}

impl Service {
    /// The changes after a position, or from the oldest held.
    pub async fn changes(&self, name: &Name, after: Option<Position>, limit: u64) -> Result<Page> {
        let size = PageSize {
            changes: limit,
            bytes: POLLED_PAGE_BYTES,
        };
        self.page(name, after, |head| head.oldest - 1, size).await
    }

    /// A live feed of the changes after a position, or from now on.
    pub async fn follow(self: Arc<Self>, name: Name, after: Option<Position>) -> Result<Feed> {
        let slot = self.feed_slots.clone().try_acquire_owned();
        let slot = slot.map_err(|_| Error::TooManyFeeds(self.context.caps.max_feeds))?;
        let watch = self.context.store.watch(&name);
        let start = self.page(&name, after, |head| head.revision, PageSize::POINT_ONLY);
        Ok(Feed {
            after: start.await?.end,
            service: self,
            name,
            watch,
            _slot: slot,
        })
    }

    /// Refuses a cursor of another history. One that is older than the log cannot be told, and passes.
    pub async fn check_history(&self, name: &Name, cursor: Cursor) -> Result<()> {
        match self.changes(name, Some(Position::Cursor(cursor)), 0).await {
            Err(Error::HistoryGone { after, oldest, .. }) if after < oldest => Ok(()),
            verdict => verdict.map(drop),
        }
    }

    async fn page(
        &self,
        name: &Name,
        after: Option<Position>,
        by_default: fn(&Head) -> u64,
        size: PageSize,
    ) -> Result<Page> {
        let crowded = |_| store::Error::Unavailable("too many reads are waiting for it".to_owned());
        let permit = timeout(READ_PATIENCE, self.feed_reads.acquire()).await;
        let _permit = permit.map_err(crowded)?;
        let mut head = self.head(name).await?;
        loop {
            let position = after.unwrap_or(Position::Revision(by_default(&head)));
            let (after, oldest, revision) = (position.revision(), head.oldest, head.revision);
            // A revision from the future is of another history, and as lost as one from long ago.
            if !(oldest - 1..=revision).contains(&after) {
                return Err(Error::HistoryGone {
                    after,
                    oldest,
                    revision,
                });
            }
            match self.context.store.changes(&head, after, size).await? {
                Some(excerpt) if position.names(excerpt.start) => {
                    let end = Cursor(excerpt.end());
                    let changes = excerpt.changes.into_iter();
                    return Ok(Page {
                        changes: changes.map(|change| self.logged(change)).collect(),
                        end,
                        revision,
                    });
                }
                Some(_) => return Err(Error::OtherHistory { oldest, revision }),
                None => {}
            }
            // It was dropped since the head was read. A newer head says so.
            let newer = self.head(name).await?;
            if newer == head {
                return Err(store::Error::damaged("its log has a gap").into());
            }
            head = newer;
        }
    }

    fn logged(&self, (point, json): (Point, Arc<str>)) -> Arc<Logged> {
        let change = Logged {
            cursor: Cursor(point),
            json: change::with_cursor(json, point),
        };
        if change.is_large() {
            self.large_changes.share(point, || change)
        } else {
            Arc::new(change)
        }
    }
}

impl Feed {
    /// The point of the last change returned, or where the feed started.
    pub fn cursor(&self) -> Cursor {
        self.after
    }

    /// Waits for more changes, through any passing failure of the store. `None` if the server is
    /// stopping.
    pub async fn next(&mut self) -> Option<Result<Page>> {
        let service = self.service.clone();
        let stopping = &service.context.stopping;
        stopping.run_until_cancelled(self.wait_for_page()).await
    }

    async fn wait_for_page(&mut self) -> Result<Page> {
        let (service, after) = (&self.service, Some(Position::Cursor(self.after)));
        loop {
            let page = service.page(&self.name, after, |head| head.revision, LIVE_PAGE);
            let must_poll = match page.await {
                Ok(page) if page.changes.is_empty() => service.context.store.is_shared(),
                Ok(page) => {
                    self.after = page.end;
                    return Ok(page);
                }
                Err(Error::Store(error)) if !matches!(error, store::Error::Refused(_)) => true,
                Err(error) => return Err(error),
            };
            tokio::select! {
                () = self.watch.changed() => {}
                () = sleep(POLL_INTERVAL), if must_poll => {}
            }
        }
    }
}
