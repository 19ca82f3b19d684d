//! One row of the plan, with what funding it would change.

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::copy::{KnapsackCopy, decide_with_trials, words_of};
use crate::formats::ColumnNames;
use crate::http::extract::{Query, Target};
use crate::http::files::sheet::LastImport;
use crate::http::problem::Result;
use crate::http::work::Meter;
use crate::http::{App, Route, answer};
use crate::plan::{Explainer, PlanRow};
use crate::{Error, Knapsack};

pub fn route() -> Route {
    routes!(explain_item)
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Question {
    /// A live item.
    id: String,
    /// What to call the values, such as `votes`.
    value_column: Option<String>,
    /// The key of `meta` that holds an item's name.
    name_column: Option<String>,
    /// Take those two from the last import, where they are not given.
    #[serde(default)]
    as_before: bool,
}

#[derive(Serialize, ToSchema)]
struct Explanation<'a> {
    #[serde(flatten)]
    row: PlanRow<'a>,
    /// Says so if the list is too long to work out `if_funded`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    note: Option<&'static str>,
}

/// Say why an item is in or out, and what funding it would change
///
/// It searches a copy of the knapsack, and writes nothing.
#[utoipa::path(
    get, path = "/plan/why", tag = "files", params(Question),
    responses(
        (status = 200, description = "The item's row of the plan", body = Explanation),
        (status = 404, description = "No such item is live"),
    ),
)]
async fn explain_item(
    State(app): State<App>,
    Target(name): Target,
    Query(question): Query<Question>,
) -> Result<Response> {
    let work = app.budget.begin(&name);
    let copy = KnapsackCopy::take(&app, &name, &work).await?;
    let revision = copy.revision;
    let answered = work.run(move |meter| question.answer(&copy.knapsack, meter));
    Ok(answer::at(revision, answered.await?))
}

impl Question {
    fn answer(self, knapsack: &Knapsack, meter: &Meter) -> Result<Response> {
        let Some((item, _)) = knapsack.get(&self.id) else {
            return Err(Error::UnknownItem(self.id).into());
        };
        let mut columns = ColumnNames::default();
        if self.as_before {
            columns = LastImport::of(knapsack.layout())?.columns;
        }
        columns.value = self.value_column.or(columns.value);
        columns.name = self.name_column.or(columns.name);
        let words = words_of(knapsack, &columns, meter)?;
        let explainer = Explainer::new(knapsack, &words);
        let decisions = decide_with_trials(&explainer, std::slice::from_ref(item), meter)?;
        let too_long = "The list is too long to work out what funding it would change.";
        Ok(answer::json(&Explanation {
            row: PlanRow::new(&explainer, item, &decisions.rows[0]),
            note: (decisions.left_out > 0).then_some(too_long),
        }))
    }
}
