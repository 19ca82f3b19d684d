//! A look at a file, for choosing how to read it.

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::reading::{self, File, Pairs, ReaderOptions};
use crate::formats::{ColumnNames, Grid};
use crate::http::extract::{Query, Target};
use crate::http::problem::Result;
use crate::http::{App, Route, answer};
use crate::wire::JsonAmount;

const ROWS: usize = 20;

pub fn routes() -> Vec<Route> {
    vec![routes!(inspect_file)]
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Nothing {}

/// The top of a file.
#[derive(Serialize, ToSchema)]
struct Inspection<'a> {
    /// A workbook's visible sheets.
    sheets: &'a [String],
    /// The one that would be read.
    #[schema(required)]
    sheet: Option<&'a str>,
    /// A name for each column, as the options take it.
    header: Vec<String>,
    /// The first 20, each as long as the header.
    rows: Vec<Vec<&'a str>>,
    /// The columns to try. Pass them to the import, which on its own numbers the items more often.
    columns: &'a ColumnNames,
    /// The file's own.
    #[schema(required)]
    capacity: Option<JsonAmount>,
    /// Whether `file_rules` has anything to apply.
    has_rules: bool,
}

/// Look at a file's sheets, header and first rows
///
/// It answers even if no column is recognised, and reads no knapsack.
#[utoipa::path(
    post, path = "/inspect", tag = "files", params(ReaderOptions),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses(
        (status = 200, description = "What the file looks like", body = Inspection),
        (status = 422, description = "The file is no table at all"),
    ),
)]
async fn inspect_file(
    State(app): State<App>,
    Target(name): Target,
    Query(query): Query<Pairs>,
    body: Body,
) -> Result<Response> {
    let (given, Nothing {}) = reading::split_query(query)?;
    let options = reading::options(&app, &given);
    let work = app.budget.begin(&name);
    let looked = app
        .intake
        .bulk(body, None)
        .await?
        .build(&work, move |bytes, meter| {
            let grid = reading::metered(bytes, &options, meter, |options| {
                Grid::of_file(bytes, options, ROWS)
            })?;
            let mut grid = grid.map_err(reading::refusal)?;
            grid.propose_rules(&options);
            Ok(answer::json(&Inspection {
                sheets: &grid.sheets,
                sheet: grid.sheet.as_deref(),
                header: grid.names(),
                rows: grid.texts(),
                columns: &grid.columns,
                capacity: grid.capacity.map(JsonAmount),
                has_rules: grid.has_rules,
            }))
        });
    Ok(looked.await?.0)
}
