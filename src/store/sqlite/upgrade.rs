//! Bringing a file to the current format.
//!
//! The table `_sqlx_migrations` lists the formats that a file has reached. It is laid out as sqlx
//! lays it out, because older releases read it with sqlx, and so know to refuse a newer file.

use std::time::Instant;

use rusqlite::{Connection, params};
use sqlx::migrate::{MigrateError, Migration};

use super::query::{all, run};
use crate::store::error::{Error, Result};
use crate::store::{history, migrations};

const CREATE_HISTORY: &str = "
    CREATE TABLE IF NOT EXISTS _sqlx_migrations (
        version BIGINT PRIMARY KEY,
        description TEXT NOT NULL,
        installed_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP,
        success BOOLEAN NOT NULL,
        checksum BLOB NOT NULL,
        execution_time BIGINT NOT NULL
    )";

/// Checks that the file is ours or empty, and only then changes it.
pub(super) fn upgrade(db: &mut Connection) -> Result<()> {
    check_ownership(db)?;
    db.execute_batch(CREATE_HISTORY)?;

    let mut pending = migrations::list(migrations::SQLITE);
    let history = "SELECT version, checksum FROM _sqlx_migrations ORDER BY version";
    let applied: Vec<(i64, Vec<u8>)> = all(db, history, [], |row| Ok(row.try_into()?))?;
    for (version, checksum) in applied {
        let Some(index) = pending.iter().position(|known| known.version == version) else {
            return Err(MigrateError::VersionMissing(version).into());
        };
        if *pending.remove(index).checksum != *checksum {
            return Err(MigrateError::VersionMismatch(version).into());
        }
    }
    for migration in &pending {
        apply(db, migration)?;
    }
    Ok(())
}

fn check_ownership(db: &Connection) -> Result<()> {
    let sql = "SELECT name FROM sqlite_schema WHERE type = 'table'";
    let mut tables: Vec<String> = all(db, sql, [], |row| Ok(row.get(0)?))?;
    if tables.iter().any(|table| table == history::TABLE) {
        let first = all(db, history::FIRST_ENTRY, [], |row| Ok(row.try_into()?))?;
        history::check_is_ours(first.first(), "name a new file")?;
        tables.retain(|table| table != history::TABLE);
    }
    if tables.is_empty() || tables.iter().any(|table| table == "knapsacks") {
        return Ok(());
    }
    let cause = "it holds another program's tables; name a new file";
    Err(Error::Refused(cause.to_owned()))
}

/// A migration and its entry in the history share a transaction, so it is never applied twice.
fn apply(db: &mut Connection, migration: &Migration) -> Result<()> {
    let start = Instant::now();
    let transaction = db.transaction()?;
    transaction.execute_batch(migration.sql.as_str())?;
    let insert = "
        INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
        VALUES (?, ?, TRUE, ?, ?)";
    let values = params![
        migration.version,
        &*migration.description,
        &*migration.checksum,
        start.elapsed().as_nanos() as i64
    ];
    run(&transaction, insert, values)?;
    Ok(transaction.commit()?)
}
