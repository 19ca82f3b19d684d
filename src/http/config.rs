//! A knapsack's settings.

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::extract::Target;
use super::problem::{ApiError, Code, Result};
use super::write::WriteRequest;
use super::{App, Route, answer, json};
use crate::service::{Change, Command, Description};
use crate::store::Declared;
use crate::wire::{
    ByName, JsonAmount, JsonAmounts, JsonMeasure, JsonMeta, JsonPolicy, JsonSettingsPatch,
    MeasureFields,
};
use crate::{Settings, SettingsPatch};

/// A sheet holds the headers of a file, which may have thousands of columns.
const MAX_SHEET_BYTES: usize = 1 << 20;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    max_evictions: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonAmount, required = false)]
    preempt_ratio: Option<JsonAmount>,
    /// Always in `GET /config`. A knapsack's own route leaves them out if there are none, and the
    /// list of knapsacks never has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonAmounts, required = false)]
    limits: Option<JsonAmounts>,
    /// They are left out if there are none, and wherever the limits are not asked for.
    #[serde(skip_serializing_if = "JsonAmounts::is_empty")]
    #[schema(required = false)]
    minimums: JsonAmounts,
    /// How items use each name or pattern. The list of knapsacks never has them.
    #[serde(skip_serializing_if = "ByName::is_empty")]
    #[schema(value_type = BTreeMap<String, MeasureFields>, required = false)]
    measures: ByName<JsonMeasure>,
    /// The options of the last import as they were given, and the headers that it read. The list
    /// of knapsacks never has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Value, required = false)]
    sheet: Option<JsonMeta>,
}

impl Config {
    pub fn new(settings: Settings, declared: Declared) -> Self {
        Self {
            capacity: JsonAmount(settings.capacity),
            epsilon: JsonAmount(settings.epsilon),
            policy: JsonPolicy(settings.policy),
            seed: settings.seed,
            fill: settings.fill,
            max_evictions: settings.max_evictions,
            preempt_ratio: settings.preempt_ratio.map(JsonAmount),
            limits: (!declared.limits.is_empty()).then_some(JsonAmounts(declared.limits)),
            minimums: JsonAmounts(declared.minimums),
            measures: ByName::wrap(declared.layout.measures, JsonMeasure),
            sheet: declared.layout.sheet.map(JsonMeta),
        }
    }
}

pub fn parse_patch(bytes: &[u8]) -> Result<SettingsPatch> {
    let patch = SettingsPatch::from(json::object::<JsonSettingsPatch>(bytes)?);
    if let Some(Some(sheet)) = &patch.sheet
        && (sheet.len() > MAX_SHEET_BYTES || JsonMeta::depth(sheet) > json::MAX_META_DEPTH)
    {
        let detail = format_args!(
            "sheet: it may have {MAX_SHEET_BYTES} bytes, nested {} deep",
            json::MAX_META_DEPTH
        );
        return Err(ApiError::new(Code::InvalidField, detail));
    }
    Ok(patch)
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
/// `limits`, `minimums` and `measures` are merged by name. If that changes a measure, or which names
/// under one have a limit or a minimum, every item gets its `uses` again in the same write.
#[utoipa::path(
    patch, path = "/config", tag = "settings",
    request_body(content = JsonSettingsPatch, example = json!({"capacity": 12, "policy": "sticky"})),
    responses(
        (status = 200, description = "What that did to the selection", body = Change),
        (status = 409, description = "The pins would not fit, limits need `sticky`, or a removed limit is in use"),
        (status = 422, description = "A field is unknown or out of range, a minimum is over its limit, or a measure cannot read a cell"),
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
