//! A plan, for programs.

use serde::Serialize;

use super::outcome::{Line, Plan};
use crate::Diff;
use crate::formats::ColumnNames;
use crate::plan::{Net, OtherPlan, PlanLimit, PlanRow};
use crate::wire::{JsonAmount, JsonConflict, JsonId};

/// It starts as `GET /solution` does, but its value may be below 0.
#[derive(Serialize)]
pub struct Report<'a> {
    revision: u64,
    capacity: JsonAmount,
    weight: JsonAmount,
    value: Net,
    count: usize,
    upper_bound: Net,
    certified_ratio: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unmet: Vec<JsonId>,
    items: Vec<&'a str>,
    left: JsonAmount,
    optimal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<JsonConflict>,
    limits: Vec<PlanLimit>,
    sheet: Option<&'a str>,
    columns: &'a ColumnNames,
    rows: Vec<PlanRow<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped: Vec<Skipped<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    alternatives: Option<Vec<OtherPlan>>,
    /// How many rows lack `if_funded` because the work ran out.
    #[serde(skip_serializing_if = "Option::is_none")]
    if_funded_left_out: Option<usize>,
    #[serde(flatten)]
    changes: Option<Changes<'a>>,
}

/// A bad row. Only the first hundred say why.
#[derive(Serialize)]
struct Skipped<'a> {
    line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    why: Option<&'a str>,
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
        let (explainer, contents, totals) =
            (plan.explainer, &plan.input.contents, plan.choice.totals);
        let funded = plan.lines().filter(|line| line.decision.is_funded);
        let mut items = Vec::from_iter(funded.map(|line| line.item.id.as_str()));
        items.sort_unstable();
        let limits = explainer
            .usages()
            .iter()
            .map(|usage| PlanLimit::new(explainer, usage));
        let row = |line: Line<'a>| PlanRow::new(explainer, line.item, line.decision);
        let skipped = contents.bad_rows.iter().map(|(&line, why)| Skipped {
            line,
            why: why.as_deref(),
        });
        Self {
            revision: u64::from(totals.listed > 0),
            capacity: JsonAmount(totals.budget),
            weight: JsonAmount(totals.spent),
            value: totals.value,
            count: totals.funded,
            upper_bound: totals.bound,
            certified_ratio: totals.certified_ratio(),
            unmet: JsonId::wrap_all(explainer.knapsack.unmet().take(Diff::MAX_UNMET)),
            items,
            left: JsonAmount(totals.left()),
            optimal: plan.choice.is_optimal,
            conflict: plan.choice.conflict.as_deref().map(JsonConflict::from),
            limits: limits.collect(),
            skipped: skipped.collect(),
            alternatives: (plan.alternatives.as_ref())
                .map(|all| all.iter().map(OtherPlan::new).collect()),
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
        let gone = &plan.promises?.gone;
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
