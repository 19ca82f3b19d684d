//! The answer to a write, which is also its entry in the feed.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::wire::JsonSummary;
use crate::{Diff, ItemId};

/// What a write did to the selection.
#[derive(Serialize, utoipa::ToSchema)]
#[schema(examples(json!({
    "revision": 2, "id": "tent", "added": ["tent"], "removed": ["stove"], "recourse": 2, "evictions": 1,
    "solution": {"capacity": 10, "weight": 7.5, "value": 90, "count": 1, "upper_bound": 90, "certified_ratio": 1.0}
})))]
pub struct Change<'a> {
    /// It rises by one with each write that changes anything.
    revision: u64,
    /// The item, in a write of one item.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    id: Option<&'a str>,
    /// The items that entered the selection.
    #[serde(serialize_with = "ids")]
    #[schema(value_type = Vec<String>)]
    added: &'a [ItemId],
    /// The items that left it, deleted ones included.
    #[serde(serialize_with = "ids")]
    #[schema(value_type = Vec<String>)]
    removed: &'a [ItemId],
    /// How many entered or left.
    recourse: usize,
    /// How many of the removed are still live.
    evictions: usize,
    solution: JsonSummary,
}

fn ids<S: Serializer>(ids: &[ItemId], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(ids.iter().map(ItemId::as_str))
}

/// Written once, and shared by the answer, the store and every feed.
pub(super) fn encode(revision: u64, id: Option<&ItemId>, diff: &Diff) -> Arc<str> {
    let change = Change {
        revision,
        id: id.map(ItemId::as_str),
        added: &diff.added,
        removed: &diff.removed,
        recourse: diff.recourse(),
        evictions: diff.evictions,
        solution: diff.solution.into(),
    };
    let json = serde_json::to_string(&change);
    json.expect("a change is plain data").into()
}

/// A write that succeeded.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// A [`Change`], as JSON.
    pub change: Arc<str>,
    /// Where the knapsack stands. After a dry run, that is where it stood before.
    pub revision: u64,
    /// Whether there are more items than before.
    pub created: bool,
}
