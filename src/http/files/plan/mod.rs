//! The selection as a plan: a spreadsheet to hand on, or its rows as JSON.
//!
//! A plan is made from a copy of the knapsack on a thread of its own, so it holds up no write.
//! Each step is charged to the memory budget before it is built.

mod answer;
mod copy;
mod why;

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use self::answer::{Download, Rows};
use self::copy::KnapsackCopy;
use super::reading::{self, File, Pairs, ReaderOptions};
use crate::Item;
use crate::formats::ColumnNames;
use crate::formats::plan::Sheet;
use crate::http::extract::{Query, Target, parse_query};
use crate::http::problem::Result;
use crate::http::{App, Route};

/// About what a row takes beside its texts: its item, its cells and its decision.
const ROW_BYTES: usize = 600;

/// About what a byte of `meta` takes as cells, which can be as short as `"a":1`.
const BYTES_PER_META_BYTE: usize = 8;

/// About what the cell of a use or a requirement takes.
const CELL_BYTES: usize = 64;

pub fn routes() -> Vec<Route> {
    vec![routes!(get_plan, annotate_file), why::route()]
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Headers {
    /// The header of the ids, in place of `id`.
    id_column: Option<String>,
    /// The header of the weights.
    weight_column: Option<String>,
    /// The header of the values. The reasons use it too.
    value_column: Option<String>,
}

/// Download every item, with Funded and Why
///
/// Each key of `meta` is a column.
#[utoipa::path(
    get, path = "/plan", tag = "files", params(Download, Headers),
    responses((
        status = 200, description = "The plan, as xlsx, CSV or JSON",
        content((inline(File) = "application/octet-stream"), (Rows = "application/json")),
    )),
)]
async fn get_plan(
    State(app): State<App>,
    Target(name): Target,
    Query(query): Query<Pairs>,
) -> Result<Response> {
    let (headers, download) = split_query(query)?;
    let work = app.budget.begin(&name);
    let copy = KnapsackCopy::take(&app, &name, &work).await?;
    let listed = work.run(move |meter| {
        let live = || copy.knapsack.items().map(|(item, _)| item);
        meter.charge(bytes_as_rows(live()))?;
        let mut items: Vec<Item> = live().cloned().collect();
        items.sort_unstable_by(|a, b| a.id.cmp(&b.id));
        let sheet = Sheet::of_items(&items, &headers);
        Ok((copy, sheet, items))
    });
    let (copy, sheet, items) = listed.await?;
    download.answer(work, copy, sheet, items).await
}

fn split_query(query: Pairs) -> Result<(ColumnNames, Download)> {
    let is_header = |(name, _): &(String, String)| {
        ["id_column", "weight_column", "value_column"].contains(&name.as_str())
    };
    let (headers, rest): (Pairs, Pairs) = query.into_iter().partition(is_header);
    let encode = |pairs| serde_urlencoded::to_string(pairs).expect("pairs are a query");
    let headers: Headers = parse_query(&encode(headers))?;
    let columns = ColumnNames {
        id: headers.id_column,
        weight: headers.weight_column,
        value: headers.value_column,
        ..ColumnNames::default()
    };
    Ok((columns, parse_query(&encode(rest))?))
}

/// Get a file back, with Funded and Why beside its own rows
///
/// Send the file and the options that were imported. Nothing is written.
#[utoipa::path(
    post, path = "/plan", tag = "files", params(Download, ReaderOptions),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses(
        (
            status = 200, description = "The plan, as xlsx, CSV or JSON",
            content((inline(File) = "application/octet-stream"), (Rows = "application/json")),
        ),
        (status = 422, description = "The file is wrong or ambiguous"),
    ),
)]
async fn annotate_file(
    State(app): State<App>,
    Target(name): Target,
    Query(query): Query<Pairs>,
    body: Body,
) -> Result<Response> {
    let (mut options, download): (_, Download) = reading::split_query(&app, query)?;
    options.capacity = Some(app.service.head(&name).await?.settings.capacity);
    let work = app.budget.begin(&name);
    let upload = app.intake.bulk(body, None).await?;
    let read = upload.build(&work, move |bytes, meter| {
        let contents = reading::read(bytes, &options, meter)?;
        meter.charge(bytes_as_rows(contents.items.iter()))?;
        let sheet = Sheet::of_file(bytes, &options, &contents).map_err(reading::refusal)?;
        Ok((sheet, contents.items))
    });
    let ((sheet, items), _reservation) = read.await?;
    let copy = KnapsackCopy::take(&app, &name, &work).await?;
    download.answer(work, copy, sheet, items).await
}

fn bytes_as_rows<'a>(items: impl Iterator<Item = &'a Item>) -> usize {
    let bytes = |item: &Item| {
        let meta = item.meta.as_deref().unwrap_or_default();
        let cells = item.uses().len() + item.requires().len();
        ROW_BYTES + meta.len() * BYTES_PER_META_BYTE + cells * CELL_BYTES
    };
    items.map(bytes).sum()
}
