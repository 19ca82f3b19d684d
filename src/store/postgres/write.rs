//! The statements that write. Each function is part of a transaction that its caller ends.

use std::time::Duration;

use serde::Serialize;
use sqlx::query;

use super::pool::{Connection, within};
use super::read::bigint;
use super::steps;
use crate::Layout;
use crate::store::answers::KeptAnswer;
use crate::store::backend::Span;
use crate::store::error::{Error, Result};
use crate::store::layouts;
use crate::store::migrations::FORMAT;
use crate::store::pages::{Page, Pages};
use crate::store::record::{Commit, Head, Point};
use crate::store::rows::{HeadRow, ItemRow, LimitRow, to_json};

/// A longer document gains little from sharing a sync, and would keep the others waiting.
const SHARED_BYTES: usize = 64 << 10;
/// A commit with more bytes of changes and steps than this is a large one.
const SMALL_LOG_BYTES: usize = 256 << 10;
/// How much longer a statement may take for each item that it deletes.
const TIME_TO_DELETE: Duration = Duration::from_micros(100);

#[derive(Serialize)]
pub(super) struct ChangeRow<'a> {
    revision: u64,
    stamp: i64,
    change: &'a str,
    step: Option<String>,
}

impl<'a> ChangeRow<'a> {
    pub fn new(Point { revision, stamp }: Point, change: &'a str) -> Self {
        Self {
            revision,
            stamp,
            change,
            step: None,
        }
    }
}

/// The argument of the function `apply_commit`.
#[derive(Serialize)]
struct Document<'a> {
    /// The function refuses any format but its own.
    format: usize,
    base_stamp: i64,
    base_oldest: u64,
    head: HeadRow,
    layout: Option<String>,
    #[serde(flatten)]
    page: &'a Page,
    changes: &'a [ChangeRow<'a>],
    answers: &'a [KeptAnswer],
    now: i64,
}

/// A commit, ready to be sent.
pub(super) struct Update<'a> {
    /// JSON that holds all of a small commit, and only the head of a large one.
    pub document: String,
    bulk: Option<Bulk<'a>>,
}

/// The rows of a large commit.
struct Bulk<'a> {
    base: &'a Head,
    first: Page,
    rest: Pages<'a>,
    changes: Vec<ChangeRow<'a>>,
}

impl<'a> Update<'a> {
    pub fn new(commit: &'a Commit) -> Self {
        let mut rest = Pages::of(commit);
        let first = rest.next().unwrap_or_default();
        let held = commit
            .log()
            .filter(|(point, _)| point.revision >= commit.head.oldest);
        let changes = Vec::from_iter(held.map(|(point, entry)| ChangeRow {
            step: steps::encode(entry.transition),
            ..ChangeRow::new(point, &entry.change)
        }));
        let bytes = |row: &ChangeRow| row.change.len() + row.step.as_ref().map_or(0, String::len);
        let document = |page: &Page, changes: &[ChangeRow]| {
            to_json(&Document {
                format: FORMAT,
                base_stamp: commit.base.stamp,
                base_oldest: commit.base.oldest,
                head: HeadRow::new(&commit.head),
                layout: commit.layout().map(layouts::encode),
                page,
                changes,
                answers: commit.answers,
                now: commit.now,
            })
        };
        if rest.is_done() && changes.iter().map(bytes).sum::<usize>() <= SMALL_LOG_BYTES {
            let (document, bulk) = (document(&first, &changes), None);
            return Self { document, bulk };
        }
        Self {
            document: document(&Page::default(), &[]),
            bulk: Some(Bulk {
                base: commit.base,
                first,
                rest,
                changes,
            }),
        }
    }

    /// The turn that it needs, unless it can share a transaction.
    pub fn span(&self) -> Option<Span> {
        match self.bulk {
            Some(_) => Some(Span::Long),
            None => (self.document.len() > SHARED_BYTES).then_some(Span::Brief),
        }
    }

    pub async fn store(self, db: &mut Connection) -> Result<()> {
        if store_documents(db, &[self.document]).await? != [true] {
            return Err(Error::Stale);
        }
        let Some(bulk) = self.bulk else {
            return Ok(());
        };
        for page in [bulk.first].into_iter().chain(bulk.rest) {
            delete_rows_of(db, bulk.base, &page).await?;
            add_limits(db, bulk.base.id, &page.limits).await?;
            add_items(db, bulk.base.id, &page.items).await?;
        }
        add_changes(db, bulk.base.id, &bulk.changes).await
    }
}

/// Tells of each whether it was stored.
pub(super) async fn store_documents(
    db: &mut Connection,
    documents: &[String],
) -> Result<Vec<bool>> {
    let store = query("SELECT apply_commit(document::jsonb) FROM unnest($1::text[]) AS document");
    let rows: Vec<(bool,)> = db.fetch(store.bind(documents)).await?;
    Ok(rows.into_iter().map(|(stored,)| stored).collect())
}

/// Makes way for a page, because `COPY` cannot replace a row.
async fn delete_rows_of(db: &mut Connection, base: &Head, page: &Page) -> Result<()> {
    if !page.limits.is_empty() {
        let names = Vec::from_iter(page.limits.iter().map(|row| &row.name));
        let delete = query("DELETE FROM limits WHERE knapsack = $1 AND name = ANY ($2)");
        db.execute(delete.bind(base.id).bind(names)).await?;
    }
    if base.stats.items > 0 {
        let ids = Vec::from_iter(page.items.iter().map(|row| &row.id).chain(&page.deleted));
        let delete = query("DELETE FROM items WHERE knapsack = $1 AND id = ANY ($2)");
        db.execute(delete.bind(base.id).bind(ids)).await?;
    }
    Ok(())
}

pub(super) async fn add_items(db: &mut Connection, knapsack: i64, rows: &[ItemRow]) -> Result<()> {
    let csv = to_csv(knapsack, rows);
    copy_in(db, "COPY items FROM STDIN (FORMAT csv)", csv).await
}

pub(super) async fn add_limits(
    db: &mut Connection,
    knapsack: i64,
    rows: &[LimitRow],
) -> Result<()> {
    let csv = to_csv(knapsack, rows.iter().filter(|row| !row.is_empty()));
    copy_in(db, "COPY limits FROM STDIN (FORMAT csv)", csv).await
}

pub(super) async fn add_layout(db: &mut Connection, knapsack: i64, layout: &Layout) -> Result<()> {
    let Some(layout) = layouts::encode_unless_empty(layout) else {
        return Ok(());
    };
    let insert = query("INSERT INTO layouts VALUES ($1, $2)");
    db.execute(insert.bind(knapsack).bind(layout)).await
}

pub(super) async fn add_changes(
    db: &mut Connection,
    knapsack: i64,
    rows: &[ChangeRow<'_>],
) -> Result<()> {
    let csv = to_csv(knapsack, rows);
    copy_in(db, "COPY changes FROM STDIN (FORMAT csv)", csv).await
}

/// An empty field is read as null.
fn to_csv(knapsack: i64, rows: impl IntoIterator<Item: Serialize>) -> Vec<u8> {
    let mut csv = (csv::WriterBuilder::new().has_headers(false)).from_writer(Vec::new());
    for row in rows {
        csv.serialize((knapsack, row)).expect("rows are plain data");
    }
    csv.into_inner().expect("it is written to memory")
}

async fn copy_in(db: &mut Connection, sql: &'static str, csv: Vec<u8>) -> Result<()> {
    if csv.is_empty() {
        return Ok(());
    }
    let copy = within(db.patience, async {
        let mut copy = db.link().copy_in_raw(sql).await?;
        copy.send(csv).await?;
        copy.finish().await
    });
    Ok(copy.await.map(drop)?)
}

/// Takes the point before the head's oldest change too. Returns the new id, unless the name is
/// taken or there are `most` knapsacks already.
pub(super) async fn insert_head(
    db: &mut Connection,
    head: &Head,
    start: Point,
    most: usize,
) -> Result<Option<i64>> {
    let insert = query(
        "INSERT INTO heads OVERRIDING USER VALUE
         SELECT * FROM jsonb_populate_record(
             NULL::heads, $1::text::jsonb || jsonb_build_object('start_stamp', $3)
         )
         WHERE (SELECT count(*) FROM heads) < $2
         ON CONFLICT (name) DO NOTHING RETURNING id",
    );
    let insert = insert.bind(to_json(&HeadRow::new(head))).bind(bigint(most));
    Ok(db
        .fetch(insert.bind(start.stamp))
        .await?
        .pop()
        .map(|(id,)| id))
}

pub(super) async fn delete(db: &mut Connection, head: &Head) -> Result<()> {
    db.patience += TIME_TO_DELETE.mul_f64(head.stats.items as f64);
    for sql in [
        "DELETE FROM items WHERE knapsack = $1",
        "DELETE FROM limits WHERE knapsack = $1",
        "DELETE FROM layouts WHERE knapsack = $1",
        "DELETE FROM changes WHERE knapsack = $1",
        "DELETE FROM answers WHERE knapsack = $1",
        "DELETE FROM heads WHERE id = $1",
    ] {
        db.execute(query(sql).bind(head.id)).await?;
    }
    Ok(())
}

/// Gives a transaction something to write, without locking any row. Its commit then waits for a
/// synchronous standby, and so proves that all that the transaction saw has reached the standby too.
pub(super) async fn await_standby(db: &mut Connection) -> Result<()> {
    let mark = query("SELECT pg_logical_emit_message(true, 'steadypack', ''::text)::text");
    db.execute(mark).await
}
