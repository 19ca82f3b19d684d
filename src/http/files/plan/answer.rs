//! A sheet and a knapsack, as the file or the JSON that was asked for.

use axum::http::{HeaderValue, header};
use axum::response::Response;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::copy::{KnapsackCopy, decide_with_trials, find_conflict};
use super::rows::Rows;
use crate::formats::plan::{Output, Sheet, Terms};
use crate::http::answer;
use crate::http::extract::invalid;
use crate::http::files::sheet::LastImport;
use crate::http::problem::Result;
use crate::http::work::{Meter, Work};
use crate::plan::{Explainer, PlanRow, Totals, Words, pages};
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
    /// Go by the last import, as `sheet` has it: its headers, or for a file its options.
    #[serde(default)]
    pub as_before: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Kind {
    #[default]
    Xlsx,
    Csv,
    Json,
}

/// The rows of a plan, and their items.
pub struct List {
    pub sheet: Sheet,
    pub items: Vec<Item>,
    /// The items from here on are live, and not in the file that the sheet was made from.
    pub in_file: usize,
}

impl Download {
    pub async fn answer(self, work: Work, copy: KnapsackCopy, list: List) -> Result<Response> {
        if self.rows.is_some() && self.output != Kind::Json {
            return Err(invalid("rows needs output=json, since a file has them all"));
        }
        let KnapsackCopy { revision, knapsack } = copy;
        let written = work.run(move |meter| self.write(&knapsack, &list, meter));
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

    fn write(self, knapsack: &Knapsack, list: &List, meter: &Meter) -> Result<Vec<u8>> {
        let (sheet, most) = (&list.sheet, self.rows.unwrap_or(usize::MAX));
        let items = &list.items[..list.items.len().min(most)];
        let words = Words::of_sheet(sheet, &list.items, knapsack.layout().clone());
        let explainer = Explainer::new(knapsack, &words);
        let mut decisions = if self.if_funded {
            decide_with_trials(&explainer, items, meter)?
        } else {
            explainer.decide(items)
        };
        for decision in decisions.rows.iter_mut().skip(list.in_file) {
            decision.why += "; it is live, though this file does not have it";
        }
        let output = match self.output {
            Kind::Xlsx => Output::Xlsx,
            Kind::Csv => Output::Csv,
            Kind::Json => {
                meter.charge((items.len() + explainer.usages().len()) * JSON_ROW_BYTES)?;
                let row = |(item, decision)| PlanRow::new(&explainer, item, decision);
                let rows = items.iter().zip(&decisions.rows).map(row).collect();
                let (more, conflict) = (
                    list.items.len() - items.len(),
                    find_conflict(&explainer, meter)?,
                );
                let mut rows = Rows::new(&explainer, rows, more, conflict.as_deref(), most);
                rows.note = decisions.caveat();
                return Ok(answer::encode(&rows.named_by(sheet.columns().name.clone())));
            }
        };
        let marks = decisions.marks();
        meter.charge(sheet.bytes_to_write(output, &marks))?;
        let mut pages = Vec::new();
        if self.output == Kind::Xlsx {
            let totals = Totals::new(knapsack.summary(), knapsack.len());
            let conflict = find_conflict(&explainer, meter)?;
            let warning = totals
                .misses_a_minimum
                .then(|| explainer.cause_of_shortfalls(conflict.as_deref()));
            pages.push(pages::summary(
                &explainer,
                &totals,
                sheet.columns(),
                &decisions,
                warning,
            ));
            if let (Ok(last), Some(_)) =
                (LastImport::of(knapsack.layout()), &knapsack.layout().sheet)
            {
                let (capacity, given) = (Some(totals.budget.to_string()), last.options);
                pages.push(Terms { capacity, given }.page());
            }
        }
        let written = sheet.write(output, items, &marks, &pages, &|| meter.check().is_err());
        written.map_err(invalid)
    }
}
