//! The queries.

use std::sync::Arc;

use super::connection::{Connection, Statement};
use super::head_row::HeadRow;
use super::rows;
use crate::store::{Head, PageSize, Result};
use crate::{Item, Transition};

/// Finds where the page ends from the sizes alone, before it reads any change.
const CHANGES: &str = "
    SELECT revision, stamp, change FROM changes
    WHERE knapsack = $1 AND revision > $2 AND revision <= (
        SELECT max(revision) FROM (
            SELECT revision,
                   sum(octet_length(change)) OVER (ORDER BY revision) - octet_length(change) AS start
            FROM changes WHERE knapsack = $1 AND revision > $2 AND revision <= $3
        ) AS sizes WHERE start < $4
    )
    ORDER BY revision";

const STEPS: &str = "
    SELECT step FROM changes
    WHERE knapsack = $1 AND revision > $2 AND revision <= $3 AND step IS NOT NULL
    ORDER BY revision";

impl Connection {
    pub async fn head(&mut self, name: &str) -> Result<Option<Head>> {
        let query = Statement::new("SELECT * FROM knapsacks WHERE name = $1").text(name);
        let row: Option<HeadRow> = self.fetch(query).await?.pop();
        row.map(HeadRow::into_head).transpose()
    }

    pub async fn heads(&mut self) -> Result<Vec<Head>> {
        let query = Statement::new("SELECT * FROM knapsacks ORDER BY name");
        let rows: Vec<HeadRow> = self.fetch(query).await?;
        rows.into_iter().map(HeadRow::into_head).collect()
    }

    pub async fn changes(
        &mut self,
        head: &Head,
        after: u64,
        size: PageSize,
    ) -> Result<Vec<Arc<str>>> {
        let rows = self.change_rows(head, after, size).await?;
        let unbroken = (rows.into_iter().zip(after + 1..))
            .take_while(|((revision, ..), expected)| *revision as u64 == *expected);
        Ok(unbroken.map(|((.., change), _)| change.into()).collect())
    }

    /// Revision, stamp and change.
    pub(super) async fn change_rows(
        &mut self,
        head: &Head,
        after: u64,
        size: PageSize,
    ) -> Result<Vec<(i64, i64, String)>> {
        let last = head.revision.min(after.saturating_add(size.changes));
        let query = Statement::new(CHANGES).integer(head.id).count(after);
        self.fetch(query.count(last).count(size.bytes)).await
    }

    pub async fn steps(&mut self, from: &Head, to: &Head) -> Result<Option<Vec<Transition>>> {
        let query = Statement::new(STEPS).integer(to.id).count(from.revision);
        let rows: Vec<(String,)> = self.fetch(query.count(to.revision)).await?;
        let steps = rows.iter().map(|(step,)| rows::decode_step(step));
        let (steps, bases): (Vec<_>, Vec<_>) = steps.collect::<Result<_>>()?;
        let is_whole = from.revision + steps.len() as u64 == to.revision;
        Ok((is_whole && bases.first() == Some(&from.stamp)).then_some(steps))
    }
}

/// A knapsack's items as of one moment.
pub(in crate::store) struct Pages {
    /// In the transaction that holds that moment, until the last page is read.
    connection: Option<Connection>,
    knapsack: i64,
    last_id: String,
}

impl Pages {
    pub(super) async fn open(
        mut connection: Connection,
        name: &str,
    ) -> Result<Option<(Head, Self)>> {
        connection
            .begin(connection.dialect().begin_snapshot)
            .await?;
        let Some(head) = connection.head(name).await? else {
            connection.roll_back().await;
            return Ok(None);
        };
        let pages = Self {
            connection: Some(connection),
            knapsack: head.id,
            last_id: String::new(),
        };
        Ok(Some((head, pages)))
    }

    /// The next rows, as a JSON array.
    pub(super) async fn next_rows(&mut self) -> Result<Option<String>> {
        let Some(connection) = &mut self.connection else {
            return Ok(None);
        };
        let query = Statement::new(connection.dialect().page_items);
        let query = query.integer(self.knapsack).text(&self.last_id);
        if let Some((Some(page), Some(last_id))) = connection.fetch(query).await?.pop() {
            self.last_id = last_id;
            return Ok(Some(page));
        }
        if let Some(connection) = self.connection.take() {
            connection.roll_back().await;
        }
        Ok(None)
    }

    pub async fn next_items(&mut self) -> Result<Option<Vec<(Item, bool)>>> {
        let page = self.next_rows().await?;
        page.as_deref().map(rows::decode_items).transpose()
    }
}
