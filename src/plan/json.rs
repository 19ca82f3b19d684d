//! The parts of a plan, for programs.

use serde::Serialize;
use utoipa::ToSchema;

use super::explainer::Explainer;
use super::net::Net;
use super::reasons::Decision;
use super::trials::Alternative;
use crate::wire::{JsonAmount, JsonId};
use crate::{Item, Usage};

/// An item, and what was decided of it.
#[derive(Serialize, ToSchema)]
pub struct PlanRow<'a> {
    id: &'a str,
    /// Its name, or else its id.
    name: &'a str,
    weight: JsonAmount,
    #[schema(value_type = JsonAmount)]
    value: Net,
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
    if_funded: Option<OtherPlan>,
}

/// Another plan, as a change of this one. Under `if_funded` it is the best that holds that item.
#[derive(Serialize, ToSchema)]
pub struct OtherPlan {
    #[schema(value_type = JsonAmount)]
    value: Net,
    added: Vec<JsonId>,
    removed: Vec<JsonId>,
    /// Whether it is proven that no plan of its kind is better.
    optimal: bool,
}

impl OtherPlan {
    pub fn new(plan: &Alternative) -> Self {
        Self {
            value: plan.value,
            added: JsonId::wrap_all(&plan.added),
            removed: JsonId::wrap_all(&plan.removed),
            optimal: plan.is_proven,
        }
    }
}

impl<'a> PlanRow<'a> {
    pub fn new(plan: &Explainer<'a>, item: &'a Item, decision: &'a Decision) -> Self {
        let id = item.id.as_str();
        Self {
            id,
            name: plan.words.name(&item.id).unwrap_or(id),
            weight: JsonAmount(item.weight),
            value: plan.losses.value_of(item),
            funded: decision.is_funded,
            reason: plan.reason(&item.id).map(|reason| reason.name()),
            why: &decision.why,
            blocked_by: JsonId::wrap_all(&plan.blockers(&item.id)),
            if_funded: decision.if_funded.as_deref().map(OtherPlan::new),
        }
    }
}

/// How much of a limit or a minimum a plan uses.
#[derive(Serialize, ToSchema)]
pub struct PlanLimit {
    name: JsonId,
    /// What it is a limit on, for people.
    label: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    limit: Option<JsonAmount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    minimum: Option<JsonAmount>,
    used: JsonAmount,
}

impl PlanLimit {
    pub fn new(plan: &Explainer<'_>, usage: &Usage) -> Self {
        Self {
            name: JsonId(usage.name.clone()),
            label: plan.words.label(&usage.name),
            limit: usage.has_limit.then_some(JsonAmount(usage.limit)),
            minimum: usage.minimum.map(JsonAmount),
            used: JsonAmount(usage.used),
        }
    }
}
