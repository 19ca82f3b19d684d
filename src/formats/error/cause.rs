//! What can be wrong with a file.

use crate::formats::quoting::{excerpt, quoted};
use crate::{AmountError, IdError, ItemId};

/// The most bytes in one row of a table, or one item of a JSON file.
pub(in crate::formats) const MAX_ROW_BYTES: usize = 4 << 20;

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

    pub(in crate::formats) const ROW_TOO_LARGE: Self = Self::TooLarge {
        what: "this row or item",
        limit: MAX_ROW_BYTES,
    };

    pub(in crate::formats) fn too_much_meta(limit: usize) -> Self {
        let what = "the meta of the items, with their uses,";
        Self::TooLarge { what, limit }
    }

    pub(in crate::formats) fn amount(role: &'static str, text: &str, error: AmountError) -> Self {
        let text = excerpt(text);
        Self::Amount { role, text, error }
    }

    pub(in crate::formats) fn cell(role: &'static str, text: &str, problem: &'static str) -> Self {
        let text = excerpt(text);
        Self::Cell {
            role,
            text,
            problem,
        }
    }
}
