//! The values that options take.

use std::fmt;
use std::str::FromStr;

pub use crate::engine::cells::spelling::DecimalMark;
use crate::formats::quoting::quoted;

/// An option that does not exist, or a value that it does not take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct OptionError {
    pub(crate) message: String,
}

impl OptionError {
    pub(crate) fn new(what: &str, given: &str, choices: &[&str]) -> Self {
        let (given, choices) = (quoted(given), choices.join(", "));
        let message = format!("there is no {what} {given}; choose from {choices}");
        Self { message }
    }
}

pub fn choose<T: Copy>(
    what: &'static str,
    given: &str,
    all: &[(&str, T)],
) -> Result<T, OptionError> {
    let found = all.iter().find(|it| it.0.eq_ignore_ascii_case(given));
    found.map(|it| it.1).ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|it| it.0).collect();
        OptionError::new(what, given, &names)
    })
}

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table whose cells are split by commas, semicolons, tabs or bars.
    Csv,
    /// A workbook: xlsx, xls or ods.
    Xlsx,
    /// JSON or JSON Lines.
    Json,
    /// `n capacity`, then n lines of `value weight`.
    Pisinger,
    /// `n`, `capacity`, then n lines of `value weight`.
    Kplib,
    /// `n`, n lines of `id value weight`, then `capacity`.
    Jooken,
    /// A participatory budget from pabulib.org.
    Pabulib,
    /// OR-Library's multidimensional knapsack problems.
    OrLibrary,
}

impl FromStr for Format {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        let all = [
            ("csv", Self::Csv),
            ("tsv", Self::Csv),
            ("xlsx", Self::Xlsx),
            ("xls", Self::Xlsx),
            ("ods", Self::Xlsx),
            ("json", Self::Json),
            ("jsonl", Self::Json),
            ("pisinger", Self::Pisinger),
            ("kplib", Self::Kplib),
            ("jooken", Self::Jooken),
            ("pabulib", Self::Pabulib),
            ("orlib", Self::OrLibrary),
        ];
        choose("format", name, &all)
    }
}

impl FromStr for DecimalMark {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        match name {
            "." => Ok(Self::Point),
            "," => Ok(Self::Comma),
            _ => choose(
                "decimal mark",
                name,
                &[("point", Self::Point), ("comma", Self::Comma)],
            ),
        }
    }
}

/// Where a table has a row of totals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Totals {
    /// The last row is no item.
    Last,
    /// Every row is an item.
    None,
    /// The first row is no item.
    First,
}

impl FromStr for Totals {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        choose(
            "totals row",
            name,
            &[
                ("first", Self::First),
                ("last", Self::Last),
                ("none", Self::None),
            ],
        )
    }
}

/// A text encoding, parsed from a WHATWG label such as `utf-8` or `windows-1250`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = OptionError;

    fn from_str(label: &str) -> Result<Self, OptionError> {
        let examples = [
            "utf-8",
            "utf-16le",
            "windows-1252",
            "any other WHATWG label",
        ];
        let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        (encoding.map(Self)).ok_or_else(|| OptionError::new("encoding", label, &examples))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}
