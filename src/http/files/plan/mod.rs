//! The selection as a plan: a spreadsheet to hand on, or its rows as JSON.
//!
//! A plan is made from a copy of the knapsack on a thread of its own, so it holds up no write.
//! Each step is charged to the memory budget before it is built.

mod answer;
mod copy;
mod rows;
mod why;

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use hashbrown::HashSet;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use self::answer::{Download, List};
pub(super) use self::copy::{KnapsackCopy, find_conflict, words_of};
pub(super) use self::rows::Rows;
use super::live::Live;
use super::reading::{self, File, Pairs, ReaderOptions};
use super::sheet::LastImport;
use crate::formats::plan::Sheet;
use crate::http::extract::{Query, Target, parse_query};
use crate::http::problem::Result;
use crate::http::work::Meter;
use crate::http::{App, Route};
use crate::{Item, ItemId, Knapsack};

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
        content(
            (inline(File) = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
            (String = "text/csv"),
            (Rows = "application/json"),
        ),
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
        let mut last = LastImport::default();
        if download.as_before {
            last = LastImport::of(copy.knapsack.layout())?;
        }
        headers.rename(&mut last);
        let items = live_items(&copy.knapsack, |_| true, meter)?;
        let sheet = Sheet::of_items(&items, &last.columns, &last.header);
        let in_file = items.len();
        Ok((
            copy,
            List {
                sheet,
                items,
                in_file,
            },
        ))
    });
    let (copy, list) = listed.await?;
    download.answer(work, copy, list).await
}

impl Headers {
    fn rename(
        self,
        LastImport {
            header, columns, ..
        }: &mut LastImport,
    ) {
        for (given, column) in [
            (self.id_column, &mut columns.id),
            (self.weight_column, &mut columns.weight),
            (self.value_column, &mut columns.value),
        ] {
            let Some(given) = given else { continue };
            if let Some(name) = header
                .iter_mut()
                .find(|name| Some(&**name) == column.as_ref())
            {
                name.clone_from(&given);
            }
            *column = Some(given);
        }
    }
}

fn split_query(query: Pairs) -> Result<(Headers, Download)> {
    let is_header = |(name, _): &(String, String)| {
        ["id_column", "weight_column", "value_column"].contains(&name.as_str())
    };
    let (headers, rest): (Pairs, Pairs) = query.into_iter().partition(is_header);
    let encode = |pairs| serde_urlencoded::to_string(pairs).expect("pairs are a query");
    Ok((parse_query(&encode(headers))?, parse_query(&encode(rest))?))
}

/// In id order, and without the uses that would only repeat their cells.
fn live_items(
    knapsack: &Knapsack,
    is_wanted: impl Fn(&ItemId) -> bool,
    meter: &Meter,
) -> Result<Vec<Item>> {
    let wanted = || {
        knapsack
            .items()
            .map(|(item, _)| item)
            .filter(|item| is_wanted(&item.id))
    };
    meter.charge(bytes_as_rows(wanted()))?;
    let mut items = Vec::from_iter(wanted().map(|item| knapsack.as_stated(item)));
    items.sort_unstable_by(|a, b| a.id.cmp(&b.id));
    Ok(items)
}

/// Get a file back, with Funded and Why beside its own rows
///
/// Send the file and the options that were imported. The costs and values are the live ones, and the
/// live items that the file lacks follow its rows, so that the funded rows add up. Nothing is written.
#[utoipa::path(
    post, path = "/plan", tag = "files", params(Download, ReaderOptions),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses(
        (
            status = 200, description = "The plan, as xlsx, CSV or JSON",
            content(
            (inline(File) = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
            (String = "text/csv"),
            (Rows = "application/json"),
        ),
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
    let (given, download): (_, Download) = reading::split_query(query)?;
    let live = Live::of(&app, &name).await?;
    let given = live.given(given, download.as_before)?;
    let options = live.options(&app, &name, &given).await?;
    let work = app.budget.begin(&name);
    let upload = app.intake.bulk(body, None).await?;
    let read = upload.build(&work, move |bytes, meter| {
        let contents = reading::read(bytes, &options, meter)?;
        meter.charge(bytes_as_rows(contents.items.iter()))?;
        let sheet = Sheet::of_file(bytes, &options, &contents).map_err(reading::refusal)?;
        Ok((sheet, contents.items))
    });
    let ((mut sheet, read), _reservation) = read.await?;
    let copy = KnapsackCopy::take(&app, &name, &work).await?;
    let listed = work.run(move |meter| {
        let now = |item: &Item| {
            copy.knapsack
                .get(item.id.as_str())
                .map_or(item, |(live, _)| live)
                .clone()
        };
        let mut items = Vec::from_iter(read.iter().map(now));
        sheet.revise(&read, &items);
        let ids: HashSet<&ItemId> = read.iter().map(|item| &item.id).collect();
        let absent = live_items(&copy.knapsack, |id| !ids.contains(id), meter)?;
        let in_file = items.len();
        sheet.append(&absent, in_file);
        items.extend(absent);
        Ok((
            copy,
            List {
                sheet,
                items,
                in_file,
            },
        ))
    });
    let (copy, list) = listed.await?;
    download.answer(work, copy, list).await
}

pub(super) fn bytes_as_rows<'a>(items: impl Iterator<Item = &'a Item>) -> usize {
    let bytes = |item: &Item| {
        let meta = item.meta.as_deref().unwrap_or_default();
        let cells = item.uses().len() + item.requires().len();
        ROW_BYTES + meta.len() * BYTES_PER_META_BYTE + cells * CELL_BYTES
    };
    items.map(bytes).sum()
}
