//! What the options' rules make an item use, under one file's header.

use super::groups::Groups;
use crate::formats::cells::Cell;
use crate::formats::columns::RuleColumn;
use crate::formats::error::Cause;
use crate::formats::options::rules::{Bounds, Grouping, Rules, Tally};
use crate::{Amount, LimitName};

/// A rule on groups, once its column is known.
pub struct GroupRule {
    prefix: String,
    /// The pattern of all its groups, or the name of its only one.
    pub name: LimitName,
    pub bounds: Bounds,
    tally: Tally,
}

impl GroupRule {
    pub fn new(
        grouping: &Grouping,
        column: RuleColumn,
        rules: &Rules,
        groups: &mut Groups,
    ) -> Self {
        let (column, group) = grouping.subject.split_at(column.length);
        let prefix = rules.prefix(grouping.tally, column);
        let name = format!("{prefix}{}", group.strip_prefix('/').unwrap_or("*").trim());
        Self {
            name: groups.declare(
                &name
                    .parse()
                    .expect("a longer name was tried with the option"),
            ),
            prefix,
            bounds: grouping.bounds,
            tally: grouping.tally,
        }
    }

    /// What an item of this weight uses, going by its filled cell.
    pub fn uses(
        &self,
        cell: Cell<'_>,
        is_split: bool,
        weight: Amount,
        groups: &mut Groups,
    ) -> Result<Vec<(LimitName, Amount)>, Cause> {
        let amount = if self.tally == Tally::Weight {
            weight
        } else {
            Amount::ONE
        };
        let names = groups.of(&self.prefix, cell, is_split)?.into_iter();
        Ok(names
            .filter(|name| self.name.covers(name))
            .map(|name| (name, amount))
            .collect())
    }
}
