//! Reading items: one, a page, or a sample.

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::extract::{PathId, Query, Target, count_within, invalid};
use super::problem::Result;
use super::{App, Route, answer};
use crate::wire::{JsonAmount, JsonMeta};
use crate::{Error, Item, Knapsack, Reason};

const DEFAULT_LIMIT: u64 = 1000;
const MAX_LIMIT: u64 = 10_000;

/// A page ends early, and a sample thins out, past this many bytes of `meta`.
const META_BUDGET: usize = 8 << 20;

pub fn routes() -> Vec<Route> {
    vec![routes!(list_items), routes!(get_item)]
}

/// A live item.
#[derive(Serialize, ToSchema)]
#[schema(as = Item, examples(json!({
    "id": "stove", "weight": 6, "value": 20, "pinned": false, "selected": false, "reason": "outcompeted"
})))]
struct LiveItem<'a> {
    id: &'a str,
    weight: JsonAmount,
    value: JsonAmount,
    pinned: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Value, required = false)]
    meta: Option<JsonMeta>,
    selected: bool,
    /// Why it is in or out: `selected`, `pinned`, `too_heavy`, `no_value`, `outcompeted`, or
    /// `held_back` (it would fit, and stays out so that the selection stays still).
    reason: &'static str,
}

impl<'a> LiveItem<'a> {
    fn new((item, reason): (&'a Item, Reason)) -> Self {
        Self {
            id: item.id.as_str(),
            weight: JsonAmount(item.weight),
            value: JsonAmount(item.value),
            pinned: item.pinned,
            meta: item.meta.clone().map(JsonMeta),
            selected: reason.is_selected(),
            reason: reason.name(),
        }
    }

    fn meta_bytes(&self) -> usize {
        self.meta.as_ref().map_or(0, |meta| meta.0.len())
    }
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
        let mut rest = all
            .filter(|&(_, reason)| self.admits(reason))
            .map(LiveItem::new);
        let (mut items, mut meta_bytes) = (Vec::new(), 0);
        while items.len() < limit
            && meta_bytes < META_BUDGET
            && let Some(item) = rest.next()
        {
            meta_bytes += item.meta_bytes();
            items.push(item);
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
        let items: Vec<_> = spread.map(|(_, item)| LiveItem::new(item)).collect();
        let stride = items.iter().map(LiveItem::meta_bytes).sum::<usize>() / META_BUDGET + 1;
        ItemPage {
            items: items.into_iter().step_by(stride).collect(),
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
            .ok_or_else(|| Error::UnknownItem(id.to_string()))?;
        Ok(answer::at(
            head.revision,
            answer::json(&LiveItem::new(item)),
        ))
    });
    response.await?
}
