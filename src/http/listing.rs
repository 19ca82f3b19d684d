//! Reading items: one, a page, or a sample.

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::extract::{PathId, Query, Target, count_within, invalid};
use super::problem::Result;
use super::{App, Route, answer};
use crate::service::Error;
use crate::wire::{JsonAmount, JsonAmounts, JsonId, JsonItem, JsonMeta, JsonTime};
use crate::{Item, Knapsack, Reason};

pub const DEFAULT_LIMIT: u64 = 1000;
pub const MAX_LIMIT: u64 = 10_000;

/// A page ends early, and a sample thins out, past this many bytes of `meta`, `uses` and `requires`.
const BYTE_BUDGET: usize = 8 << 20;

pub fn routes() -> Vec<Route> {
    vec![routes!(list_items), routes!(get_item)]
}

/// A live item.
#[derive(Serialize, ToSchema)]
#[schema(as = Item, examples(json!({
    "id": "stove", "weight": 6, "value": 20, "pinned": false, "selected": false, "reason": "outcompeted",
    "blocked_by": ["capacity"]
})))]
struct LiveItem<'a> {
    id: &'a str,
    weight: JsonAmount,
    value: JsonAmount,
    pinned: bool,
    /// Left out unless it is true.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false)]
    excluded: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Value, required = false)]
    meta: Option<JsonMeta>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonAmounts, required = false)]
    uses: Option<JsonAmounts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Vec<String>, required = false)]
    requires: Option<Vec<JsonId>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonAmount, required = false)]
    eviction_cost: Option<JsonAmount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonTime, required = false)]
    expires_at: Option<JsonTime>,
    selected: bool,
    /// Why it is in or out: `selected`, `pinned`, `excluded`, `too_heavy`, `no_value`, `outcompeted`,
    /// `missing_requirement` (something that it requires, directly or not, is excluded or not live), or
    /// `held_back` (it would fit, and stays out so that the selection stays still).
    reason: &'static str,
    /// The limits, `capacity` among them, that have no room for it. Left out if there are none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<String>)]
    blocked_by: Vec<JsonId>,
}

impl<'a> LiveItem<'a> {
    fn new(knapsack: &Knapsack, (item, reason): (&'a Item, Reason)) -> Self {
        let (id, json) = (item.id.as_str(), JsonItem::from(item));
        Self {
            id,
            weight: json.weight,
            value: json.value,
            pinned: json.pinned,
            excluded: json.excluded,
            meta: json.meta,
            uses: json.uses,
            requires: json.requires,
            eviction_cost: json.eviction_cost,
            expires_at: json.expires_at,
            selected: reason.is_selected(),
            reason: reason.name(),
            blocked_by: knapsack.blocked_by(id).into_iter().map(JsonId).collect(),
        }
    }
}

/// The bytes of the fields that can be long.
fn bulk(item: &Item) -> usize {
    let names = item.uses().iter().map(|(name, _)| name.as_str().len());
    let required = item.requires().iter().map(|id| id.as_str().len());
    item.meta.as_deref().map_or(0, str::len) + names.chain(required).sum::<usize>()
}

/// `wanted` is in lower case. The keys of `meta` do not count, since every row of a file has the same.
fn mentions(item: &Item, wanted: &str) -> bool {
    fn any_text(value: &Value, test: &impl Fn(&str) -> bool) -> bool {
        match value {
            Value::String(text) => test(text),
            Value::Array(values) => values.iter().any(|it| any_text(it, test)),
            Value::Object(members) => members.values().any(|it| any_text(it, test)),
            _ => false,
        }
    }
    let holds = |text: &str| text.to_lowercase().contains(wanted);
    // Most items are ruled out without being parsed. An escape could hide a match.
    let meta = item
        .meta
        .as_deref()
        .filter(|json| holds(json) || json.contains('\\'));
    holds(item.id.as_str())
        || meta.is_some_and(|json| serde_json::from_str(json).is_ok_and(|it| any_text(&it, &holds)))
}

#[derive(Serialize, ToSchema)]
struct ItemPage<'a> {
    items: Vec<LiveItem<'a>>,
    /// The `after` of the next page, or null on the last.
    #[schema(required)]
    next: Option<&'a str>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Listing {
    /// Only the selected items, or only the others.
    selected: Option<bool>,
    /// Only the items whose id, or a text in whose `meta`, holds this in any letter case. Not with `sample`.
    search: Option<String>,
    /// The most items in the page.
    #[param(minimum = 1, maximum = 10000, default = 1000)]
    limit: Option<u64>,
    /// Start past this id.
    after: Option<String>,
    /// In place of a page, at most this many items, spread evenly over all. Not with `limit` or `after`.
    #[param(minimum = 1, maximum = 10000)]
    sample: Option<u64>,
}

impl Listing {
    fn admits(&self, reason: Reason) -> bool {
        self.selected
            .is_none_or(|selected| selected == reason.is_selected())
    }

    fn page<'a>(&self, knapsack: &'a Knapsack, limit: usize) -> ItemPage<'a> {
        let all = knapsack.items_after(self.after.as_deref());
        let wanted = self.search.as_deref().map(str::to_lowercase);
        let mut rest = all.filter(|&(item, reason)| {
            self.admits(reason) && wanted.as_ref().is_none_or(|text| mentions(item, text))
        });
        let (mut items, mut bytes) = (Vec::new(), 0);
        while items.len() < limit
            && bytes < BYTE_BUDGET
            && let Some(item) = rest.next()
        {
            bytes += bulk(item.0);
            items.push(LiveItem::new(knapsack, item));
        }
        let next = rest.next().and(items.last().map(|item| item.id));
        ItemPage { items, next }
    }

    fn sample<'a>(&self, knapsack: &'a Knapsack, size: usize) -> ItemPage<'a> {
        let population = match self.selected {
            None => knapsack.len(),
            Some(true) => knapsack.summary().count,
            Some(false) => knapsack.len() - knapsack.summary().count,
        };
        // Takes an item each time that position × size / population passes a whole number.
        let is_due = |position: u64| position * size as u64 % (population as u64) < size as u64;
        let all = knapsack.items().filter(|&(_, reason)| self.admits(reason));
        let spread = (0..).zip(all).filter(|&(position, _)| is_due(position));
        let items: Vec<_> = spread.map(|(_, item)| item).collect();
        let stride = items.iter().map(|(item, _)| bulk(item)).sum::<usize>() / BYTE_BUDGET + 1;
        ItemPage {
            items: items
                .into_iter()
                .step_by(stride)
                .map(|item| LiveItem::new(knapsack, item))
                .collect(),
            next: None,
        }
    }
}

/// List items, in the order of their ids' bytes
#[utoipa::path(
    get, path = "/items", tag = "items", params(Listing),
    responses((status = 200, description = "A page, or a sample", body = ItemPage)),
)]
async fn list_items(
    State(app): State<App>,
    Target(name): Target,
    Query(listing): Query<Listing>,
) -> Result<Response> {
    if listing.sample.is_some() && listing.search.is_some() {
        return Err(invalid("a sample is of all the items; leave out search"));
    }
    let size = match (listing.sample, listing.limit, &listing.after) {
        (None, limit, _) => count_within("limit", limit, DEFAULT_LIMIT, MAX_LIMIT)?,
        (sample, None, None) => count_within("sample", sample, DEFAULT_LIMIT, MAX_LIMIT)?,
        _ => return Err(invalid("a sample has no pages; leave out limit and after")),
    };
    let response = app.service.read(&name, move |head, knapsack| {
        let page = match listing.sample {
            None => listing.page(knapsack, size as usize),
            Some(_) => listing.sample(knapsack, size as usize),
        };
        answer::at(head.revision, answer::json(&page))
    });
    Ok(response.await?)
}

/// Read an item, and why it is in or out
#[utoipa::path(
    get, path = "/items/{id}", tag = "items", params(PathId),
    responses(
        (status = 200, description = "The item", body = LiveItem),
        (status = 404, description = "There is no such item"),
    ),
)]
async fn get_item(
    State(app): State<App>,
    Target(name): Target,
    PathId(id): PathId,
) -> Result<Response> {
    let response = app.service.read(&name, move |head, knapsack| {
        let item = knapsack
            .get(id.as_str())
            .ok_or_else(|| Error::unknown_item(&id))?;
        Ok(answer::at(
            head.revision,
            answer::json(&LiveItem::new(knapsack, item)),
        ))
    });
    response.await?
}
