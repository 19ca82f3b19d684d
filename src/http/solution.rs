//! The selection, and what it has cost to keep it.

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::body::Reservation;
use super::extract::{Query, Target, invalid};
use super::problem::Result;
use super::write::WriteRequest;
use super::{App, Route, answer};
use crate::service::{Change, Command, Cursor, Name, WeakCache};
use crate::store::{Head, Point, Stats};
use crate::wire::JsonSolution;
use crate::{Knapsack, formats};

pub fn routes() -> Vec<Route> {
    vec![
        routes!(get_solution),
        routes!(get_solution_csv),
        routes!(rebalance),
        routes!(optimize),
        routes!(get_stats),
    ]
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Json,
    Csv,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Shape {
    /// `false` leaves out the ids, and then the answer never waits for a write.
    #[param(default = true)]
    items: Option<bool>,
    /// Programs may still ask for `csv`. It is not described, because a route with two kinds of body
    /// has a union for its type in a generated client.
    #[serde(default)]
    #[param(ignore)]
    format: Format,
}

fn totals(head: &Head) -> JsonSolution {
    JsonSolution {
        cursor: Some(Cursor(head.point()).to_string()),
        ..JsonSolution::new(head.revision, head.summary).with_unmet(&head.unmet)
    }
}

/// The selections that are being sent. When a history is lost, every mirror asks for the same one.
pub type Selections = WeakCache<(Point, Format), Vec<u8>>;

impl Format {
    fn media_type(self) -> &'static str {
        match self {
            Self::Json => answer::JSON,
            Self::Csv => "text/csv; charset=utf-8",
        }
    }

    fn write(self, head: &Head, knapsack: &Knapsack) -> Vec<u8> {
        let selected = knapsack.selected();
        match self {
            Self::Json => {
                let ids = selected.into_iter().map(|item| item.id.clone());
                answer::encode(&totals(head).with_items(ids))
            }
            Self::Csv => {
                let mut table = Vec::new();
                formats::write_csv(&mut table, selected).expect("a vector takes every write");
                table
            }
        }
    }
}

/// Read the selection
#[utoipa::path(
    get, path = "/solution", tag = "selection", params(Shape),
    responses((status = 200, description = "The selection", body = JsonSolution, example = json!({
        "revision": 2, "capacity": 10, "weight": 7.5, "value": 90, "count": 1,
        "upper_bound": 90, "certified_ratio": 1.0, "cursor": "2-5f0c9a1e7b3d2468", "items": ["tent"]
    }))),
)]
async fn get_solution(
    State(app): State<App>,
    Target(name): Target,
    Query(shape): Query<Shape>,
) -> Result<Response> {
    match (shape.format, shape.items.unwrap_or(true)) {
        (format, true) => selection(&app, &name, format).await,
        (Format::Json, false) => {
            let head = app.service.head(&name).await?;
            Ok(answer::at(head.revision, answer::json(&totals(&head))))
        }
        (Format::Csv, false) => Err(invalid("the table holds only items; leave out items=false")),
    }
}

/// Read the selected items as a table
#[utoipa::path(
    get, path = "/solution.csv", tag = "selection",
    responses((
        status = 200, description = "A file that `POST /import` takes", body = String,
        content_type = "text/csv", example = "id,weight,value,pinned,meta\ntent,7.5,90,false,\n",
    )),
)]
async fn get_solution_csv(State(app): State<App>, Target(name): Target) -> Result<Response> {
    selection(&app, &name, Format::Csv).await
}

async fn selection(app: &App, name: &Name, format: Format) -> Result<Response> {
    let selections = app.selections.clone();
    let response = app.service.read(name, move |head, knapsack| {
        let body = selections.share((head.point(), format), || format.write(head, knapsack));
        let response = answer::typed(format.media_type(), answer::lend(body));
        answer::at(head.revision, response)
    });
    Ok(response.await?)
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Budget {
    /// The most items that may enter or leave.
    #[param(example = 10)]
    max_changes: usize,
}

/// Gain value within a budget of changes
///
/// Only under the `sticky` policy. It never loses value.
#[utoipa::path(
    post, path = "/rebalance", tag = "selection", params(Budget),
    responses(
        (status = 200, description = "What was gained, if anything", body = Change),
        (status = 409, description = "The policy is not `sticky`"),
    ),
)]
async fn rebalance(State(app): State<App>, write: WriteRequest<Budget>) -> Result<Response> {
    let command = Command::Rebalance(write.options.max_changes);
    let outcome = write.submit(&app, command, Reservation::default()).await?;
    Ok(answer::change(&outcome))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Aim {
    /// Stop once the value is proven within this share of the optimum.
    #[param(value_type = Option<f64>, minimum = 0, exclusive_maximum = 1, example = 0.01)]
    gap: Option<String>,
    /// Evict at most so many, or as few as the rules force. The setting of this name does not count here.
    max_evictions: Option<usize>,
}

/// Move to the best selection
///
/// Only under the `sticky` policy. It counts eviction costs. `optimal` is false if the search ended
/// without a proof: at its `gap`, held back by `max_evictions`, out of work, or as the server stopped.
#[utoipa::path(
    post, path = "/optimize", tag = "selection", params(Aim),
    responses(
        (status = 200, description = "What changed, if anything", body = Change),
        (status = 409, description = "The policy is not `sticky`"),
    ),
)]
async fn optimize(State(app): State<App>, write: WriteRequest<Aim>) -> Result<Response> {
    let gap = write.options.gap.as_deref().unwrap_or("0");
    let command = Command::Optimize {
        gap: gap
            .parse()
            .map_err(|cause| invalid(format_args!("gap: {gap:?} {cause}")))?,
        max_evictions: write.options.max_evictions,
    };
    let work = app.budget.begin_search(&write.name);
    let outcome = write
        .submit_work(&app, work, command, Reservation::default())
        .await?;
    Ok(answer::change(&outcome))
}

/// Counts over a knapsack's whole life.
#[derive(Serialize, ToSchema)]
#[schema(as = Stats, examples(json!({
    "items": 2, "updates": 2, "recourse_total": 3, "evictions_total": 1, "max_recourse": 2, "amortized_recourse": 1.5
})))]
pub struct JsonStats {
    /// How many are live.
    items: u64,
    /// Item operations, settings changes, rebalances and optimizations.
    updates: u64,
    recourse_total: u64,
    evictions_total: u64,
    /// The most in one revision.
    max_recourse: u64,
    /// `recourse_total` / `updates`, or 0.
    amortized_recourse: f64,
}

impl From<Stats> for JsonStats {
    fn from(stats: Stats) -> Self {
        Self {
            items: stats.items,
            updates: stats.updates,
            recourse_total: stats.recourse_total,
            evictions_total: stats.evictions_total,
            max_recourse: stats.max_recourse,
            amortized_recourse: stats.amortized_recourse(),
        }
    }
}

/// Read how much the selection has changed
#[utoipa::path(
    get, path = "/stats", tag = "selection",
    responses((status = 200, description = "The counts", body = JsonStats)),
)]
async fn get_stats(State(app): State<App>, Target(name): Target) -> Result<Response> {
    let head = app.service.head(&name).await?;
    Ok(answer::at(
        head.revision,
        answer::json(&JsonStats::from(head.stats)),
    ))
}
