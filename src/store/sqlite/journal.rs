//! The table `staged_pages`, through which items and limits reach their own tables.
//!
//! Replacing a row where it stands rewrites a whole page of the file, twice. So a commit only
//! appends its rows here. Once enough have gathered, the [settler](super::backlog) sorts them and
//! moves them in small transactions, in which many rows share each page of the file. Until then,
//! readers lay them over what the tables hold.
//!
//! A large commit appends its pages over several transactions. They count once the knapsack's head
//! has reached their revision, so storing the head commits them all at once.

use std::collections::BTreeMap;

use rusqlite::{Connection, Row, params};

use super::older_pages;
use super::query::{all, run};
use crate::store::error::{Error, Result};
use crate::store::pages::Page;
use crate::store::record::Head;
use crate::store::rows::{ItemRow, LimitRow};

/// A page, as it is stored.
pub(super) struct Staged {
    has_limits: bool,
    content: Vec<u8>,
}

impl Staged {
    pub fn new(page: Page) -> Self {
        Self {
            has_limits: !page.limits.is_empty(),
            content: postcard::to_stdvec(&page).expect("a page is plain data"),
        }
    }

    pub fn bytes(&self) -> usize {
        self.content.len()
    }
}

pub(super) fn decode(content: &[u8], format: i64) -> Result<Page> {
    let page = match format {
        2 => older_pages::of_format_2(content),
        3 => older_pages::of_format_3(content),
        _ => postcard::from_bytes(content),
    };
    page.map_err(Error::damaged)
}

pub(super) fn append(
    db: &Connection,
    knapsack: i64,
    revision: i64,
    batch: &[Staged],
) -> Result<()> {
    let sql = "INSERT INTO staged_pages VALUES (NULL, ?, ?, ?, ?, 4)";
    for page in batch {
        let values = params![knapsack, revision, page.has_limits, page.content];
        run(db, sql, values)?;
    }
    Ok(())
}

/// The knapsacks that have pages which do not count.
pub(super) fn with_orphan_pages(db: &Connection) -> Result<Vec<i64>> {
    let sql = "SELECT DISTINCT id FROM staged_pages AS staged JOIN knapsacks ON id = knapsack
               WHERE staged.revision > knapsacks.revision";
    all(db, sql, [], |row| Ok(row.get(0)?))
}

/// Tells whether there were any.
pub(super) fn drop_some_uncommitted(db: &Connection, knapsack: i64) -> Result<bool> {
    let sql = "DELETE FROM staged_pages WHERE page IN (
        SELECT page FROM staged_pages
        WHERE knapsack = ?1 AND revision > (SELECT revision FROM knapsacks WHERE id = ?1) LIMIT 16)";
    Ok(run(db, sql, [knapsack])? > 0)
}

/// The net effect of some of one knapsack's pages.
#[derive(Default)]
pub(super) struct Overlay {
    pub limits: BTreeMap<String, LimitRow>,
    /// By id. `None` is a deletion.
    pub items: BTreeMap<String, Option<ItemRow>>,
}

impl Overlay {
    /// Of all the pages that count at this head, or only of those that have limits.
    pub fn read(db: &Connection, head: &Head, only_limits: bool) -> Result<Self> {
        let mut query = db.prepare_cached(
            "SELECT content, format FROM staged_pages
             WHERE knapsack = ? AND revision <= ? AND has_limits >= ? ORDER BY page",
        )?;
        let mut rows = query.query(params![head.id, head.revision as i64, only_limits])?;
        let mut overlay = Self::default();
        while let Some(row) = rows.next()? {
            overlay.add(row)?;
        }
        Ok(overlay)
    }

    /// Adds the page whose content and format are a row's first columns, and returns its size.
    pub fn add(&mut self, row: &Row) -> Result<usize> {
        let content = row.get_ref(0)?.as_blob().map_err(Error::damaged)?;
        let page = decode(content, row.get(1)?)?;
        let limits = page.limits.into_iter().map(|row| (row.name.clone(), row));
        let items = page.items.into_iter().map(|it| (it.id.clone(), Some(it)));
        self.limits.extend(limits);
        self.items
            .extend(items.chain(page.deleted.into_iter().map(|id| (id, None))));
        Ok(content.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mutation::survives;
    use crate::{Item, LimitRecord};

    #[test]
    fn a_damaged_page_is_refused_or_read_and_never_panics() {
        let name: crate::ItemId = "a".parse().unwrap();
        let item = Item::new(name.clone(), 1.into(), 2.into()).with_meta("[1]");
        let item = item
            .with_uses([(name.clone(), 3.into())])
            .with_requires([name.clone()]);
        let page = Page {
            limits: vec![LimitRow::new(&LimitRecord::new(name, Some(4.into()), 5))],
            items: vec![ItemRow::new(
                &item.with_expires_at(Some(std::time::UNIX_EPOCH)),
                true,
            )],
            deleted: vec!["b".to_owned()],
        };
        survives(&Staged::new(page).content, 2000, |content| {
            for page in [2, 3, 4]
                .into_iter()
                .filter_map(|format| decode(content, format).ok())
            {
                let rows = page.items.len() + page.limits.len() + page.deleted.len();
                assert!(rows <= content.len());
                page.items.iter().for_each(|row| drop(row.decode()));
                page.limits.into_iter().for_each(|row| drop(row.decode()));
            }
        });
    }
}
