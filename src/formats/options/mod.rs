//! What a caller can say about a file.

pub mod choices;
#[cfg(feature = "cli")]
pub mod given;
pub mod rules;
pub mod table;

use self::choices::{DecimalMark, Encoding, Format, Totals};
use self::rules::Rules;
use crate::{Amount, Knapsack, LimitName};

/// What is to become of the items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// They go to any solver, so every rule on them is stated as limits and uses, even an exclusion.
    Items,
    /// A loss is counted, and any name for a thing, such as "Projekt", can give the ids.
    Plan,
    /// A live knapsack derives their uses, so each keeps the cells that a measure reads.
    Import,
}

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
    /// A workbook's sheet, by name or by position from 1. In a JSON file, the key of the list. In
    /// an OR-Library file, the problem.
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
    /// Whether to keep a row that requires one which the file lacks, where it would be a bad row.
    pub allow_missing_requirements: bool,
    /// Whether to make limits of the rules that a Pabulib file states.
    pub file_rules: bool,
    pub(super) rules: Rules,
    /// The budget of which a percentage in a rule is a share. By default, the file's own.
    pub capacity: Option<Amount>,
    /// That budget as it was typed, if it was.
    pub(crate) typed_capacity: Option<String>,
    pub(crate) purpose: Purpose,
    /// The groups and other names that a live knapsack has. The file's follow their spelling.
    pub(crate) live_names: Vec<LimitName>,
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
            allow_missing_requirements: false,
            file_rules: false,
            rules: Rules::default(),
            capacity: None,
            typed_capacity: None,
            purpose: Purpose::Items,
            live_names: Vec::new(),
            max_items: Knapsack::MAX_ITEMS,
            max_expanded_bytes: 1 << 30,
        }
    }
}

#[cfg(feature = "cli")]
impl Options {
    /// Sets the capacity from a text such as `50k`.
    pub(crate) fn set_capacity(&mut self, text: &str) -> Result<(), crate::AmountError> {
        self.capacity = Some(crate::engine::cells::spelling::parse_amount(text)?);
        self.typed_capacity = Some(text.into());
        Ok(())
    }

    /// Reads the columns of a live knapsack's measure too, where the file has them.
    pub(crate) fn follow(&mut self, name: &LimitName, measure: &crate::Measure) {
        self.rules.follow(name, measure);
    }

    /// Whether a rule sorts the items into groups by a column.
    pub(crate) fn makes_groups(&self) -> bool {
        self.rules.list().iter().any(rules::Rule::is_grouping)
    }
}
