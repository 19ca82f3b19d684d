//! The plan that an import would leave, and what it would change on the way there.

use std::ops::ControlFlow;

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use utoipa::ToSchema;

use crate::formats::{ColumnNames, Grid};
use crate::http::App;
use crate::http::files::plan::{KnapsackCopy, Rows, bytes_as_rows, find_conflict, words_of};
use crate::http::files::sheet::LastImport;
use crate::http::problem::Result;
use crate::http::work::{Meter, Work};
use crate::plan::{Explainer, PlanRow};
use crate::service::{Import, Name};
use crate::{Item, ItemId, Knapsack};

/// Each list is cut to `rows` entries.
#[derive(Serialize, ToSchema)]
#[schema(as = ImportPlan)]
pub struct Preview<'a> {
    #[serde(flatten)]
    plan: Rows<'a>,
    /// The live items that the file lacks, and that would stay.
    absent: Vec<PlanRow<'a>>,
    evicted: Vec<PlanRow<'a>>,
    #[schema(inline)]
    changed: Vec<ChangedRow<'a>>,
}

#[derive(Serialize, ToSchema)]
struct ChangedRow<'a> {
    id: &'a str,
    name: &'a str,
    #[schema(inline)]
    cells: Vec<ChangedCell>,
}

/// As a download would show it.
#[derive(Serialize, ToSchema)]
struct ChangedCell {
    column: String,
    old: String,
    new: String,
}

/// Tries the import on a copy. If that refuses it, so will the dry run, which says why.
pub async fn of(
    app: &App,
    name: &Name,
    work: &Work,
    import: &Import,
    rows: usize,
) -> Result<Option<Box<RawValue>>> {
    let copy = KnapsackCopy::take(app, name, work).await?;
    work.charge(bytes_as_rows(import.items.iter())).await?;
    let import = import.clone();
    work.run(move |meter| try_import(copy.knapsack, import, rows, meter))
        .await
}

fn try_import(
    mut knapsack: Knapsack,
    import: Import,
    rows: usize,
    meter: &Meter,
) -> Result<Option<Box<RawValue>>> {
    let in_file = Vec::from_iter(import.items.iter().take(rows).map(|item| item.id.clone()));
    let (write, tally) = import.into_amendment(&knapsack, true);
    let (ids, is_optimum) = (tally.ids.unwrap_or_default(), write.optimize);
    let first = |knapsack: &Knapsack, ids: &[ItemId]| {
        let items = ids
            .iter()
            .take(rows)
            .filter_map(|id| knapsack.get(id.as_str()));
        Vec::from_iter(items.map(|(item, _)| knapsack.as_stated(item)))
    };
    let before = first(&knapsack, &ids.changed);
    let go_on = |_| {
        meter
            .check()
            .map_or(ControlFlow::Break(()), ControlFlow::Continue)
    };
    let Ok(receipt) = knapsack.apply_with_progress(write.into(), go_on) else {
        return Ok(None);
    };
    let diff = receipt.into_transition().diff;

    let columns = LastImport::of(knapsack.layout())?.columns;
    let words = words_of(&knapsack, &columns, meter)?;
    let explainer = Explainer::new(&knapsack, &words);
    let conflict = if is_optimum {
        diff.conflict
    } else {
        find_conflict(&explainer, meter)?
    };
    let lists = [&in_file, &ids.absent, &diff.evicted].map(|ids| first(&knapsack, ids));
    meter.charge(bytes_as_rows(lists.iter().flatten()))?;
    let decisions = lists.each_ref().map(|items| explainer.decide(items));
    let rows_of = |list: usize| {
        let rows = lists[list].iter().zip(&decisions[list].rows);
        rows.map(|(item, decision)| PlanRow::new(&explainer, item, decision))
            .collect()
    };
    let after = first(&knapsack, &ids.changed);
    let changed = before.iter().zip(&after).map(|(old, new)| ChangedRow {
        id: new.id.as_str(),
        name: words.name(&new.id).unwrap_or(new.id.as_str()),
        cells: changed_cells([old, new], &columns),
    });
    let more = tally.added + tally.changed + tally.unchanged - in_file.len();
    let preview = Preview {
        plan: Rows::new(&explainer, rows_of(0), more, conflict.as_deref(), rows)
            .named_by(columns.name.clone()),
        absent: rows_of(1),
        evicted: rows_of(2),
        changed: changed.collect(),
    };
    Ok(Some(to_raw_value(&preview).expect("it is plain data")))
}

fn changed_cells(items: [&Item; 2], columns: &ColumnNames) -> Vec<ChangedCell> {
    let grid = Grid::of_items(items.into_iter(), columns, &[]);
    let texts = grid.texts();
    let cells = grid.names().into_iter().zip(texts[0].iter().zip(&texts[1]));
    let changed = cells.filter(|(_, (old, new))| old != new);
    let cells = changed.map(|(column, (&old, &new))| ChangedCell {
        column,
        old: old.into(),
        new: new.into(),
    });
    cells.collect()
}
