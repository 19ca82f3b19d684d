//! A knapsack's minimums, as promises in words: "South must get 40,000".

use std::collections::BTreeMap;

use super::words::grouped;
use crate::{Amount, Knapsack, LimitName, Usage};

pub struct Minimums(BTreeMap<LimitName, Minimum>);

struct Minimum {
    amount: Amount,
    reached: Amount,
    /// Whether every item uses its own cost of it.
    is_spending: bool,
    /// Whether every item uses 1 of it.
    is_count: bool,
}

impl Minimums {
    /// `usages` are the knapsack's own.
    pub fn new(knapsack: &Knapsack, usages: &[Usage]) -> Self {
        let mut minimums = BTreeMap::new();
        for usage in usages {
            if let Some(amount) = usage.minimum {
                let minimum = Minimum {
                    amount,
                    reached: usage.used,
                    is_spending: true,
                    is_count: true,
                };
                minimums.insert(usage.name.clone(), minimum);
            }
        }
        if !minimums.is_empty() {
            for (item, _) in knapsack.items() {
                for (name, used) in item.uses() {
                    if let Some(minimum) = minimums.get_mut(name) {
                        minimum.is_spending &= *used == item.weight;
                        minimum.is_count &= *used == Amount::ONE;
                    }
                }
            }
        }
        Self(minimums)
    }

    /// It is 0 for a name that has none.
    pub(super) fn amount(&self, name: &LimitName) -> Amount {
        self.0.get(name).map_or(Amount::ZERO, |it| it.amount)
    }

    /// Whether the plan would miss this minimum without an item that uses so much of it.
    pub(super) fn depends_on(&self, name: &LimitName, used: Amount) -> bool {
        let minimum = self.0.get(name);
        used > Amount::ZERO && minimum.is_some_and(|it| it.reached < it.amount + used)
    }

    /// What the minimum of this name asks for.
    pub(super) fn promise(&self, name: &LimitName) -> String {
        let Some(minimum) = self.0.get(name) else {
            return format!("{name} has a minimum");
        };
        let amount = grouped(minimum.amount);
        match group_of(name) {
            Some(group) if minimum.is_spending && !minimum.is_count => {
                format!("{group} must get {amount}")
            }
            Some(group) if minimum.is_count => format!("{group} must have {amount} funded"),
            None if name.as_str() == "count" => format!("at least {amount} must be funded"),
            _ => format!("{name} must reach {amount}"),
        }
    }

    /// A line for each minimum that is not met.
    pub fn shortfalls(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (name, minimum) in &self.0 {
            if minimum.reached < minimum.amount {
                let (promise, reached) = (self.promise(name), grouped(minimum.reached));
                lines.push(format!("{name}: {promise}, and the plan reaches {reached}"));
            }
        }
        lines
    }
}

/// `South` for `District/South`. A number means little alone, so `Ward/12` is `Ward 12`.
fn group_of(name: &LimitName) -> Option<String> {
    let (column, group) = name.as_str().split_once('/')?;
    if group.chars().filter(|it| it.is_alphabetic()).count() > 1 {
        Some(group.to_owned())
    } else {
        Some(format!("{column} {group}"))
    }
}
