//! Every option that can be given as text. The flags, the query parameters, their help and a
//! knapsack's `sheet` are all made from this table.

use super::Options;
use super::choices::{OptionError, choose};
use super::rules::{Kind, Side, Tally};
use crate::formats::quoting::quoted;

pub struct Entry {
    /// As a query and a message spell it. A flag has hyphens.
    pub name: &'static str,
    pub takes: Takes,
    /// What the help calls its value.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub value_name: &'static str,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub help: &'static str,
    /// Whether it bears on what may be selected, and not only on how the file is read.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub is_rule: bool,
}

pub enum Takes {
    /// `true` or `false`.
    Switch(fn(&mut Options) -> &mut bool),
    /// Any text, such as a header.
    Text(fn(&mut Options) -> &mut Option<String>),
    /// One of some words.
    Choice(fn(&mut Options, &str) -> Result<(), OptionError>),
    /// Each text adds a rule.
    Rule(Kind),
}

impl Entry {
    pub fn find(name: &str) -> Result<&'static Self, OptionError> {
        let entry = TABLE.iter().find(|entry| entry.name == name);
        entry.ok_or_else(|| OptionError::new("option", name, &NAMES))
    }

    /// Whether a second text adds to the first, and does not replace it.
    #[cfg(feature = "cli")]
    pub fn is_repeatable(&self) -> bool {
        matches!(self.takes, Takes::Rule(kind) if !matches!(kind, Kind::Count(_)))
    }
}

impl Options {
    /// What [`Self::set`] takes. Messages quote these in backticks.
    pub const NAMES: &[&str] = &NAMES;

    /// Sets an option from text, such as a query parameter.
    ///
    /// The rules are set only this way, and each call adds one. `uses` takes `COLUMN[=NAME]`, and
    /// `limit` and `minimum` take `NAME=AMOUNT`. `per` and `min_per` take `COLUMN=AMOUNT`, and
    /// `at_most`, `at_least` and `exactly` take `COLUMN=N`, or `COLUMN/VALUE` for one group. `one_of`
    /// takes a column, and `max_count` and `min_count` a count.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), OptionError> {
        let entry = Entry::find(name)?;
        match entry.takes {
            Takes::Switch(field) => {
                *field(self) = choose("switch", value, &[("true", true), ("false", false)])?;
            }
            Takes::Text(field) => *field(self) = Some(value.into()),
            Takes::Choice(set) => set(self, value)?,
            Takes::Rule(kind) => self.rules.add(entry.name, kind, value).map_err(|problem| {
                let message = format!("the rule {} cannot be read: {problem}", quoted(value));
                OptionError { message }
            })?,
        }
        Ok(())
    }
}

const fn reading(
    name: &'static str,
    value_name: &'static str,
    takes: Takes,
    help: &'static str,
) -> Entry {
    Entry {
        name,
        takes,
        value_name,
        help,
        is_rule: false,
    }
}

const fn rule(
    name: &'static str,
    value_name: &'static str,
    takes: Takes,
    help: &'static str,
) -> Entry {
    Entry {
        is_rule: true,
        ..reading(name, value_name, takes, help)
    }
}

const NAMES: [&str; TABLE.len()] = {
    let mut names = [""; TABLE.len()];
    let mut at = 0;
    while at < names.len() {
        names[at] = TABLE[at].name;
        at += 1;
    }
    names
};

pub const TABLE: &[Entry] = &[
    reading(
        "format",
        "FORMAT",
        Takes::Choice(|options, text| text.parse().map(|format| options.format = Some(format))),
        "csv, tsv, xlsx, xls, ods, json, jsonl, pisinger, kplib, jooken, pabulib or orlib",
    ),
    reading(
        "encoding",
        "ENCODING",
        Takes::Choice(|options, text| {
            text.parse()
                .map(|encoding| options.encoding = Some(encoding))
        }),
        "Such as utf-8 or windows-1250",
    ),
    reading(
        "decimal",
        "MARK",
        Takes::Choice(|options, text| text.parse().map(|decimal| options.decimal = Some(decimal))),
        "The decimal mark of a number such as 1,234: point or comma",
    ),
    reading(
        "totals",
        "ROW",
        Takes::Choice(|options, text| text.parse().map(|totals| options.totals = Some(totals))),
        "first or last (that row holds totals), or none (every row is an item)",
    ),
    reading(
        "sheet",
        "NAME",
        Takes::Text(|options| &mut options.sheet),
        "A workbook's sheet, by name or position; a JSON file's list; or an OR-Library file's problem",
    ),
    reading(
        "id_column",
        "NAME",
        Takes::Text(|options| &mut options.id_column),
        "The header of the ids, or \"\" to number the items",
    ),
    reading(
        "weight_column",
        "NAME",
        Takes::Text(|options| &mut options.weight_column),
        "The header of the weights, or costs",
    ),
    reading(
        "value_column",
        "NAME",
        Takes::Text(|options| &mut options.value_column),
        "The header of the values",
    ),
    reading(
        "pinned_column",
        "NAME",
        Takes::Text(|options| &mut options.pinned_column),
        "The header of the pins",
    ),
    reading(
        "eviction_cost_column",
        "NAME",
        Takes::Text(|options| &mut options.eviction_cost_column),
        "The header of what it costs to drop an item once it is selected",
    ),
    reading(
        "expires_at_column",
        "NAME",
        Takes::Text(|options| &mut options.expires_at_column),
        "The header of the times of expiry, which only a server acts on",
    ),
    reading(
        "value_times_cost",
        "",
        Takes::Switch(|options| &mut options.value_times_cost),
        "Each value is a return on its cost, such as 20%, so multiply the two",
    ),
    reading(
        "no_header",
        "",
        Takes::Switch(|options| &mut options.no_header),
        "The file has no header, so name its columns by position, from 1",
    ),
    reading(
        "skip_bad_rows",
        "",
        Takes::Switch(|options| &mut options.skip_bad_rows),
        "Leave out the rows that cannot be read, and say which",
    ),
    reading(
        "allow_missing_requirements",
        "",
        Takes::Switch(|options| &mut options.allow_missing_requirements),
        "Keep a row that needs one which the file lacks. It is not selected without that",
    ),
    rule(
        "per",
        "COLUMN=AMOUNT",
        Takes::Rule(Kind::Groups(Tally::Weight, Side::Most)),
        "A budget for each value of a column, such as district=40000, district=25% or district/North=55000",
    ),
    rule(
        "min_per",
        "COLUMN=AMOUNT",
        Takes::Rule(Kind::Groups(Tally::Weight, Side::Least)),
        "The least to spend on each value of a column, such as district=10%",
    ),
    rule(
        "at_most",
        "COLUMN=N",
        Takes::Rule(Kind::Groups(Tally::Count, Side::Most)),
        "At most so many items for each value of a column, such as club=3 or role/keeper=2",
    ),
    rule(
        "at_least",
        "COLUMN=N",
        Takes::Rule(Kind::Groups(Tally::Count, Side::Least)),
        "At least so many items for each value of a column",
    ),
    rule(
        "exactly",
        "COLUMN=N",
        Takes::Rule(Kind::Groups(Tally::Count, Side::Both)),
        "Exactly so many items for each value of a column",
    ),
    rule(
        "one_of",
        "COLUMN",
        Takes::Rule(Kind::Groups(Tally::OneOf, Side::Most)),
        "At most one of the items that share a value in this column",
    ),
    rule(
        "max_count",
        "N",
        Takes::Rule(Kind::Count(Side::Most)),
        "At most this many items",
    ),
    rule(
        "min_count",
        "N",
        Takes::Rule(Kind::Count(Side::Least)),
        "At least this many items",
    ),
    rule(
        "minimum",
        "NAME=AMOUNT",
        Takes::Rule(Kind::Named(Side::Least)),
        "The least total of the column NAME, such as jobs=40, or cost=95% of the budget",
    ),
    rule(
        "limit",
        "NAME=AMOUNT",
        Takes::Rule(Kind::Named(Side::Most)),
        "A limit on the total of the column NAME, such as hours=500; or one group's own budget, such as district/North=55000",
    ),
    rule(
        "uses",
        "COLUMN[=NAME]",
        Takes::Rule(Kind::Uses),
        "Count a column against the limit NAME, which is by default the column's own",
    ),
    rule(
        "requires_column",
        "COLUMN",
        Takes::Text(|options| &mut options.requires_column),
        "The column that lists the ids or names which an item needs, split by ; or ,",
    ),
    rule(
        "excluded_column",
        "COLUMN",
        Takes::Text(|options| &mut options.excluded_column),
        "The column in which a yes rules an item out",
    ),
    rule(
        "eligible_column",
        "COLUMN",
        Takes::Text(|options| &mut options.eligible_column),
        "The column in which a no rules an item out",
    ),
    rule(
        "split_groups",
        "COLUMN",
        Takes::Text(|options| &mut options.split_groups),
        "A rule's column whose cells may list several groups, such as \"parks, culture\" or PF/C",
    ),
    rule(
        "file_rules",
        "",
        Takes::Switch(|options| &mut options.file_rules),
        "Apply the rules that a Pabulib file states, as plan always does",
    ),
];
