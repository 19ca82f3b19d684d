//! The value of `--database`.

use std::path::{Path, PathBuf};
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
    /// Sets up the process for the database, and returns what to tell the user of the parts of the
    /// location that have no effect. Call it before any thread that may read the environment starts.
    pub fn prepare_process(&self) -> &[String] {
        match self {
            Self::Postgres(url) => {
                url.trust.distrust_other_authorities();
                &url.warnings
            }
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
                path if path.starts_with("file:") => Err(refuse(
                    "sqlite: takes a plain path and no URI; leave out file:, as in sqlite:steadypack.db",
                )),
                // Earlier releases made a file of such a name, and it must still open.
                path if path.contains('?') && !Path::new(path).exists() => Err(refuse(
                    "sqlite: takes a plain path and no options; leave out the ? and what follows it",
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
