//! The selection as a spreadsheet to hand on.

use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderValue, header};
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::reading::{self, File, Pairs, ReaderOptions};
use crate::formats::ColumnNames;
use crate::formats::plan::{Decision, Explainer, Output, Sheet};
use crate::http::extract::{Query, Target, invalid};
use crate::http::problem::{Problem, Result};
use crate::http::{App, Route, answer};
use crate::{Item, Knapsack};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

pub fn routes() -> Vec<Route> {
    vec![routes!(get_plan, annotate_file)]
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Download {
    /// The kind of file to answer.
    #[serde(default)]
    #[param(inline)]
    output: Output,
}

/// Some items, and what a knapsack has decided of each.
struct Decided {
    revision: u64,
    items: Vec<Item>,
    decisions: Vec<Decision>,
}

impl Decided {
    fn new(revision: u64, knapsack: &Knapsack, items: Vec<Item>) -> Self {
        let explainer = Explainer::new(knapsack);
        let decisions = items
            .iter()
            .map(|it| explainer.decide(it.id.as_str()))
            .collect();
        Self {
            revision,
            items,
            decisions,
        }
    }

    /// Writes the file on a thread of its own, so that it holds up no write.
    async fn into_download(
        self,
        output: Output,
        sheet: impl FnOnce(&[Item]) -> Sheet + Send + 'static,
    ) -> Result<Response> {
        let revision = self.revision;
        let write = move || sheet(&self.items).write(output, &self.items, &self.decisions);
        let written = tokio::task::spawn_blocking(write).await;
        let bytes = written.map_err(|_| Problem::bug())?.map_err(invalid)?;
        let (media_type, disposition) = match output {
            Output::Xlsx => (XLSX, r#"attachment; filename="plan.xlsx""#),
            Output::Csv => (
                "text/csv; charset=utf-8",
                r#"attachment; filename="plan.csv""#,
            ),
        };
        let mut response = answer::at(revision, answer::typed(media_type, bytes));
        let disposition = HeaderValue::from_static(disposition);
        response
            .headers_mut()
            .insert(header::CONTENT_DISPOSITION, disposition);
        Ok(response)
    }
}

/// Download every item, with Funded and Why
///
/// Each key of `meta` is a column.
#[utoipa::path(
    get, path = "/plan", tag = "files", params(Download),
    responses((status = 200, description = "The plan, as xlsx or CSV", body = inline(File), content_type = "application/octet-stream")),
)]
async fn get_plan(
    State(app): State<App>,
    Target(name): Target,
    Query(Download { output }): Query<Download>,
) -> Result<Response> {
    let decided = app.service.read(&name, |head, knapsack| {
        let items = knapsack.items_after(None).map(|(item, _)| item.clone());
        Decided::new(head.revision, knapsack, items.collect())
    });
    let sheet = |items: &[Item]| Sheet::of_items(items, &ColumnNames::default());
    decided.await?.into_download(output, sheet).await
}

/// Get a file back, with Funded and Why beside its own rows
///
/// Send the file and the options that were imported. Nothing is written.
#[utoipa::path(
    post, path = "/plan", tag = "files", params(Download, ReaderOptions),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses(
        (status = 200, description = "The plan, as xlsx or CSV", body = inline(File), content_type = "application/octet-stream"),
        (status = 422, description = "The file is wrong or ambiguous"),
    ),
)]
async fn annotate_file(
    State(app): State<App>,
    Target(name): Target,
    Query(query): Query<Pairs>,
    body: Body,
) -> Result<Response> {
    let (options, Download { output }) = reading::split_query(&app, query)?;
    let parsed = app.intake.bulk(body).await?.parse_off_thread(move |bytes| {
        let contents = reading::read(bytes, &options)?;
        let sheet = Sheet::of_file(bytes, &options, &contents).map_err(reading::refusal)?;
        Ok((sheet, contents.items))
    });
    let ((sheet, items), _share) = parsed.await?;
    let decided = (app.service).read(&name, |head, knapsack| {
        Decided::new(head.revision, knapsack, items)
    });
    decided.await?.into_download(output, |_| sheet).await
}
