//! How a store fails.

use std::fmt::Display;

use sqlx::migrate::MigrateError;

/// No message holds any part of a connection URL, which may carry a password.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The request had no effect.
    #[error("the database failed: {0}")]
    Unavailable(String),
    /// The request had no effect, for want of room on the disk.
    #[error("the database failed: {0}")]
    Full(String),
    /// A commit was sent, and may or may not have taken effect.
    #[error("the database did not confirm a commit: {0}")]
    InDoubt(String),
    /// A commit was computed from a revision that is not the stored one. It had no effect.
    #[error("the stored knapsack changed while a write was being computed")]
    Stale,
    #[error("the stored knapsack cannot be read: {0}")]
    Damaged(String),
    /// The request had no effect, and would be refused again.
    #[error("{0}")]
    Refused(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn damaged(cause: impl Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    /// The database said no, for a reason that will not pass by itself.
    pub(super) fn refused(cause: impl Display) -> Self {
        Self::Refused(format!("the database refused: {cause}"))
    }

    /// The same failure, met while committing.
    pub(super) fn in_doubt(self) -> Self {
        match self {
            Self::Unavailable(cause) => Self::InDoubt(cause),
            other => other,
        }
    }

    /// The same failure, for a request that did not depend on the commit in doubt.
    pub fn harmless(self) -> Self {
        match self {
            Self::InDoubt(cause) => Self::Unavailable(cause),
            other => other,
        }
    }
}

impl From<MigrateError> for Error {
    fn from(error: MigrateError) -> Self {
        Self::Refused(match error {
            MigrateError::VersionMissing(version) => format!(
                "the database has format version {version}, from a newer release of steadypack; \
                 run that release or a later one"
            ),
            other => format!("cannot set up the database's tables: {other}"),
        })
    }
}
