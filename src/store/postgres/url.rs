//! A `postgres://` URL, and the options in it that the driver would drop without a word.

use std::env;
use std::str::FromStr;

use percent_encoding::percent_decode_str;
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use super::trust::Trust;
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

/// The variables through which libpq takes options that sqlx does not know.
const UNKNOWN_VARIABLES: [(&str, &str); 9] = [
    ("PGCHANNELBINDING", "channel_binding"),
    ("PGGSSENCMODE", "gssencmode"),
    ("PGREQUIREAUTH", "require_auth"),
    ("PGREQUIREPEER", "requirepeer"),
    ("PGREQUIRESSL", "requiressl"),
    ("PGSERVICE", "service"),
    ("PGSSLCRL", "sslcrl"),
    ("PGSSLCRLDIR", "sslcrldir"),
    ("PGSSLMINPROTOCOLVERSION", "ssl_min_protocol_version"),
];

pub struct Url {
    pub(in crate::store) options: PgConnectOptions,
    pub(in crate::store) trust: Trust,
    pub(in crate::store) warnings: Vec<String>,
}

impl FromStr for Url {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (place, query) = text.split_once('?').unwrap_or((text, ""));
        let given = Vec::from_iter(form_urlencoded::parse(query.as_bytes()).into_owned());
        let mut unknown = given.clone();
        unknown.retain(|(name, _)| !KNOWN.contains(&&**name) && !name.starts_with("options["));
        // After a stray ? or & in a password, the name is a piece of that password.
        let has_at = |(name, value): &(String, String)| name.contains('@') || value.contains('@');
        if !place.contains('@') && unknown.iter().any(has_at) {
            return Err(malformed());
        }
        let option = |names: &[&str]| {
            let last = given.iter().rfind(|(name, _)| names.contains(&&**name));
            last.map(|(_, value)| value.clone())
        };

        let mode = option(&["sslmode", "ssl-mode"]).map(|mode| parse_mode("sslmode", &mode));
        let mode_of_variable = || variable("PGSSLMODE").map(|mode| parse_mode("PGSSLMODE", &mode));
        let mode = mode.or_else(mode_of_variable).transpose()?;
        let authority = option(&["sslrootcert", "ssl-root-cert", "ssl-ca"]);
        let authority = authority.or_else(|| variable("PGSSLROOTCERT"));
        let options = parse_options(place, query)?;
        let trust = Trust::new(mode, authority.filter(|path| !path.is_empty()), &options)?;

        let mut warnings = Vec::new();
        for (name, value) in &unknown {
            let source = if value.is_empty() {
                "the database URL has an option with no value".to_owned()
            } else {
                format!("the database URL has the option {name:?}")
            };
            warnings.push(ignore(&source, name, value, trust.mode)?);
        }
        for (source, name) in UNKNOWN_VARIABLES {
            if let (None, Some(value)) = (option(&[name]), variable(source)) {
                let source = format!("the environment has {source}");
                warnings.push(ignore(&source, name, &value, trust.mode)?);
            }
        }
        Ok(Self {
            options: trust.apply(options),
            trust,
            warnings,
        })
    }
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn malformed() -> Error {
    let form = "the database URL is not of the form \
                postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=MODE; \
                percent-encode any / ? # or @ in the password";
    Error::Refused(form.to_owned())
}

fn parse_mode(source: &str, text: &str) -> Result<PgSslMode, Error> {
    let refusal = || format!("{source} is not a mode, such as require or verify-full");
    text.parse().map_err(|_| Error::Refused(refusal()))
}

/// `place` is the URL up to its query.
fn parse_options(place: &str, query: &str) -> Result<PgConnectOptions, Error> {
    let (scheme, rest) = place.split_once("://").ok_or_else(malformed)?;
    let (authority, database) = rest.split_once('/').unwrap_or((rest, ""));
    let (login, address) = authority.rsplit_once('@').unwrap_or(("", authority));
    let may_be_a_password = login.is_empty() && database.contains('@');

    let mut pairs = form_urlencoded::parse(query.as_bytes());
    let is_a_list = |name: &str, value: &str| {
        ["host", "hostaddr", "port"].contains(&name) && value.contains(',')
    };
    if (address.contains(',') && !may_be_a_password)
        || pairs.any(|(name, value)| is_a_list(&name, &value))
    {
        let cause = "the database URL names several hosts, and steadypack takes one; give a name or \
                     a proxy that leads to the primary";
        return Err(Error::Refused(cause.to_owned()));
    }

    let mut url = format!("{place}?{query}");
    // libpq takes a login or a port without a host, as is usual with a socket. sqlx takes them
    // only as options.
    if address.is_empty() || address.starts_with(':') {
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        let port = address.trim_start_matches(':');
        let mut moved = form_urlencoded::Serializer::new(String::new());
        for (name, value) in [("user", user), ("password", password), ("port", port)] {
            if !value.is_empty() {
                moved.append_pair(name, &percent_decode_str(value).decode_utf8_lossy());
            }
        }
        url = format!("{scheme}:///{database}?{}&{query}", moved.finish());
    }
    url.parse().map_err(|_| malformed())
}

/// The warning that an unknown option is ignored, unless that would not be safe.
fn ignore(source: &str, name: &str, value: &str, mode: PgSslMode) -> Result<String, Error> {
    let unknown = format!("{source}, which steadypack does not know");
    if weakens_tls(name, value, mode) {
        return Err(Error::Refused(format!(
            "{unknown}, and without it the connection would be less secure; the options for TLS \
             are sslmode, sslrootcert, sslcert and sslkey, as in sslmode=verify-full"
        )));
    }
    Ok(format!("{unknown}, and ignores"))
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
        // The driver speaks nothing older than TLS 1.2.
        "tlsv1" | "tlsv1.1" | "tlsv1.2" if names(&["min_protocol"]) => false,
        _ if names(&["crl", "min_protocol", "requirepeer"]) => true,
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
    fn a_login_or_a_port_needs_no_host() {
        let text = "postgres://m+e:p%40ss@:5433/db?host=/run/postgresql&sslmode=require";
        let options = text.parse::<Url>().unwrap().options;
        assert_eq!(options.get_socket().unwrap(), "/run/postgresql");
        assert_eq!((options.get_username(), options.get_port()), ("m+e", 5433));
        assert_eq!(options.get_database(), Some("db"));
        assert!(matches!(options.get_ssl_mode(), PgSslMode::Disable));
    }

    #[test]
    fn only_what_may_be_the_password_is_blamed_on_it() {
        for (text, cause) in [
            ("postgres://me:secret@one:5432,two:5432/db", "several hosts"),
            ("postgres://one,two/db", "several hosts"),
            ("postgres:///db?host=one,two", "several hosts"),
            ("postgres://one/db?sslmode=verify_full", "not a mode"),
            ("postgres://me:sec,r/et@one/db", "percent-encode"),
        ] {
            let refusal = text.parse::<Url>().err().unwrap().to_string();
            assert!(refusal.contains(cause), "{text}: {refusal}");
        }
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
