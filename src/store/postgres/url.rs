//! A `postgres://` URL, and the options in it that the driver would drop without a word.

use std::env;
use std::str::FromStr;

use sqlx::postgres::{PgConnectOptions, PgSslMode};

use crate::store::error::Error;

/// The options that sqlx reads, besides `options[NAME]`.
const KNOWN: [&str; 18] = [
    "application_name",
    "dbname",
    "host",
    "hostaddr",
    "options",
    "password",
    "port",
    "ssl-ca",
    "ssl-cert",
    "ssl-key",
    "ssl-mode",
    "ssl-root-cert",
    "sslcert",
    "sslkey",
    "sslmode",
    "sslrootcert",
    "statement-cache-capacity",
    "user",
];

pub struct Url {
    pub(in crate::store) options: PgConnectOptions,
    pub(in crate::store) warnings: Vec<String>,
}

impl FromStr for Url {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed = || {
            let form = "the database URL is not of the form \
                        postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=MODE; \
                        percent-encode any / ? # or @ in the password";
            Error::Refused(form.to_owned())
        };
        let options: PgConnectOptions = text.parse().map_err(|_| malformed())?;
        let (place, query) = text.split_once('?').unwrap_or((text, ""));
        let mut warnings = Vec::new();
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            if KNOWN.contains(&&*name) || name.starts_with("options[") {
                continue;
            }
            // After a stray ? or & in a password, the name is a piece of that password.
            if !place.contains('@') && (name.contains('@') || value.contains('@')) {
                return Err(malformed());
            }
            let option = if value.is_empty() {
                "an option with no value".to_owned()
            } else {
                format!("the option {name:?}")
            };
            let unknown = format!("the database URL has {option}, which steadypack does not know");
            if weakens_tls(&name, &value, options.get_ssl_mode()) {
                return Err(Error::Refused(format!(
                    "{unknown}, and without it the connection would be less secure; the options \
                     for TLS are sslmode, sslrootcert, sslcert and sslkey, as in sslmode=verify-full"
                )));
            }
            warnings.push(format!("{unknown}, and ignores"));
        }
        if env::var("PGSSLMODE").is_ok_and(|it| !it.is_empty() && it.parse::<PgSslMode>().is_err())
        {
            let cause = "PGSSLMODE is not a mode, such as require or verify-full";
            return Err(Error::Refused(cause.to_owned()));
        }
        Ok(Self { options, warnings })
    }
}

/// Whether an unknown option asks for some protection that `mode` does not give anyway.
fn weakens_tls(name: &str, value: &str, mode: PgSslMode) -> bool {
    let (name, value) = (name.to_lowercase(), value.to_lowercase());
    let names = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let is_verified = matches!(mode, PgSslMode::VerifyFull);
    let is_encrypted = is_verified || matches!(mode, PgSslMode::Require | PgSslMode::VerifyCa);
    let is_about_tls = names(&["ssl", "tls", "cert", "verify", "encrypt", "secure"]);
    match &*value {
        "disable" | "allow" | "prefer" | "false" | "off" | "no" | "0" => false,
        _ if names(&["sslsni", "sslcompression", "sslnegotiation"]) => false,
        _ if names(&["crl", "min_protocol"]) => true,
        _ if names(&["channel_binding", "require_auth", "gssenc", "verify"]) => !is_verified,
        _ if value.starts_with("verify") => !is_verified,
        "require" | "required" => !is_encrypted,
        "true" | "on" | "yes" | "1" => is_about_tls && !is_encrypted,
        _ => is_about_tls && !is_verified,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(query: &str) -> Result<Vec<String>, String> {
        let url = format!("postgres://me:secret@127.0.0.1/db?{query}").parse::<Url>();
        url.map(|url| url.warnings).map_err(|it| it.to_string())
    }

    #[test]
    fn an_unknown_option_is_named_and_its_value_is_not() {
        let known = "sslmode=require&options[search_path]=a&application_name=b";
        assert_eq!(read(known), Ok(vec![]));
        for (query, name) in [
            ("pasword=secret", "pasword"),
            ("password=a&secret", "no value"),
            ("connect_timeout=1", "connect_timeout"),
            ("gssencmode=disable", "gssencmode"),
            ("sslmode=require&ssl=true", "ssl"),
            ("sslmode=verify-full&channel_binding=require", "channel_"),
        ] {
            let warning = read(query).unwrap().concat();
            assert!(warning.contains(name) && !warning.contains("secret"));
        }
        let stray = "postgres://me:12?secret=a@127.0.0.1/db".parse::<Url>();
        assert!(!stray.err().unwrap().to_string().contains("secret"));
    }

    #[test]
    fn one_that_would_weaken_tls_is_refused() {
        for (query, name) in [
            ("ssl_mode=verify-full", "ssl_mode"),
            ("SSLMODE=require", "SSLMODE"),
            ("slmode=require", "slmode"),
            ("ssl=true", "ssl"),
            ("sslmode=require&mode=verify-ca", "mode"),
            ("sslmode=require&ssl_root_cert=ca.pem", "ssl_root_cert"),
            ("sslmode=require&channel_binding=require", "channel_binding"),
            ("sslmode=verify-full&sslcrl=revoked.pem", "sslcrl"),
        ] {
            assert!(read(query).unwrap_err().contains(&format!("{name:?}")));
        }
    }
}
