//! A plan, for programs.

use serde::Serialize;

use super::outcome::{Line, Plan};
use crate::formats::ColumnNames;
use crate::wire::{JsonAmount, JsonId, JsonSolution};

#[derive(Serialize)]
pub struct Report<'a> {
    #[serde(flatten)]
    solution: JsonSolution,
    left: JsonAmount,
    /// Whether it is proven that no plan is better.
    optimal: bool,
    limits: Vec<Limit>,
    sheet: Option<&'a str>,
    columns: &'a ColumnNames,
    rows: Vec<Row<'a>>,
    #[serde(flatten)]
    changes: Option<Changes<'a>>,
}

#[derive(Serialize)]
struct Limit {
    name: JsonId,
    limit: JsonAmount,
    used: JsonAmount,
}

#[derive(Serialize)]
struct Row<'a> {
    id: &'a str,
    name: &'a str,
    weight: JsonAmount,
    value: JsonAmount,
    funded: bool,
    reason: Option<&'static str>,
    why: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    blocked_by: Vec<JsonId>,
}

/// Since the earlier plan, as a change of a live knapsack has it.
#[derive(Serialize)]
struct Changes<'a> {
    added: Vec<&'a str>,
    removed: Vec<&'a str>,
    recourse: usize,
    evictions: usize,
}

impl<'a> Report<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let (knapsack, contents) = (plan.knapsack, &plan.input.contents);
        let totals = knapsack.summary();
        let ids = knapsack.selected().into_iter().map(|item| item.id.clone());
        let limits = knapsack.usage_after(None).map(|usage| Limit {
            name: JsonId(usage.name),
            limit: JsonAmount(usage.limit),
            used: JsonAmount(usage.used),
        });
        let row = |Line {
                       item,
                       label,
                       decision,
                       ..
                   }: Line<'a>| {
            let id = item.id.as_str();
            Row {
                id,
                name: label.unwrap_or(id),
                weight: JsonAmount(item.weight),
                value: JsonAmount(item.value),
                funded: decision.is_funded,
                reason: knapsack.get(id).map(|it| it.1.name()),
                why: &decision.why,
                blocked_by: knapsack.blocked_by(id).into_iter().map(JsonId).collect(),
            }
        };
        Self {
            solution: JsonSolution::new(u64::from(!knapsack.is_empty()), totals).with_items(ids),
            left: JsonAmount(totals.capacity - totals.weight),
            optimal: totals.value == totals.upper_bound,
            limits: limits.collect(),
            sheet: contents.sheet.as_deref(),
            columns: &contents.columns,
            rows: plan.lines().map(row).collect(),
            changes: Changes::of(plan),
        }
    }
}

impl<'a> Changes<'a> {
    fn of(plan: &'a Plan<'a>) -> Option<Self> {
        let gone = &plan.changes.as_ref()?.gone;
        let changed = |is_funded| {
            let lines = plan
                .lines()
                .filter(|it| it.is_changed && it.decision.is_funded == is_funded);
            lines.map(|line| line.item.id.as_str()).collect::<Vec<_>>()
        };
        let (mut added, mut removed) = (changed(true), changed(false));
        let evictions = removed.len();
        removed.extend(gone.iter().map(|id| id.as_str()));
        added.sort_unstable();
        removed.sort_unstable();
        Some(Self {
            recourse: added.len() + removed.len(),
            added,
            removed,
            evictions,
        })
    }
}
