//! Creating, committing to and removing a knapsack.

use std::time::Duration;

use tokio::time::{Instant, sleep};

use super::connection::{Connection, Dialect, Statement};
use super::rows::{self, ItemPage};
use super::sqlite::Sqlite;
use super::{Database, head_row, postgres, sqlite};
use crate::store::{Commit, Creation, Error, Head, Result};

/// How long to keep asking what became of a commit that was not confirmed.
const READ_BACK_TIME: Duration = Duration::from_secs(15);
const READ_BACK_PAUSE: Duration = Duration::from_millis(100);

/// No knapsack has this name. Creations lock it, so that they count the knapsacks in turn.
pub(super) const ALL_NAMES: &str = "*";

/// The right to write under a name.
pub(in crate::store) struct Lock<'a> {
    database: &'a Database,
    hold: Hold<'a>,
}

enum Hold<'a> {
    /// The process has the file to itself.
    Sqlite(&'a Sqlite),
    /// An open transaction, which holds the name's advisory lock.
    Postgres(Connection),
}

impl<'a> Lock<'a> {
    pub(super) fn sqlite(database: &'a Database, sqlite: &'a Sqlite) -> Self {
        let hold = Hold::Sqlite(sqlite);
        Self { database, hold }
    }

    pub(super) fn postgres(database: &'a Database, connection: Connection) -> Self {
        let hold = Hold::Postgres(connection);
        Self { database, hold }
    }

    pub async fn head(&mut self, name: &str) -> Result<Option<Head>> {
        match &mut self.hold {
            Hold::Sqlite(sqlite) => sqlite.reader().await?.head(name).await,
            Hold::Postgres(connection) => connection.head(name).await,
        }
    }

    pub async fn release(self) {
        if let Hold::Postgres(connection) = self.hold {
            connection.roll_back().await;
        }
    }

    pub async fn commit(self, commit: Commit<'_>) -> Result<Head> {
        let (database, head) = (self.database, &commit.head);
        let mut pages = rows::item_pages(&commit);
        let (dialect, staged) = match self.hold {
            Hold::Sqlite(file) => (&sqlite::DIALECT, file.stage(head, &mut pages).await?),
            Hold::Postgres(_) => (&postgres::DIALECT, None),
        };
        let statements = commit_statements(dialect, &commit, pages, database.is_shared());
        match self.finish(&head.name, statements).await {
            Ok(true) => {}
            Ok(false) => return Err(Error::Stale),
            Err(Error::InDoubt(cause)) => database.read_back(head, cause).await?,
            Err(error) => return Err(error),
        }
        if let Some(staged) = staged {
            staged.apply().await;
        }
        Ok(commit.head)
    }

    pub async fn remove(self, head: &Head) -> Result<()> {
        let mut statements = removal(head);
        if let Hold::Sqlite(_) = self.hold {
            let staged = Statement::new("DELETE FROM staged_pages WHERE knapsack = $1");
            statements.push(staged.integer(head.id));
        }
        self.finish(&head.name, statements).await.map(drop)
    }

    /// Runs the statements as one transaction, if the first changes a row. Tells whether it did.
    async fn finish(self, name: &str, statements: Vec<Statement>) -> Result<bool> {
        match self.hold {
            Hold::Sqlite(sqlite) => sqlite.committer.run(statements).await,
            Hold::Postgres(mut connection) => {
                let applied = connection.execute_guarded(statements).await?;
                connection.commit().await?;
                postgres::announce(connection, name);
                Ok(applied)
            }
        }
    }
}

fn commit_statements(
    dialect: &Dialect,
    commit: &Commit,
    pages: Vec<ItemPage>,
    with_steps: bool,
) -> Vec<Statement> {
    let (base, head) = (commit.base, &commit.head);
    let mut statements = vec![head_row::update_head(base, head)];
    statements.extend(
        pages
            .into_iter()
            .map(|page| apply_page(dialect, head.id, page)),
    );
    let add_changes = |page| {
        Statement::new(dialect.add_changes)
            .integer(head.id)
            .text(page)
    };
    statements.extend(rows::change_pages(commit, with_steps).map(add_changes));
    if head.oldest > base.oldest {
        // The lower end spares PostgreSQL a walk over the rows that it has yet to vacuum.
        let sql = "DELETE FROM changes WHERE knapsack = $1 AND revision >= $2 AND revision < $3";
        let prune = Statement::new(sql).integer(head.id);
        statements.push(prune.count(base.oldest).count(head.oldest));
    }
    statements
}

pub(super) fn apply_page(dialect: &Dialect, knapsack: i64, page: ItemPage) -> Statement {
    let (sql, rows) = match page {
        ItemPage::Put(rows) => (dialect.put_items, rows),
        ItemPage::Delete(ids) => (dialect.delete_items, ids),
    };
    Statement::new(sql).integer(knapsack).text(rows)
}

fn removal(head: &Head) -> Vec<Statement> {
    let deletes = [
        "DELETE FROM knapsacks WHERE id = $1",
        "DELETE FROM items WHERE knapsack = $1",
        "DELETE FROM changes WHERE knapsack = $1",
    ];
    deletes
        .map(|sql| Statement::new(sql).integer(head.id))
        .into()
}

impl Database {
    pub async fn create(&self, head: Head, most: usize) -> Result<Creation> {
        let insert = head_row::insert_head(&head, most as u64);
        let lock = self.lock(ALL_NAMES).await?;
        let created = lock.finish(&head.name, vec![insert]).await?;
        Ok(match self.reader().await?.head(&head.name).await? {
            Some(stored) if created => Creation::Created(stored),
            // It has been deleted again already.
            None if created => Creation::Created(head),
            Some(stored) => Creation::Exists(stored),
            None => Creation::Full,
        })
    }

    /// Settles a commit whose confirmation never came. It is never sent again.
    async fn read_back(&self, head: &Head, cause: String) -> Result<()> {
        let deadline = Instant::now() + READ_BACK_TIME;
        loop {
            match self.holds(head).await {
                Ok(Some(true)) => return Ok(()),
                Ok(Some(false)) => return Err(Error::Unavailable(cause)),
                Err(_) if Instant::now() < deadline => sleep(READ_BACK_PAUSE).await,
                Ok(None) | Err(_) => return Err(Error::InDoubt(cause)),
            }
        }
    }

    /// Whether the commit that made `head` is stored, unless the evidence is gone.
    async fn holds(&self, head: &Head) -> Result<Option<bool>> {
        // Getting the lock proves that the transaction in doubt has ended, one way or the other.
        let mut lock = self.lock(&head.name).await?;
        let stored = lock.head(&head.name).await?;
        lock.release().await;
        match stored.filter(|stored| stored.id == head.id) {
            None => Ok(None),
            Some(stored) if stored.revision <= head.revision => {
                Ok(Some(stored.stamp == head.stamp))
            }
            Some(_) => {
                let sql = "SELECT stamp FROM changes WHERE knapsack = $1 AND revision = $2";
                let query = Statement::new(sql).integer(head.id).count(head.revision);
                let row: Option<(i64,)> = self.reader().await?.fetch(query).await?.pop();
                Ok(row.map(|(stamp,)| stamp == head.stamp))
            }
        }
    }
}
