//! The second sheet of a workbook: the budget, the totals, the bound and the rules.

use std::collections::BTreeMap;

use super::decision::Decisions;
use super::words::{grouped_count, quality};
use crate::engine::model::CAPACITY;
use crate::formats::{ColumnNames, quoted};
use crate::{Amount, Knapsack, Usage};

pub(super) const SHEET: &str = "Summary";

/// A knapsack can have a million limits, which nobody would read.
const RULES_LISTED: usize = 10_000;

pub struct Summary {
    pub(super) rows: Vec<Vec<Entry>>,
}

pub(super) enum Entry {
    Empty,
    Heading(&'static str),
    Text(String),
    Amount(Amount),
}

/// A limit, a minimum or both. A pattern has no use of its own.
#[derive(Default)]
struct Rule {
    minimum: Option<Amount>,
    limit: Option<Amount>,
    used: Option<Amount>,
}

impl Summary {
    /// `usages` are the knapsack's own.
    pub fn new(
        knapsack: &Knapsack,
        usages: &[Usage],
        columns: &ColumnNames,
        decisions: &Decisions,
    ) -> Self {
        let totals = knapsack.summary();
        let from = |column: &Option<String>| match column {
            Some(name) => format!("the total of {}", quoted(name)),
            None => String::new(),
        };
        let of_all = format!("of {}", grouped_count(knapsack.len()));
        let mut rows = vec![
            figure("Budget", totals.capacity, ""),
            figure("Spent", totals.weight, from(&columns.weight)),
            figure("Left", totals.capacity - totals.weight, ""),
            figure("Funded", Amount::from(totals.count as u64), of_all),
            figure("Value", totals.value, from(&columns.value)),
            figure(
                "Proven bound",
                totals.upper_bound,
                format!("no plan is worth more, so this is {}", quality(totals)),
            ),
            Vec::new(),
        ];
        let rules = rule_rows(knapsack, usages);
        if rules.is_empty() {
            rows.push(sentence("There is no rule beside the budget.".into()));
        } else {
            let header = ["Rule", "At least", "At most", "Used"].map(Entry::Heading);
            rows.push(header.into());
            rows.extend(rules);
        }
        if let Some(caveat) = decisions.caveat() {
            rows.extend([Vec::new(), sentence(caveat)]);
        }
        Self { rows }
    }
}

fn figure(title: &'static str, amount: Amount, remark: impl Into<String>) -> Vec<Entry> {
    let remark = Entry::Text(remark.into());
    vec![Entry::Heading(title), Entry::Amount(amount), remark]
}

fn sentence(text: String) -> Vec<Entry> {
    vec![Entry::Text(text)]
}

fn rule_rows(knapsack: &Knapsack, usages: &[Usage]) -> Vec<Vec<Entry>> {
    let mut rules: BTreeMap<&str, Rule> = BTreeMap::new();
    for (name, amount) in knapsack.limits() {
        rules.entry(name.as_str()).or_default().limit = Some(amount);
    }
    for (name, amount) in knapsack.minimums() {
        rules.entry(name.as_str()).or_default().minimum = Some(amount);
    }
    for usage in usages.iter().filter(|usage| usage.name != CAPACITY) {
        let rule = Rule {
            minimum: usage.minimum,
            limit: usage.has_limit.then_some(usage.limit),
            used: Some(usage.used),
        };
        rules.insert(usage.name.as_str(), rule);
    }

    let mut rows = Vec::new();
    let items = knapsack.items().map(|(item, _)| item);
    let dependent = items.filter(|item| !item.requires().is_empty()).count();
    if dependent > 0 {
        let count = grouped_count(dependent);
        let remark = format!("what a row needs is funded with it; rows that need others: {count}");
        rows.push(rule_row("Requirements", &Rule::default(), remark));
    }
    for (name, rule) in rules.iter().take(RULES_LISTED) {
        let remark = match rule.used {
            None => "for each group that has no amount of its own",
            Some(used) if rule.minimum.is_some_and(|minimum| used < minimum) => "NOT MET",
            Some(_) => "",
        };
        rows.push(rule_row(name, rule, remark.into()));
    }
    if rules.len() > RULES_LISTED {
        let more = grouped_count(rules.len() - RULES_LISTED);
        rows.push(sentence(format!("and {more} more")));
    }
    rows
}

fn rule_row(name: &str, rule: &Rule, remark: String) -> Vec<Entry> {
    let mut row = vec![Entry::Text(name.into())];
    for amount in [rule.minimum, rule.limit, rule.used] {
        row.push(amount.map_or(Entry::Empty, Entry::Amount));
    }
    row.push(Entry::Text(remark));
    row
}
