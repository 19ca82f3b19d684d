//! Why a file is refused.

use std::collections::BTreeMap;
use std::fmt;

use super::quoting::{excerpt, quoted};
use crate::{AmountError, IdError, ItemId};

/// The most bytes in one row of a table, or one item of a JSON file.
pub(super) const MAX_ROW_BYTES: usize = 4 << 20;

/// The most bad rows, and the most remarks, that are spelt out.
pub(super) const MAX_LISTED: usize = 100;

/// A refused file: what is wrong, and where.
///
/// It displays as one line. The alternate form, `{:#}`, has a line for each bad row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The line, or a sheet's row, counted from 1. `None` if it is the file as a whole.
    pub line: Option<usize>,
    /// The sheet, in a workbook.
    pub sheet: Option<Box<str>>,
    /// What is wrong.
    pub cause: Cause,
    pub(super) more: Option<Box<More>>,
}

/// What an error says after its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum More {
    /// The cause is the first of these.
    BadRows(BadRows),
    /// What the file's cells suggest as a way on.
    Advice(String),
}

/// What is wrong with a row, and under which header if it is one cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fault {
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

/// A row that is no item, and should have been.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct BadRow {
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
pub(super) struct BadRows {
    /// Those of all of them.
    pub lines: Vec<usize>,
    /// The first few, by line.
    pub listed: Vec<BadRow>,
    /// Whether leaving them out would leave any items.
    pub are_skippable: bool,
    /// How many have their fault under each header.
    by_header: BTreeMap<Box<str>, usize>,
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
    fn ending(&self, shown: usize) -> impl Iterator<Item = String> {
        let count = self.lines.len();
        let total = (count > shown).then(|| format!("{count} rows are bad in all"));
        let remedy = "to go on without the bad rows, set `skip_bad_rows`";
        total
            .into_iter()
            .chain(self.are_skippable.then(|| remedy.into()))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = vec![self.locate(self.line, &self.cause)];
        match self.more.as_deref() {
            None => {}
            Some(More::Advice(advice)) => parts.push(advice.clone()),
            Some(More::BadRows(bad)) => {
                if f.alternate() {
                    let later = bad.listed[1..].iter();
                    parts.extend(later.map(|row| self.locate(Some(row.line), &row.fault.cause)));
                }
                parts.extend(bad.ending(parts.len()));
            }
        }
        f.write_str(&parts.join(if f.alternate() { "\n" } else { "; " }))
    }
}

impl ReadError {
    /// The alternate form in the file's own words, with one line for a column that has `many` bad
    /// cells or more.
    #[cfg(feature = "cli")]
    pub(crate) fn report(&self, many: usize) -> String {
        let Some(More::BadRows(bad)) = self.more.as_deref() else {
            return format!("{self:#}");
        };
        let mut unnamed = bad.by_header.clone();
        let mut lines = Vec::new();
        for row in &bad.listed {
            let mut line = self.locate(Some(row.line), row.describe());
            if let Some(header) = &row.fault.header
                && bad.by_header[header] >= many
            {
                let Some(count) = unnamed.remove(header) else {
                    continue;
                };
                line += &format!("; the column {} is bad in {count} rows", quoted(header));
            }
            lines.push(line);
        }
        lines.extend(bad.ending(lines.len()));
        lines.join("\n")
    }

    pub(super) fn advising(self, advice: Option<String>) -> Self {
        let more = advice.map(|advice| Box::new(More::Advice(advice)));
        Self { more, ..self }
    }

    fn locate(&self, line: Option<usize>, text: impl fmt::Display) -> String {
        match (self.sheet.as_deref().map(quoted), line) {
            (Some(sheet), Some(row)) => format!("sheet {sheet}, row {row}: {text}"),
            (Some(sheet), None) => format!("sheet {sheet}: {text}"),
            (None, Some(line)) => format!("line {line}: {text}"),
            (None, None) => text.to_string(),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<Cause> for ReadError {
    fn from(cause: Cause) -> Self {
        Self {
            line: None,
            sheet: None,
            cause,
            more: None,
        }
    }
}

/// What is wrong with a file. Texts from the file are cut short, and options are in backticks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message says what its variant and fields are.
pub enum Cause {
    #[error("the file is empty")]
    Empty,
    #[error("the file is {0}; save it as CSV, xlsx or JSON")]
    Unsupported(&'static str),
    #[error("the text is not valid {0}; save it again as UTF-8, or set `encoding`")]
    Encoding(&'static str),
    #[error("the file is cut short: {0}")]
    Truncated(String),
    #[error("{0}")]
    Malformed(String),
    #[error(
        "found no {role} column among {found}; call it {usual}, or name it with `{role}_column`"
    )]
    MissingColumn {
        role: &'static str,
        usual: String,
        found: String,
    },
    #[error(
        "found no header; set `no_header`, and give `weight_column` and `value_column` as \
         positions from 1, unless this line is the header and they can name its cells"
    )]
    NoHeader,
    #[error("`{role}_column` is {}, which is not among {found}", quoted(.name))]
    UnknownColumn {
        role: &'static str,
        name: String,
        found: String,
    },
    #[error(
        "both {} and {} could be the {role}; rename one, or choose with `{role}_column`",
        quoted(.first),
        quoted(.second)
    )]
    AmbiguousColumn {
        role: &'static str,
        first: String,
        second: String,
    },
    #[error(
        "{} holds only zeros, and {others} could be the {role}; choose with `{role}_column`",
        quoted(.name)
    )]
    IdleColumn {
        role: &'static str,
        name: String,
        others: String,
    },
    #[error("there is no sheet {}; set `sheet` to one of {found}", quoted(.name))]
    UnknownSheet { name: String, found: String },
    #[error("the sheets {0} each hold items; choose one with `sheet`")]
    AmbiguousSheet(String),
    #[error(
        "the row has {found} cells where {expected} are expected; put quotes around any text or \
         number that holds the separator"
    )]
    RowWidth { found: usize, expected: usize },
    #[error("the {0} is missing; fill it in, or delete the row")]
    Missing(&'static str),
    #[error("the {role} {} {error}", quoted(.text))]
    Amount {
        role: &'static str,
        text: String,
        error: AmountError,
    },
    #[error(
        "the {role} {} could be a fraction or thousands; set `decimal` to point or comma",
        quoted(.text)
    )]
    AmbiguousNumber { role: &'static str, text: String },
    #[error("the {role} {} {problem}", quoted(.text))]
    Cell {
        role: &'static str,
        text: String,
        problem: &'static str,
    },
    #[error("{0}")]
    Id(IdError),
    #[error(
        "the id {} was already used on line {first_line}; rename one, or take the ids from another column with `id_column`",
        quoted(.id.as_str())
    )]
    RepeatedId { id: ItemId, first_line: usize },
    #[error(
        "this looks like a row of totals, {0}; delete it, or if it is an item, set `totals` to none"
    )]
    Totals(&'static str),
    #[error("the file holds more than {0} items, which is the limit")]
    TooManyItems(usize),
    #[error("{what} takes more than {limit} bytes, which is the limit")]
    TooLarge { what: &'static str, limit: usize },
}

impl Cause {
    /// Whether the file is past a limit, rather than wrong.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::TooManyItems(_) | Self::TooLarge { .. })
    }

    pub(super) fn under(self, header: &str) -> Fault {
        Fault {
            cause: self,
            header: Some(excerpt(header).into()),
        }
    }

    pub(super) const ROW_TOO_LARGE: Self = Self::TooLarge {
        what: "this row or item",
        limit: MAX_ROW_BYTES,
    };

    pub(super) fn too_much_meta(limit: usize) -> Self {
        let what = "the meta of the items, with their uses,";
        Self::TooLarge { what, limit }
    }

    pub(super) fn at(self, line: usize) -> ReadError {
        ReadError {
            line: Some(line),
            ..self.into()
        }
    }

    pub(super) fn amount(role: &'static str, text: &str, error: AmountError) -> Self {
        let text = excerpt(text);
        Self::Amount { role, text, error }
    }

    pub(super) fn cell(role: &'static str, text: &str, problem: &'static str) -> Self {
        let text = excerpt(text);
        Self::Cell {
            role,
            text,
            problem,
        }
    }
}
