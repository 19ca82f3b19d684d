//! The keys of creations and deletions, and the pruning of all keys.

use rusqlite::{Connection, params};

use super::query::{all, run};
use crate::store::deeds::{Claim, Deed};
use crate::store::error::Result;

pub(super) fn deed(db: &Connection, claim: &Claim) -> Result<Option<Deed>> {
    let sql = "SELECT * FROM deeds WHERE name = ? AND key = ? AND +expires_at > ?";
    let mut found = all(db, sql, params![claim.name, claim.key, claim.now], |row| {
        Ok(Deed {
            fingerprint: row.get("fingerprint")?,
            stamp: row.get("stamp")?,
            expires_at: row.get("expires_at")?,
        })
    })?;
    Ok(found.pop())
}

pub(super) fn is_taken(db: &Connection, claim: Option<&Claim>) -> Result<bool> {
    claim.map_or(Ok(false), |claim| Ok(deed(db, claim)?.is_some()))
}

pub(super) fn record(db: &Connection, claim: Option<&Claim>) -> Result<()> {
    if let Some(Claim {
        name, key, deed, ..
    }) = claim
    {
        let values = params![name, key, deed.fingerprint, deed.stamp, deed.expires_at];
        run(db, "REPLACE INTO deeds VALUES (?, ?, ?, ?, ?)", values)?;
    }
    Ok(())
}

/// Tells whether there were any.
pub(super) fn prune_some(db: &Connection, now: i64) -> Result<bool> {
    // The index of answers begins with the knapsack, and CROSS JOIN makes SQLite go that way.
    let answers = "DELETE FROM answers WHERE rowid IN (
        SELECT answers.rowid FROM knapsacks CROSS JOIN answers
        WHERE knapsack = id AND expires_at <= ? LIMIT 1000)";
    let deeds = "DELETE FROM deeds WHERE rowid IN
        (SELECT rowid FROM deeds WHERE expires_at <= ? LIMIT 1000)";
    Ok(run(db, answers, [now])? + run(db, deeds, [now])? > 0)
}
