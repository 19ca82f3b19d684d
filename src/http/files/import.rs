//! A file as one write.

use std::str::FromStr;

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::reading::{self, File, Pairs, ReaderOptions};
use super::spelling::follow_live_names;
use crate::formats::{ColumnNames, Contents, doubt_about, parse_amount};
use crate::http::extract::invalid;
use crate::http::problem::Result;
use crate::http::write::WriteRequest;
use crate::http::{App, Route, answer, json};
use crate::service::{Change, Command, Description, Import, Imported, Keep};
use crate::wire::{JsonId, JsonPolicy};
use crate::{Amount, AmountError, ItemId, Knapsack, SettingsPatch};

pub fn routes() -> Vec<Route> {
    vec![routes!(import_file)]
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Manner {
    /// Also delete the live items that the file does not have.
    #[serde(default)]
    replace: bool,
    /// End at the best selection, as `POST /optimize` does. It needs `sticky`.
    #[serde(default)]
    optimize: bool,
    /// In a dry run, also answer the ids that would be added, changed and deleted.
    #[serde(default)]
    list: bool,
    /// Set the capacity in the same write: `50000`, `50,000` or `50k`.
    capacity: Option<String>,
    /// Set epsilon in the same write.
    epsilon: Option<String>,
    /// Set the policy in the same write. Rules need `sticky`.
    #[param(inline)]
    policy: Option<JsonPolicy>,
    /// Set `fill` in the same write.
    fill: Option<bool>,
}

impl Manner {
    fn settings(&self) -> Result<SettingsPatch> {
        let amount = |name,
                      text: &Option<String>,
                      parse: fn(&str) -> std::result::Result<_, AmountError>| {
            let refuse = |error| invalid(format_args!("in the query, {name} {error}"));
            text.as_deref().map(parse).transpose().map_err(refuse)
        };
        Ok(SettingsPatch {
            capacity: amount("capacity", &self.capacity, parse_amount)?,
            epsilon: amount("epsilon", &self.epsilon, Amount::from_str)?,
            policy: self.policy.map(|it| it.0),
            fill: self.fill,
            ..SettingsPatch::default()
        })
    }
}

/// A change, and what the import did to make it.
#[derive(ToSchema)]
#[schema(as = Imported)]
#[expect(dead_code, reason = "it describes the answer")]
struct Answer<'a> {
    #[serde(flatten)]
    change: Change<'a>,
    #[serde(flatten)]
    #[schema(inline)]
    report: Report,
}

/// It is not in the feed.
#[derive(Serialize, ToSchema)]
struct Report {
    import: Tally,
    /// What the reader decided, for people.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    notes: Vec<String>,
}

#[derive(Default, Serialize, ToSchema)]
#[schema(as = ImportTally)]
struct Tally {
    /// The items of the file. Each was added, changed or unchanged.
    rows: usize,
    added: usize,
    changed: usize,
    unchanged: usize,
    deleted: usize,
    /// The other rows: totals, headings, footnotes and, on request, bad rows.
    skipped: usize,
    columns: ColumnNames,
    #[schema(required)]
    sheet: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    ids: Option<Ids>,
}

/// Each list is in byte order.
#[derive(Serialize, ToSchema)]
#[schema(as = ImportIds)]
struct Ids {
    added: Vec<JsonId>,
    changed: Vec<JsonId>,
    deleted: Vec<JsonId>,
}

impl Tally {
    fn count(&mut self, imported: Imported, list: bool) {
        (self.added, self.changed) = (imported.added, imported.changed);
        (self.unchanged, self.deleted) = (imported.unchanged, imported.deleted);
        let json = |ids: Vec<ItemId>| ids.into_iter().map(JsonId).collect();
        self.ids = imported.ids.filter(|_| list).map(|ids| Ids {
            added: json(ids.added),
            changed: json(ids.changed),
            deleted: json(ids.deleted),
        });
    }
}

/// Import a file, all or none
///
/// The format is told by the content. A live item keeps whatever the file has no column for: its
/// pin, uses, requirements, eviction cost and expiry. The rules, and any limits that the file states, become
/// limits of the knapsack.
#[utoipa::path(
    post, path = "/import", tag = "items", params(Manner, ReaderOptions),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses(
        (status = 200, description = "Imported", body = Answer),
        (status = 409, description = "The pins would not fit, the knapsack is full, or rules need `sticky`"),
        (status = 413, description = "The file is too large"),
        (status = 422, description = "The file is wrong or ambiguous; the detail has a line for each bad row"),
    ),
)]
async fn import_file(
    State(app): State<App>,
    mut write: WriteRequest<Pairs>,
    body: Body,
) -> Result<Response> {
    let (mut options, manner) =
        reading::split_query::<Manner>(&app, std::mem::take(&mut write.options))?;
    if manner.list && !write.terms.dry_run {
        return Err(invalid("list=true is for a preview; add dry_run=true"));
    }
    let (settings, replace, optimize) = (manner.settings()?, manner.replace, manner.optimize);
    let knapsack = app.service.describe(&write.name).await?;
    options.capacity = Some(settings.over(knapsack.head.settings).capacity);
    let mut live_names = Vec::new();
    if options.makes_groups() {
        let names = |_: &_, it: &Knapsack| it.usage_after(None).map(|it| it.name).collect();
        live_names = app.service.read(&write.name, names).await?;
    }
    // Even a small workbook can be long work.
    let work = if optimize {
        app.budget.begin_search(&write.name)
    } else {
        app.budget.begin(&write.name)
    };
    let parsed = write
        .receive_bulk(&app, body)
        .await?
        .build(&work, move |bytes, meter| {
            let mut contents = reading::read(bytes, &options, meter)?;
            if !live_names.is_empty() {
                follow_live_names(&mut contents, &live_names);
            }
            for item in &contents.items {
                json::check_meta(Some(&item.id), item.meta.as_deref())?;
            }
            let report = report(&contents, &settings, &knapsack);
            Ok((command(contents, settings, replace, optimize), report))
        });
    let ((command, mut report), reservation) = parsed.await?;
    let mut outcome = write.submit_work(&app, work, command, reservation).await?;
    let doubt = manner
        .capacity
        .and_then(|text| doubt_about("the capacity", &text));
    report.notes.extend(doubt);
    report
        .import
        .count(outcome.imported.take().unwrap_or_default(), manner.list);
    Ok(answer::change_with(&outcome, &report))
}

fn report(contents: &Contents, settings: &SettingsPatch, knapsack: &Description) -> Report {
    let mut notes: Vec<String> = contents.messages().collect();
    let kept = settings.over(knapsack.head.settings);
    let mut differs = |name: &str, stated: String, kept: String| {
        notes.extend((stated != kept).then(|| {
            format!(
                "the file's {name} is {stated}, and the knapsack keeps {kept}; `{name}` changes it"
            )
        }));
    };
    if let (Some(stated), None) = (contents.capacity, settings.capacity) {
        differs("capacity", stated.to_string(), kept.capacity.to_string());
    }
    if let (Some(stated), None) = (contents.fill, settings.fill) {
        differs("fill", stated.to_string(), kept.fill.to_string());
    }
    let mut limits = knapsack
        .declared
        .limits
        .iter()
        .chain(&knapsack.declared.minimums)
        .map(|it| &it.0);
    notes.extend(limits.find(|limit| !contents.stated.has_use_of(limit)).map(|limit| {
        format!(
            "no rule says what the items use of the limit {limit:?}, so live ones keep their uses \
             even if their weight changes, and new ones use none; give its rule again"
        )
    }));
    let import = Tally {
        rows: contents.items.len(),
        skipped: contents.skipped,
        columns: contents.columns.clone(),
        sheet: contents.sheet.clone(),
        ..Tally::default()
    };
    Report { import, notes }
}

fn command(
    contents: Contents,
    mut settings: SettingsPatch,
    replace: bool,
    optimize: bool,
) -> Command {
    let Contents {
        items,
        limits,
        minimums,
        unread,
        stated,
        ..
    } = contents;
    let to_set = |(name, amount)| (name, Some(amount));
    settings.limits = limits.into_iter().map(to_set).collect();
    settings.minimums = minimums.into_iter().map(to_set).collect();
    let keep = Keep {
        pinned: !stated.pinned,
        uses: !stated.all_uses,
        stated_uses: stated.uses.into_iter().collect(),
        requires: !stated.requires,
        eviction_cost: !stated.eviction_cost,
        expiry: !stated.expires_at,
    };
    Command::Import(Box::new(Import {
        items,
        replace,
        spared: unread,
        keep,
        settings,
        optimize,
    }))
}
