//! The value of `--database`.

use std::path::PathBuf;
use std::str::FromStr;

use super::error::Error;
use super::postgres::Url;

/// It has no `Debug` or `Display`, so that a password cannot reach a log through it.
pub enum Location {
    Memory,
    Sqlite(PathBuf),
    Postgres(Box<Url>),
}

impl Location {
    /// What to tell the user of the parts that have no effect.
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Postgres(url) => &url.warnings,
            Self::Memory | Self::Sqlite(_) => &[],
        }
    }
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
            Some(("postgres" | "postgresql", _)) => Ok(Self::Postgres(Box::new(text.parse()?))),
            _ => Err(refuse(
                "the database must be sqlite:PATH, memory or a postgres:// URL",
            )),
        }
    }
}
