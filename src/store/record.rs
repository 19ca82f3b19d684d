//! What is stored of a knapsack, and what a commit adds to it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::SystemTime;

use super::answers::KeptAnswer;
use crate::{
    Amount, Knapsack, Layout, LimitName, LimitRecord, Operation, Settings, Summary, Transition,
};

/// Everything about a knapsack but its items, its rules and its changes.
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
    /// The first of the minimums that are not met.
    pub unmet: Vec<LimitName>,
    pub stats: Stats,
    /// When the first of its items expires.
    pub next_expiry: Option<SystemTime>,
}

/// A revision of one history: no other knapsack, fork or restored backup has both numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub revision: u64,
    /// Of the commit that made the revision, or at revision 0 of the knapsack's creation.
    pub stamp: i64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub items: u64,
    pub updates: u64,
    pub recourse_total: u64,
    pub evictions_total: u64,
    pub max_recourse: u64,
    /// The revisions at which the work limit ran out.
    pub uncertified: u64,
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
            unmet: Vec::new(),
            stats: Stats::default(),
            next_expiry: None,
        }
    }

    pub fn point(&self) -> Point {
        Point {
            revision: self.revision,
            stamp: self.stamp,
        }
    }

    /// Moves on by one revision, which counts as `updates` updates and leaves `items` items.
    pub fn advance(&mut self, step: &Transition, updates: usize, items: usize) {
        let recourse = step.diff.recourse() as u64;
        self.revision += 1;
        self.settings = step.settings;
        self.summary = step.diff.solution;
        self.unmet.clone_from(&step.diff.unmet);
        self.stats.items = items as u64;
        self.stats.updates += updates as u64;
        self.stats.recourse_total += recourse;
        self.stats.evictions_total += step.diff.evictions as u64;
        self.stats.max_recourse = self.stats.max_recourse.max(recourse);
    }

    /// Lets go of all but the last `retention` changes.
    pub(super) fn retain(&mut self, retention: u64) {
        self.oldest = self.oldest.max(self.revision.saturating_sub(retention) + 1);
    }
}

pub fn new_stamp() -> i64 {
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
    /// It has a stamp that no commit has used, unless there are no entries.
    pub head: Head,
    pub entries: Vec<Entry<'a>>,
    /// The knapsack as of `head`.
    pub knapsack: &'a Knapsack,
    pub answers: &'a [KeptAnswer],
    /// In milliseconds. Some of the answers that have expired by then make way for the new ones.
    pub now: i64,
}

impl<'a> Commit<'a> {
    /// Whether all that it does is to delete items.
    pub(super) fn only_deletes(&self) -> bool {
        let is_a_delete = |entry: &Entry<'_>| {
            let operations = &entry.transition.operations;
            !operations.is_empty()
                && operations
                    .iter()
                    .all(|it| matches!(it, Operation::Delete(_)))
        };
        !self.entries.is_empty() && self.entries.iter().all(is_a_delete)
    }

    /// The layout that it leaves, if it changes that.
    pub(super) fn layout(&self) -> Option<&'a Layout> {
        let mut newest_first = self.entries.iter().rev();
        newest_first.find_map(|entry| entry.transition.layout.as_deref())
    }

    /// Each entry, with the point that it leads to.
    pub(super) fn log(&self) -> impl Iterator<Item = (Point, &Entry<'_>)> {
        let stamp = self.head.stamp;
        let points = (self.base.revision + 1..).map(move |revision| Point { revision, stamp });
        points.zip(&self.entries)
    }
}

/// A knapsack's limits and minimums, patterns included, each in order of name, and its layout.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Declared {
    pub limits: Vec<(LimitName, Amount)>,
    pub minimums: Vec<(LimitName, Amount)>,
    pub layout: Layout,
}

/// How much of what is [`Declared`] to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Whole,
    /// There can be a million limits and minimums.
    LayoutOnly,
}

impl Declared {
    pub fn of(knapsack: &Knapsack) -> Self {
        let owned = |(name, amount): (&LimitName, Amount)| (name.clone(), amount);
        Self {
            limits: knapsack.limits().map(owned).collect(),
            minimums: knapsack.minimums().map(owned).collect(),
            layout: knapsack.layout().clone(),
        }
    }

    pub fn len(&self) -> usize {
        self.limits.len() + self.minimums.len()
    }

    /// From records in order of name.
    pub(super) fn from_records(
        records: impl IntoIterator<Item = LimitRecord>,
        layout: Layout,
    ) -> Self {
        let mut declared = Self {
            layout,
            ..Self::default()
        };
        for record in records {
            declared
                .minimums
                .extend(record.minimum.map(|amount| (record.name.clone(), amount)));
            declared
                .limits
                .extend(record.amount.map(|amount| (record.name, amount)));
        }
        declared
    }

    /// A record without a price for each name, in their order.
    pub fn records(&self) -> Vec<LimitRecord> {
        let blank = |name: &&LimitName| LimitRecord::new((*name).clone(), None, 0);
        let mut records = BTreeMap::new();
        for (name, amount) in &self.limits {
            records.entry(name).or_insert_with_key(blank).amount = Some(*amount);
        }
        for (name, amount) in &self.minimums {
            records.entry(name).or_insert_with_key(blank).minimum = Some(*amount);
        }
        records.into_values().collect()
    }
}

/// Consecutive changes, read at one moment together with the point that they start from.
#[derive(Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub start: Point,
    /// The JSON of each, with the point that it leads to.
    pub changes: Vec<(Point, Arc<str>)>,
}

impl Excerpt {
    pub fn end(&self) -> Point {
        self.changes.last().map_or(self.start, |(point, _)| *point)
    }

    /// From rows of the log in order, if they begin with that of the revision `after`.
    pub(super) fn of(after: u64, rows: Vec<(Point, Arc<str>)>) -> Option<Self> {
        let mut unbroken = (rows.into_iter().zip(after..))
            .map_while(|(row, expected)| (row.0.revision == expected).then_some(row));
        let (start, _) = unbroken.next()?;
        let changes = unbroken.collect();
        Some(Self { start, changes })
    }
}

/// How much of the change log to read at once. The first change is read whatever its size.
#[derive(Clone, Copy, Debug)]
pub struct PageSize {
    pub changes: u64,
    pub bytes: u64,
}

impl PageSize {
    /// For the point at a revision, with none of the changes after it.
    pub const POINT_ONLY: Self = Self {
        changes: 0,
        bytes: 0,
    };

    /// The last revision that a page may hold.
    pub(super) fn last(self, head: &Head, after: u64) -> u64 {
        head.revision.min(after.saturating_add(self.changes))
    }
}

/// The outcome of asking for a new knapsack.
#[derive(Debug, PartialEq, Eq)]
pub enum Creation {
    Created(Head),
    Exists(Head),
    /// The store holds as many knapsacks as it may.
    Full,
}
