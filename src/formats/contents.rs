//! What a file holds, and the checks that all formats share as they gather it.

use std::fmt;

use compact_str::ToCompactString;
use hashbrown::HashMap;

use super::error::{Cause, ReadError};
use super::options::{Encoding, Options};
use crate::{Amount, Item, ItemId};

/// A file that was read whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// In the file's order. Their ids differ, and any `meta` is JSON.
    pub items: Vec<Item>,
    /// The capacity, if the file states one.
    pub capacity: Option<Amount>,
    /// What the reader decided, and its user should hear of.
    pub notes: Vec<Note>,
}

/// A decision of the reader's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The text is not Unicode, and this is the likeliest code page. Amounts do not depend on it.
    GuessedEncoding(Encoding),
    /// There are no ids, so the items are numbered from 1.
    NumberedItems,
    /// This line holds totals, and is no item.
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

/// Gathers items within the limits.
pub(super) struct Collector<'a> {
    pub contents: Contents,
    lines: Vec<usize>,
    meta_bytes: usize,
    options: &'a Options,
}

impl<'a> Collector<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            contents: Contents::default(),
            lines: Vec::new(),
            meta_bytes: 0,
            options,
        }
    }

    /// The id of the next item, if the file gives none.
    pub fn next_number(&self) -> ItemId {
        let number = (self.lines.len() + 1).to_compact_string();
        number.parse().expect("digits are an id")
    }

    pub fn push(&mut self, item: Item, line: usize) -> Result<(), Cause> {
        if self.lines.len() == self.options.max_items {
            return Err(Cause::TooManyItems(self.options.max_items));
        }
        // A long header is repeated in every item's `meta`, so a small file can ask for much.
        self.meta_bytes += item.meta.as_deref().map_or(0, str::len);
        if self.meta_bytes > self.options.max_expanded_bytes {
            return Err(Cause::TooLarge {
                what: "the meta of the items",
                limit: self.options.max_expanded_bytes,
            });
        }
        self.contents.items.push(item);
        self.lines.push(line);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Contents, ReadError> {
        let mut first_lines = HashMap::with_capacity(self.lines.len());
        for (item, &line) in self.contents.items.iter().zip(&self.lines) {
            if let Some(first_line) = first_lines.insert(&item.id, line) {
                let id = item.id.clone();
                return Err(Cause::RepeatedId { id, first_line }.at(line));
            }
        }
        drop(first_lines);
        self.contents.items.shrink_to_fit();
        Ok(self.contents)
    }
}
