//! A knapsack's settings.

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::extract::{Target, Write};
use super::problem::Result;
use super::{App, Route, answer, json};
use crate::Settings;
use crate::service::{Change, Command, Patch};
use crate::wire::{JsonAmount, JsonPolicy};

pub fn routes() -> Vec<Route> {
    vec![routes!(get_config, patch_config)]
}

/// A knapsack's capacity, and how it chooses.
#[derive(Serialize, ToSchema)]
#[schema(examples(json!({"capacity": 10, "epsilon": 0.05, "policy": "transport", "seed": 0})))]
pub struct Config {
    capacity: JsonAmount,
    epsilon: JsonAmount,
    policy: JsonPolicy,
    seed: u64,
}

impl From<Settings> for Config {
    fn from(settings: Settings) -> Self {
        Self {
            capacity: JsonAmount(settings.capacity),
            epsilon: JsonAmount(settings.epsilon),
            policy: JsonPolicy(settings.policy),
            seed: settings.seed,
        }
    }
}

/// Some of the settings.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ConfigPatch {
    capacity: Option<JsonAmount>,
    /// The share of the optimum that may be given up for stability. `transport` needs at least 0.01.
    #[schema(value_type = Option<f64>, minimum = 0.001, maximum = 0.5)]
    epsilon: Option<JsonAmount>,
    policy: Option<JsonPolicy>,
    #[schema(maximum = 9007199254740991_u64)]
    seed: Option<u64>,
}

pub fn parse_patch(bytes: &[u8]) -> Result<Patch> {
    let patch: ConfigPatch = json::object(bytes)?;
    Ok(Patch {
        capacity: patch.capacity.map(|capacity| capacity.0),
        epsilon: patch.epsilon.map(|epsilon| epsilon.0),
        policy: patch.policy.map(|policy| policy.0),
        seed: patch.seed,
    })
}

/// Read the settings
#[utoipa::path(
    get, path = "/config", tag = "settings",
    responses((status = 200, description = "The settings", body = Config)),
)]
async fn get_config(State(app): State<App>, Target(name): Target) -> Result<Response> {
    let head = app.service.head(&name).await?;
    Ok(answer::at(
        head.revision,
        answer::json(&Config::from(head.settings)),
    ))
}

/// Change some settings
#[utoipa::path(
    patch, path = "/config", tag = "settings",
    request_body(content = ConfigPatch, example = json!({"capacity": 12, "policy": "sticky"})),
    responses(
        (status = 200, description = "What that did to the selection", body = Change),
        (status = 409, description = "The pins would not fit"),
        (status = 422, description = "A field is unknown or out of range"),
    ),
)]
async fn patch_config(State(app): State<App>, write: Write, body: Body) -> Result<Response> {
    let (patch, _share) = app.intake.small(body).await?.parse(parse_patch).await?;
    let outcome = app
        .service
        .write(&write.name, Command::Configure(patch), write.terms);
    Ok(answer::change(&outcome.await?))
}
