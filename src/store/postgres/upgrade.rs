//! Bringing a database to the current format, without holding up the servers that are using it.
//!
//! A migration needs its tables to itself. While it waits for them, as behind a `pg_dump`, every
//! other query waits behind it. So it gives up soon, says so, and tries again.

use std::time::Duration;

use sqlx::migrate::MigrateError;
use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, Executor};
use tokio::time::sleep;

use super::pool::{PATIENCE, within};
use super::turns::LOCK_NOT_AVAILABLE;
use crate::store::error::{Error, Result};
use crate::store::migrations;

const PAUSE: Duration = Duration::from_secs(2);
/// That is over an hour.
const ATTEMPTS: usize = 1800;

pub(super) async fn upgrade(options: &PgConnectOptions) -> Result<()> {
    for _ in 0..ATTEMPTS {
        let unreachable = |error| Error::Refused(format!("cannot connect to PostgreSQL: {error}"));
        let mut db = within(PATIENCE, options.connect())
            .await
            .map_err(unreachable)?;
        db.execute("SET lock_timeout = '500ms'").await?;
        // The migrator holds a lock of its own, so servers that start together take turns.
        let upgraded = migrations::migrator(migrations::POSTGRES)
            .run(&mut db)
            .await;
        db.close().await.ok();
        match upgraded {
            Err(error) if timed_out(&error) => tracing::warn!(
                "the upgrade to format {} waits for another session, such as a pg_dump, to let go of the tables",
                migrations::FORMAT
            ),
            upgraded => return Ok(upgraded?),
        }
        sleep(PAUSE).await;
    }
    let cause = "another session has held the tables for an hour, so they were not upgraded; \
                 find it in pg_stat_activity";
    Err(Error::Refused(cause.to_owned()))
}

fn timed_out(error: &MigrateError) -> bool {
    let (MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _)) = error else {
        return false;
    };
    let code = error.as_database_error().and_then(|error| error.code());
    code.is_some_and(|code| code == LOCK_NOT_AVAILABLE)
}
