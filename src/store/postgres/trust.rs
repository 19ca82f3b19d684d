//! Which certificates the database may show.
//!
//! Left alone, the driver checks none below `verify-ca`, and trusts the system's authorities beside
//! the one that it is given. libpq does neither, and a URL should mean what it means to psql.

use std::path::PathBuf;
use std::{env, fs};

use sqlx::postgres::{PgConnectOptions, PgSslMode};

use crate::store::error::{Error, Result};

pub(in crate::store) struct Trust {
    pub mode: PgSslMode,
    /// The only authorities to trust, in PEM. Without them, the system's are trusted.
    authorities: Option<Vec<u8>>,
}

impl Trust {
    /// `mode` and `authority` are `sslmode` and `sslrootcert`, if they are given.
    pub fn new(
        mode: Option<PgSslMode>,
        authority: Option<String>,
        options: &PgConnectOptions,
    ) -> Result<Self> {
        use PgSslMode::*;
        let refuse = |cause: &str| Err(Error::Refused(cause.to_owned()));
        let is_socket = options.get_socket().is_some() || options.get_host().starts_with('/');
        let insists = matches!(mode, Some(Require | VerifyCa | VerifyFull));
        let authority = authority.or_else(|| default_authority().filter(|_| insists));
        let (mode, authority) = match (mode, authority.as_deref()) {
            // PostgreSQL has no TLS on a socket, so libpq ignores the mode there.
            _ if is_socket => (Disable, None),
            (None | Some(VerifyFull), Some("system")) => (VerifyFull, None),
            // Anybody can get some certificate from those authorities, so the name must be checked.
            (_, Some("system")) => return refuse("sslrootcert=system needs sslmode=verify-full"),
            (Some(VerifyCa), None) => {
                return refuse("sslmode=verify-ca needs sslrootcert=FILE; or use verify-full");
            }
            (Some(Disable), _) => (Disable, None),
            (Some(VerifyFull), authority) => (VerifyFull, authority),
            // Below `require`, libpq would fall back to plain text. That is not what was meant.
            (_, Some(authority)) => (VerifyCa, Some(authority)),
            (mode, None) => (mode.unwrap_or(Prefer), None),
        };
        let authorities = authority.map(read_pem).transpose()?;
        Ok(Self { mode, authorities })
    }

    pub fn apply(&self, options: PgConnectOptions) -> PgConnectOptions {
        let authorities = self.authorities.clone().unwrap_or_default();
        options
            .ssl_mode(self.mode)
            .ssl_root_cert_from_pem(authorities)
    }

    /// The driver has no setting for this. It looks for the system's authorities where these two
    /// variables say, so they are made to lead nowhere.
    pub fn distrust_other_authorities(&self) {
        if self.authorities.is_some() {
            #[expect(unsafe_code, reason = "there is no other way to tell the driver")]
            // SAFETY: the callers have started no thread that reads the environment.
            unsafe {
                env::set_var(
                    "SSL_CERT_FILE",
                    if cfg!(windows) { "NUL" } else { "/dev/null" },
                );
                env::remove_var("SSL_CERT_DIR");
            }
        }
    }
}

/// The file that libpq reads if none is named, if it exists.
fn default_authority() -> Option<String> {
    let path = if cfg!(windows) {
        PathBuf::from(env::var_os("APPDATA")?).join("postgresql/root.crt")
    } else {
        env::home_dir()?.join(".postgresql/root.crt")
    };
    path.exists().then(|| path.display().to_string())
}

/// The driver lets `PGSSLROOTCERT` hold the certificates themselves, in place of a path.
fn read_pem(authority: &str) -> Result<Vec<u8>> {
    if authority.trim_start().starts_with("-----BEGIN") {
        return Ok(authority.into());
    }
    let unreadable = |error| format!("cannot read sslrootcert {authority}: {error}");
    fs::read(authority).map_err(|error| Error::Refused(unreadable(error)))
}
