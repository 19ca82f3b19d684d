//! The keys of creations and deletions, and the pruning of all keys.

use sqlx::query;

use super::pool::Connection;
use super::turns::Lock;
use super::write;
use crate::store::deeds::{Claim, Deed};
use crate::store::error::{Error, Result};

/// Every server prunes. `SKIP LOCKED` keeps each from waiting for another, or for a commit.
const PRUNE: &str = "
    WITH old_answers AS (
        DELETE FROM answers WHERE ctid = ANY (ARRAY(
            SELECT expired.ctid FROM heads, LATERAL (
                SELECT ctid FROM answers WHERE knapsack = heads.id AND expires_at <= $1
                ORDER BY expires_at LIMIT 1000 FOR UPDATE SKIP LOCKED
            ) AS expired LIMIT 1000
        )) RETURNING 1
    ), old_deeds AS (
        DELETE FROM deeds WHERE ctid = ANY (ARRAY(
            SELECT ctid FROM deeds WHERE expires_at <= $1 LIMIT 1000 FOR UPDATE SKIP LOCKED
        )) RETURNING 1
    )
    SELECT EXISTS (TABLE old_answers) OR EXISTS (TABLE old_deeds)";

pub(super) async fn deed(db: &mut Connection, claim: &Claim) -> Result<Option<Deed>> {
    let held = query(
        "SELECT fingerprint, stamp, expires_at FROM deeds
         WHERE name = $1 AND key = $2 AND expires_at + 0 > $3",
    );
    let held = held.bind(&claim.name).bind(&claim.key).bind(claim.now);
    let row = db.fetch(held).await?.pop();
    Ok(row.map(|(fingerprint, stamp, expires_at)| Deed {
        fingerprint,
        stamp,
        expires_at,
    }))
}

/// Gives the lock back if the claim's key is free.
pub(super) async fn check<'a>(mut lock: Lock<'a>, claim: Option<&Claim>) -> Result<Lock<'a>> {
    if let Some(claim) = claim
        && deed(&mut lock.db, claim).await?.is_some()
    {
        // The repeat will be told that its deed is done, so that must outlive a failover.
        write::await_standby(&mut lock.db).await?;
        lock.db.commit().await.map_err(Error::harmless)?;
        return Err(Error::Stale);
    }
    Ok(lock)
}

pub(super) async fn record(db: &mut Connection, claim: Option<&Claim>) -> Result<()> {
    let Some(Claim {
        name, key, deed, ..
    }) = claim
    else {
        return Ok(());
    };
    let insert = query(
        "INSERT INTO deeds VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (name, key) DO UPDATE SET (fingerprint, stamp, expires_at) = ($3, $4, $5)",
    );
    let insert = insert.bind(name).bind(key).bind(&deed.fingerprint);
    db.execute(insert.bind(deed.stamp).bind(deed.expires_at))
        .await
}

/// Tells whether there were any.
pub(super) async fn prune_some(db: &mut Connection, now: i64) -> Result<bool> {
    let rows: Vec<(bool,)> = db.fetch(query(PRUNE).bind(now)).await?;
    Ok(rows[0].0)
}
