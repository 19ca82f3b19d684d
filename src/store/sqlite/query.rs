//! Running a statement, and what SQLite's errors mean to the store.

use rusqlite::{Connection, ErrorCode, Params, Row, ffi};

use crate::store::error::{Error, Result};

/// Returns how many rows it changed.
pub(super) fn run(db: &Connection, sql: &str, params: impl Params) -> Result<usize> {
    Ok(db.prepare_cached(sql)?.execute(params)?)
}

pub(super) fn all<T>(
    db: &Connection,
    sql: &str,
    params: impl Params,
    decode: impl FnMut(&Row) -> Result<T>,
) -> Result<Vec<T>> {
    let mut query = db.prepare_cached(sql)?;
    query.query_and_then(params, decode)?.collect()
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use ErrorCode::*;
        match error.sqlite_error_code() {
            Some(DatabaseCorrupt | NotADatabase) | None => Self::damaged(error),
            Some(TooBig | ConstraintViolation | TypeMismatch | Unknown) => Self::refused(error),
            Some(_) if is_out_of_room(&error) => Self::Full(error.to_string()),
            Some(_) => Self::Unavailable(error.to_string()),
        }
    }
}

fn is_out_of_room(error: &rusqlite::Error) -> bool {
    let code = error.sqlite_error().map(|error| error.extended_code);
    matches!(code, Some(ffi::SQLITE_FULL | ffi::SQLITE_IOERR_WRITE))
}
