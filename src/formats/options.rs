//! What a caller can say about a file.

use std::fmt;
use std::str::FromStr;

use super::error::excerpt;
use crate::Knapsack;

/// An option that does not exist, or a value that it does not take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {what} {given:?}; choose from {choices}")]
pub struct OptionError {
    what: &'static str,
    given: String,
    choices: String,
}

impl OptionError {
    fn new(what: &'static str, given: &str, choices: &[&str]) -> Self {
        Self {
            what,
            given: excerpt(given),
            choices: choices.join(", "),
        }
    }
}

fn choose<T: Copy>(what: &'static str, given: &str, all: &[(&str, T)]) -> Result<T, OptionError> {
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
    /// An Excel workbook.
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
}

impl FromStr for Format {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        let all = [
            ("csv", Self::Csv),
            ("tsv", Self::Csv),
            ("xlsx", Self::Xlsx),
            ("json", Self::Json),
            ("jsonl", Self::Json),
            ("pisinger", Self::Pisinger),
            ("kplib", Self::Kplib),
            ("jooken", Self::Jooken),
            ("pabulib", Self::Pabulib),
        ];
        choose("format", name, &all)
    }
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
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

/// Whether a table ends in a row of totals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Totals {
    /// The last row is no item.
    Last,
    /// Every row is an item.
    None,
}

impl FromStr for Totals {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        choose(
            "totals row",
            name,
            &[("last", Self::Last), ("none", Self::None)],
        )
    }
}

/// A text encoding, parsed from a WHATWG label such as `utf-8` or `windows-1250`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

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

/// How to read a file. Whatever is `None` is worked out from the content.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The kind of file.
    pub format: Option<Format>,
    /// The encoding of a text that has no byte-order mark.
    pub encoding: Option<Encoding>,
    /// The decimal mark of numbers that are written as text.
    pub decimal: Option<DecimalMark>,
    /// A workbook's sheet, by name or by position from 1.
    pub sheet: Option<String>,
    /// Whether the last row holds totals.
    pub totals: Option<Totals>,
    /// The header, or JSON key, of the ids.
    pub id_column: Option<String>,
    /// That of the weights.
    pub weight_column: Option<String>,
    /// That of the values.
    pub value_column: Option<String>,
    /// That of the pins.
    pub pinned_column: Option<String>,
    /// The most items. By default, as many as a knapsack holds.
    pub max_items: usize,
    /// The most bytes that a workbook may unpack to, and that all `meta` may add up to. By
    /// default 1 GiB.
    pub max_expanded_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: None,
            encoding: None,
            decimal: None,
            sheet: None,
            totals: None,
            id_column: None,
            weight_column: None,
            value_column: None,
            pinned_column: None,
            max_items: Knapsack::MAX_ITEMS,
            max_expanded_bytes: 1 << 30,
        }
    }
}

impl Options {
    /// What [`Self::set`] takes: every field but the limits. Messages quote these in backticks.
    pub const NAMES: &[&str] = &[
        "format",
        "encoding",
        "decimal",
        "sheet",
        "totals",
        "id_column",
        "weight_column",
        "value_column",
        "pinned_column",
    ];

    /// Sets an option from text, such as a query parameter.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), OptionError> {
        match name {
            "format" => self.format = Some(value.parse()?),
            "encoding" => self.encoding = Some(value.parse()?),
            "decimal" => self.decimal = Some(value.parse()?),
            "sheet" => self.sheet = Some(value.into()),
            "totals" => self.totals = Some(value.parse()?),
            "id_column" => self.id_column = Some(value.into()),
            "weight_column" => self.weight_column = Some(value.into()),
            "value_column" => self.value_column = Some(value.into()),
            "pinned_column" => self.pinned_column = Some(value.into()),
            _ => return Err(OptionError::new("option", name, Self::NAMES)),
        }
        Ok(())
    }
}
