//! A sheet and a knapsack, as the file or the JSON that was asked for.

use axum::http::{HeaderValue, header};
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::copy::{KnapsackCopy, decide_with_trials};
use crate::formats::plan::{Explainer, Output, PlanRow, Sheet, Summary};
use crate::http::answer;
use crate::http::extract::invalid;
use crate::http::problem::Result;
use crate::http::work::{Meter, Work};
use crate::{Item, Knapsack};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const CSV: &str = "text/csv; charset=utf-8";

/// About what a row takes as JSON, beside its reason.
const JSON_ROW_BYTES: usize = 600;

#[derive(Clone, Copy, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Download {
    /// The kind of answer.
    #[serde(default)]
    #[param(inline)]
    output: Kind,
    /// Also work out what funding each unfunded item would change, as `steadypack plan` does.
    #[serde(default)]
    if_funded: bool,
    /// With `output=json`, answer only the first so many rows.
    rows: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Kind {
    #[default]
    Xlsx,
    Csv,
    Json,
}

/// A plan's rows.
#[derive(Serialize, ToSchema)]
#[schema(as = Plan)]
pub struct Rows<'a> {
    rows: Vec<PlanRow<'a>>,
    /// How many rows follow these.
    more: usize,
    /// The column that the names are from, where they are not the ids.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    name_column: Option<String>,
    /// What the limit on work left out, for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    note: Option<String>,
}

impl Download {
    /// `items` are those that the sheet was made from.
    pub async fn answer(
        self,
        work: Work,
        copy: KnapsackCopy,
        sheet: Sheet,
        items: Vec<Item>,
    ) -> Result<Response> {
        if self.rows.is_some() && self.output != Kind::Json {
            return Err(invalid("rows needs output=json, since a file has them all"));
        }
        let KnapsackCopy { revision, knapsack } = copy;
        let written = work.run(move |meter| self.write(&knapsack, &sheet, &items, meter));
        let bytes = written.await?;
        let body = work.into_body(bytes);
        let (media_type, disposition) = match self.output {
            Kind::Xlsx => (XLSX, Some(r#"attachment; filename="plan.xlsx""#)),
            Kind::Csv => (CSV, Some(r#"attachment; filename="plan.csv""#)),
            Kind::Json => (answer::JSON, None),
        };
        let mut response = answer::at(revision, answer::typed(media_type, body));
        if let Some(disposition) = disposition.map(HeaderValue::from_static) {
            let headers = response.headers_mut();
            headers.insert(header::CONTENT_DISPOSITION, disposition);
        }
        Ok(response)
    }

    fn write(
        self,
        knapsack: &Knapsack,
        sheet: &Sheet,
        all_items: &[Item],
        meter: &Meter,
    ) -> Result<Vec<u8>> {
        let items = &all_items[..all_items.len().min(self.rows.unwrap_or(usize::MAX))];
        let words = sheet.words(all_items);
        let explainer = Explainer::new(knapsack, &words);
        let decisions = if self.if_funded {
            decide_with_trials(&explainer, items, meter)?
        } else {
            explainer.decide(items)
        };
        let output = match self.output {
            Kind::Xlsx => Output::Xlsx,
            Kind::Csv => Output::Csv,
            Kind::Json => {
                meter.charge(items.len() * JSON_ROW_BYTES)?;
                let row = |(item, decision)| PlanRow::new(knapsack, &words, item, decision);
                return Ok(answer::encode(&Rows {
                    rows: items.iter().zip(&decisions.rows).map(row).collect(),
                    more: all_items.len() - items.len(),
                    name_column: sheet.name_column(),
                    note: decisions.caveat(),
                }));
            }
        };
        meter.charge(sheet.bytes_to_write(output, &decisions.rows))?;
        let usages = explainer.into_usages();
        let summary = Summary::new(knapsack, &usages, sheet.columns(), &decisions);
        let is_abandoned = || meter.check().is_err();
        let written = sheet.write(output, items, &decisions.rows, &summary, &is_abandoned);
        written.map_err(invalid)
    }
}
