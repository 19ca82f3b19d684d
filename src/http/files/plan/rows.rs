//! A plan as JSON.

use serde::Serialize;
use utoipa::ToSchema;

use crate::Conflict;
use crate::engine::model::CAPACITY;
use crate::plan::{Explainer, PlanLimit, PlanRow};
use crate::wire::JsonSummary;

/// A plan's rows, with its totals and rules as of the same revision.
#[derive(Serialize, ToSchema)]
#[schema(as = Plan)]
pub struct Rows<'a> {
    rows: Vec<PlanRow<'a>>,
    /// How many rows follow these.
    more: usize,
    solution: JsonSummary,
    /// How many items are live.
    items: usize,
    /// The limits and minimums beside the capacity, those that are not met first.
    limits: Vec<PlanLimit>,
    /// If a minimum is not met, why. For people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    conflict: Option<String>,
    /// A line for each minimum that is not met. For people.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    shortfalls: Vec<String>,
    /// The column that the names are from, where they are not the ids.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    name_column: Option<String>,
    /// What the limit on work left out, for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub note: Option<String>,
}

impl<'a> Rows<'a> {
    /// It lists at `most` so many limits and shortfalls.
    pub fn new(
        plan: &Explainer<'a>,
        rows: Vec<PlanRow<'a>>,
        more: usize,
        conflict: Option<&Conflict>,
        most: usize,
    ) -> Self {
        let knapsack = plan.knapsack;
        let mut usages =
            Vec::from_iter(plan.usages().iter().filter(|usage| usage.name != CAPACITY));
        usages.sort_by_key(|usage| usage.minimum.is_none_or(|minimum| usage.used >= minimum));
        let limits = usages
            .iter()
            .take(most)
            .map(|usage| PlanLimit::new(plan, usage));
        let mut shortfalls = plan.shortfalls();
        let conflict = (!shortfalls.is_empty()).then(|| plan.cause_of_shortfalls(conflict));
        shortfalls.truncate(most);
        Self {
            rows,
            more,
            solution: JsonSummary::from(knapsack.summary()).with_unmet(knapsack.unmet()),
            items: knapsack.len(),
            limits: limits.collect(),
            conflict,
            shortfalls,
            name_column: None,
            note: None,
        }
    }

    #[must_use]
    pub fn named_by(self, name_column: Option<String>) -> Self {
        Self {
            name_column,
            ..self
        }
    }
}
