//! Creating, listing and deleting knapsacks.

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::config::{Config, ConfigPatch, parse_patch};
use super::extract::{Target, Write};
use super::problem::{Code, Problem, Result};
use super::solution::JsonStats;
use super::{App, Route, answer};
use crate::Settings;
use crate::store::Head;
use crate::wire::{JsonAmount, JsonSummary};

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
    config: Config,
    solution: JsonSummary,
    stats: JsonStats,
}

impl From<Head> for Overview {
    fn from(head: Head) -> Self {
        Self {
            name: head.name,
            revision: head.revision,
            config: head.settings.into(),
            solution: head.summary.into(),
            stats: head.stats.into(),
        }
    }
}

fn overview(head: Head) -> Response {
    answer::at(head.revision, answer::json(&Overview::from(head)))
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
    settings: ConfigPatch,
    capacity: JsonAmount,
}

/// List the knapsacks
#[utoipa::path(
    get, path = "/knapsacks", tag = "knapsacks",
    responses((status = 200, description = "All of them", body = KnapsackList)),
)]
async fn list_knapsacks(State(app): State<App>) -> Result<Response> {
    let heads = app.service.heads().await?;
    let knapsacks = heads.into_iter().map(Overview::from).collect();
    Ok(answer::json(&KnapsackList { knapsacks }))
}

/// Read a knapsack's settings, totals and counts, as of one revision
#[utoipa::path(
    get, path = "/knapsacks/{name}", tag = "knapsacks", params(Target),
    responses(
        (status = 200, description = "The knapsack", body = Overview),
        (status = 404, description = "There is no such knapsack"),
    ),
)]
async fn get_knapsack(State(app): State<App>, Target(name): Target) -> Result<Response> {
    Ok(overview(app.service.head(&name).await?))
}

/// Create a knapsack
///
/// The defaults are `epsilon` 0.05, `policy` `transport` and `seed` 0.
#[utoipa::path(
    put, path = "/knapsacks/{name}", tag = "knapsacks", params(Target),
    request_body(content = NewKnapsack, example = json!({"capacity": 10, "policy": "sticky"})),
    responses(
        (status = 201, description = "Created", body = Overview),
        (status = 200, description = "It was there already, with these settings", body = Overview),
        (status = 409, description = "It has other settings, or there are too many knapsacks"),
        (status = 422, description = "A field is missing, unknown or out of range"),
    ),
)]
async fn create_knapsack(State(app): State<App>, write: Write, body: Body) -> Result<Response> {
    let (patch, _share) = app.intake.small(body).await?.parse(parse_patch).await?;
    let missing = || Problem::new(Code::InvalidField, "missing field `capacity`");
    let settings = patch.apply(Settings::new(patch.capacity.ok_or_else(missing)?));
    Ok(
        match app
            .service
            .create(&write.name, settings, write.terms)
            .await?
        {
            (head, true) => (StatusCode::CREATED, overview(head)).into_response(),
            (head, false) => overview(head),
        },
    )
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
async fn delete_knapsack(State(app): State<App>, write: Write) -> Result<StatusCode> {
    app.service.remove(&write.name, write.terms).await?;
    Ok(StatusCode::NO_CONTENT)
}
