//! The queries.

use std::time::SystemTime;

use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::{Row, query};
use tokio::sync::mpsc;

use super::pool::{Connection, PATIENCE, Statement, within};
use super::steps;
use crate::store::answers::{KeptAnswer, Recalled};
use crate::store::backend::{ItemPage, Snapshot};
use crate::store::clock::{from_millis, to_millis};
use crate::store::error::Result;
use crate::store::layouts;
use crate::store::record::{Declared, Detail, Excerpt, Head, PageSize, Point};
use crate::store::rows::{ItemRow, LimitRow, read_head_row};
use crate::{Item, Layout, LimitRecord, Transition};

/// Finds where the page ends from the sizes alone, before it reads any change.
const CHANGES: &str = "
    SELECT revision, stamp, '' FROM points WHERE knapsack = $1 AND revision = $2
    UNION ALL
    SELECT revision, stamp, change FROM changes
    WHERE knapsack = $1 AND revision > $2 AND revision <= (
        SELECT max(revision) FROM (
            SELECT revision,
                   sum(octet_length(change)) OVER (ORDER BY revision) - octet_length(change) AS start
            FROM changes WHERE knapsack = $1 AND revision > $2 AND revision <= $3
        ) AS sizes WHERE start < $4
    )
    ORDER BY revision";

/// Gives no rows unless the steps lead from one point to the other, and are small enough.
const STEPS: &str = "
    SELECT step FROM changes
    WHERE knapsack = $1 AND revision > $2 AND revision <= $4
      AND (SELECT stamp = $3 FROM points WHERE knapsack = $1 AND revision = $2)
      AND (SELECT stamp = $5 FROM changes WHERE knapsack = $1 AND revision = $4)
      AND (SELECT count(step) = $4 - $2 AND sum(octet_length(step)) <= $6
           FROM changes WHERE knapsack = $1 AND revision > $2 AND revision <= $4)
    ORDER BY revision";

/// The `+ 0` keeps the search by key off the index by age.
const ANSWERS: &str = "
    SELECT role, key, fingerprint, answer, expires_at, position FROM (
        SELECT 'found' AS role, * FROM answers
        WHERE knapsack = $1 AND key = ANY ($3) AND expires_at + 0 > $2
        UNION ALL
        (SELECT 'oldest', * FROM answers WHERE knapsack = $1 AND expires_at > $2
         ORDER BY expires_at, position LIMIT 1)
        UNION ALL
        (SELECT 'newest', * FROM answers WHERE knapsack = $1 AND expires_at > $2
         ORDER BY expires_at DESC, position DESC LIMIT 1)
    ) AS wanted";

const ITEMS: &str = "
    SELECT id, weight::text, value::text, pinned, selected, meta, uses, eviction_cost::text,
           expires_at, requires, excluded
    FROM items WHERE knapsack = $1";

pub(super) fn bigint(count: impl TryInto<i64>) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}

pub(super) fn decode_head(row: &PgRow) -> Result<Head> {
    read_head_row!(row.try_get).decode()
}

pub(super) async fn heads_by(db: &mut Connection, statement: Statement<'_>) -> Result<Vec<Head>> {
    let rows = db.try_rows(statement).await?;
    rows.iter().map(decode_head).collect()
}

pub(super) async fn head(db: &mut Connection, name: &str) -> Result<Option<Head>> {
    let named = query("SELECT * FROM heads WHERE name = $1").bind(name);
    Ok(heads_by(db, named).await?.pop())
}

pub(super) async fn heads(db: &mut Connection) -> Result<Vec<Head>> {
    heads_by(db, query("SELECT * FROM heads ORDER BY name")).await
}

pub(super) async fn time(db: &mut Connection) -> Result<SystemTime> {
    let now = query("SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)::bigint");
    let rows: Vec<(i64,)> = db.fetch(now).await?;
    Ok(from_millis(rows[0].0))
}

pub(super) async fn due(db: &mut Connection, by: SystemTime, most: usize) -> Result<Vec<Head>> {
    let due = query("SELECT * FROM heads WHERE next_expiry <= $1 ORDER BY next_expiry LIMIT $2");
    heads_by(db, due.bind(to_millis(by)).bind(bigint(most))).await
}

pub(super) async fn is_writable(db: &mut Connection) -> Result<bool> {
    let rows: Vec<(bool,)> = db
        .fetch(query(
            "SELECT current_setting('transaction_read_only') = 'off'",
        ))
        .await?;
    Ok(rows[0].0)
}

pub(super) async fn declared(
    db: &mut Connection,
    knapsack: i64,
    detail: Detail,
) -> Result<Declared> {
    let sql = "SELECT name, amount::text, price, minimum::text FROM limits
               WHERE knapsack = $1 AND (amount IS NOT NULL OR minimum IS NOT NULL) ORDER BY name";
    let records = match detail {
        Detail::Whole => records(db, query(sql).bind(knapsack)).await?,
        Detail::LayoutOnly => Vec::new(),
    };
    Ok(Declared::from_records(records, layout(db, knapsack).await?))
}

pub(super) async fn layout(db: &mut Connection, knapsack: i64) -> Result<Layout> {
    let stored = query("SELECT layout FROM layouts WHERE knapsack = $1").bind(knapsack);
    let rows: Vec<(String,)> = db.fetch(stored).await?;
    match rows.first() {
        Some((json,)) => layouts::decode(json),
        None => Ok(Layout::default()),
    }
}

pub(super) async fn limits(db: &mut Connection, knapsack: i64) -> Result<Vec<LimitRecord>> {
    let sql = "SELECT name, amount::text, price, minimum::text FROM limits
               WHERE knapsack = $1 ORDER BY name";
    records(db, query(sql).bind(knapsack)).await
}

async fn records(db: &mut Connection, statement: Statement<'_>) -> Result<Vec<LimitRecord>> {
    let decode = |(name, amount, price, minimum)| {
        LimitRow {
            name,
            amount,
            price,
            minimum,
        }
        .decode()
    };
    db.fetch(statement).await?.into_iter().map(decode).collect()
}

pub(super) async fn recall(
    db: &mut Connection,
    knapsack: i64,
    keys: Vec<String>,
    now: i64,
) -> Result<Recalled> {
    let rows = db
        .fetch(query(ANSWERS).bind(knapsack).bind(now).bind(keys))
        .await?;
    let (mut found, mut oldest, mut newest) = (Vec::new(), None, None);
    for (role, key, fingerprint, answer, expires_at, position) in rows {
        let answer = KeptAnswer {
            key,
            fingerprint,
            answer,
            expires_at,
            position,
        };
        match String::as_str(&role) {
            "oldest" => oldest = Some(answer),
            "newest" => newest = Some(answer),
            _ => found.push(answer),
        }
    }
    Ok(Recalled::new(found, oldest.as_ref(), newest.as_ref()))
}

pub(super) async fn changes(
    db: &mut Connection,
    head: &Head,
    after: u64,
    size: PageSize,
) -> Result<Option<Excerpt>> {
    let page = query(CHANGES).bind(head.id).bind(bigint(after));
    let page = (page.bind(bigint(size.last(head, after)))).bind(bigint(size.bytes));
    let rows = db.try_rows(page).await?;
    let log = rows.iter().map(|row| {
        let (revision, stamp) = (row.try_get::<i64, _>(0)? as u64, row.try_get(1)?);
        Ok((Point { revision, stamp }, row.try_get::<&str, _>(2)?.into()))
    });
    Ok(Excerpt::of(after, log.collect::<Result<_>>()?))
}

pub(super) async fn steps(
    db: &mut Connection,
    from: &Head,
    to: &Head,
) -> Result<Option<Vec<Transition>>> {
    let between = [from, to].iter().fold(query(STEPS).bind(to.id), |it, end| {
        it.bind(bigint(end.revision)).bind(end.stamp)
    });
    let rows: Vec<(String,)> = db.fetch(between.bind(steps::MAX_BYTES_READ)).await?;
    let steps = rows.iter().map(|(step,)| steps::decode(step));
    (!rows.is_empty()).then(|| steps.collect()).transpose()
}

/// Sends a knapsack's items, until they end or nobody listens, and then ends the transaction.
pub(super) async fn items(
    mut db: Connection,
    knapsack: i64,
    sink: &mpsc::Sender<Result<ItemPage>>,
) -> Result<()> {
    let rows = query(ITEMS).bind(knapsack).fetch(db.link());
    let mut chunks = rows.try_chunks(Snapshot::PAGE_ITEMS).map_err(|it| it.1);
    while let Some(rows) = within(PATIENCE, chunks.try_next()).await? {
        let page = rows.iter().map(decode_item).collect::<Result<_>>()?;
        if sink.send(Ok(page)).await.is_err() {
            return Ok(());
        }
    }
    drop(chunks);
    db.roll_back().await;
    Ok(())
}

/// The query fixes the types, so they need no check for each row.
fn decode_item(row: &PgRow) -> Result<(Item, bool)> {
    let row = ItemRow::<&str> {
        id: row.try_get_unchecked(0)?,
        weight: row.try_get_unchecked(1)?,
        value: row.try_get_unchecked(2)?,
        pinned: row.try_get_unchecked(3)?,
        selected: row.try_get_unchecked(4)?,
        meta: row.try_get_unchecked(5)?,
        uses: row.try_get_unchecked(6)?,
        eviction_cost: row.try_get_unchecked(7)?,
        expires_at: row.try_get_unchecked(8)?,
        requires: row.try_get_unchecked(9)?,
        excluded: row.try_get_unchecked(10)?,
    };
    row.decode()
}
