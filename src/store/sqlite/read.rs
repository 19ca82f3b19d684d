//! The queries.

use std::collections::BTreeMap;
use std::time::SystemTime;

use rusqlite::{Connection, Row, params};
use tokio::sync::{mpsc, oneshot};

use super::journal::Overlay;
use super::query::all;
use crate::store::answers::{KeptAnswer, Recalled};
use crate::store::backend::{ItemPage, Snapshot};
use crate::store::clock::to_millis;
use crate::store::error::{Error, Result};
use crate::store::layouts;
use crate::store::record::{Declared, Detail, Excerpt, Head, PageSize, Point};
use crate::store::rows::{ItemRow, LimitRow, read_head_row};
use crate::{Item, Layout, LimitRecord};

fn text<'a>(row: &'a Row, column: usize) -> Result<&'a str> {
    row.get_ref(column)?.as_str().map_err(Error::damaged)
}

fn text_or_null<'a>(row: &'a Row, column: usize) -> Result<Option<&'a str>> {
    let value = row.get_ref(column)?;
    value.as_str_or_null().map_err(Error::damaged)
}

pub(super) fn head(db: &Connection, name: &str) -> Result<Option<Head>> {
    let sql = "SELECT * FROM knapsacks WHERE name = ?";
    Ok(all(db, sql, [name], decode_head)?.pop())
}

pub(super) fn heads(db: &Connection) -> Result<Vec<Head>> {
    all(db, "SELECT * FROM knapsacks ORDER BY name", [], decode_head)
}

fn decode_head(row: &Row) -> Result<Head> {
    read_head_row!(row.get).decode()
}

pub(super) fn config(
    db: &Connection,
    name: &str,
    detail: Detail,
) -> Result<Option<(Head, Declared)>> {
    let _one_moment = db.unchecked_transaction()?;
    let Some(head) = head(db, name)? else {
        return Ok(None);
    };
    let sql = "SELECT name, amount, 0, minimum FROM limits INDEXED BY limits_declared
               WHERE knapsack = ? AND (amount IS NOT NULL OR minimum IS NOT NULL)";
    let limits = match detail {
        Detail::Whole => limits(db, sql, &head, Overlay::read(db, &head, true)?.limits)?,
        Detail::LayoutOnly => Vec::new(),
    };
    let declared = Declared::from_records(limits, layout(db, head.id)?);
    Ok(Some((head, declared)))
}

fn layout(db: &Connection, knapsack: i64) -> Result<Layout> {
    let sql = "SELECT layout FROM layouts WHERE knapsack = ?";
    let mut rows = all(db, sql, [knapsack], |row| layouts::decode(text(row, 0)?))?;
    Ok(rows.pop().unwrap_or_default())
}

pub(super) fn recall(
    db: &Connection,
    knapsack: i64,
    keys: &[String],
    now: i64,
) -> Result<Recalled> {
    let decode = |row: &Row| {
        Ok(KeptAnswer {
            key: row.get("key")?,
            fingerprint: row.get("fingerprint")?,
            answer: row.get("answer")?,
            expires_at: row.get("expires_at")?,
            position: row.get("position")?,
        })
    };
    let _one_moment = db.unchecked_transaction()?;
    let mut found = Vec::new();
    for key in keys {
        let sql = "SELECT * FROM answers WHERE knapsack = ? AND key = ? AND +expires_at > ?";
        found.extend(all(db, sql, params![knapsack, key, now], decode)?);
    }
    let oldest = "SELECT * FROM answers WHERE knapsack = ? AND expires_at > ?
                  ORDER BY expires_at, position LIMIT 1";
    let newest = "SELECT * FROM answers WHERE knapsack = ? AND expires_at > ?
                  ORDER BY expires_at DESC, position DESC LIMIT 1";
    let (oldest, newest) = (
        all(db, oldest, [knapsack, now], decode)?,
        all(db, newest, [knapsack, now], decode)?,
    );
    Ok(Recalled::new(found, oldest.first(), newest.first()))
}

pub(super) fn due(db: &Connection, by: SystemTime, most: usize) -> Result<Vec<Head>> {
    let sql = "SELECT * FROM knapsacks WHERE next_expiry <= ? ORDER BY next_expiry LIMIT ?";
    all(db, sql, [to_millis(by), most as i64], decode_head)
}

pub(super) fn changes(
    db: &Connection,
    head: &Head,
    after: u64,
    size: PageSize,
) -> Result<Option<Excerpt>> {
    let mut query = db.prepare_cached(
        "SELECT oldest - 1, start_stamp, '' FROM knapsacks WHERE id = ?1 AND oldest - 1 = ?2
         UNION ALL
         SELECT revision, stamp, CASE WHEN revision > ?2 THEN change ELSE '' END FROM changes
         WHERE knapsack = ?1 AND revision BETWEEN ?2 AND ?3
         ORDER BY 1",
    )?;
    let last = size.last(head, after);
    let mut rows = query.query(params![head.id, after as i64, last as i64])?;
    let (mut log, mut bytes) = (Vec::new(), 0);
    while let Some(row) = rows.next()? {
        let (revision, stamp) = (row.get::<_, i64>(0)? as u64, row.get(1)?);
        let change = text(row, 2)?;
        log.push((Point { revision, stamp }, change.into()));
        bytes += change.len() as u64;
        if bytes >= size.bytes {
            break;
        }
    }
    Ok(Excerpt::of(after, log))
}

/// The limits that a query gives, as the staged ones leave them.
fn limits(
    db: &Connection,
    sql: &str,
    head: &Head,
    mut staged: BTreeMap<String, LimitRow>,
) -> Result<Vec<LimitRecord>> {
    let settled = all(db, sql, [head.id], |row| {
        Ok(LimitRow {
            name: row.get(0)?,
            amount: row.get(1)?,
            price: row.get(2)?,
            minimum: row.get(3)?,
        })
    })?;
    let mut rows = BTreeMap::from_iter(settled.into_iter().map(|row| (row.name.clone(), row)));
    rows.append(&mut staged);
    let rows = rows.into_values().filter(|row| !row.is_empty());
    rows.map(LimitRow::decode).collect()
}

/// Hands over a snapshot, and then sends its items, until they end or nobody listens.
pub(super) fn snapshot(db: &Connection, name: &str, to: oneshot::Sender<Snapshot>) -> Result<()> {
    let _one_moment = db.unchecked_transaction()?;
    let Some(head) = head(db, name)? else {
        return Ok(());
    };
    let (id, staged) = (head.id, Overlay::read(db, &head, false)?);
    let sql = "SELECT name, amount, price, minimum FROM limits WHERE knapsack = ?";
    let limits = limits(db, sql, &head, staged.limits)?;
    let (snapshot, sink) = Snapshot::new(head, limits, layout(db, id)?);
    to.send(snapshot).ok();
    if let Err(error) = send_items(db, id, staged.items, &sink) {
        sink.blocking_send(Err(error)).ok();
    }
    Ok(())
}

fn send_items(
    db: &Connection,
    knapsack: i64,
    staged: BTreeMap<String, Option<ItemRow>>,
    sink: &mpsc::Sender<Result<ItemPage>>,
) -> Result<()> {
    let mut query = db.prepare_cached(
        "SELECT id, weight, value, pinned, selected, meta, uses, eviction_cost, expires_at, requires,
                excluded
         FROM items WHERE knapsack = ?",
    )?;
    let is_replaced = |(item, _): &(Item, bool)| staged.contains_key(item.id.as_str());
    let settled = query.query_and_then([knapsack], decode_item)?;
    let mut items = (settled.filter(|item| !item.as_ref().is_ok_and(is_replaced)))
        .chain(staged.values().flatten().map(ItemRow::decode));
    loop {
        let page: ItemPage = (items.by_ref().take(Snapshot::PAGE_ITEMS)).collect::<Result<_>>()?;
        let is_last = page.len() < Snapshot::PAGE_ITEMS;
        if sink.blocking_send(Ok(page)).is_err() || is_last {
            return Ok(());
        }
    }
}

fn decode_item(row: &Row) -> Result<(Item, bool)> {
    let row = ItemRow {
        id: text(row, 0)?,
        weight: text(row, 1)?,
        value: text(row, 2)?,
        pinned: row.get(3)?,
        selected: row.get(4)?,
        meta: text_or_null(row, 5)?,
        uses: text_or_null(row, 6)?,
        eviction_cost: text_or_null(row, 7)?,
        expires_at: row.get(8)?,
        requires: text_or_null(row, 9)?,
        excluded: row.get(10)?,
    };
    row.decode()
}

pub(super) fn orphans(db: &Connection) -> Result<Vec<i64>> {
    all(
        db,
        "SELECT knapsack FROM orphans",
        [],
        |row| Ok(row.get(0)?),
    )
}
