//! Writing one item.

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::body::Reservation;
use super::extract::PathId;
use super::problem::{ApiError, Code, Result};
use super::write::WriteRequest;
use super::{App, Route, answer, json};
use crate::service::{Change, Command, Insertion, TimedEdit};
use crate::wire::{JsonItem, JsonPatch};
use crate::{Edit, IfAbsent};

pub fn routes() -> Vec<Route> {
    vec![
        routes!(add_item),
        routes!(put_item, patch_item, delete_item),
    ]
}

fn parse_item(bytes: &[u8]) -> Result<JsonItem> {
    let item: JsonItem = json::object(bytes)?;
    json::check_meta(None, item.meta.as_ref().map(|meta| &*meta.0))?;
    Ok(item)
}

async fn submit<T>(
    app: &App,
    write: WriteRequest<T>,
    command: Command,
    reservation: Reservation,
) -> Result<Response> {
    let outcome = write.submit(app, command, reservation).await?;
    Ok(answer::created_if(
        outcome.created,
        answer::change(&outcome),
    ))
}

/// Add an item
///
/// Without an `id` the server assigns one. With one, the request is safe to retry.
#[utoipa::path(
    post, path = "/items", tag = "items",
    request_body(content = JsonItem, example = json!({"id": "tent", "weight": 7.5, "value": 90})),
    responses(
        (status = 201, description = "Added", body = Change),
        (status = 200, description = "It was there already, just so", body = Change),
        (status = 409, description = "The id has other content, the pins would not fit, or the knapsack is full"),
        (status = 422, description = "A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell"),
    ),
)]
async fn add_item(State(app): State<App>, mut write: WriteRequest, body: Body) -> Result<Response> {
    // `If-Match: *` asks after the list of items here, which always exists.
    write.terms.if_present = false;
    let (item, reservation) = write
        .receive_small(&app, body)
        .await?
        .parse(parse_item)
        .await?;
    let insertion = Insertion {
        needs_id: item.id.is_none(),
        ttl: item.ttl.map(|ttl| ttl.0),
        item: item.into_item(|| "unnamed".parse().expect("it is short and printable")),
    };
    submit(
        &app,
        write,
        Command::Insert(Box::new(insertion)),
        reservation,
    )
    .await
}

/// Add or replace an item
#[utoipa::path(
    put, path = "/items/{id}", tag = "items", params(PathId),
    request_body(content = JsonItem, example = json!({"weight": 7, "value": 90, "meta": {"colour": "green"}})),
    responses(
        (status = 201, description = "Added", body = Change),
        (status = 200, description = "Replaced", body = Change),
        (status = 409, description = "The pins would not fit, or the knapsack is full"),
        (status = 422, description = "A field is missing, unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell"),
    ),
)]
async fn put_item(
    State(app): State<App>,
    mut write: WriteRequest,
    PathId(id): PathId,
    body: Body,
) -> Result<Response> {
    let (item, reservation) = write
        .receive_small(&app, body)
        .await?
        .parse(parse_item)
        .await?;
    let ttl = item.ttl.map(|ttl| ttl.0);
    let item = item.into_item(|| id.clone());
    if item.id != id {
        let detail = format_args!(
            "id: the body has {:?} and the path {id:?}; leave it out of the body",
            item.id
        );
        return Err(ApiError::new(Code::InvalidField, detail));
    }
    let edit = Edit::Put(item);
    submit(
        &app,
        write,
        Command::Edit(TimedEdit { edit, ttl }),
        reservation,
    )
    .await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct PatchOptions {
    /// Create the item if it is not live, from a value of 0. That takes a `weight`.
    #[serde(default)]
    create: bool,
    /// Change nothing, and answer 412 `not_selected`, unless the item is selected.
    #[serde(default)]
    if_selected: bool,
}

/// Change some of an item's fields
///
/// Concurrent patches all count. One with `add_value` counts again if it is sent again
/// without an `Idempotency-Key`.
#[utoipa::path(
    patch, path = "/items/{id}", tag = "items", params(PathId, PatchOptions),
    request_body(content = JsonPatch, example = json!({"add_value": 1, "ttl": 300})),
    responses(
        (status = 200, description = "Changed", body = Change),
        (status = 201, description = "Created", body = Change),
        (status = 404, description = "There is no such item"),
        (status = 409, description = "The pins would not fit, or the knapsack is full"),
        (status = 422, description = "A field is unknown or out of range, no limit covers a name in `uses`, or a measure cannot read a cell"),
    ),
)]
async fn patch_item(
    State(app): State<App>,
    mut write: WriteRequest<PatchOptions>,
    PathId(id): PathId,
    body: Body,
) -> Result<Response> {
    let upload = write.receive_small(&app, body).await?;
    let (patch, reservation) = upload.parse(json::object::<JsonPatch>).await?;
    let invalid = |cause| ApiError::new(Code::InvalidField, cause);
    let (mut patch, ttl) = patch.into_patch().map_err(invalid)?;
    patch.if_selected = write.options.if_selected;
    let if_absent = if write.options.create {
        IfAbsent::Create
    } else {
        IfAbsent::Refuse
    };
    let edit = Edit::Patch(id, Box::new(patch), if_absent);
    json::check_edit(&edit)?;
    submit(
        &app,
        write,
        Command::Edit(TimedEdit { edit, ttl }),
        reservation,
    )
    .await
}

/// Delete an item
#[utoipa::path(
    delete, path = "/items/{id}", tag = "items", params(PathId),
    responses(
        (status = 200, description = "Deleted", body = Change),
        (status = 404, description = "There is no such item"),
    ),
)]
async fn delete_item(
    State(app): State<App>,
    write: WriteRequest,
    PathId(id): PathId,
) -> Result<Response> {
    let command = Command::Edit(Edit::Delete(id).into());
    submit(&app, write, command, Reservation::default()).await
}
