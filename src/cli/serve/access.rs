//! The flags that say who may ask, and the file of tokens that one of them names.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::{fs, io};

use clap::builder::BoolishValueParser;

use crate::cli::Failure;
use crate::http::{Access, Grant, Right, Sites, Tokens};

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
pub(super) struct AccessArgs {
    /// The bearer token that may read and write. Prefer the variable: flags show in `ps`
    #[arg(long, env = "STEADYPACK_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// A bearer token that may only read
    #[arg(
        long,
        env = "STEADYPACK_READ_TOKEN",
        hide_env_values = true,
        value_name = "TOKEN"
    )]
    read_token: Option<String>,
    /// A file of tokens, with lines such as `write team-a-* TOKEN`. SIGHUP reads it again
    #[arg(long, env = "STEADYPACK_TOKENS", value_name = "FILE")]
    tokens: Option<PathBuf>,
    /// Ask for no token, even beyond loopback
    #[arg(long, env = "STEADYPACK_NO_AUTH", value_parser = BoolishValueParser::new())]
    no_auth: bool,
    /// A host name that a proxy in front goes by, to accept in Host and Origin
    #[arg(
        long,
        env = "STEADYPACK_ALLOW_HOST",
        value_delimiter = ',',
        value_name = "NAME"
    )]
    allow_host: Vec<String>,
}

impl AccessArgs {
    /// Also returns the token, if it had to be made up. From now on, SIGHUP reads `--tokens` again.
    pub fn resolve(self, listen: SocketAddr) -> Result<(Access, Option<String>), Failure> {
        let loopback = listen.ip().to_canonical().is_loopback();
        let (write, read) = (usable(self.token)?, usable(self.read_token)?);
        let any_given = write.is_some() || read.is_some() || self.tokens.is_some();
        if self.no_auth && any_given {
            return Err("--no-auth contradicts the token that is set; drop one of them".into());
        }
        if write.is_some() && write == read {
            return Err(
                "the read token is the same as the token, so it could write; change one".into(),
            );
        }
        let needs_token = any_given || !(loopback || self.no_auth);
        let made_up = (needs_token && write.is_none() && self.tokens.is_none())
            .then(new_token)
            .transpose()?;

        let mut of_flags = Vec::new();
        for (right, token) in [
            (Right::Write, write.or(made_up.clone())),
            (Right::Read, read),
        ] {
            of_flags.extend(token.map(|token| Grant::to_all(right, token)));
        }
        let tokens = Tokens::default();
        match self.tokens {
            None => tokens.replace(of_flags),
            Some(path) => {
                let file = TokenFile {
                    path,
                    of_flags,
                    tokens: tokens.clone(),
                };
                file.load()?;
                file.reload_on_hangup()?;
            }
        }
        let access = Access {
            tokens: needs_token.then_some(tokens),
            sites: Sites {
                loopback,
                allowed_hosts: self.allow_host,
            },
        };
        Ok((access, made_up))
    }
}

struct TokenFile {
    path: PathBuf,
    /// These hold whatever the file says.
    of_flags: Vec<Grant>,
    tokens: Tokens,
}

impl TokenFile {
    /// Puts the file's tokens in force, unless any of it is wrong.
    fn load(&self) -> Result<(), String> {
        let text = fs::read_to_string(&self.path).map_err(|error| error.to_string());
        let grants = text
            .and_then(|text| Grant::parse_all(&text))
            .map_err(|cause| {
                format!("cannot read the tokens in {}: {cause}", self.path.display())
            })?;
        let lines = grants.len();
        self.tokens
            .replace(grants.into_iter().chain(self.of_flags.clone()));
        tracing::info!(lines, "read the tokens");
        Ok(())
    }

    #[cfg(unix)]
    fn reload_on_hangup(self) -> io::Result<()> {
        use tokio::signal::unix::{SignalKind, signal};

        let mut hangups = signal(SignalKind::hangup())?;
        tokio::spawn(async move {
            while hangups.recv().await.is_some() {
                if let Err(error) = tokio::task::block_in_place(|| self.load()) {
                    tracing::error!("{error}; the old tokens stay in force");
                }
            }
        });
        Ok(())
    }

    #[cfg(not(unix))]
    fn reload_on_hangup(self) -> io::Result<()> {
        Ok(())
    }
}

/// A secret read from a file tends to end in a newline, and an unset one to arrive empty.
fn usable(token: Option<String>) -> Result<Option<String>, Failure> {
    match token.as_deref().map(str::trim) {
        None | Some("") => Ok(None),
        Some(token) if token.bytes().all(|byte| byte.is_ascii_graphic()) => {
            Ok(Some(token.to_owned()))
        }
        Some(_) => Err("a token must be printable ASCII without spaces, to fit in a header".into()),
    }
}

fn new_token() -> Result<String, Failure> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| format!("cannot make up a token: {error}"))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}
