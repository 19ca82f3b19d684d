//! The flags that say how to read a file, and which rules to take from it.

use crate::formats::{DecimalMark, Encoding, Format, OptionError, Options, Totals};

#[derive(clap::Args)]
#[command(
    next_help_heading = "Reading the file (each is worked out from its content unless given)"
)]
pub struct Reading {
    /// csv, tsv, xlsx, xls, ods, json, jsonl, pisinger, kplib, jooken, pabulib or orlib
    #[arg(long)]
    format: Option<Format>,
    /// Such as utf-8 or windows-1250
    #[arg(long)]
    encoding: Option<Encoding>,
    /// The decimal mark of a number such as 1,234: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// A workbook's sheet, by name or position, or an OR-Library file's problem
    #[arg(long)]
    sheet: Option<String>,
    /// first or last (that row holds totals), or none (every row is an item)
    #[arg(long, value_name = "ROW")]
    totals: Option<Totals>,
    /// The header of the ids, or "" to number the items
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// The header of the weights, or costs
    #[arg(long, value_name = "NAME")]
    weight_column: Option<String>,
    /// The header of the values
    #[arg(long, value_name = "NAME")]
    value_column: Option<String>,
    /// The header of the pins
    #[arg(long, value_name = "NAME")]
    pinned_column: Option<String>,
    /// The header of what it costs to drop an item once it is selected
    #[arg(long, value_name = "NAME")]
    eviction_cost_column: Option<String>,
    /// The header of the times of expiry, which only a server acts on
    #[arg(long, value_name = "NAME")]
    expires_at_column: Option<String>,
    /// Each value is a return on its cost, such as 20%, so multiply the two
    #[arg(long)]
    value_times_cost: bool,
    /// The file has no header, so name its columns by position, from 1
    #[arg(long)]
    no_header: bool,
    /// Leave out the rows that cannot be read, and say which
    #[arg(long)]
    skip_bad_rows: bool,
    #[command(flatten)]
    rules: Rules,
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Rules (those with a number, and --one-of and --uses, may be given more than once)"
)]
struct Rules {
    /// A budget for each value of a column, such as district=40000, district=25% or district/North=55000
    #[arg(long, value_name = "COLUMN=AMOUNT", value_parser = rule("per"))]
    per: Vec<String>,
    /// The least to spend on each value of a column, written as for --per
    #[arg(long, value_name = "COLUMN=AMOUNT", value_parser = rule("min_per"))]
    min_per: Vec<String>,
    /// At most so many items for each value of a column, such as club=3 or role/keeper=2
    #[arg(long, value_name = "COLUMN=N", value_parser = rule("at_most"))]
    at_most: Vec<String>,
    /// At least so many
    #[arg(long, value_name = "COLUMN=N", value_parser = rule("at_least"))]
    at_least: Vec<String>,
    /// Exactly so many
    #[arg(long, value_name = "COLUMN=N", value_parser = rule("exactly"))]
    exactly: Vec<String>,
    /// At most one of the items that share a value in this column
    #[arg(long, value_name = "COLUMN", value_parser = rule("one_of"))]
    one_of: Vec<String>,
    /// At most this many items
    #[arg(long, value_name = "N", value_parser = rule("max_count"))]
    max_count: Vec<String>,
    /// At least this many items
    #[arg(long, value_name = "N", value_parser = rule("min_count"))]
    min_count: Vec<String>,
    /// The least total of the column NAME, such as jobs=40
    #[arg(long, value_name = "NAME=AMOUNT", value_parser = rule("minimum"))]
    minimum: Vec<String>,
    /// A limit on the total of the column NAME, such as hours=500; or one group's own budget, such as district/North=55000
    #[arg(long, value_name = "NAME=AMOUNT", value_parser = rule("limit"))]
    limit: Vec<String>,
    /// Count a column against the limit NAME, which is by default the column's own
    #[arg(long, value_name = "COLUMN[=NAME]", value_parser = rule("uses"))]
    uses: Vec<String>,
    /// The column that lists the ids or names which an item needs, split by ; or ,
    #[arg(long, value_name = "COLUMN")]
    requires_column: Option<String>,
    /// The column in which a yes rules an item out
    #[arg(long, value_name = "COLUMN")]
    excluded_column: Option<String>,
    /// The column in which a no rules an item out
    #[arg(long, value_name = "COLUMN")]
    eligible_column: Option<String>,
    /// A rule's column whose cells may list several groups, such as "parks, culture"
    #[arg(long, value_name = "COLUMN")]
    split_groups: Option<String>,
    /// Apply the rules that a Pabulib file states, as plan always does
    #[arg(long)]
    file_rules: bool,
}

/// Tries a rule early, so that a wrong one is a wrong command line.
fn rule(name: &'static str) -> impl Fn(&str) -> Result<String, OptionError> + Clone {
    move |text| Options::default().set(name, text).map(|()| text.to_owned())
}

impl Reading {
    pub fn options(self) -> Result<Options, OptionError> {
        let mut options = Options::default();
        options.format = self.format;
        options.encoding = self.encoding;
        options.decimal = self.decimal;
        options.sheet = self.sheet;
        options.totals = self.totals;
        options.id_column = self.id_column;
        options.weight_column = self.weight_column;
        options.value_column = self.value_column;
        options.pinned_column = self.pinned_column;
        options.eviction_cost_column = self.eviction_cost_column;
        options.expires_at_column = self.expires_at_column;
        options.no_header = self.no_header;
        options.skip_bad_rows = self.skip_bad_rows;
        options.value_times_cost = self.value_times_cost;
        options.requires_column = self.rules.requires_column;
        options.excluded_column = self.rules.excluded_column;
        options.eligible_column = self.rules.eligible_column;
        options.split_groups = self.rules.split_groups;
        options.file_rules = self.rules.file_rules;
        for (name, texts) in [
            ("per", self.rules.per),
            ("min_per", self.rules.min_per),
            ("at_most", self.rules.at_most),
            ("at_least", self.rules.at_least),
            ("exactly", self.rules.exactly),
            ("min_count", self.rules.min_count),
            ("minimum", self.rules.minimum),
            ("one_of", self.rules.one_of),
            ("max_count", self.rules.max_count),
            ("limit", self.rules.limit),
            ("uses", self.rules.uses),
        ] {
            texts.iter().try_for_each(|text| options.set(name, text))?;
        }
        Ok(options)
    }
}
