//! What a caller can say about a file.

pub mod choices;
pub mod rules;

use self::choices::{DecimalMark, Encoding, Format, OptionError, Totals, choose};
use self::rules::Rules;
use crate::formats::error::excerpt;
use crate::{Amount, Knapsack};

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
    /// Which row holds totals.
    pub totals: Option<Totals>,
    /// The header, or JSON key, of the ids. If it is empty, the items are numbered.
    pub id_column: Option<String>,
    /// The header of the weights.
    pub weight_column: Option<String>,
    /// The header of the values.
    pub value_column: Option<String>,
    /// The header of the pins.
    pub pinned_column: Option<String>,
    /// The header of the eviction costs.
    pub eviction_cost_column: Option<String>,
    /// The header of the times of expiry, in RFC 3339.
    pub expires_at_column: Option<String>,
    /// The header of the ids or names that each item requires, split by `;` or `,`.
    pub requires_column: Option<String>,
    /// That in which a yes rules an item out.
    pub excluded_column: Option<String>,
    /// That in which a no does.
    pub eligible_column: Option<String>,
    /// The header of a rule's groups, if a cell may list several. An item counts in each.
    pub split_groups: Option<String>,
    /// Whether each value is a return on its weight, such as 20%, and is multiplied by it.
    pub value_times_cost: bool,
    /// Whether a table has no header. Its columns are then named by position, from 1.
    pub no_header: bool,
    /// Whether to leave bad rows out with a note, where they would refuse the file.
    pub skip_bad_rows: bool,
    /// Whether to make limits of the rules that a Pabulib file states.
    pub file_rules: bool,
    pub(super) rules: Rules,
    /// The budget of which a percentage in a rule is a share. By default, the file's own.
    pub capacity: Option<Amount>,
    /// Whether money is to be spent on what is read. Then any name for a thing, such as "Projekt",
    /// can give the ids, and a first row that is the sum of the others is refused.
    pub(crate) is_for_plan: bool,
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
            requires_column: None,
            excluded_column: None,
            eligible_column: None,
            split_groups: None,
            value_times_cost: false,
            no_header: false,
            skip_bad_rows: false,
            file_rules: false,
            rules: Rules::default(),
            capacity: None,
            is_for_plan: false,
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
        "requires_column",
        "excluded_column",
        "eligible_column",
        "split_groups",
        "value_times_cost",
        "no_header",
        "skip_bad_rows",
        "file_rules",
        "uses",
        "per",
        "min_per",
        "one_of",
        "at_most",
        "at_least",
        "exactly",
        "max_count",
        "min_count",
        "limit",
        "minimum",
    ];

    /// Whether a rule sorts the items into groups by a column.
    #[cfg(feature = "cli")]
    pub(crate) fn makes_groups(&self) -> bool {
        self.rules.list().iter().any(rules::Rule::is_grouping)
    }

    /// Sets an option from text, such as a query parameter.
    ///
    /// The rules are set only this way, and each call adds one. `uses` takes `COLUMN[=NAME]`, and
    /// `limit` and `minimum` take `NAME=AMOUNT`. `per` and `min_per` take `COLUMN=AMOUNT`, and
    /// `at_most`, `at_least` and `exactly` take `COLUMN=N`, or `COLUMN/VALUE` for one group. `one_of`
    /// takes a column, and `max_count` and `min_count` a count.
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
            "requires_column" => self.requires_column = Some(value.into()),
            "excluded_column" => self.excluded_column = Some(value.into()),
            "eligible_column" => self.eligible_column = Some(value.into()),
            "split_groups" => self.split_groups = Some(value.into()),
            "value_times_cost" => self.value_times_cost = switch()?,
            _ => {
                let Some(rule) = Rules::OPTIONS.into_iter().find(|&rule| rule == name) else {
                    return Err(OptionError::new("option", name, Self::NAMES));
                };
                self.rules.add(rule, value).map_err(|problem| {
                    let message = format!("{name} cannot be {:?}: {problem}", excerpt(value));
                    OptionError { message }
                })?;
            }
        }
        Ok(())
    }
}
