//! Telling our history of migrations from another program's. All that use sqlx keep theirs in a
//! table of the same name.

use super::error::{Error, Result};

pub(super) const TABLE: &str = "_sqlx_migrations";
pub(super) const FIRST_ENTRY: &str =
    "SELECT version, description FROM _sqlx_migrations ORDER BY version LIMIT 1";

pub(super) fn check_is_ours(first_entry: Option<&(i64, String)>, remedy: &str) -> Result<()> {
    match first_entry {
        Some((version, name)) if (*version, name.as_str()) != (1, "knapsacks") => {
            Err(Error::Refused(format!(
                "{TABLE} lists another program's migrations; {remedy}"
            )))
        }
        _ => Ok(()),
    }
}
