//! A queue for work of which only so much may run at once, shared fairly among knapsacks.
//!
//! A request first waits behind those of its own knapsack, and only then joins the common line. So
//! however many requests one knapsack has, only a few of them ever stand before another's.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::service::{Name, WeakCache};

pub struct FairQueue {
    common: Arc<Semaphore>,
    by_knapsack: WeakCache<Name, Semaphore>,
    places_each: usize,
}

/// The right to run, until it is dropped.
pub struct Place {
    _common: OwnedSemaphorePermit,
    _own: OwnedSemaphorePermit,
}

impl FairQueue {
    /// One knapsack may hold `places_each` of the `places`.
    pub fn new(places: usize, places_each: usize) -> Self {
        Self {
            common: Arc::new(Semaphore::new(places)),
            by_knapsack: WeakCache::default(),
            places_each,
        }
    }

    pub async fn enter(&self, knapsack: &Name) -> Place {
        let new_line = || Semaphore::new(self.places_each);
        let own_line = self.by_knapsack.share(knapsack.clone(), new_line);
        let own = own_line.acquire_owned().await;
        let common = self.common.clone().acquire_owned().await;
        Place {
            _common: common.expect("it is never closed"),
            _own: own.expect("it is never closed"),
        }
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn knapsacks_take_turns_however_many_requests_each_has() {
        let queue = FairQueue::new(1, 1);
        let (busy, quiet): (Name, Name) = ("busy".parse().unwrap(), "quiet".parse().unwrap());
        let running = queue.enter(&busy).await;
        let mut crowd: Vec<_> = (0..20).map(|_| Box::pin(queue.enter(&busy))).collect();
        let mut admit_one = || crowd.iter_mut().find_map(FutureExt::now_or_never);
        assert!(admit_one().is_none());
        let mut late = Box::pin(queue.enter(&quiet));
        assert!((&mut late).now_or_never().is_none());

        drop(running);
        assert!(admit_one().is_none());
        drop(late.now_or_never().expect("it is next"));
        assert!(admit_one().is_some());
    }
}
