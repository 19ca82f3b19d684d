//! What a commit does to items and limits, cut into pages of bounded size.

use std::vec;

use serde::{Deserialize, Serialize};

use super::record::{Commit, Declared};
use super::rows::{ItemRow, LimitRow};
use crate::{Item, ItemId, Knapsack, LimitRecord, Operation, Transition};

/// A page is closed once it has about this many bytes.
const PAGE_BYTES: usize = 256 << 10;
/// What a row counts for, besides its text.
const ROW_BYTES: usize = 32;

/// SQLite stores pages, so their fields and those of their rows are part of the format.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Page {
    pub limits: Vec<LimitRow>,
    pub items: Vec<ItemRow>,
    /// Ids of items.
    pub deleted: Vec<String>,
}

/// What one step did to one item.
struct Touch<'a> {
    /// The id's first bytes, which spare most comparisons a cache miss.
    prefix: [u64; 2],
    id: &'a ItemId,
    event: Event<'a>,
}

#[derive(Clone, Copy)]
enum Event<'a> {
    Put(&'a Item),
    Selected,
    /// It was deleted, or left the selection.
    Dropped,
}

impl<'a> Touch<'a> {
    fn new(id: &'a ItemId, event: Event<'a>) -> Self {
        let prefix = id.first_bytes();
        let prefix = [(prefix >> 64) as u64, prefix as u64];
        Self { prefix, id, event }
    }

    fn all_of(step: &'a Transition) -> impl Iterator<Item = Self> {
        let edits = step.operations.iter().map(|operation| match operation {
            Operation::Put(item) => Self::new(&item.id, Event::Put(item)),
            Operation::Delete(id) => Self::new(id, Event::Dropped),
        });
        let added = step
            .diff
            .added
            .iter()
            .map(|id| Self::new(id, Event::Selected));
        let removed = step
            .diff
            .removed
            .iter()
            .map(|id| Self::new(id, Event::Dropped));
        edits.chain(added).chain(removed)
    }

    fn key(&self) -> ([u64; 2], &'a ItemId) {
        (self.prefix, self.id)
    }
}

/// Each row comes once, and in order: first the limits, then the items.
pub(super) struct Pages<'a> {
    limits: vec::IntoIter<LimitRecord>,
    /// By id, and then as they happened.
    touches: vec::IntoIter<Touch<'a>>,
    knapsack: Option<&'a Knapsack>,
    was_empty: bool,
}

impl<'a> Pages<'a> {
    pub fn of(commit: &Commit<'a>) -> Self {
        let steps = commit.entries.iter().map(|entry| entry.transition);
        // Newest first, so that the last record of a name is the one that stays.
        let limits = steps.clone().rev().flat_map(|step| &step.limits);
        let mut limits: Vec<_> = limits.cloned().collect();
        limits.sort_by(|a, b| a.name.cmp(&b.name));
        limits.dedup_by(|a, b| a.name == b.name);
        let mut touches = Vec::from_iter(steps.flat_map(Touch::all_of));
        touches.sort_by_key(Touch::key);
        Self {
            limits: limits.into_iter(),
            touches: touches.into_iter(),
            knapsack: Some(commit.knapsack),
            was_empty: commit.base.stats.items == 0,
        }
    }

    pub fn declaring(declared: &Declared) -> Self {
        Self {
            limits: declared.records().into_iter(),
            touches: vec::IntoIter::default(),
            knapsack: None,
            was_empty: true,
        }
    }

    pub fn is_done(&self) -> bool {
        self.limits.len() + self.touches.len() == 0
    }

    /// The next id, with its item and whether that is selected, if it is live.
    fn next_item(&mut self) -> Option<(&'a ItemId, Option<(&'a Item, bool)>)> {
        let first = self.touches.next()?;
        let (mut latest, mut count) = (first.event, 1);
        while self
            .touches
            .as_slice()
            .first()
            .is_some_and(|next| next.key() == first.key())
        {
            (latest, count) = (self.touches.next()?.event, count + 1);
        }
        // A million look-ups are a good part of an import, and most of its steps say it all.
        let live = match (first.event, latest, count) {
            (Event::Put(item), Event::Selected, 2) => Some((item, true)),
            (Event::Put(item), _, 1) if self.was_empty => Some((item, false)),
            _ => (self.knapsack?.get(first.id.as_str())).map(|(it, why)| (it, why.is_selected())),
        };
        Some((first.id, live))
    }

    /// Adds the next row to a page, and returns the length of its text.
    fn add_row(&mut self, page: &mut Page) -> Option<usize> {
        if let Some(record) = self.limits.next() {
            page.limits.push(LimitRow::new(&record));
            return Some(record.name.as_str().len());
        }
        let (id, live) = self.next_item()?;
        let Some((item, selected)) = live else {
            page.deleted.push(id.as_str().to_owned());
            return Some(id.as_str().len());
        };
        let row = ItemRow::new(item, selected);
        let bytes = row.text_bytes();
        page.items.push(row);
        Some(bytes)
    }
}

impl Iterator for Pages<'_> {
    type Item = Page;

    fn next(&mut self) -> Option<Page> {
        let (mut page, mut bytes) = (Page::default(), 0);
        while bytes < PAGE_BYTES
            && let Some(text) = self.add_row(&mut page)
        {
            bytes += ROW_BYTES + text;
        }
        (bytes > 0).then_some(page)
    }
}
