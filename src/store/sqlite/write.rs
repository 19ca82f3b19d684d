//! The statements that write. Each function is a small part of one transaction.

use std::sync::Arc;

use rusqlite::{Connection, ToSql, params};

use super::journal::{self, Staged};
use super::query::run;
use super::{keys, read};
use crate::store::answers::KeptAnswer;
use crate::store::deeds::Claim;
use crate::store::error::Result;
use crate::store::layouts;
use crate::store::record::{Commit, Creation, Head, Point};
use crate::store::rows::{HeadRow, ItemRow, LimitRow};

/// Runs a statement in which the columns that a commit sets come between the first two parts, and
/// their values between the last two.
macro_rules! run_on_head {
    ($db:expr, $row:expr, [$before:literal, $between:literal, $after:literal], $more:expr) => {{
        let sql = concat!(
            $before,
            " capacity, epsilon, policy, seed, fill, revision, oldest, stamp, weight_units, \
             value_units, upper_bound_units, selected, items, updates, recourse_total, \
             evictions_total, largest_recourse, uncertified_total, next_expiry, unmet_count, unmet, \
             max_evictions, preempt_ratio ",
            $between,
            " ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ? ",
            $after
        );
        run($db, sql, &*[&head_values($row)[..], $more].concat())
    }};
}

fn head_values(row: &HeadRow) -> [&dyn ToSql; 23] {
    [
        &row.settings.capacity,
        &row.settings.epsilon,
        &row.settings.policy,
        &row.settings.seed,
        &row.settings.fill,
        &row.revision,
        &row.oldest,
        &row.stamp,
        &row.weight_units,
        &row.value_units,
        &row.upper_bound_units,
        &row.selected,
        &row.items,
        &row.updates,
        &row.recourse_total,
        &row.evictions_total,
        &row.largest_recourse,
        &row.uncertified_total,
        &row.next_expiry,
        &row.unmet_count,
        &row.unmet,
        &row.settings.max_evictions,
        &row.settings.preempt_ratio,
    ]
}

/// It does nothing, and gives `None`, if the claim's key is taken.
pub(super) fn create(
    db: &Connection,
    head: &Head,
    most: usize,
    claim: Option<&Claim>,
) -> Result<Option<Creation>> {
    if keys::is_taken(db, claim)? {
        return Ok(None);
    }
    let creation = insert_head(db, head, most)?;
    if let Creation::Created(_) = creation {
        keys::record(db, claim)?;
    }
    Ok(Some(creation))
}

/// Tells whether the claim's key was free. If not, it does nothing.
pub(super) fn remove(db: &Connection, knapsack: i64, claim: Option<&Claim>) -> Result<bool> {
    if keys::is_taken(db, claim)? {
        return Ok(false);
    }
    orphan(db, knapsack)?;
    keys::record(db, claim)?;
    Ok(true)
}

/// A head that has an id takes over that orphan's rows. One that has none gets a new id.
fn insert_head(db: &Connection, head: &Head, most: usize) -> Result<Creation> {
    if let Some(stored) = read::head(db, &head.name)? {
        return Ok(Creation::Exists(stored));
    }
    let inserted = run_on_head!(
        db,
        &HeadRow::new(head),
        [
            "INSERT INTO knapsacks (",
            ", id, name, start_stamp) SELECT",
            ", nullif(?, 0), ?, ? WHERE (SELECT count(*) FROM knapsacks) < ?"
        ],
        params![
            head.id,
            head.name,
            head.stamp,
            i64::try_from(most).unwrap_or(i64::MAX)
        ]
    )?;
    if inserted == 0 {
        return Ok(Creation::Full);
    }
    let id = db.last_insert_rowid();
    run(db, "DELETE FROM orphans WHERE knapsack = ?", [id])?;
    Ok(Creation::Created(Head { id, ..head.clone() }))
}

/// With none, the stored one stays.
pub(super) fn set_layout(db: &Connection, knapsack: i64, layout: Option<&str>) -> Result<()> {
    if let Some(layout) = layout {
        run(
            db,
            "REPLACE INTO layouts VALUES (?, ?)",
            params![knapsack, layout],
        )?;
    }
    Ok(())
}

/// A commit, as the writing thread needs it.
pub(super) struct Update {
    base_stamp: i64,
    base_oldest: i64,
    head: HeadRow,
    layout: Option<String>,
    /// Those that have not been appended yet.
    pages: Vec<Staged>,
    changes: Vec<(Point, Arc<str>)>,
    answers: Vec<KeptAnswer>,
    now: i64,
}

impl Update {
    pub fn new(commit: &Commit, pages: Vec<Staged>) -> Self {
        let changes = commit.log().map(|(at, entry)| (at, entry.change.clone()));
        Self {
            base_stamp: commit.base.stamp,
            base_oldest: commit.base.oldest as i64,
            head: HeadRow::new(&commit.head),
            layout: commit.layout().map(layouts::encode),
            pages,
            changes: changes.collect(),
            answers: commit.answers.to_vec(),
            now: commit.now,
        }
    }

    /// Tells whether its base was the stored head. If not, it does nothing.
    pub fn store(&self, db: &Connection) -> Result<bool> {
        let HeadRow { id, oldest, .. } = self.head;
        let updated = run_on_head!(
            db,
            &self.head,
            [
                "UPDATE knapsacks SET (",
                ") = (",
                ") WHERE id = ? AND stamp = ?"
            ],
            params![id, self.base_stamp]
        )?;
        if updated == 0 {
            return Ok(false);
        }
        set_layout(db, id, self.layout.as_deref())?;
        journal::append(db, id, self.head.revision, &self.pages)?;
        let mut log = db.prepare_cached("INSERT INTO changes VALUES (?, ?, ?, ?)")?;
        for (Point { revision, stamp }, change) in &self.changes {
            log.execute(params![id, *revision as i64, stamp, change])?;
        }
        if oldest > self.base_oldest {
            let keep_start = "UPDATE knapsacks SET start_stamp =
                (SELECT stamp FROM changes WHERE knapsack = ?1 AND revision = ?2) WHERE id = ?1";
            run(db, keep_start, [id, oldest - 1])?;
            let prune = "DELETE FROM changes WHERE knapsack = ? AND revision < ?";
            run(db, prune, [id, oldest])?;
        }
        self.keep_answers(db)?;
        Ok(true)
    }

    /// Each answer drops more than one that has expired, so these never pile up.
    fn keep_answers(&self, db: &Connection) -> Result<()> {
        let prune = "DELETE FROM answers WHERE rowid IN
            (SELECT rowid FROM answers WHERE knapsack = ? AND expires_at <= ? LIMIT 16)";
        for it in &self.answers {
            run(db, prune, [self.head.id, self.now])?;
            let values = params![
                self.head.id,
                it.key,
                it.fingerprint,
                it.answer,
                it.expires_at,
                it.position
            ];
            run(db, "REPLACE INTO answers VALUES (?, ?, ?, ?, ?, ?)", values)?;
        }
        Ok(())
    }
}

/// A row on its way into its table.
pub(super) enum PendingRow {
    Limit(LimitRow),
    Item(String, Option<ItemRow>),
}

pub(super) fn edit<'a>(
    db: &Connection,
    knapsack: i64,
    edits: impl IntoIterator<Item = &'a PendingRow>,
) -> Result<()> {
    let mut put =
        db.prepare_cached("REPLACE INTO items VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?;
    for edit in edits {
        match edit {
            PendingRow::Limit(row) if row.is_empty() => {
                let delete = "DELETE FROM limits WHERE knapsack = ? AND name = ?";
                run(db, delete, params![knapsack, row.name])?
            }
            PendingRow::Limit(row) => {
                let put = "REPLACE INTO limits VALUES (?, ?, ?, ?, ?)";
                run(
                    db,
                    put,
                    params![knapsack, row.name, row.amount, row.price, row.minimum],
                )?
            }
            PendingRow::Item(id, None) => {
                let delete = "DELETE FROM items WHERE knapsack = ? AND id = ?";
                run(db, delete, params![knapsack, id])?
            }
            PendingRow::Item(id, Some(row)) => put.execute(params![
                knapsack,
                id,
                row.weight,
                row.value,
                row.pinned,
                row.selected,
                row.meta,
                row.uses,
                row.eviction_cost,
                row.expires_at,
                row.requires,
                row.excluded
            ])?,
        };
    }
    Ok(())
}

/// Deletes a knapsack's head, and leaves its rows to be swept.
pub(super) fn orphan(db: &Connection, knapsack: i64) -> Result<()> {
    run(db, "DELETE FROM knapsacks WHERE id = ?", [knapsack])?;
    run(db, "INSERT INTO orphans VALUES (?)", [knapsack]).map(drop)
}

/// Deletes some of an orphan's rows. Tells whether there may be more.
pub(super) fn sweep_some(db: &Connection, orphan: i64) -> Result<bool> {
    let sweeps = [
        "DELETE FROM items WHERE knapsack = ?1 AND id <=
            (SELECT max(id) FROM (SELECT id FROM items WHERE knapsack = ?1 ORDER BY id LIMIT 1000))",
        "DELETE FROM limits WHERE knapsack = ?1 AND name IN
            (SELECT name FROM limits WHERE knapsack = ?1 LIMIT 1000)",
        "DELETE FROM layouts WHERE knapsack = ?1",
        "DELETE FROM changes WHERE rowid IN
            (SELECT rowid FROM changes WHERE knapsack = ?1 LIMIT 1000)",
        "DELETE FROM answers WHERE rowid IN
            (SELECT rowid FROM answers WHERE knapsack = ?1 LIMIT 1000)",
    ];
    for sweep in sweeps {
        if run(db, sweep, [orphan])? > 0 {
            return Ok(true);
        }
    }
    run(db, "DELETE FROM orphans WHERE knapsack = ?", [orphan])?;
    Ok(false)
}
