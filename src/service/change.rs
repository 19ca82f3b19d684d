//! The answer to a write, which is also its entry in the feed.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::{Cursor, Imported};
use crate::store::Point;
use crate::wire::{JsonConflict, JsonSummary};
use crate::{Diff, ItemId, Reason};

/// Most changes are shorter, and so are written without growing their buffer.
const USUAL_BYTES: usize = 512;

/// What a write did to the selection.
#[derive(Serialize, utoipa::ToSchema)]
#[schema(examples(json!({
    "revision": 2, "id": "tent", "added": ["tent"], "removed": ["stove"], "recourse": 2, "evictions": 1,
    "evicted": ["stove"], "selected": true, "reason": "selected", "cursor": "2-5f0c9a1e7b3d2468",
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
    /// Those items. A change that was made before release 0.4.0 lacks this.
    #[serde(serialize_with = "ids")]
    #[schema(value_type = Vec<String>, required = false)]
    evicted: &'a [ItemId],
    /// In a write of one item: whether it is selected afterwards.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    selected: Option<bool>,
    /// In a write of one item that is live afterwards: why it is in or out, as a read of it says.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    reason: Option<&'static str>,
    /// In an expiry: the items that were deleted, whether or not they were selected.
    #[serde(serialize_with = "ids", skip_serializing_if = "<[_]>::is_empty")]
    #[schema(value_type = Vec<String>)]
    expired: &'a [ItemId],
    /// In a write that optimizes: whether it is proven that no selection is better, and that all
    /// the minimums are met or no selection meets them all.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    optimal: Option<bool>,
    /// In a write that optimizes: why no selection meets all the minimums, if that is so.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonConflict, required = false)]
    conflict: Option<JsonConflict>,
    /// Names this revision of this history.
    #[schema(value_type = String)]
    cursor: Cursor,
    solution: JsonSummary,
}

fn ids<S: Serializer>(ids: &[ItemId], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(ids.iter().map(ItemId::as_str))
}

impl<'a> Change<'a> {
    pub(super) fn new(point: Point, diff: &'a Diff) -> Self {
        Self {
            revision: point.revision,
            id: None,
            added: &diff.added,
            removed: &diff.removed,
            recourse: diff.recourse(),
            evictions: diff.evictions,
            evicted: &diff.evicted,
            selected: None,
            reason: None,
            expired: &[],
            optimal: diff.optimal,
            conflict: diff.conflict.as_deref().map(JsonConflict::from),
            cursor: Cursor(point),
            solution: diff.into(),
        }
    }

    /// For a write of one item, which has a reason unless it was deleted.
    pub(super) fn of_item(self, id: Option<&'a ItemId>, reason: Option<Reason>) -> Self {
        Self {
            id: id.map(ItemId::as_str),
            selected: id.map(|_| reason.is_some_and(Reason::is_selected)),
            reason: reason.map(Reason::name),
            ..self
        }
    }

    pub(super) fn with_expired(self, expired: &'a [ItemId]) -> Self {
        Self { expired, ..self }
    }

    /// Written once, and shared by the answer, the store and every feed.
    pub(super) fn encode(&self) -> Arc<str> {
        let mut json = Vec::with_capacity(USUAL_BYTES);
        serde_json::to_writer(&mut json, self).expect("a change is plain data");
        str::from_utf8(&json).expect("JSON is UTF-8").into()
    }
}

/// A stored change, as it is served. Those that format 1 stored have a count just before
/// `solution`, and no cursor.
pub(super) fn with_cursor(change: Arc<str>, point: Point) -> Arc<str> {
    match change.rsplit_once(r#","solution":"#) {
        Some((start, solution)) if !start.ends_with('"') => {
            let cursor = Cursor(point);
            format!(r#"{start},"cursor":"{cursor}","solution":{solution}"#).into()
        }
        _ => change,
    }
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
    pub imported: Option<Imported>,
    /// Whether it is the answer to an earlier request with the same key.
    pub is_replayed: bool,
}
