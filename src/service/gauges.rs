//! What a writer shows of its knapsack, so that a scrape never waits for it.

use parking_lot::Mutex;
use prometheus_client::metrics::histogram::Histogram;

use super::Name;
use crate::engine::model::CAPACITY;
use crate::store::Head;
use crate::{Knapsack, Usage};

const RECOURSE_BUCKETS: [f64; 11] = [0., 1., 2., 3., 5., 10., 30., 100., 1e3, 1e4, 1e5];

/// A knapsack may have a million names, and each would be a series of its own.
const MOST_NAMES: usize = 100;

pub(super) struct Gauges {
    /// Of the revisions that this server has made.
    pub recourse: Histogram,
    levels: Mutex<Levels>,
}

/// How full the first limits and minimums were at a revision, in order of name.
#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    pub revision: u64,
    pub usage: Vec<Usage>,
}

/// A knapsack that this server has in memory.
#[derive(Debug)]
pub struct Loaded {
    pub name: Name,
    pub recourse: Histogram,
    pub(super) levels: Levels,
    /// Whether its writer is running, and so about to show what it has stored.
    pub(super) is_busy: bool,
}

impl Loaded {
    /// How full its first limits are. It says nothing once another server has moved the stored head on.
    pub fn usage(&self, stored: Option<&Head>) -> &[Usage] {
        let is_behind = stored.is_some_and(|head| head.revision > self.levels.revision);
        if is_behind && !self.is_busy {
            return &[];
        }
        &self.levels.usage
    }
}

impl Gauges {
    pub fn new() -> Self {
        Self {
            recourse: Histogram::new(RECOURSE_BUCKETS),
            levels: Mutex::default(),
        }
    }

    pub fn show(&self, revision: u64, knapsack: &Knapsack) {
        let mut levels = self.levels.lock();
        levels.revision = revision;
        levels.usage.clear();
        let named = knapsack
            .unpriced_usage()
            .filter(|usage| usage.name != CAPACITY);
        levels.usage.extend(named.take(MOST_NAMES));
    }

    pub fn levels(&self) -> Levels {
        self.levels.lock().clone()
    }
}
