//! Many operations as one write.

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use serde::de::IgnoredAny;
use utoipa_axum::routes;

use super::json;
use super::problem::{ApiError, Code, Result};
use super::write::WriteRequest;
use super::{App, Route, answer};
use crate::service::{Change, Command, TimedEdit};
use crate::wire::JsonOperation;

pub fn routes() -> Vec<Route> {
    vec![routes!(apply_batch)]
}

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
struct Batch {
    /// Applied in order.
    #[schema(value_type = Vec<JsonOperation>)]
    ops: Vec<Checked>,
}

#[derive(Deserialize)]
#[serde(try_from = "JsonOperation")]
struct Checked(TimedEdit);

impl TryFrom<JsonOperation> for Checked {
    type Error = &'static str;

    fn try_from(json: JsonOperation) -> std::result::Result<Self, Self::Error> {
        if json.best.is_some() {
            return Err("unknown field `best`, which belongs to streams");
        }
        let (edit, ttl) = json.into_edit()?;
        Ok(Self(TimedEdit { edit, ttl }))
    }
}

/// A batch whose operations are counted and not kept.
#[derive(Deserialize)]
struct Outline {
    #[serde(default)]
    ops: Vec<IgnoredAny>,
}

fn parse_batch(bytes: &[u8], max_batch: usize) -> Result<Vec<TimedEdit>> {
    let count = json::object::<Outline>(bytes)?.ops.len();
    if count > max_batch {
        let detail = format_args!(
            "the batch has {count} operations, and may have {max_batch}; split it, or raise --max-batch"
        );
        return Err(ApiError::new(Code::BatchTooLarge, detail));
    }
    let check = |Checked(timed)| json::check_edit(&timed.edit).map(|()| timed);
    json::object::<Batch>(bytes)?
        .ops
        .into_iter()
        .map(check)
        .collect()
}

/// Apply operations, all or none
///
/// They make one revision, with their net diff.
#[utoipa::path(
    post, path = "/batch", tag = "items",
    request_body(content = Batch, example = json!({"ops": [
        {"op": "put", "id": "stove", "weight": 6, "value": 20},
        {"op": "put", "id": "map", "weight": 0.1, "value": 5, "pinned": true},
        {"op": "patch", "id": "map", "add_value": 1},
        {"op": "delete", "id": "stove", "if_present": true}
    ]})),
    responses(
        (status = 200, description = "Applied", body = Change),
        (status = 404, description = "A delete or patch names an item that is not live by then"),
        (status = 409, description = "The pins would not fit, or the knapsack is full"),
        (status = 413, description = "There are too many operations or bytes"),
        (status = 422, description = "A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell"),
    ),
)]
async fn apply_batch(
    State(app): State<App>,
    mut write: WriteRequest,
    body: Body,
) -> Result<Response> {
    let max_batch = app.caps.max_batch;
    let upload = write.receive_bulk(&app, body).await?;
    let (edits, reservation) = upload
        .parse(move |bytes| parse_batch(bytes, max_batch))
        .await?;
    let command = Command::Batch(edits);
    let outcome = write.submit(&app, command, reservation).await?;
    Ok(answer::change(&outcome))
}
