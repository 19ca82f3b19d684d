//! The migrations that bring a database up to date. A released one is never edited, because each
//! database remembers its checksum.

use sqlx::SqlStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

/// The name of each format, from 1 on.
const NAMES: [&str; 4] = [
    "knapsacks",
    "limits and expiry",
    "rules and keys",
    "measures",
];

/// The format that this release stores.
pub const FORMAT: usize = NAMES.len();

/// The SQL that leads to each format.
pub(super) type Scripts = [&'static str; NAMES.len()];

pub(super) const SQLITE: Scripts = [
    include_str!("../../migrations/sqlite/0001_knapsacks.sql"),
    include_str!("../../migrations/sqlite/0002_limits_and_expiry.sql"),
    include_str!("../../migrations/sqlite/0003_rules_and_keys.sql"),
    include_str!("../../migrations/sqlite/0004_measures.sql"),
];

pub(super) const POSTGRES: Scripts = [
    include_str!("../../migrations/postgres/0001_knapsacks.sql"),
    include_str!("../../migrations/postgres/0002_limits_and_expiry.sql"),
    include_str!("../../migrations/postgres/0003_rules_and_keys.sql"),
    include_str!("../../migrations/postgres/0004_measures.sql"),
];

pub(super) fn migrator(scripts: Scripts) -> Migrator {
    Migrator::with_migrations(list(scripts))
}

/// The migrations in order, each with its checksum.
pub(super) fn list(scripts: Scripts) -> Vec<Migration> {
    let migrations = (1..).zip(NAMES).zip(scripts).map(|((version, name), sql)| {
        let sql = SqlStr::from_static(sql);
        Migration::new(version, name.into(), MigrationType::Simple, sql, false)
    });
    migrations.collect()
}
