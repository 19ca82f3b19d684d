//! A plan, for programs.

use serde::Serialize;

use super::outcome::{Line, Plan};
use crate::formats::ColumnNames;
use crate::formats::plan::PlanRow;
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
    rows: Vec<PlanRow<'a>>,
    /// How many rows lack `if_funded` because the work ran out.
    #[serde(skip_serializing_if = "Option::is_none")]
    if_funded_left_out: Option<usize>,
    #[serde(flatten)]
    changes: Option<Changes<'a>>,
}

#[derive(Serialize)]
struct Limit {
    name: JsonId,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<JsonAmount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minimum: Option<JsonAmount>,
    used: JsonAmount,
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
        let limits = plan.usages.iter().map(|usage| Limit {
            name: JsonId(usage.name.clone()),
            limit: usage.has_limit.then_some(JsonAmount(usage.limit)),
            minimum: usage.minimum.map(JsonAmount),
            used: JsonAmount(usage.used),
        });
        let row = |line: Line<'a>| PlanRow::new(knapsack, plan.words, line.item, line.decision);
        let solution = JsonSolution::new(u64::from(!knapsack.is_empty()), totals);
        Self {
            solution: solution.with_unmet(knapsack.unmet()).with_items(ids),
            left: JsonAmount(totals.capacity - totals.weight),
            optimal: totals.value == totals.upper_bound,
            limits: limits.collect(),
            sheet: contents.sheet.as_deref(),
            columns: &contents.columns,
            rows: plan.lines().map(row).collect(),
            if_funded_left_out: Some(plan.decisions.left_out).filter(|&count| count > 0),
            changes: Changes::of(plan),
        }
    }
}

impl<'a> Changes<'a> {
    fn of(plan: &'a Plan<'a>) -> Option<Self> {
        let gone = &plan.changes.as_ref()?.gone;
        let changed = |is_funded| {
            let lines = plan.changed_to(is_funded);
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
