//! Writing one item.

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use utoipa_axum::routes;

use super::extract::{PathId, Write};
use super::problem::{Code, Problem, Result};
use super::{App, Route, answer, json};
use crate::service::{Change, Command, Outcome};
use crate::wire::JsonItem;

pub fn routes() -> Vec<Route> {
    vec![routes!(add_item), routes!(put_item, delete_item)]
}

fn parse_item(bytes: &[u8]) -> Result<JsonItem> {
    let item: JsonItem = json::object(bytes)?;
    json::check_meta(None, item.meta.as_ref().map(|meta| &*meta.0))?;
    Ok(item)
}

fn created_or_ok(outcome: &Outcome) -> Response {
    let status = match outcome.created {
        true => StatusCode::CREATED,
        false => StatusCode::OK,
    };
    (status, answer::change(outcome)).into_response()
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
        (status = 422, description = "A field is missing, unknown or out of range"),
    ),
)]
async fn add_item(State(app): State<App>, write: Write, body: Body) -> Result<Response> {
    let (item, _share) = app.intake.small(body).await?.parse(parse_item).await?;
    let outcome = app
        .service
        .write(&write.name, Command::Insert(item), write.terms);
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
        (status = 422, description = "A field is missing, unknown or out of range"),
    ),
)]
async fn put_item(
    State(app): State<App>,
    write: Write,
    PathId(id): PathId,
    body: Body,
) -> Result<Response> {
    let (item, _share) = app.intake.small(body).await?.parse(parse_item).await?;
    let item = item.into_item(|| id.clone());
    if item.id != id {
        let detail = format_args!(
            "id: the body has {:?} and the path {id:?}; leave it out of the body",
            item.id
        );
        return Err(Problem::new(Code::InvalidField, detail));
    }
    let outcome = app
        .service
        .write(&write.name, Command::Put(item), write.terms);
    Ok(created_or_ok(&outcome.await?))
}

/// Delete an item
#[utoipa::path(
    delete, path = "/items/{id}", tag = "items", params(PathId),
    responses(
        (status = 200, description = "Deleted", body = Change),
        (status = 404, description = "There is no such item"),
    ),
)]
async fn delete_item(State(app): State<App>, write: Write, PathId(id): PathId) -> Result<Response> {
    let outcome = app
        .service
        .write(&write.name, Command::Delete(id), write.terms);
    Ok(answer::change(&outcome.await?))
}
