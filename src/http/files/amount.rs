//! A typed amount, read as a file's cell is, so that a form needs no parser of its own.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::formats::{doubt_about, is_percentage, parse_amount, quoted};
use crate::http::extract::{Query, invalid};
use crate::http::problem::Result;
use crate::http::{Route, answer};
use crate::wire::JsonAmount;

pub fn routes() -> Vec<Route> {
    vec![routes!(read_amount)]
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Typed {
    /// Such as `16,000`, `130k` or `€ 1.250,50`.
    text: String,
}

#[derive(Serialize, ToSchema)]
struct Reading {
    amount: JsonAmount,
    /// Says so if the text could have meant another amount.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    note: Option<String>,
}

/// Read an amount as people write it
///
/// It reads no knapsack.
#[utoipa::path(
    get, path = "/amount", tag = "files", params(Typed),
    responses(
        (status = 200, description = "The amount", body = inline(Reading)),
        (status = 422, description = "The text is no amount"),
    ),
)]
async fn read_amount(Query(Typed { text }): Query<Typed>) -> Result<Response> {
    let amount =
        parse_amount(&text).map_err(|error| invalid(format_args!("{} {error}", quoted(&text))))?;
    let share = is_percentage(&text).then(|| format!("{text} was read as {amount}"));
    Ok(answer::json(&Reading {
        amount: JsonAmount(amount),
        note: doubt_about("the amount", &text).or(share),
    }))
}
