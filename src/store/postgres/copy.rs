//! Filling the database from another store.

use super::pool::Connection;
use super::read;
use super::write::{self, ChangeRow};
use crate::store::backend::Backend;
use crate::store::error::{Error, Result};
use crate::store::record::{Excerpt, Head, PageSize, Point};
use crate::store::rows::{ItemRow, LimitRow};

const PAGE: PageSize = PageSize {
    changes: 10_000,
    bytes: 4 << 20,
};

pub(super) async fn knapsack(source: &dyn Backend, head: &Head, db: &mut Connection) -> Result<()> {
    let mut excerpt = log_after(source, head, head.oldest - 1).await?;
    let id = copy_head(head, excerpt.start, db).await?;
    let mut snapshot = source.snapshot(&head.name).await?.ok_or(Error::Stale)?;
    let limits = Vec::from_iter(snapshot.limits.iter().map(LimitRow::new));
    write::add_limits(db, id, &limits).await?;
    write::add_layout(db, id, &snapshot.layout).await?;
    while let Some(page) = snapshot.items.recv().await {
        let row = |(item, selected)| ItemRow::new(&item, selected);
        write::add_items(db, id, &Vec::from_iter(page?.into_iter().map(row))).await?;
    }
    while !excerpt.changes.is_empty() {
        let rows = excerpt
            .changes
            .iter()
            .map(|(point, change)| ChangeRow::new(*point, change));
        write::add_changes(db, id, &Vec::from_iter(rows)).await?;
        excerpt = log_after(source, head, excerpt.end().revision).await?;
    }
    Ok(())
}

/// Returns the knapsack's new id. One of that name gives way only if it was never written to, like
/// the `default` that a server makes when it starts.
async fn copy_head(head: &Head, start: Point, db: &mut Connection) -> Result<i64> {
    let unused = sqlx::query(
        "SELECT turn.* FROM heads, await_turn(heads.name, '25s') AS turn
         WHERE heads.name = $1 AND turn.revision = 0",
    );
    if let Some(unused) = read::heads_by(db, unused.bind(&head.name)).await?.pop() {
        write::delete(db, &unused).await?;
    }
    let id = write::insert_head(db, head, start, usize::MAX).await?;
    id.ok_or_else(|| {
        Error::Refused(format!(
            "PostgreSQL already has a knapsack {:?} that was written to, so nothing was copied; \
             copy into an empty database",
            head.name
        ))
    })
}

async fn log_after(source: &dyn Backend, head: &Head, after: u64) -> Result<Excerpt> {
    let excerpt = source.changes(head, after, PAGE).await?;
    let excerpt = excerpt.filter(|it| after == head.revision || !it.changes.is_empty());
    excerpt.ok_or_else(|| Error::damaged(format_args!("the changes after {after} are missing")))
}
