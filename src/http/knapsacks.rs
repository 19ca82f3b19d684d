//! Creating, listing and deleting knapsacks.

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::access::Caller;
use super::config::{Config, parse_patch};
use super::extract::{Query, Target};
use super::problem::{ApiError, Code, Result};
use super::solution::JsonStats;
use super::write::WriteRequest;
use super::{App, Route, answer};
use crate::service::{Cursor, Description, Effect};
use crate::store::{Declared, Detail, Head};
use crate::wire::{JsonAmount, JsonSettingsPatch, JsonSummary};

pub fn routes() -> Vec<Route> {
    vec![
        routes!(list_knapsacks),
        routes!(create_knapsack, get_knapsack, delete_knapsack),
    ]
}

/// A knapsack, without its items.
#[derive(Serialize, ToSchema)]
#[schema(as = Knapsack)]
struct Overview {
    name: String,
    revision: u64,
    /// Names this revision of this history.
    #[schema(value_type = String)]
    cursor: Cursor,
    config: Config,
    solution: JsonSummary,
    stats: JsonStats,
}

impl Overview {
    fn new(head: Head, declared: Declared) -> Self {
        Self {
            cursor: Cursor(head.point()),
            name: head.name,
            revision: head.revision,
            config: Config::new(head.settings, declared),
            solution: JsonSummary::from(head.summary).with_unmet(&head.unmet),
            stats: head.stats.into(),
        }
    }
}

async fn overview(Description { head, declared }: Description) -> Response {
    let (revision, size) = (head.revision, declared.len());
    let overview = Overview::new(head, declared);
    answer::at(revision, answer::json_of_size(size, overview).await)
}

#[derive(Serialize, ToSchema)]
struct KnapsackList {
    /// In order of name.
    knapsacks: Vec<Overview>,
}

/// Settings, with at least the capacity.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it is only described")]
struct NewKnapsack {
    #[serde(flatten)]
    settings: JsonSettingsPatch,
    capacity: JsonAmount,
}

/// List the knapsacks
#[utoipa::path(
    get, path = "/knapsacks", tag = "knapsacks",
    responses((status = 200, description = "All that the token may read", body = KnapsackList)),
)]
async fn list_knapsacks(State(app): State<App>, caller: Caller) -> Result<Response> {
    let heads = app.service.heads().await?;
    let knapsacks = heads
        .into_iter()
        .filter(|head| caller.may_read(&head.name))
        .map(|head| Overview::new(head, Declared::default()))
        .collect();
    Ok(answer::json(&KnapsackList { knapsacks }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Shape {
    /// `false` leaves out the limits and minimums, which can be many.
    #[param(default = true)]
    limits: Option<bool>,
}

/// Read a knapsack's settings, totals and counts, as of one revision
#[utoipa::path(
    get, path = "/knapsacks/{name}", tag = "knapsacks", params(Target, Shape),
    responses(
        (status = 200, description = "The knapsack", body = Overview),
        (status = 404, description = "There is no such knapsack"),
    ),
)]
async fn get_knapsack(
    State(app): State<App>,
    Target(name): Target,
    Query(shape): Query<Shape>,
) -> Result<Response> {
    let detail = if shape.limits.unwrap_or(true) {
        Detail::Whole
    } else {
        Detail::LayoutOnly
    };
    let description = app.service.describe_in(&name, detail).await?;
    Ok(overview(description).await)
}

/// Create a knapsack
///
/// The defaults are `epsilon` 0.05, `seed` 0, no `fill`, and the `policy` `transport`, or `sticky`
/// if there is a setting that needs it.
#[utoipa::path(
    put, path = "/knapsacks/{name}", tag = "knapsacks", params(Target),
    request_body(content = NewKnapsack, example = json!({"capacity": 10, "policy": "sticky"})),
    responses(
        (status = 201, description = "Created", body = Overview),
        (status = 200, description = "It was there already, with these settings", body = Overview),
        (status = 409, description = "It has other settings, limits need `sticky`, or there are too many knapsacks"),
        (status = 422, description = "A field is missing, unknown or out of range"),
    ),
)]
async fn create_knapsack(
    State(app): State<App>,
    mut write: WriteRequest,
    body: Body,
) -> Result<Response> {
    let (patch, _reservation) = write
        .receive_bulk(&app, body)
        .await?
        .parse(parse_patch)
        .await?;
    if patch.capacity.is_none() {
        return Err(ApiError::new(
            Code::InvalidField,
            "missing field `capacity`",
        ));
    }
    let (name, terms) = write.into_parts();
    let (description, effect) = app.service.create(&name, patch, terms).await?;
    let response = answer::created_if(effect != Effect::Unneeded, overview(description).await);
    Ok(answer::replayed_if(effect == Effect::Replayed, response))
}

/// Delete a knapsack, with its items and its history
#[utoipa::path(
    delete, path = "/knapsacks/{name}", tag = "knapsacks", params(Target),
    responses(
        (status = 204, description = "Deleted"),
        (status = 404, description = "There is no such knapsack"),
        (status = 409, description = "It is `default`, which always exists"),
    ),
)]
async fn delete_knapsack(State(app): State<App>, write: WriteRequest) -> Result<Response> {
    let (name, terms) = write.into_parts();
    let effect = app.service.remove(&name, terms).await?;
    let response = StatusCode::NO_CONTENT.into_response();
    Ok(answer::replayed_if(effect == Effect::Replayed, response))
}
