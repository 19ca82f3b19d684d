//! What a commit does to items and limits, cut into pages of bounded size.

use std::vec;

use serde::{Deserialize, Serialize};

use super::record::Commit;
use super::rows::{ItemRow, LimitRow};
use crate::{Amount, ItemId, Knapsack, LimitName, LimitRecord};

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

/// Each row comes once, and in order: first the limits, then the items.
pub(super) struct Pages<'a> {
    limits: vec::IntoIter<LimitRecord>,
    ids: vec::IntoIter<&'a ItemId>,
    knapsack: Option<&'a Knapsack>,
}

impl<'a> Pages<'a> {
    pub fn of(commit: &Commit<'a>) -> Self {
        let steps = commit.entries.iter().map(|entry| entry.transition);
        // Newest first, so that the last record of a name is the one that stays.
        let limits = steps.clone().rev().flat_map(|step| &step.limits);
        let mut limits: Vec<_> = limits.cloned().collect();
        limits.sort_by(|a, b| a.name.cmp(&b.name));
        limits.dedup_by(|a, b| a.name == b.name);
        let touched = steps.flat_map(|step| {
            let edited = step.operations.iter().map(|operation| operation.id());
            edited.chain(&step.diff.added).chain(&step.diff.removed)
        });
        Self {
            limits: limits.into_iter(),
            ids: sorted_once_each(touched).into_iter(),
            knapsack: Some(commit.knapsack),
        }
    }

    pub fn declaring(limits: &[(LimitName, Amount)]) -> Self {
        let record =
            |(name, amount): &(LimitName, Amount)| LimitRecord::new(name.clone(), Some(*amount), 0);
        Self {
            limits: Vec::from_iter(limits.iter().map(record)).into_iter(),
            ids: vec::IntoIter::default(),
            knapsack: None,
        }
    }

    pub fn rows_left(&self) -> usize {
        self.limits.len() + self.ids.len()
    }

    /// Adds the next row to a page, and returns the length of its text.
    fn add_row(&mut self, page: &mut Page) -> Option<usize> {
        if let Some(record) = self.limits.next() {
            page.limits.push(LimitRow::new(&record));
            return Some(record.name.as_str().len());
        }
        let id = self.ids.next()?.as_str();
        let Some((item, reason)) = self.knapsack?.get(id) else {
            page.deleted.push(id.to_owned());
            return Some(id.len());
        };
        let row = ItemRow::new(item, reason.is_selected());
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

/// Each id's first bytes go beside its reference, which spares most comparisons a cache miss.
fn sorted_once_each<'a>(ids: impl Iterator<Item = &'a ItemId>) -> Vec<&'a ItemId> {
    let with_prefix = |id: &'a ItemId| {
        let mut prefix = [0; 16];
        let length = id.as_str().len().min(prefix.len());
        prefix[..length].copy_from_slice(&id.as_str().as_bytes()[..length]);
        (u128::from_be_bytes(prefix), id)
    };
    let mut keyed: Vec<_> = ids.map(with_prefix).collect();
    // The stable sort merges runs, and the ids of a diff come as runs.
    keyed.sort();
    keyed.dedup();
    keyed.into_iter().map(|(_, id)| id).collect()
}
