//! The options' rules under one file's header: which measure each is, and the cells that it reads.

use super::groups::Census;
use crate::engine::cells::{caseless, groups};
use crate::formats::cells::guard::unguard;
use crate::formats::cells::{Cell, Kind};
use crate::formats::columns::{Columns, RuleColumn};
use crate::formats::error::Cause;
use crate::formats::options::Options;
use crate::formats::options::rules::{Bounds, Grouping, Reading, Rule, Tally};
use crate::formats::quoting::quoted;
use crate::{LimitName, Measure, Quantity};

/// A rule, once its column is known.
pub struct BoundRule {
    /// The key of `meta` under which its measure looks for the cell.
    pub key: String,
    pub reading: Reading,
    /// The measure that it declares, by its name. A standing one has none to declare.
    pub measure: Option<(LimitName, Measure)>,
    /// The pattern of all its groups or the name of its only one, and what it says of that.
    pub bounds: Option<(LimitName, Bounds)>,
    /// How many bytes the name of one of its groups may have.
    room: usize,
    census: Census,
}

impl BoundRule {
    pub fn new(rule: &Rule, column: RuleColumn, columns: &Columns, options: &Options) -> Self {
        let mut bound = Self {
            key: columns.names[column.at].clone(),
            reading: Reading::Amounts,
            measure: None,
            bounds: None,
            room: LimitName::MAX_LEN,
            census: Census::default(),
        };
        match rule {
            Rule::Uses(_, name) | Rule::Implied(name) => {
                let quantity = match column.at {
                    at if at == columns.weight => Quantity::Weight,
                    at if at == columns.value && !options.value_times_cost => Quantity::Value,
                    _ => Quantity::Sum(bound.key.clone()),
                };
                bound.measure = Some((name.clone(), Measure::of(quantity)));
            }
            Rule::Groups(grouping) => {
                bound.group(grouping, column, columns.split == Some(column.at), options);
            }
            Rule::Standing { column, reading } => {
                bound.key.clone_from(column);
                bound.reading = *reading;
                let mut standing = options.rules.standing.iter();
                if let Some((pattern, _)) = standing.find(|(_, it)| it.by.as_ref() == Some(column))
                {
                    bound.expect_groups(pattern.as_str().trim_end_matches('*'), options);
                }
            }
        }
        bound
    }

    fn group(
        &mut self,
        grouping: &Grouping,
        column: RuleColumn,
        is_split: bool,
        options: &Options,
    ) {
        let (column, group) = grouping.subject.split_at(column.length);
        let prefix = options.rules.prefix(grouping.tally, column);
        let name = |group: &str| {
            let name = format!("{prefix}{group}").parse::<LimitName>();
            name.expect("a longer name was tried with the option")
        };
        let quantity = match grouping.tally {
            Tally::Weight => Quantity::Weight,
            Tally::Count | Tally::OneOf => Quantity::Count,
        };
        let measure = Measure::of(quantity).by(&self.key).with_split(is_split);
        let group = group.strip_prefix('/').unwrap_or("*").trim();
        self.reading = Reading::Groups { is_split };
        self.measure = Some((name("*"), measure));
        self.bounds = Some((name(group), grouping.bounds));
        self.expect_groups(&prefix, options);
    }

    fn expect_groups(&mut self, prefix: &str, options: &Options) {
        let live = options.live_names.iter().filter_map(|name| {
            let (start, group) = name.as_str().split_at_checked(prefix.len())?;
            (caseless(start) == caseless(prefix) && group != "*").then_some(group)
        });
        self.census = Census::of_live(live);
        self.room -= prefix.len();
    }

    /// Takes note of the groups in a filled cell, and returns its text as the measure must find it.
    pub fn count<'c>(&mut self, cell: Cell<'c>, is_split: bool) -> Result<&'c str, Cause> {
        let text = unguard(cell.text);
        let is_json_list = cell.kind == Kind::Number && text.starts_with('[');
        for group in groups(text, is_split).filter(|_| !is_json_list) {
            let is_usable = cell.kind != Kind::Error
                && group.len() <= self.room
                && group.parse::<LimitName>().is_ok()
                && group.rsplit('/').next() != Some("*");
            if !is_usable {
                return Err(Cause::cell(
                    "group",
                    cell.text,
                    "cannot name a limit; rename it",
                ));
            }
            self.census.count(&group);
        }
        Ok(text)
    }

    pub fn remarks(&self, rule: &Rule) -> Vec<String> {
        let mut remarks = self.census.remarks();
        if let Rule::Groups(Grouping {
            option,
            tally,
            bounds,
            ..
        }) = rule
            && *tally != Tally::Weight
            && bounds.least.is_none()
            && self
                .bounds
                .as_ref()
                .is_some_and(|(name, _)| name.as_str().ends_with("/*"))
            && self.census.has_only_loners()
        {
            remarks.push(format!(
                "no two rows have the same cell under {}, so `{option}` keeps none of them apart; \
                 give rivals the same word there",
                quoted(&self.key)
            ));
        }
        remarks
    }
}
