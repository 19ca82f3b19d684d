//! A plan, for people.

use std::io::{self, Write};

use super::earlier::Promises;
use super::layout::{Page, Row};
use super::outcome::{Line, Plan};
use crate::Amount;
use crate::engine::model::CAPACITY;
use crate::plan::{Alternative, CHOSEN, Explainer, grouped};

pub fn describe(out: &mut dyn Write, plan: &Plan<'_>) -> io::Result<()> {
    let page = &mut Page::new(out);
    if let Some(cause) = plan.cause_of_shortfalls() {
        page.paragraph(&format!(
            "Not every rule is met: {cause}. This is the nearest plan."
        ))?;
        page.blank_line()?;
    }
    if let Some(source) = plan.input.source("cost") {
        page.paragraph(&format!("Read {source}."))?;
        page.blank_line()?;
    }
    describe_items(page, plan, "Funded", true)?;
    describe_items(page, plan, "Not funded", false)?;
    describe_skipped(page, plan)?;
    describe_limits(page, plan.explainer)?;
    describe_minimums(page, plan.explainer)?;
    if let Some(promises) = plan.promises {
        describe_changes(page, plan, promises)?;
    }
    if let Some(alternatives) = &plan.alternatives {
        describe_alternatives(page, plan, alternatives)?;
    }
    describe_totals(page, plan)
}

fn header<const N: usize>(name: &str, figures: [&str; N], remark: &str) -> Row<N> {
    Row {
        name: name.into(),
        figures: figures.map(String::from),
        remark: remark.into(),
    }
}

fn describe_items(
    page: &mut Page<'_>,
    plan: &Plan<'_>,
    title: &str,
    is_funded: bool,
) -> io::Result<()> {
    let mut rows = vec![header(title, ["cost", "value"], "")];
    for line in plan.lines() {
        let Line { item, decision, .. } = line;
        if decision.is_funded != is_funded {
            continue;
        }
        let mut remark = String::new();
        if decision.why != CHOSEN {
            remark.clone_from(&decision.why);
            rows[0].remark = "why".into();
        }
        rows.push(Row {
            name: name(&line),
            figures: [
                grouped(item.weight),
                grouped(plan.explainer.losses.value_of(item)),
            ],
            remark,
        });
    }
    if rows.len() == 1 {
        return Ok(());
    }
    page.table(&rows)
}

fn describe_skipped(page: &mut Page<'_>, plan: &Plan<'_>) -> io::Result<()> {
    let bad_rows = &plan.input.contents.bad_rows;
    if bad_rows.is_empty() {
        return Ok(());
    }
    for (line, why) in bad_rows {
        let why = why.as_deref().unwrap_or("it could not be read");
        page.paragraph(&format!("Skipped line {line}: {why}"))?;
    }
    page.blank_line()
}

fn describe_limits(page: &mut Page<'_>, plan: &Explainer<'_>) -> io::Result<()> {
    let mut rows = vec![header("Limit", ["used", "of", "full"], "")];
    for usage in plan.usages() {
        if !usage.has_limit || usage.name == CAPACITY {
            continue;
        }
        // The share is rounded down, so that only a full limit shows 100%.
        let percent = match usage.limit {
            Amount::ZERO => 100,
            limit => usage.used.units() * 100 / limit.units(),
        };
        let full = format!("{percent}%");
        rows.push(Row {
            name: plan.words.label(&usage.name),
            figures: [grouped(usage.used), grouped(usage.limit), full],
            remark: String::new(),
        });
    }
    if rows.len() == 1 {
        return Ok(());
    }
    page.table(&rows)
}

fn describe_minimums(page: &mut Page<'_>, plan: &Explainer<'_>) -> io::Result<()> {
    let mut rows = vec![header("Minimum", ["reached", "at least"], "")];
    for usage in plan.usages() {
        let Some(minimum) = usage.minimum else {
            continue;
        };
        let remark = if usage.used < minimum { "NOT MET" } else { "" };
        rows.push(Row {
            name: plan.words.label(&usage.name),
            figures: [usage.used, minimum].map(grouped),
            remark: remark.into(),
        });
    }
    if rows.len() == 1 {
        return Ok(());
    }
    page.table(&rows)
}

fn describe_changes(page: &mut Page<'_>, plan: &Plan<'_>, promises: &Promises) -> io::Result<()> {
    let changed = |is_funded| Vec::from_iter(plan.changed_to(is_funded).map(|line| name(&line)));
    let gone = promises.gone.iter().map(ToString::to_string).collect();
    let lists = [
        ("Newly funded", changed(true)),
        ("No longer funded", changed(false)),
        ("Funded before, and no longer on the list", gone),
    ];
    if lists.iter().all(|(_, names)| names.is_empty()) {
        page.paragraph("Nothing changed since the earlier plan.")?;
    }
    for (title, names) in lists {
        if !names.is_empty() {
            page.paragraph(&format!("{title}: {}", names.join(", ")))?;
        }
    }
    page.blank_line()
}

fn describe_alternatives(
    page: &mut Page<'_>,
    plan: &Plan<'_>,
    alternatives: &[Alternative],
) -> io::Result<()> {
    if alternatives.is_empty() {
        page.paragraph("No other plan was found.")?;
        return page.blank_line();
    }
    let mut rows = vec![header("Next best", ["value", "change"], "how")];
    for (number, other) in (1..).zip(alternatives) {
        let changes = [("drop", &other.removed), ("add", &other.added)].into_iter();
        let changes = changes.filter(|(_, ids)| !ids.is_empty());
        let mut parts = Vec::from_iter(
            changes.map(|(verb, ids)| format!("{verb} {}", plan.explainer.words.full_list(ids))),
        );
        parts.extend((!other.is_proven).then(|| "a better one may exist".into()));
        rows.push(Row {
            name: grouped(number),
            figures: [other.value, other.value - plan.choice.totals.value].map(grouped),
            remark: parts.join("; "),
        });
    }
    page.table(&rows)
}

fn describe_totals(page: &mut Page<'_>, plan: &Plan<'_>) -> io::Result<()> {
    let totals = plan.choice.totals;
    let [funded, all] = [totals.funded, totals.listed].map(grouped);
    let [spent, budget, left] = [totals.spent, totals.budget, totals.left()].map(grouped);
    let [value, bound] = [totals.value, totals.bound].map(grouped);
    let has_cost = |line: Line<'_>| line.item.eviction_cost() > Amount::ZERO;
    let net = if plan.promises.is_some() && plan.lines().any(has_cost) {
        ", net of what dropping would cost"
    } else {
        ""
    };
    page.paragraph(&format!("Funded  {funded} of {all}"))?;
    page.paragraph(&format!("Spent   {spent} of {budget}"))?;
    page.paragraph(&format!("Left    {left}"))?;
    page.paragraph(&format!("Value   {value}, {}{net}", totals.quality()))?;
    if !plan.choice.is_settled {
        let ending = plan.ending;
        page.paragraph(&format!(
            "The search {ending}. No plan is worth more than {bound}."
        ))?;
    }
    if let Some(caveat) = plan.decisions.caveat() {
        page.paragraph(&caveat)?;
    }
    Ok(())
}

fn name(line: &Line<'_>) -> String {
    match line.name {
        Some(name) => format!("{name} ({})", line.item.id),
        None => line.item.id.to_string(),
    }
}
