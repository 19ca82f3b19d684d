//! What is stored of a knapsack, and what a commit adds to it.

use std::sync::Arc;

use crate::{ItemId, Knapsack, Settings, Summary, Transition};

/// Everything about a knapsack but its items and its changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Head {
    /// Given by the store and never reused, so it tells apart two knapsacks that had one name.
    pub id: i64,
    pub name: String,
    pub revision: u64,
    /// The first revision whose change is held. It is 1 until a change is dropped.
    pub oldest: u64,
    /// Drawn at random for each commit. It tells whose commit made a revision, and tells apart
    /// two histories of one length, as after a restore from a backup.
    pub stamp: i64,
    pub settings: Settings,
    pub summary: Summary,
    pub stats: Stats,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub items: u64,
    pub updates: u64,
    pub recourse_total: u64,
    pub evictions_total: u64,
    pub max_recourse: u64,
}

impl Stats {
    pub fn amortized_recourse(&self) -> f64 {
        match self.updates {
            0 => 0.0,
            updates => self.recourse_total as f64 / updates as f64,
        }
    }
}

impl Head {
    /// An empty knapsack that no store holds yet.
    pub fn new(name: &str, settings: Settings) -> Self {
        Self {
            id: 0,
            name: name.to_owned(),
            revision: 0,
            oldest: 1,
            stamp: new_stamp(),
            settings,
            summary: Summary {
                capacity: settings.capacity,
                ..Summary::default()
            },
            stats: Stats::default(),
        }
    }

    /// Moves on by one revision, which counts as `updates` updates and leaves `items` items.
    pub fn advance(&mut self, step: &Transition, updates: usize, items: usize) {
        let recourse = step.diff.recourse() as u64;
        self.revision += 1;
        self.settings = step.settings;
        self.summary = step.diff.solution;
        self.stats.items = items as u64;
        self.stats.updates += updates as u64;
        self.stats.recourse_total += recourse;
        self.stats.evictions_total += step.diff.evictions as u64;
        self.stats.max_recourse = self.stats.max_recourse.max(recourse);
    }

    /// Makes this the head of a new commit, which holds the last `retention` changes.
    pub(super) fn seal(&mut self, retention: u64) {
        self.stamp = new_stamp();
        self.oldest = (self.oldest).max(self.revision.saturating_sub(retention) + 1);
    }
}

fn new_stamp() -> i64 {
    let bits = getrandom::u64().expect("the system gives random bytes");
    bits.cast_signed()
}

/// One revision.
pub struct Entry<'a> {
    /// The JSON that the feed will serve.
    pub change: Arc<str>,
    pub transition: &'a Transition,
}

/// The revisions that lead from `base` to `head`. They are stored all or none.
pub struct Commit<'a> {
    pub base: &'a Head,
    pub head: Head,
    pub entries: Vec<Entry<'a>>,
    /// The knapsack as of `head`.
    pub knapsack: &'a Knapsack,
}

impl Commit<'_> {
    /// The items that were put, deleted, selected or dropped, each once and in order.
    pub(super) fn touched(&self) -> Vec<&ItemId> {
        let touched = self.entries.iter().flat_map(|entry| {
            let Transition {
                operations, diff, ..
            } = entry.transition;
            let edited = operations.iter().map(|operation| operation.id());
            edited.chain(&diff.added).chain(&diff.removed)
        });
        let mut ids: Vec<&ItemId> = touched.collect();
        // The stable sort merges runs, and the ids of a diff come as runs.
        ids.sort();
        ids.dedup();
        ids
    }
}

/// How much of the change log to read at once. The first change is read whatever its size.
#[derive(Clone, Copy, Debug)]
pub struct PageSize {
    pub changes: u64,
    pub bytes: u64,
}

/// The outcome of asking for a new knapsack.
#[derive(Debug, PartialEq, Eq)]
pub enum Creation {
    Created(Head),
    Exists(Head),
    /// The store holds as many knapsacks as it may.
    Full,
}
