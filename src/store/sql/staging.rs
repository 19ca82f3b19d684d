//! Large commits on SQLite, made in small transactions.
//!
//! SQLite has one writer at a time, so a million rows in one transaction would hold up every other
//! knapsack for seconds. Instead the pages are first put aside under the commit's stamp. Storing
//! the head with that stamp commits them all at once. Then they move into `items` one at a time.
//! Whatever a crash or a full disk leaves aside is moved, or dropped, before the knapsack is next
//! loaded or written.

use super::connection::Statement;
use super::rows::ItemPage;
use super::sqlite::{DIALECT, Sqlite};
use super::write::apply_page;
use crate::store::{Error, Head, Result};

/// A commit with no more pages than this goes in whole.
const MAX_DIRECT_PAGES: usize = 2;

/// How many pages to put aside in one transaction. That is much less work than applying them.
const PAGES_AT_ONCE: usize = 4;

const PUT_ASIDE: &str =
    "INSERT INTO staged_pages (knapsack, stamp, deletes, content) VALUES ($1, $2, $3, $4)";

const FIRST_PAGE: &str = "
    SELECT page, knapsack, staged_pages.stamp = knapsacks.stamp, deletes, content
    FROM staged_pages JOIN knapsacks ON knapsacks.id = knapsack
    WHERE name = $1 ORDER BY page LIMIT 1";

/// Pages that wait for their commit.
pub(super) struct Staged<'a> {
    file: &'a Sqlite,
    name: &'a str,
}

impl Staged<'_> {
    /// The commit is durable by now, so a failure here loses nothing.
    pub async fn apply(self) {
        if let Err(error) = self.file.settle(self.name).await {
            tracing::warn!(knapsack = self.name, %error, "a large write stays staged for now");
        }
    }
}

impl Sqlite {
    /// Readies the file for the commit of `head`, and takes the pages if they are many.
    pub(super) async fn stage<'a>(
        &'a self,
        head: &'a Head,
        pages: &mut Vec<ItemPage>,
    ) -> Result<Option<Staged<'a>>> {
        let name = &head.name;
        if self.unsettled.contains(name) {
            self.settle(name).await?;
        }
        if pages.len() <= MAX_DIRECT_PAGES {
            return Ok(None);
        }
        self.unsettled.insert(name.clone());
        while !pages.is_empty() {
            let some = pages.drain(..pages.len().min(PAGES_AT_ONCE));
            let inserts = some.map(|page| put_aside(head, page)).collect();
            self.committer.run(inserts).await.map_err(Error::harmless)?;
        }
        Ok(Some(Staged { file: self, name }))
    }

    /// Moves a knapsack's committed pages into `items`, and drops its others.
    pub(super) async fn settle(&self, name: &str) -> Result<()> {
        loop {
            let query = Statement::new(FIRST_PAGE).text(name);
            let row: Option<(i64, i64, bool, bool, String)> =
                self.reader().await?.fetch(query).await?.pop();
            let Some((page, knapsack, committed, deletes, content)) = row else {
                self.unsettled.remove(name);
                return Ok(());
            };
            let take = Statement::new("DELETE FROM staged_pages WHERE page = $1").integer(page);
            let page = if deletes {
                ItemPage::Delete
            } else {
                ItemPage::Put
            }(content);
            let mut statements = vec![take];
            statements.extend(committed.then(|| apply_page(&DIALECT, knapsack, page)));
            self.committer
                .run(statements)
                .await
                .map_err(Error::harmless)?;
        }
    }
}

fn put_aside(head: &Head, page: ItemPage) -> Statement {
    let (deletes, content) = match page {
        ItemPage::Put(rows) => (false, rows),
        ItemPage::Delete(ids) => (true, ids),
    };
    let insert = Statement::new(PUT_ASIDE)
        .integer(head.id)
        .integer(head.stamp);
    insert.integer(deletes.into()).text(content)
}
