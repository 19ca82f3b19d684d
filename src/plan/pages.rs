//! The sheets of a workbook that follow the plan's own.

use std::collections::BTreeMap;

use super::decisions::Decisions;
use super::explainer::Explainer;
use super::totals::Totals;
use super::trials::Alternative;
use super::words::grouped;
use crate::engine::model::CAPACITY;
use crate::formats::plan::{Entry, Page};
use crate::formats::{ColumnNames, quoted};
use crate::{Amount, LimitName};

/// A knapsack can have a million limits, which nobody would read.
const RULES_LISTED: usize = 10_000;

/// A cell holds 32,767 characters, which is room for this many names.
const NAMES_IN_A_CELL: usize = 240;

/// A limit, a minimum or both. A pattern has no use of its own.
#[derive(Default)]
struct Rule {
    minimum: Option<Amount>,
    limit: Option<Amount>,
    used: Option<Amount>,
}

/// The budget, the totals, the bound and the rules. A `warning` stands right under the totals.
pub fn summary(
    plan: &Explainer<'_>,
    totals: &Totals,
    columns: &ColumnNames,
    decisions: &Decisions,
    warning: Option<String>,
) -> Page {
    let from = |column: &Option<String>| match column {
        Some(name) => format!("the total of {}", quoted(name)),
        None => String::new(),
    };
    let verdict = format!("no plan is worth more, and this is {}", totals.quality());
    let mut rows = vec![
        figure("Budget", totals.budget, ""),
        figure("Spent", totals.spent, from(&columns.weight)),
        figure("Left", totals.left(), ""),
        figure(
            "Funded",
            totals.funded,
            format!("of {}", grouped(totals.listed)),
        ),
        figure("Value", totals.value, from(&columns.value)),
        figure("Proven bound", totals.bound, verdict),
    ];
    rows.extend(warning.map(|warning| vec![Entry::Heading("Not met"), Entry::Text(warning)]));
    rows.push(Vec::new());
    let rules = rule_rows(plan);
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
    Page {
        name: "Summary",
        rows,
    }
}

/// No header here names a cost or a value, so that the workbook can be read as next month's list.
pub fn alternatives(plan: &Explainer<'_>, alternatives: &[Alternative]) -> Page {
    let header = [
        "Next best",
        "Total",
        "Against the plan",
        "Adds",
        "Drops",
        "",
    ];
    let mut rows = vec![header.map(Entry::Heading).into()];
    for (number, other) in (1..).zip(alternatives) {
        let names = |ids: &[_]| match ids.len() {
            ..=NAMES_IN_A_CELL => Entry::Text(plan.words.full_list(ids)),
            _ => Entry::Text(plan.words.list(ids)),
        };
        let remark = if other.is_proven {
            ""
        } else {
            "a better one may exist"
        };
        rows.push(vec![
            Entry::number(number),
            Entry::number(other.value),
            Entry::number(other.value - plan.value),
            names(&other.added),
            names(&other.removed),
            Entry::Text(remark.into()),
        ]);
    }
    Page {
        name: "Alternatives",
        rows,
    }
}

fn figure(title: &'static str, number: impl ToString, remark: impl Into<String>) -> Vec<Entry> {
    let remark = Entry::Text(remark.into());
    vec![Entry::Heading(title), Entry::number(number), remark]
}

fn sentence(text: String) -> Vec<Entry> {
    vec![Entry::Text(text)]
}

fn rule_rows(plan: &Explainer<'_>) -> Vec<Vec<Entry>> {
    let knapsack = plan.knapsack;
    let mut rules: BTreeMap<&LimitName, Rule> = BTreeMap::new();
    for (name, amount) in knapsack
        .limits()
        .filter(|(name, _)| !plan.losses.is_hidden(name))
    {
        rules.entry(name).or_default().limit = Some(amount);
    }
    for (name, amount) in knapsack.minimums() {
        rules.entry(name).or_default().minimum = Some(amount);
    }
    for usage in plan.usages().iter().filter(|usage| usage.name != CAPACITY) {
        let rule = Rule {
            minimum: usage.minimum,
            limit: usage.has_limit.then_some(usage.limit),
            used: Some(usage.used),
        };
        rules.insert(&usage.name, rule);
    }

    let mut rows = Vec::new();
    let items = knapsack.items().map(|(item, _)| item);
    let dependent = items.filter(|item| !item.requires().is_empty()).count();
    if dependent > 0 {
        let count = grouped(dependent);
        let remark = format!("what a row needs is funded with it; rows that need others: {count}");
        rows.push(rule_row("Requirements", &Rule::default(), remark));
    }
    for (name, rule) in rules.iter().take(RULES_LISTED) {
        let remark = match rule.used {
            None => "for each group that has no amount of its own",
            Some(used) if rule.minimum.is_some_and(|minimum| used < minimum) => "NOT MET",
            Some(_) => "",
        };
        rows.push(rule_row(&plan.words.label(name), rule, remark.into()));
    }
    if rules.len() > RULES_LISTED {
        let more = grouped(rules.len() - RULES_LISTED);
        rows.push(sentence(format!("and {more} more")));
    }
    rows
}

fn rule_row(name: &str, rule: &Rule, remark: String) -> Vec<Entry> {
    let mut row = vec![Entry::Text(name.into())];
    for amount in [rule.minimum, rule.limit, rule.used] {
        row.push(amount.map_or(Entry::Empty, Entry::number));
    }
    row.push(Entry::Text(remark));
    row
}
