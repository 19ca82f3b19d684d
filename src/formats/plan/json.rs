//! A row of a plan, for programs.

use serde::Serialize;
use utoipa::ToSchema;

use super::decision::Decision;
use super::words::Words;
use crate::wire::{JsonAmount, JsonId};
use crate::{Item, Knapsack};

/// An item, and what was decided of it.
#[derive(Serialize, ToSchema)]
pub struct PlanRow<'a> {
    id: &'a str,
    /// Its name, or else its id.
    name: &'a str,
    weight: JsonAmount,
    value: JsonAmount,
    funded: bool,
    /// As in a read of the item. It is null if the item is not live.
    #[schema(required)]
    reason: Option<&'static str>,
    /// For people. Its wording may change.
    why: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    blocked_by: Vec<JsonId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(inline, nullable = false)]
    if_funded: Option<IfFunded>,
}

/// The best plan that holds an unfunded item.
#[derive(Serialize, ToSchema)]
struct IfFunded {
    value: JsonAmount,
    /// The item itself is among these.
    added: Vec<JsonId>,
    removed: Vec<JsonId>,
    /// Whether it is proven that no better plan holds the item.
    optimal: bool,
}

impl<'a> PlanRow<'a> {
    pub fn new(
        knapsack: &Knapsack,
        words: &'a Words,
        item: &'a Item,
        decision: &'a Decision,
    ) -> Self {
        let id = item.id.as_str();
        let if_funded = decision.if_funded.as_ref().map(|plan| IfFunded {
            value: JsonAmount(plan.value),
            added: JsonId::wrap_all(&plan.added),
            removed: JsonId::wrap_all(&plan.removed),
            optimal: plan.is_optimal,
        });
        Self {
            id,
            name: words.name(&item.id).unwrap_or(id),
            weight: JsonAmount(item.weight),
            value: JsonAmount(item.value),
            funded: decision.is_funded,
            reason: knapsack.get(id).map(|(_, reason)| reason.name()),
            why: &decision.why,
            blocked_by: JsonId::wrap_all(&knapsack.blocked_by(id)),
            if_funded,
        }
    }
}
