//! A file as one write.

mod losses;
mod notes;
mod preview;

use axum::body::Body;
use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use self::preview::Preview;
use super::live::Live;
use super::reading::{self, File, Pairs, ReaderOptions};
use super::sheet::LastImport;
use crate::formats::{ColumnNames, Contents, EXCLUDED, Given, quoted};
use crate::http::extract::invalid;
use crate::http::problem::Result;
use crate::http::write::WriteRequest;
use crate::http::{App, Route, answer, json};
use crate::service::{Change, Command, Import, Imported, Keep};
use crate::wire::{JsonId, JsonPolicy};
use crate::{Error, ItemId, LimitName, SettingsPatch};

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
    /// Use the last import's options, as `sheet` has them, where this request gives no others.
    #[serde(default)]
    as_before: bool,
    /// First remove the limit, the minimum and the measure of this name or pattern.
    #[serde(default)]
    #[param(value_type = Option<Vec<String>>)]
    drop_rule: Vec<JsonId>,
    /// In a dry run, also answer the ids that would be added, changed and deleted.
    #[serde(default)]
    list: bool,
    /// With `list`, also answer the `plan` that the import would leave, with so many rows.
    rows: Option<usize>,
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
    fn parse(mut query: Pairs) -> Result<(Given, Self)> {
        // It may be repeated, which the parser of queries does not allow.
        let dropped = Vec::from_iter(query.extract_if(.., |(name, _)| name == "drop_rule"));
        let (given, mut manner) = reading::split_query::<Self>(query)?;
        for (_, name) in dropped {
            let refuse = |error| invalid(format_args!("`drop_rule` takes a name: {error}"));
            manner.drop_rule.push(JsonId(name.parse().map_err(refuse)?));
        }
        if manner.rows.is_some() && !manner.list {
            return Err(invalid(
                "rows is for a preview; add dry_run=true and list=true",
            ));
        }
        Ok((given, manner))
    }

    fn settings(&self) -> Result<SettingsPatch> {
        let epsilon = |text: &String| {
            let refuse = |error| invalid(format_args!("epsilon {} {error}", quoted(text)));
            text.parse().map_err(refuse)
        };
        let dropped = || self.drop_rule.iter().map(|name| name.0.clone());
        Ok(SettingsPatch {
            epsilon: self.epsilon.as_ref().map(epsilon).transpose()?,
            policy: self.policy.map(|it| it.0),
            fill: self.fill,
            limits: dropped().map(|name| (name, None)).collect(),
            minimums: dropped().map(|name| (name, None)).collect(),
            measures: dropped().map(|name| (name, None)).collect(),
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
    /// Only with `rows`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Preview>, nullable = false)]
    plan: Option<Box<RawValue>>,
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
    /// The live items that the file lacks, and that would stay.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    absent: Vec<JsonId>,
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
            absent: json(ids.absent),
        });
    }
}

/// Import a file, all or none
///
/// The format is told by the content. A live item keeps whatever the file has no column for: its
/// pin, exclusion, uses, requirements, eviction cost and expiry, and the cells that a measure reads.
/// The rules become limits, minimums and measures of the knapsack, and so hold after later writes.
#[utoipa::path(
    post, path = "/import", tag = "items", params(Manner, ReaderOptions),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses(
        (status = 200, description = "Imported", body = Answer),
        (status = 409, description = "The pins would not fit, the knapsack is full, or rules need `sticky`"),
        (status = 413, description = "The file is too large"),
        (status = 422, description = "The file is wrong or ambiguous, with a line for each bad row, or a value below 0 could change the choice"),
    ),
)]
async fn import_file(
    State(app): State<App>,
    mut write: WriteRequest<Pairs>,
    body: Body,
) -> Result<Response> {
    let (given, manner) = Manner::parse(std::mem::take(&mut write.options))?;
    if manner.list && !write.terms.dry_run {
        return Err(invalid("list=true is for a preview; add dry_run=true"));
    }
    let (name, mut settings) = (write.name.clone(), manner.settings()?);
    let dropped = Vec::from_iter(manner.drop_rule.iter().map(|name| name.0.clone()));
    let mut live = Live::of(&app, &name).await?;
    live.drop_rules(&dropped);
    let given = live.given(given, manner.as_before)?;
    let mut options = live.options(&app, &name, &given).await?;
    if let Some(text) = &manner.capacity {
        let refuse = |error| invalid(format_args!("the budget {} {error}", quoted(text)));
        options.set_capacity(text).map_err(refuse)?;
        settings.capacity = options.capacity;
    }
    // Even a small workbook can be long work.
    let work = if manner.optimize {
        app.budget.begin_search(&name)
    } else {
        app.budget.begin(&name)
    };
    let upload = write.receive_bulk(&app, body).await?;
    let read = upload.build(&work, move |bytes, meter| {
        let contents = reading::read(bytes, &options, meter)?;
        for item in &contents.items {
            json::check_meta(Some(&item.id), item.meta.as_deref())?;
        }
        Ok(contents)
    });
    let (contents, reservation) = read.await?;
    require_limits(&contents, &live)?;
    losses::check(&app, &name, &contents, &live, manner.replace).await?;

    let mut report = Report {
        notes: notes::on_import(&contents, &settings, &live),
        import: Tally {
            rows: contents.items.len(),
            skipped: contents.skipped,
            columns: contents.columns.clone(),
            sheet: contents.sheet.clone(),
            ..Tally::default()
        },
        plan: None,
    };
    let import = Import {
        replace: manner.replace,
        optimize: manner.optimize,
        ..import(contents, given, settings, dropped)
    };
    if let Some(rows) = manner.rows {
        report.plan = preview::of(&app, &name, &work, &import, rows).await?;
    }
    let command = Command::Import(Box::new(import));
    let mut outcome = write.submit_work(&app, work, command, reservation).await?;
    let imported = outcome.imported.take().unwrap_or_default();
    report.import.count(imported, manner.list);
    Ok(answer::change_with(&outcome, &report))
}

/// A measure that feeds no limit would do nothing, which cannot be what `uses` was given for.
fn require_limits(contents: &Contents, live: &Live) -> Result<()> {
    let stated = contents.limits.iter().chain(&contents.minimums);
    let declared = Vec::from_iter(stated.map(|(name, _)| name).chain(live.declared()));
    let mut sums = contents
        .measures
        .iter()
        .filter(|(_, measure)| measure.by.is_none());
    match sums.find(|(name, _)| !declared.iter().any(|limit| limit.covers(name))) {
        Some((name, _)) => Err(Error::UnknownLimit(name.clone()).into()),
        None => Ok(()),
    }
}

fn import(
    contents: Contents,
    given: Given,
    mut settings: SettingsPatch,
    dropped: Vec<LimitName>,
) -> Import {
    let has_options = !given.is_empty();
    settings.sheet = Some(Some(LastImport::new(given, &contents).to_json()));
    let to_set = |(name, amount)| (name, Some(amount));
    settings
        .limits
        .extend(contents.limits.into_iter().map(to_set));
    settings
        .minimums
        .extend(contents.minimums.into_iter().map(to_set));
    let measures = contents.measures.into_iter();
    settings
        .measures
        .extend(measures.map(|(name, measure)| (name, Some(measure))));

    let stated = contents.stated;
    let old_exclusion = stated
        .excluded
        .then(|| EXCLUDED.parse().expect("it is a name"));
    let keep = Keep {
        pinned: !stated.pinned,
        excluded: !stated.excluded,
        uses: !stated.all_uses,
        stated_uses: stated
            .uses
            .into_iter()
            .chain(dropped)
            .chain(old_exclusion)
            .collect(),
        stated_cells: stated.cells.into_iter().collect(),
        requires: !stated.requires,
        eviction_cost: !stated.eviction_cost,
        expiry: !stated.expires_at,
    };
    Import {
        items: contents.items,
        spared: contents.unread,
        keep,
        settings,
        has_options,
        ..Import::default()
    }
}
