//! What a file holds.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

use super::options::choices::Encoding;
use crate::{Amount, Item, ItemId, Layout, LimitName, Measure};

/// A file that was read whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// In the file's order. Their ids differ, and any `meta` is JSON.
    pub items: Vec<Item>,
    /// The capacity, if the file states one.
    pub capacity: Option<Amount>,
    /// Whether to fill leftover room, if the file says.
    pub fill: Option<bool>,
    /// The limits that the file and the options' rules declare, in name order.
    pub limits: Vec<(LimitName, Amount)>,
    /// The minimums that they declare, in name order.
    pub minimums: Vec<(LimitName, Amount)>,
    /// How the items use those, where that follows from their cells.
    pub(crate) measures: BTreeMap<LimitName, Measure>,
    /// The values below 0, as amounts lost. Their items have the value 0.
    pub(crate) losses: BTreeMap<ItemId, Amount>,
    /// Every header, or JSON key, in order.
    pub(crate) header: Vec<String>,
    /// The sheet that was read, in a workbook.
    pub sheet: Option<String>,
    /// The columns that were read.
    pub columns: ColumnNames,
    /// How many rows were left out: totals, headings, footnotes and, on request, bad rows.
    pub skipped: usize,
    /// What the reader decided, and its user should hear of. [`Self::messages`] has more.
    pub notes: Vec<Note>,
    /// Like notes, but they quote the file.
    pub(super) remarks: Vec<String>,
    /// Whether the file is a table, or has one.
    pub(crate) is_table: bool,
    /// Whether it took more than the usual names to tell where the items are.
    pub(crate) is_guessed: bool,
    /// The line of each item.
    pub(super) lines: Vec<usize>,
    /// The ids of skipped rows, which the file has though `items` does not.
    pub(crate) unread: Vec<ItemId>,
    /// The lines of the bad rows that were skipped, and what is wrong with the first few.
    pub(crate) bad_rows: BTreeMap<usize, Option<String>>,
    pub(crate) stated: Stated,
}

impl Contents {
    /// All that the user should hear of, in sentences. Options are in backticks.
    pub fn messages(&self) -> impl Iterator<Item = String> {
        let notes = self.notes.iter().map(Note::to_string);
        notes.chain(self.remarks.iter().cloned())
    }

    /// The measures, as a knapsack would hold them.
    pub(crate) fn layout(&self) -> Layout {
        Layout {
            measures: self.measures.clone(),
            ..Layout::default()
        }
    }
}

/// The header, or JSON key, of each role.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ColumnNames {
    /// Without one, the items are numbered.
    pub id: Option<String>,
    /// A benchmark file has no headers.
    pub weight: Option<String>,
    /// Likewise.
    pub value: Option<String>,
    /// Without one, the file does not say what is pinned.
    pub pinned: Option<String>,
    /// What people call the items, where their ids are codes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(nullable = false))]
    pub name: Option<String>,
    /// What each item needs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(nullable = false))]
    pub requires: Option<String>,
    /// That in which a yes rules an item out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(nullable = false))]
    pub excluded: Option<String>,
    /// That in which a no does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(nullable = false))]
    pub eligible: Option<String>,
}

/// The fields that a file has a column for, beside the id, weight and value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stated {
    pub pinned: bool,
    pub eviction_cost: bool,
    pub expires_at: bool,
    pub requires: bool,
    pub excluded: bool,
    pub all_uses: bool,
    /// Else the uses of these limits and patterns.
    pub uses: BTreeSet<LimitName>,
    /// The columns that measures read, as those name them.
    pub cells: BTreeSet<String>,
}

impl Stated {
    #[cfg(feature = "cli")]
    pub fn has_use_of(&self, name: &LimitName) -> bool {
        self.all_uses || self.uses.iter().any(|limit| limit.covers(name))
    }
}

/// A decision of the reader's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The text is not Unicode, and this is the likeliest code page. Amounts do not depend on it.
    GuessedEncoding(Encoding),
    /// There are no ids, so the items are numbered from 1.
    NumberedItems,
    /// This line holds totals or averages, and is no item.
    SkippedTotals(usize),
    /// This line is an item, though it is also the sum of the two above it.
    KeptSum(usize),
    /// This line is the first with fewer cells than the header.
    ShortRow(usize),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GuessedEncoding(encoding) => write!(
                f,
                "the text is not Unicode and was read as {encoding}; if names look wrong, set `encoding`"
            ),
            Self::NumberedItems => f.write_str(
                "found no ids, so the items are numbered from 1; `id_column` names a column of ids",
            ),
            Self::SkippedTotals(line) => write!(f, "line {line} holds totals, and was left out"),
            Self::KeptSum(line) => write!(
                f,
                "line {line} is the sum of the rows above and was read as an item; if it is none, \
                 set `totals` to last"
            ),
            Self::ShortRow(line) => write!(
                f,
                "line {line} has fewer cells than the header; the last ones were taken as empty"
            ),
        }
    }
}
