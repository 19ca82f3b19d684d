//! Writing one item.

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::extract::PathId;
use super::problem::{Code, Problem, Result};
use super::write::WriteRequest;
use super::{App, Route, answer, json};
use crate::service::{Change, Command, Outcome};
use crate::wire::{Edit, IfAbsent, JsonItem, JsonPatch};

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

fn created_or_ok(outcome: &Outcome) -> Response {
    answer::created_if(outcome.created, answer::change(outcome))
}

async fn edit<T>(app: &App, write: WriteRequest<T>, edit: Edit) -> Result<Response> {
    let outcome = app
        .service
        .write(&write.name, Command::Edit(edit), write.terms);
    Ok(created_or_ok(&outcome.await?))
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
        (status = 422, description = "A field is missing, unknown or out of range, or no limit covers a name in `uses`"),
    ),
)]
async fn add_item(State(app): State<App>, mut write: WriteRequest, body: Body) -> Result<Response> {
    // `If-Match: *` asks after the list of items here, which always exists.
    write.terms.if_present = false;
    let (item, _reservation) = write
        .receive_small(&app, body)
        .await?
        .parse(parse_item)
        .await?;
    let outcome = app
        .service
        .write(&write.name, Command::Insert(Box::new(item)), write.terms);
    Ok(created_or_ok(&outcome.await?))
}

/// Add or replace an item
#[utoipa::path(
    put, path = "/items/{id}", tag = "items", params(PathId),
    request_body(content = JsonItem, example = json!({"weight": 7, "value": 90, "meta": {"colour": "green"}})),
    responses(
        (status = 201, description = "Added", body = Change),
        (status = 200, description = "Replaced", body = Change),
        (status = 409, description = "The pins would not fit, or the knapsack is full"),
        (status = 422, description = "A field is missing, unknown or out of range, or no limit covers a name in `uses`"),
    ),
)]
async fn put_item(
    State(app): State<App>,
    mut write: WriteRequest,
    PathId(id): PathId,
    body: Body,
) -> Result<Response> {
    let (item, _reservation) = write
        .receive_small(&app, body)
        .await?
        .parse(parse_item)
        .await?;
    let (ttl, item) = (item.ttl, item.into_item(|| id.clone()));
    if item.id != id {
        let detail = format_args!(
            "id: the body has {:?} and the path {id:?}; leave it out of the body",
            item.id
        );
        return Err(Problem::new(Code::InvalidField, detail));
    }
    edit(&app, write, Edit::Put(item, ttl)).await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Upsert {
    /// Create the item if it is not live, from a value of 0. That takes a `weight`.
    #[serde(default)]
    create: bool,
}

/// Change some of an item's fields
///
/// Concurrent patches all count. One with `add_value` counts again if it is sent again.
#[utoipa::path(
    patch, path = "/items/{id}", tag = "items", params(PathId, Upsert),
    request_body(content = JsonPatch, example = json!({"add_value": 1, "ttl": 300})),
    responses(
        (status = 200, description = "Changed", body = Change),
        (status = 201, description = "Created", body = Change),
        (status = 404, description = "There is no such item"),
        (status = 409, description = "The pins would not fit, or the knapsack is full"),
        (status = 422, description = "A field is unknown or out of range, or no limit covers a name in `uses`"),
    ),
)]
async fn patch_item(
    State(app): State<App>,
    mut write: WriteRequest<Upsert>,
    PathId(id): PathId,
    body: Body,
) -> Result<Response> {
    let upload = write.receive_small(&app, body).await?;
    let (patch, _reservation) = upload.parse(json::object::<Box<JsonPatch>>).await?;
    (patch.check()).map_err(|cause| Problem::new(Code::InvalidField, cause))?;
    let if_absent = match write.options.create {
        true => IfAbsent::Create,
        false => IfAbsent::Refuse,
    };
    let patch = Edit::Patch(id, patch, if_absent);
    json::check_edit(&patch)?;
    edit(&app, write, patch).await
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
    edit(&app, write, Edit::Delete(id, IfAbsent::Refuse)).await
}
