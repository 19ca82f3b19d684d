//! Moving the staged rows into their tables: quickly while there is room, and thriftily when not.
//!
//! Readers lay the pages over the tables. So moving a row changes nothing that they see. A page may
//! be deleted at any time if later pages replace all its rows. Any other may be deleted once its
//! rows have moved and the older pages are gone.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;
use rusqlite::Connection;

use super::file::File;
use super::journal::Overlay;
use super::query::{all, run};
use super::room::Effect::{Adds, Frees};
use super::write::{self, PendingRow};
use crate::store::error::{Error, Result};

/// About how many bytes are merged at once.
const LOT_BYTES: usize = 4 << 20;
/// How many rows are moved in one transaction, which other commits wait for.
const ROWS_AT_ONCE: usize = 2500;
/// How many pages are deleted in one.
const PAGES_AT_ONCE: usize = 1000;

/// The pages that count, and those whose knapsack is gone.
const PAGES: &str = "
    SELECT content, format, page, id FROM staged_pages AS staged
    LEFT JOIN knapsacks ON id = knapsack
    WHERE id IS NULL OR staged.revision <= knapsacks.revision ORDER BY page";

/// A row, with the id of its knapsack.
type Row = (i64, PendingRow);

/// The net effect of the oldest pages.
#[derive(Default)]
struct Lot {
    pages: Vec<i64>,
    /// In order of knapsack and key.
    rows: Vec<Row>,
    is_full: bool,
}

impl Lot {
    fn read(db: &Connection) -> Result<Self> {
        let mut query = db.prepare_cached(PAGES)?;
        let mut pages = query.query([])?;
        let (mut lot, mut bytes) = (Self::default(), 0);
        let mut overlays: BTreeMap<i64, Overlay> = BTreeMap::new();
        while !lot.is_full
            && let Some(page) = pages.next()?
        {
            if let Some(knapsack) = page.get(3)? {
                bytes += overlays.entry(knapsack).or_default().add(page)?;
            }
            lot.pages.push(page.get(2)?);
            lot.is_full = bytes >= LOT_BYTES;
        }
        for (knapsack, overlay) in overlays {
            lot.rows.extend(rows_of(knapsack, overlay));
        }
        Ok(lot)
    }
}

fn rows_of(knapsack: i64, overlay: Overlay) -> impl Iterator<Item = Row> {
    let limits = overlay.limits.into_values().map(PendingRow::Limit);
    let items = overlay.items.into_iter();
    let rows = limits.chain(items.map(|(id, row)| PendingRow::Item(id, row)));
    rows.map(move |row| (knapsack, row))
}

/// Moves many pages at once, so that many rows share each page of the file.
pub(super) async fn settle(file: &File) -> Result<()> {
    loop {
        let lot = file.read(Lot::read).await?;
        move_rows(file, Arc::new(lot.rows)).await?;
        delete_pages(file, &lot.pages).await?;
        if !lot.is_full {
            return Ok(());
        }
    }
}

/// For a disk that has no room for the oldest rows, which would otherwise keep every later delete
/// from freeing any. It first drops all that is outdated, and then moves one page at a time.
pub(super) async fn settle_thriftily(file: &File) -> Result<()> {
    let survey = file.read(Survey::take).await?;
    delete_pages(file, &survey.outdated).await?;
    move_rows(file, Arc::new(survey.deletions)).await?;
    for page in survey.current {
        let mut rows = file.read(move |db| read_page(db, page)).await?;
        rows.retain(|row| survey.last_page.get(&Key::of(row)) == Some(&page));
        let rows = Arc::new(rows);
        // In one transaction the rows can take the room of their page, if the log has room for that.
        let shared = rows.clone();
        let swap = move |db: &_| delete_page(db, page).and_then(|()| apply(db, &shared));
        if file.write(Adds, swap).await.is_err() {
            move_rows(file, rows).await?;
            delete_pages(file, &[page]).await?;
        }
    }
    Ok(())
}

/// Which pages have the last word on which rows.
#[derive(Default)]
struct Survey {
    last_page: HashMap<Key, i64>,
    /// The pages that have the last word on some row, oldest first.
    current: Vec<i64>,
    outdated: Vec<i64>,
    /// The items whose last word is that they are deleted.
    deletions: Vec<Row>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Limit(i64, String),
    Item(i64, String),
}

impl Key {
    fn of((knapsack, row): &Row) -> Self {
        match row {
            PendingRow::Limit(limit) => Self::Limit(*knapsack, limit.name.clone()),
            PendingRow::Item(id, _) => Self::Item(*knapsack, id.clone()),
        }
    }
}

impl Survey {
    fn take(db: &Connection) -> Result<Self> {
        let mut survey = Self::default();
        let mut newest_first = db.prepare_cached(&format!("{PAGES} DESC"))?;
        let mut pages = newest_first.query([])?;
        while let Some(page) = pages.next()? {
            let (number, known_before) = (page.get(2)?, survey.last_page.len());
            for row in decode_page(page)? {
                let is_last = *survey.last_page.entry(Key::of(&row)).or_insert(number) == number;
                if is_last && matches!(row.1, PendingRow::Item(_, None)) {
                    survey.deletions.push(row);
                }
            }
            if survey.last_page.len() > known_before {
                survey.current.push(number);
            } else {
                survey.outdated.push(number);
            }
        }
        survey.current.reverse();
        Ok(survey)
    }
}

fn read_page(db: &Connection, page: i64) -> Result<Vec<Row>> {
    let sql = "SELECT content, format, page, knapsack FROM staged_pages WHERE page = ?";
    Ok(all(db, sql, [page], decode_page)?.pop().unwrap_or_default())
}

/// For a row of [`PAGES`]. A page whose knapsack is gone has nothing to move.
fn decode_page(page: &rusqlite::Row) -> Result<Vec<Row>> {
    let Some(knapsack) = page.get(3)? else {
        return Ok(Vec::new());
    };
    let mut overlay = Overlay::default();
    overlay.add(page)?;
    Ok(rows_of(knapsack, overlay).collect())
}

/// Where the log has no room for a transaction, it takes fewer rows at once.
async fn move_rows(file: &File, rows: Arc<Vec<Row>>) -> Result<()> {
    let (mut start, mut at_once) = (0, ROWS_AT_ONCE);
    while start < rows.len() {
        let (shared, end) = (rows.clone(), rows.len().min(start + at_once));
        match file
            .write(Adds, move |db| apply(db, &shared[start..end]))
            .await
        {
            Err(Error::Full(_)) if end - start > 1 => at_once = (end - start) / 2,
            Err(error) => return Err(error),
            Ok(()) => start = end,
        }
    }
    Ok(())
}

fn apply(db: &Connection, rows: &[Row]) -> Result<()> {
    for rows in rows.chunk_by(|a, b| a.0 == b.0) {
        let knapsack = rows[0].0;
        let mut is_live = db.prepare_cached("SELECT 1 FROM knapsacks WHERE id = ?")?;
        if is_live.exists([knapsack])? {
            write::edit(db, knapsack, rows.iter().map(|(_, row)| row))?;
        }
    }
    Ok(())
}

/// In the order given, and in small transactions.
async fn delete_pages(file: &File, pages: &[i64]) -> Result<()> {
    for some in pages.chunks(PAGES_AT_ONCE).map(Vec::from) {
        let delete = move |db: &_| some.iter().try_for_each(|&page| delete_page(db, page));
        file.write(Frees, delete).await?;
    }
    Ok(())
}

fn delete_page(db: &Connection, page: i64) -> Result<()> {
    run(db, "DELETE FROM staged_pages WHERE page = ?", [page]).map(drop)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::store::pages::Page;
    use crate::store::record::{Creation, Head};
    use crate::store::rows::ItemRow;
    use crate::store::sqlite::journal::{self, Staged};
    use crate::{Item, Settings};

    /// Each item's value, by id.
    type Values = BTreeMap<String, String>;

    fn random_page(rng: &mut ChaCha8Rng, values: &mut Values) -> Staged {
        let mut page = Page::default();
        for id in ["a", "b", "c", "d", "e", "f"] {
            match rng.random_range(0..12_u64) {
                0 | 1 => {
                    values.remove(id);
                    page.deleted.push(id.to_owned());
                }
                value @ 2..6 => {
                    values.insert(id.to_owned(), value.to_string());
                    let item = Item::new(id.parse().unwrap(), 1.into(), value.into());
                    page.items.push(ItemRow::new(&item, false));
                }
                _ => {}
            }
        }
        Staged::new(page)
    }

    fn as_readers_see(db: &Connection, head: &Head) -> Result<Values> {
        let rows = all(db, "SELECT id, value FROM items", [], |row| {
            Ok(row.try_into()?)
        })?;
        let mut values = Values::from_iter(rows);
        for (id, row) in Overlay::read(db, head, false)?.items {
            match row {
                Some(row) => values.insert(id, row.value),
                None => values.remove(&id),
            };
        }
        Ok(values)
    }

    #[tokio::test]
    async fn wherever_thrifty_settling_stops_readers_see_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let file = File::open(&folder.path().join("db")).unwrap();
        let head = Head::new("a", Settings::new(1.into()));
        let created = file.write(Adds, move |db| write::create(db, &head, 1, None));
        let Ok(Some(Creation::Created(head))) = created.await else {
            panic!("it was not created");
        };
        let (mut rng, mut values, mut stops) = (ChaCha8Rng::seed_from_u64(1), Values::new(), 0);
        for _ in 0..60 {
            let pages = Vec::from_iter((0..4).map(|_| random_page(&mut rng, &mut values)));
            let obstacle = format!(
                "DROP TRIGGER IF EXISTS obstacle;
                 CREATE TRIGGER obstacle BEFORE INSERT ON items WHEN new.value = '{}'
                 BEGIN SELECT raise(ABORT, 'not now'); END",
                rng.random_range(2..8)
            );
            let stage = move |db: &Connection| {
                db.execute_batch(&obstacle)?;
                journal::append(db, head.id, 0, &pages)
            };
            file.write(Adds, stage).await.unwrap();

            let settled = settle_thriftily(&file).await;
            stops += usize::from(settled.is_err());
            let left = file.read(Lot::read).await.unwrap().pages;
            assert_eq!(left.is_empty(), settled.is_ok());
            let head = head.clone();
            let seen = file.read(move |db| as_readers_see(db, &head)).await;
            assert_eq!(seen.unwrap(), values);
        }
        assert!((10..50).contains(&stops));
    }
}
