//! The value of `--database`.

use std::path::PathBuf;
use std::str::FromStr;

use sqlx::postgres::PgConnectOptions;

use super::Error;

/// It has no `Debug` or `Display`, so that a password cannot reach a log through it.
pub enum Location {
    Memory,
    Sqlite(PathBuf),
    Postgres(Box<PgConnectOptions>),
}

impl FromStr for Location {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |message: &str| Error::Refused(message.to_owned());
        match text.split_once(':') {
            None if text == "memory" => Ok(Self::Memory),
            Some(("sqlite", path)) => match path.strip_prefix("//").unwrap_or(path) {
                "" | ":memory:" => Err(refuse(
                    "sqlite: needs the path of a file; to keep nothing, give the database memory",
                )),
                path => Ok(Self::Sqlite(path.into())),
            },
            Some(("postgres" | "postgresql", _)) => match text.parse() {
                Ok(options) => Ok(Self::Postgres(Box::new(options))),
                Err(_) => Err(refuse(
                    "the database URL is not of the form \
                     postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=MODE; \
                     percent-encode any / ? # or @ in the password",
                )),
            },
            _ => Err(refuse(
                "the database must be sqlite:PATH, memory or a postgres:// URL",
            )),
        }
    }
}
