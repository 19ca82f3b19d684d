//! A selection, and its totals.

use serde::{Deserialize, Serialize};

use super::{JsonAmount, JsonId};
use crate::{Conflict, Diff, ItemId, LimitName, Summary};

/// The totals of a selection.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(utoipa::ToSchema), schema(as = Summary))]
pub struct JsonSummary {
    pub capacity: JsonAmount,
    pub weight: JsonAmount,
    pub value: JsonAmount,
    /// How many items are selected.
    pub count: usize,
    /// Proven to be at least the optimum.
    pub upper_bound: JsonAmount,
    /// `value` / `upper_bound`, or 1 if the bound is 0.
    pub certified_ratio: f64,
    /// The minimums that are not met: the first 100, in order of name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "cli", schema(value_type = Vec<String>))]
    pub unmet: Vec<JsonId>,
}

impl From<Summary> for JsonSummary {
    fn from(summary: Summary) -> Self {
        Self {
            capacity: JsonAmount(summary.capacity),
            weight: JsonAmount(summary.weight),
            value: JsonAmount(summary.value),
            count: summary.count,
            upper_bound: JsonAmount(summary.upper_bound),
            certified_ratio: summary.certified_ratio(),
            unmet: Vec::new(),
        }
    }
}

impl From<&Diff> for JsonSummary {
    fn from(diff: &Diff) -> Self {
        Self::from(diff.solution).with_unmet(&diff.unmet)
    }
}

impl JsonSummary {
    /// The same, with the first of these unmet minimums.
    #[must_use]
    pub fn with_unmet<'a>(self, names: impl IntoIterator<Item = &'a LimitName>) -> Self {
        let unmet = first_unmet(names);
        Self { unmet, ..self }
    }
}

fn first_unmet<'a>(names: impl IntoIterator<Item = &'a LimitName>) -> Vec<JsonId> {
    JsonId::wrap_all(names.into_iter().take(Diff::MAX_UNMET))
}

/// A selection.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(utoipa::ToSchema), schema(as = Solution))]
pub struct JsonSolution {
    pub revision: u64,
    pub capacity: JsonAmount,
    pub weight: JsonAmount,
    pub value: JsonAmount,
    /// How many items are selected.
    pub count: usize,
    /// Proven to be at least the optimum.
    pub upper_bound: JsonAmount,
    /// `value` / `upper_bound`, or 1 if the bound is 0.
    pub certified_ratio: f64,
    /// The minimums that are not met: the first 100, in order of name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "cli", schema(value_type = Vec<String>))]
    pub unmet: Vec<JsonId>,
    /// Names this revision of this history. Follow `/changes` from it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(nullable = false, required))]
    pub cursor: Option<String>,
    /// The selected ids, in byte order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(nullable = false))]
    pub items: Option<Vec<JsonId>>,
}

impl JsonSolution {
    /// The totals alone.
    pub fn new(revision: u64, summary: Summary) -> Self {
        let totals = JsonSummary::from(summary);
        Self {
            revision,
            capacity: totals.capacity,
            weight: totals.weight,
            value: totals.value,
            count: totals.count,
            upper_bound: totals.upper_bound,
            certified_ratio: totals.certified_ratio,
            unmet: Vec::new(),
            cursor: None,
            items: None,
        }
    }

    /// The same, with the first of these unmet minimums.
    #[must_use]
    pub fn with_unmet<'a>(self, names: impl IntoIterator<Item = &'a LimitName>) -> Self {
        let unmet = first_unmet(names);
        Self { unmet, ..self }
    }

    /// The same, with the selected ids.
    #[must_use]
    pub fn with_items(self, ids: impl IntoIterator<Item = ItemId>) -> Self {
        let items = Some(ids.into_iter().map(JsonId).collect());
        Self { items, ..self }
    }
}

/// Rules that cannot hold together, though without any one of them the rest could. Each list is in order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[schema(as = Conflict)]
pub struct JsonConflict {
    #[schema(value_type = Vec<String>)]
    minimums: Vec<JsonId>,
    /// `capacity` counts as a limit.
    #[schema(value_type = Vec<String>)]
    limits: Vec<JsonId>,
    #[schema(value_type = Vec<String>)]
    pins: Vec<JsonId>,
}

impl From<&Conflict> for JsonConflict {
    fn from(conflict: &Conflict) -> Self {
        Self {
            minimums: JsonId::wrap_all(&conflict.minimums),
            limits: JsonId::wrap_all(&conflict.limits),
            pins: JsonId::wrap_all(&conflict.pins),
        }
    }
}
