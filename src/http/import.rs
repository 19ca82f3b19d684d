//! A file as one write.

use std::collections::BTreeMap;

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::{IntoParams, PartialSchema, ToSchema};
use utoipa_axum::routes;

use super::extract::{Write, invalid};
use super::problem::{Code, Problem, Result};
use super::{App, Route, answer, json};
use crate::Item;
use crate::formats::{self, Cause, Contents, Options};
use crate::service::{self, Change, Command};

/// A workbook may unpack to this many times the largest body.
const EXPANSION: usize = 4;

pub fn routes() -> Vec<Route> {
    vec![routes!(import_file)]
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Import {
    /// Also delete the live items that the file does not have.
    #[serde(default)]
    replace: bool,
    #[serde(flatten)]
    #[param(ignore)]
    reader: ReaderOptions,
}

#[derive(Deserialize)]
struct ReaderOptions(BTreeMap<String, String>);

impl IntoParams for ReaderOptions {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let parameter = |name: &&str| {
            ParameterBuilder::new()
                .name(*name)
                .parameter_in(ParameterIn::Query)
                .description(Some(format!(
                    "As `--{}` of `steadypack solve`.",
                    name.replace('_', "-")
                )))
                .schema(Some(String::schema()))
                .build()
        };
        Options::NAMES.iter().map(parameter).collect()
    }
}

/// A change, and what the reader had to decide.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes the answer")]
struct Imported<'a> {
    #[serde(flatten)]
    change: Change<'a>,
    /// For people. It is left out if there are none, and is not in the feed.
    #[schema(required = false)]
    notes: Vec<String>,
}

fn read_file(bytes: &[u8], options: &Options) -> Result<Contents> {
    let contents = formats::read(bytes, options).map_err(|error| match error.cause {
        Cause::TooManyItems(_) => Problem::new(Code::TooManyItems, error),
        _ => Problem::new(Code::InvalidFile, error),
    })?;
    for item in &contents.items {
        json::check_meta(Some(&item.id), item.meta.as_deref())?;
    }
    Ok(contents)
}

/// Import a file, all or none
///
/// The body is CSV, TSV, xlsx, JSON, JSON Lines or a benchmark instance, told by its content.
/// Items that are live just as the file has them are not touched.
#[utoipa::path(
    post, path = "/import", tag = "items", params(Import, ReaderOptions),
    request_body(content(
        (String = "text/csv", example = "id,weight,value\ntent,7.5,90\nstove,6,20\n"),
        ("application/octet-stream"),
    )),
    responses(
        (status = 200, description = "Imported", body = Imported),
        (status = 409, description = "The pins would not fit, or the knapsack is full"),
        (status = 413, description = "The file is too large"),
        (status = 422, description = "The file is wrong or ambiguous; the detail names the line"),
    ),
)]
async fn import_file(State(app): State<App>, write: Write<Import>, body: Body) -> Result<Response> {
    let mut options = Options::default();
    options.max_items = app.service.limits().max_items;
    options.max_expanded_bytes = app.limits.max_body.saturating_mul(EXPANSION);
    for (name, value) in &write.options.reader.0 {
        options.set(name, value).map_err(invalid)?;
    }
    let capacity = app.service.head(&write.name).await?.settings.capacity;
    let (upload, replace) = (app.intake.bulk(body).await?, write.options.replace);
    // Even a small workbook can be long work.
    let parsed = upload.parse_off_thread(move |bytes| {
        let contents = read_file(bytes, &options)?;
        let mut notes: Vec<_> = contents.notes.iter().map(ToString::to_string).collect();
        notes.extend(contents.capacity.filter(|&stated| stated != capacity).map(|stated| {
            format!("the file's capacity is {stated}, and the knapsack keeps {capacity}; PATCH /config changes it")
        }));
        Ok((command(contents.items, replace), notes))
    });
    let ((command, notes), share) = parsed.await?;
    let outcome = async move { app.service.write(&write.name, command, write.terms).await };
    let outcome = share.hold_through(outcome).await??;
    Ok(match notes.is_empty() {
        true => answer::change(&outcome),
        false => answer::change_with(&outcome, &serde_json::json!({"notes": notes})),
    })
}

fn command(items: Vec<Item>, replace: bool) -> Command {
    Command::Import(Box::new(service::Import {
        items,
        replace,
        ..Default::default()
    }))
}
