//! How full a knapsack's limits are.

use std::cmp::Ordering;

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::extract::{Query, Target, count_within, invalid};
use super::listing::{DEFAULT_LIMIT, MAX_LIMIT};
use super::problem::Result;
use super::{App, Route, answer};
use crate::wire::{JsonId, JsonUsage};
use crate::{Amount, Knapsack, Usage};

pub fn routes() -> Vec<Route> {
    vec![routes!(list_limits)]
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Order {
    #[default]
    Name,
    Fullest,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Listing {
    /// The most limits in the page.
    #[param(minimum = 1, maximum = 10000, default = 1000)]
    limit: Option<u64>,
    /// Start past this name.
    after: Option<String>,
    /// `fullest` gives one page, by `used` / `limit` and then by price. Not with `after`.
    #[serde(default)]
    #[param(inline)]
    order: Order,
}

#[derive(Serialize, ToSchema)]
struct LimitPage {
    limits: Vec<JsonUsage>,
    /// The `after` of the next page, or null on the last.
    #[schema(required, value_type = Option<String>)]
    next: Option<JsonId>,
}

fn by_name(knapsack: &Knapsack, after: Option<&str>, size: usize) -> LimitPage {
    let mut rest = knapsack.usage_after(after).map(JsonUsage::from);
    let limits: Vec<_> = rest.by_ref().take(size).collect();
    let next = rest.next().and(limits.last()).map(|it| it.name.clone());
    LimitPage { limits, next }
}

fn fullest(knapsack: &Knapsack, size: usize) -> LimitPage {
    let mut all: Vec<Usage> = knapsack.usage_after(None).collect();
    if all.len() > size {
        all.select_nth_unstable_by(size, fuller_first);
        all.truncate(size);
    }
    all.sort_unstable_by(fuller_first);
    LimitPage {
        limits: all.into_iter().map(JsonUsage::from).collect(),
        next: None,
    }
}

fn fuller_first(a: &Usage, b: &Usage) -> Ordering {
    let share = |usage: &Usage| match usage.limit {
        _ if !usage.has_limit => 0.0,
        Amount::ZERO => 1.0,
        limit => usage.used.to_f64() / limit.to_f64(),
    };
    (share(b).total_cmp(&share(a)))
        .then(b.price.total_cmp(&a.price))
        .then_with(|| a.name.cmp(&b.name))
}

/// List the limits and minimums, with their use and their price
///
/// They are `capacity`, each limit or minimum with an exact name, and each name that an item uses under a pattern.
#[utoipa::path(
    get, path = "/limits", tag = "settings", params(Listing),
    responses((status = 200, description = "A page", body = LimitPage)),
)]
async fn list_limits(
    State(app): State<App>,
    Target(name): Target,
    Query(listing): Query<Listing>,
) -> Result<Response> {
    let size = count_within("limit", listing.limit, DEFAULT_LIMIT, MAX_LIMIT)? as usize;
    if listing.order == Order::Fullest && listing.after.is_some() {
        return Err(invalid("the fullest limits have no pages; leave out after"));
    }
    let response = app.service.read(&name, move |head, knapsack| {
        let page = match listing.order {
            Order::Name => by_name(knapsack, listing.after.as_deref(), size),
            Order::Fullest => fullest(knapsack, size),
        };
        answer::at(head.revision, answer::json(&page))
    });
    Ok(response.await?)
}
