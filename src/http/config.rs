//! A knapsack's settings.

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::extract::Target;
use super::problem::Result;
use super::write::WriteRequest;
use super::{App, Route, answer, json};
use crate::service::{Change, Command, Description};
use crate::store::Declared;
use crate::wire::{JsonAmount, JsonAmounts, JsonLimitsPatch, JsonPolicy};
use crate::{Settings, SettingsPatch};

pub fn routes() -> Vec<Route> {
    vec![routes!(get_config, patch_config)]
}

/// A knapsack's capacity and limits, and how it chooses.
#[derive(Serialize, ToSchema)]
#[schema(examples(json!({"capacity": 10, "epsilon": 0.05, "policy": "transport", "seed": 0, "fill": false, "limits": {}})))]
pub struct Config {
    capacity: JsonAmount,
    epsilon: JsonAmount,
    policy: JsonPolicy,
    seed: u64,
    fill: bool,
    /// Always in `GET /config`. A knapsack's own route leaves them out if there are none, and the
    /// list of knapsacks never has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonAmounts, required = false)]
    limits: Option<JsonAmounts>,
    /// They are left out if there are none, and wherever the limits are not asked for.
    #[serde(skip_serializing_if = "JsonAmounts::is_empty")]
    #[schema(required = false)]
    minimums: JsonAmounts,
}

impl Config {
    pub fn new(settings: Settings, declared: Declared) -> Self {
        Self {
            capacity: JsonAmount(settings.capacity),
            epsilon: JsonAmount(settings.epsilon),
            policy: JsonPolicy(settings.policy),
            seed: settings.seed,
            fill: settings.fill,
            limits: (!declared.limits.is_empty()).then_some(JsonAmounts(declared.limits)),
            minimums: JsonAmounts(declared.minimums),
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
    /// Leave no valuable item waiting that would fit.
    fill: Option<bool>,
    /// They need the `sticky` policy.
    limits: Option<JsonLimitsPatch>,
    /// The least that the selection should use of each name. They need the `sticky` policy.
    minimums: Option<JsonLimitsPatch>,
}

pub fn parse_patch(bytes: &[u8]) -> Result<SettingsPatch> {
    let patch: ConfigPatch = json::object(bytes)?;
    Ok(SettingsPatch {
        capacity: patch.capacity.map(|capacity| capacity.0),
        epsilon: patch.epsilon.map(|epsilon| epsilon.0),
        policy: patch.policy.map(|policy| policy.0),
        seed: patch.seed,
        fill: patch.fill,
        limits: patch.limits.unwrap_or_default().0,
        minimums: patch.minimums.unwrap_or_default().0,
        ..SettingsPatch::default()
    })
}

/// Read the settings
#[utoipa::path(
    get, path = "/config", tag = "settings",
    responses((status = 200, description = "The settings", body = Config)),
)]
async fn get_config(State(app): State<App>, Target(name): Target) -> Result<Response> {
    let Description { head, declared } = app.service.describe(&name).await?;
    let size = declared.len();
    let mut config = Config::new(head.settings, declared);
    config.limits.get_or_insert_default();
    Ok(answer::at(
        head.revision,
        answer::json_of_size(size, config).await,
    ))
}

/// Change some settings
///
/// `limits` and `minimums` are merged by name.
#[utoipa::path(
    patch, path = "/config", tag = "settings",
    request_body(content = ConfigPatch, example = json!({"capacity": 12, "policy": "sticky"})),
    responses(
        (status = 200, description = "What that did to the selection", body = Change),
        (status = 409, description = "The pins would not fit, limits need `sticky`, or a removed limit is in use"),
        (status = 422, description = "A field is unknown or out of range, or a minimum is over its limit"),
    ),
)]
async fn patch_config(
    State(app): State<App>,
    mut write: WriteRequest,
    body: Body,
) -> Result<Response> {
    let (patch, reservation) = write
        .receive_bulk(&app, body)
        .await?
        .parse(parse_patch)
        .await?;
    let command = Command::Configure(Box::new(patch));
    let outcome = write.submit(&app, command, reservation).await?;
    Ok(answer::change(&outcome))
}
