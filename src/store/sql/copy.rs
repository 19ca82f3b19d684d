//! Moving from SQLite to PostgreSQL.

use super::connection::{Connection, Statement};
use super::postgres::{DIALECT, Postgres};
use super::rows::{ItemPage, Pager};
use super::write::{ALL_NAMES, apply_page};
use super::{Database, head_row};
use crate::store::signals::Signals;
use crate::store::{Error, Head, Location, PageSize, Result};

const PAGE: PageSize = PageSize {
    changes: 10_000,
    bytes: 4 << 20,
};

/// Copies every knapsack in one transaction, and tells `on_knapsack` of each as it starts on it.
pub async fn copy(
    from: Location,
    to: Location,
    on_knapsack: impl FnMut(&Head),
) -> Result<Vec<Head>> {
    let (Location::Sqlite(path), Location::Postgres(options)) = (from, to) else {
        let cause = "a copy goes from sqlite:PATH to a postgres:// URL";
        return Err(Error::Refused(cause.to_owned()));
    };
    if !path.is_file() {
        return Err(Error::Refused(format!(
            "there is no file {}",
            path.display()
        )));
    }
    let source = Database::sqlite(&path).await?;
    let copied = async {
        let target = Postgres::open(*options, Signals::default()).await?;
        let heads = copy_all(&source, target.lock(ALL_NAMES).await?, on_knapsack).await;
        target.close().await;
        heads
    }
    .await;
    source.close().await;
    copied
}

async fn copy_all(
    source: &Database,
    mut target: Connection,
    mut on_knapsack: impl FnMut(&Head),
) -> Result<Vec<Head>> {
    let heads = source.reader().await?.heads().await?;
    for head in &heads {
        on_knapsack(head);
        let id = copy_head(head, &mut target).await?;
        copy_items(source, head, &mut target, id).await?;
        copy_changes(source, head, &mut target, id).await?;
    }
    target.commit().await?;
    Ok(heads)
}

/// Returns the knapsack's id in the target. One of that name gives way only if it was never
/// written to, like the `default` that a server makes when it starts.
async fn copy_head(head: &Head, target: &mut Connection) -> Result<i64> {
    let taken = || {
        Error::Refused(format!(
            "PostgreSQL already has a knapsack {:?} that was written to, so nothing was copied; \
             copy into an empty database",
            head.name
        ))
    };
    if let Some(stored) = target.head(&head.name).await? {
        let unused = Statement::new("DELETE FROM knapsacks WHERE id = $1 AND revision = 0");
        target.execute(unused.integer(stored.id)).await?;
    }
    if target
        .execute(head_row::insert_head(head, u64::MAX))
        .await?
        == 0
    {
        return Err(taken());
    }
    Ok(target.head(&head.name).await?.ok_or_else(taken)?.id)
}

async fn copy_items(
    source: &Database,
    head: &Head,
    target: &mut Connection,
    id: i64,
) -> Result<()> {
    let (_, mut pages) = source.snapshot(&head.name).await?.ok_or(Error::Stale)?;
    while let Some(rows) = pages.next_rows().await? {
        target
            .execute(apply_page(&DIALECT, id, ItemPage::Put(rows)))
            .await?;
    }
    Ok(())
}

async fn copy_changes(
    source: &Database,
    head: &Head,
    target: &mut Connection,
    id: i64,
) -> Result<()> {
    let mut after = head.oldest - 1;
    while after < head.revision {
        let rows = source
            .reader()
            .await?
            .change_rows(head, after, PAGE)
            .await?;
        let missing = || Error::damaged(format_args!("the changes after {after} are missing"));
        after = rows.last().ok_or_else(missing)?.0 as u64;
        let mut pager = Pager::default();
        rows.iter().for_each(|row| pager.push(row));
        for page in pager.finish() {
            let insert = Statement::new(DIALECT.add_changes).integer(id).text(page);
            target.execute(insert).await?;
        }
    }
    Ok(())
}
