//! Rows that cannot be read. They are gathered, so that all are reported at once.

use std::collections::BTreeMap;

use super::cause::Cause;
use crate::ItemId;
use crate::formats::quoting::{excerpt, quoted};

/// The most bad rows, and the most remarks, that are spelt out.
pub(in crate::formats) const MAX_LISTED: usize = 100;

/// What is wrong with a row, and under which header if it is one cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub cause: Cause,
    pub header: Option<Box<str>>,
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self {
            cause,
            header: None,
        }
    }
}

impl Cause {
    pub(in crate::formats) fn under(self, header: &str) -> Fault {
        Fault {
            cause: self,
            header: Some(excerpt(header).into()),
        }
    }
}

/// A row that is no item, and should have been.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadRow {
    pub line: usize,
    /// What the file calls it, if that could be read.
    pub name: Option<ItemId>,
    pub fault: Fault,
}

impl BadRow {
    /// The fault under the file's own header and name for the row, where the cause has only a role.
    pub fn describe(&self) -> String {
        let name = self.name.as_ref().map(|name| quoted(name.as_str()));
        let cell = self.fault.header.as_deref().map(|header| {
            let row = name.as_deref().unwrap_or("this row");
            format!("the {} of {row}", quoted(header))
        });
        match (&self.fault.cause, cell, name) {
            (Cause::Missing(_), Some(cell), _) => {
                format!("{cell} is missing; fill it in, or delete the row")
            }
            (Cause::Amount { text, error, .. }, Some(cell), _) => {
                format!("{}, {cell}, {error}", quoted(text))
            }
            (Cause::Cell { text, problem, .. }, Some(cell), _) => {
                format!("{}, in {cell}, {problem}", quoted(text))
            }
            (cause, None, Some(name)) => format!("{name}: {cause}"),
            (cause, ..) => cause.to_string(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BadRows {
    /// Those of all of them.
    pub lines: Vec<usize>,
    /// The first few, by line.
    pub listed: Vec<BadRow>,
    /// Whether leaving them out would leave any items.
    pub are_skippable: bool,
    /// How many have their fault under each header.
    pub by_header: BTreeMap<Box<str>, usize>,
}

impl BadRows {
    pub fn add(&mut self, row: BadRow) {
        self.lines.push(row.line);
        if let Some(header) = &row.fault.header {
            *self.by_header.entry(header.clone()).or_default() += 1;
        }
        let place = self
            .listed
            .partition_point(|listed| listed.line <= row.line);
        if place < MAX_LISTED {
            self.listed.insert(place, row);
            self.listed.truncate(MAX_LISTED);
        }
    }

    /// What follows a list of `shown` rows.
    pub fn ending(&self, shown: usize) -> impl Iterator<Item = String> {
        let count = self.lines.len();
        let total = (count > shown).then(|| format!("{count} rows are bad in all"));
        let remedy = "to go on without the bad rows, set `skip_bad_rows`";
        total
            .into_iter()
            .chain(self.are_skippable.then(|| remedy.into()))
    }
}
