//! Why a file is refused.

use std::collections::BTreeMap;
use std::fmt;

use super::contents::ColumnNames;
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

/// Rows that are no items, and should have been.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct BadRows {
    pub count: usize,
    /// The first few, by line.
    pub listed: Vec<(usize, Cause)>,
    /// Whether leaving them out would leave any items.
    pub are_skippable: bool,
    /// How many have their fault in the cell of each role.
    by_role: BTreeMap<&'static str, usize>,
    pub columns: ColumnNames,
}

impl BadRows {
    pub fn add(&mut self, line: usize, cause: Cause) {
        self.count += 1;
        if let Some(role) = cause.role() {
            *self.by_role.entry(role).or_default() += 1;
        }
        if self.listed.len() < MAX_LISTED {
            self.listed.push((line, cause));
        }
    }

    pub fn merge(&mut self, mut more: Self) {
        self.count += more.count;
        for (role, count) in more.by_role {
            *self.by_role.entry(role).or_default() += count;
        }
        self.listed.append(&mut more.listed);
        self.listed.sort_by_key(|&(line, _)| line);
        self.listed.truncate(MAX_LISTED);
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.locate(f, self.line)?;
        write!(f, "{}", self.cause)?;
        let gap = if f.alternate() { "\n" } else { "; " };
        let bad = match self.more.as_deref() {
            None => return Ok(()),
            Some(More::Advice(advice)) => return write!(f, "{gap}{advice}"),
            Some(More::BadRows(bad)) => bad,
        };
        let shown = if f.alternate() {
            &bad.listed[..]
        } else {
            &bad.listed[..1]
        };
        for (line, cause) in &shown[1..] {
            f.write_str(gap)?;
            self.locate(f, Some(*line))?;
            write!(f, "{cause}")?;
        }
        if bad.count > shown.len() {
            write!(f, "{gap}{} rows are bad in all", bad.count)?;
        }
        if bad.are_skippable {
            write!(f, "{gap}to go on without the bad rows, set `skip_bad_rows`")?;
        }
        Ok(())
    }
}

impl ReadError {
    /// The alternate form, but with one line for a column that has `many` bad cells or more.
    #[cfg(feature = "cli")]
    pub(crate) fn report(&self, many: usize) -> String {
        let mut error = self.clone();
        let Some(More::BadRows(bad)) = error.more.as_deref_mut() else {
            return format!("{error:#}");
        };
        for (&role, &count) in bad.by_role.iter().filter(|&(_, &count)| count >= many) {
            let header = match role {
                "id" => bad.columns.id.as_deref(),
                "weight" => bad.columns.weight.as_deref(),
                "value" => bad.columns.value.as_deref(),
                "pin" => bad.columns.pinned.as_deref(),
                _ => None,
            };
            let column = header.map_or(format!("the column of each {role}"), |name| {
                format!("the column {:?}", excerpt(name))
            });
            let Some(first) = bad
                .listed
                .iter()
                .position(|(_, cause)| cause.role() == Some(role))
            else {
                continue;
            };
            let cause = &mut bad.listed[first].1;
            *cause = Cause::Malformed(format!("{cause}; {column} is bad in {count} rows"));
            bad.listed.retain(|(_, cause)| cause.role() != Some(role));
        }
        error.cause = bad.listed[0].1.clone();
        format!("{error:#}")
    }

    pub(super) fn advising(self, advice: Option<String>) -> Self {
        let more = advice.map(|advice| Box::new(More::Advice(advice)));
        Self { more, ..self }
    }

    fn locate(&self, f: &mut fmt::Formatter<'_>, line: Option<usize>) -> fmt::Result {
        match (&self.sheet, line) {
            (Some(sheet), Some(row)) => write!(f, "sheet {sheet:?}, row {row}: "),
            (Some(sheet), None) => write!(f, "sheet {sheet:?}: "),
            (None, Some(line)) => write!(f, "line {line}: "),
            (None, None) => Ok(()),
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
    #[error("`{role}_column` is {name:?}, which is not among {found}")]
    UnknownColumn {
        role: &'static str,
        name: String,
        found: String,
    },
    #[error(
        "both {first:?} and {second:?} could be the {role}; rename one, or choose with `{role}_column`"
    )]
    AmbiguousColumn {
        role: &'static str,
        first: String,
        second: String,
    },
    #[error("there is no sheet {name:?}; set `sheet` to one of {found}")]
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
    #[error("the {role} {text:?} {error}")]
    Amount {
        role: &'static str,
        text: String,
        error: AmountError,
    },
    #[error(
        "the {role} {text:?} could be a fraction or thousands; set `decimal` to point or comma"
    )]
    AmbiguousNumber { role: &'static str, text: String },
    #[error("the {role} {text:?} {problem}")]
    Cell {
        role: &'static str,
        text: String,
        problem: &'static str,
    },
    #[error("{0}")]
    Id(IdError),
    #[error(
        "the id {id:?} was already used on line {first_line}; rename one, or take the ids from another column with `id_column`"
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

    /// The role of the cell that is at fault, if it is one cell.
    fn role(&self) -> Option<&'static str> {
        match self {
            Self::Missing(role)
            | Self::Amount { role, .. }
            | Self::AmbiguousNumber { role, .. }
            | Self::Cell { role, .. } => Some(role),
            Self::RepeatedId { .. } => Some("id"),
            _ => None,
        }
    }

    pub(super) const ROW_TOO_LARGE: Self = Self::TooLarge {
        what: "this row or item",
        limit: MAX_ROW_BYTES,
    };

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

/// Enough of a text to recognise it in a message.
pub(super) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The first few of some names, quoted.
pub(super) fn listing<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter().map(|name| format!("{:?}", excerpt(name)));
    let mut shown: Vec<String> = names.by_ref().take(12).collect();
    shown.extend(names.next().map(|_| "…".into()));
    if shown.is_empty() {
        "no names".into()
    } else {
        shown.join(", ")
    }
}
