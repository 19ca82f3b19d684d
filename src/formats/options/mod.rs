//! What a caller can say about a file.

pub mod choices;
pub mod rules;

use self::choices::{DecimalMark, Encoding, Format, OptionError, Totals, choose};
use self::rules::Rules;
use crate::formats::error::excerpt;
use crate::{Knapsack, LimitName};

/// How to read a file. Whatever is `None` is worked out from the content.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The kind of file.
    pub format: Option<Format>,
    /// The encoding of a text that has no byte-order mark.
    pub encoding: Option<Encoding>,
    /// The decimal mark of a number that has two readings, as `1,234` has.
    pub decimal: Option<DecimalMark>,
    /// A workbook's sheet, by name or by position from 1. In an OR-Library file, the problem.
    pub sheet: Option<String>,
    /// Whether the last row holds totals.
    pub totals: Option<Totals>,
    /// The header, or JSON key, of the ids. If it is empty, the items are numbered.
    pub id_column: Option<String>,
    /// That of the weights.
    pub weight_column: Option<String>,
    /// That of the values.
    pub value_column: Option<String>,
    /// That of the pins.
    pub pinned_column: Option<String>,
    /// That of the eviction costs.
    pub eviction_cost_column: Option<String>,
    /// That of the times of expiry, in RFC 3339.
    pub expires_at_column: Option<String>,
    /// Whether a table has no header. Its columns are then named by position, from 1.
    pub no_header: bool,
    /// Whether to leave bad rows out with a note, where they would refuse the file.
    pub skip_bad_rows: bool,
    /// Whether to make limits of the rules that a Pabulib file states.
    pub file_rules: bool,
    pub(super) rules: Rules,
    /// The names that a live knapsack has. A group takes its spelling from these.
    pub(crate) live_names: Vec<LimitName>,
    /// Whether any name for a thing, such as "Projekt", can give the ids in every file.
    pub(crate) guesses_ids: bool,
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
            eviction_cost_column: None,
            expires_at_column: None,
            no_header: false,
            skip_bad_rows: false,
            file_rules: false,
            rules: Rules::default(),
            live_names: Vec::new(),
            guesses_ids: false,
            max_items: Knapsack::MAX_ITEMS,
            max_expanded_bytes: 1 << 30,
        }
    }
}

impl Options {
    /// What [`Self::set`] takes. Messages quote these in backticks.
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
        "eviction_cost_column",
        "expires_at_column",
        "no_header",
        "skip_bad_rows",
        "file_rules",
        "uses",
        "per",
        "one_of",
        "max_count",
        "limit",
    ];

    /// Whether a rule sorts the items into groups by a column.
    #[cfg(feature = "cli")]
    pub(crate) fn makes_groups(&self) -> bool {
        self.rules.patterns().next().is_some()
    }

    /// Sets an option from text, such as a query parameter.
    ///
    /// The rules are set only this way, and each call adds one: `uses` takes `COLUMN[=NAME]`, `per`
    /// takes `COLUMN=AMOUNT`, `one_of` a column, `max_count` a count and `limit` `NAME=AMOUNT`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), OptionError> {
        let switch = || choose("switch", value, &[("true", true), ("false", false)]);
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
            "eviction_cost_column" => self.eviction_cost_column = Some(value.into()),
            "expires_at_column" => self.expires_at_column = Some(value.into()),
            "no_header" => self.no_header = switch()?,
            "skip_bad_rows" => self.skip_bad_rows = switch()?,
            "file_rules" => self.file_rules = switch()?,
            "uses" | "per" | "one_of" | "max_count" | "limit" => {
                self.rules.add(name, value).map_err(|problem| {
                    let message = format!("{name} cannot be {:?}: {problem}", excerpt(value));
                    OptionError { message }
                })?;
            }
            _ => return Err(OptionError::new("option", name, Self::NAMES)),
        }
        Ok(())
    }
}
