//! The knapsacks that cannot be loaded, and when to try each again.
//!
//! A load can read millions of rows before it meets the bad one. So after a failure, requests get
//! the same error at once for a while, and the while doubles with each failure. A database that is
//! merely away is not counted here, because service must resume as soon as it is back.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, SystemTime};

use dashmap::DashMap;

use super::replica::Replica;
use super::{Name, wait};
use crate::store::{self, Head, Point, Store};

const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(super) struct Damaged(DashMap<Name, Failure>);

#[derive(Clone)]
struct Failure {
    error: store::Error,
    /// Where the knapsack stood. One that has been restored or made anew is tried at once.
    point: Point,
    pause: Duration,
    /// By the store's clock.
    retry_at: SystemTime,
}

impl Damaged {
    /// It blocks, so it is for the knapsack's writer.
    pub fn load_unless_backing_off(
        &self,
        store: &Store,
        name: &Name,
    ) -> store::Result<Option<Replica>> {
        let mut pause = FIRST_PAUSE;
        if let Some(failure) = self.0.get(name).map(|failure| failure.clone())
            && wait(store.head(name))?.is_some_and(|head| head.point() == failure.point)
        {
            if store.now() < failure.retry_at {
                return Err(failure.error);
            }
            pause = LONGEST_PAUSE.min(failure.pause * 2);
        }

        let loaded = catch_unwind(AssertUnwindSafe(|| Replica::load(store, name)))
            .unwrap_or_else(|_| Err(store::Error::damaged("loading it hit a bug")));
        match &loaded {
            Ok(_) => self.forget(name),
            Err(error @ store::Error::Damaged(_)) => {
                tracing::error!(knapsack = %name, %error, ?pause, "cannot load a knapsack");
                if let Some(head) = wait(store.head(name))? {
                    let failure = Failure {
                        error: error.clone(),
                        point: head.point(),
                        pause,
                        retry_at: store.now() + pause,
                    };
                    self.0.insert(name.clone(), failure);
                }
            }
            Err(_) => {}
        }
        loaded
    }

    pub fn forget(&self, name: &Name) {
        self.0.remove(name);
    }

    /// Whether the last load of this very head failed.
    pub fn contains(&self, head: &Head) -> bool {
        let failure = self.0.get(head.name.as_str());
        failure.is_some_and(|failure| failure.point == head.point())
    }
}
