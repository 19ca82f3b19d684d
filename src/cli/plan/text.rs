//! A plan, for people.

use std::io::{self, Write};

use super::outcome::{Changes, Line, Plan};
use crate::cli::output;
use crate::{Amount, Usage};

pub fn describe(out: &mut dyn Write, plan: &Plan<'_>) -> io::Result<()> {
    if let Some(source) = plan.input.source("cost") {
        writeln!(out, "Read {source}.\n")?;
    }
    for (title, is_funded) in [("Funded", true), ("Not funded", false)] {
        let lines = plan.lines().filter(|it| it.decision.is_funded == is_funded);
        if lines.clone().next().is_none() {
            continue;
        }
        let has_reasons = !is_funded || plan.changes.is_some();
        let rows = lines.map(|line| {
            let Line { item, decision, .. } = line;
            let why = if has_reasons || item.pinned {
                &decision.why
            } else {
                ""
            };
            [
                name(&line),
                item.weight.to_string(),
                item.value.to_string(),
                why.into(),
            ]
        });
        let header = [title, "cost", "value", if has_reasons { "why" } else { "" }];
        writeln!(out, "{}\n", output::table_with_words(header, rows, 3))?;
    }
    let mut limits = plan
        .knapsack
        .usage_after(None)
        .filter(|it| it.name != "capacity")
        .peekable();
    if limits.peek().is_some() {
        let header = ["Limit", "used", "of", "full"];
        writeln!(out, "{}\n", output::table(header, limits.map(fullness)))?;
    }
    if let Some(changes) = &plan.changes {
        describe_changes(out, plan, changes)?;
    }
    let totals = plan.knapsack.summary();
    writeln!(out, "Funded  {} of {}", totals.count, plan.knapsack.len())?;
    writeln!(out, "Spent   {} of {}", totals.weight, totals.capacity)?;
    writeln!(out, "Left    {}", totals.capacity - totals.weight)?;
    let has_costs = plan
        .lines()
        .any(|it| it.item.eviction_cost() > Amount::ZERO);
    let net = match has_costs && plan.changes.is_some() {
        true => ", net of what dropping would cost",
        false => "",
    };
    writeln!(
        out,
        "Value   {}, {}{net}",
        totals.value,
        output::quality(totals)
    )?;
    if plan.changes.is_none() && totals.value != totals.upper_bound {
        let bound = totals.upper_bound;
        writeln!(
            out,
            "The search reached its work limit. No plan is worth more than {bound}."
        )?;
    }
    Ok(())
}

fn describe_changes(out: &mut dyn Write, plan: &Plan<'_>, changes: &Changes) -> io::Result<()> {
    let changed = |is_funded| {
        let lines = plan
            .lines()
            .filter(|it| it.is_changed && it.decision.is_funded == is_funded);
        lines.map(|line| name(&line)).collect::<Vec<_>>()
    };
    let lists = [
        ("Newly funded", changed(true)),
        ("No longer funded", changed(false)),
        (
            "Funded before, and no longer on the list",
            changes.gone.iter().map(ToString::to_string).collect(),
        ),
    ];
    if lists.iter().all(|it| it.1.is_empty()) {
        writeln!(out, "Nothing changed since the earlier plan.")?;
    }
    for (title, names) in lists.iter().filter(|it| !it.1.is_empty()) {
        writeln!(out, "{title}: {}", names.join(", "))?;
    }
    writeln!(out)
}

/// An id has no control characters to steer a terminal with, but another cell may.
fn name(line: &Line<'_>) -> String {
    match line.label {
        Some(label) => format!(
            "{} ({})",
            label.replace(char::is_control, " "),
            line.item.id
        ),
        None => line.item.id.to_string(),
    }
}

fn fullness(usage: Usage) -> [String; 4] {
    // Rounded down, so that only a full limit shows 100%.
    let percent = match usage.limit {
        Amount::ZERO => 100,
        limit => usage.used.units() * 100 / limit.units(),
    };
    [
        usage.name.to_string(),
        usage.used.to_string(),
        usage.limit.to_string(),
        format!("{percent}%"),
    ]
}
