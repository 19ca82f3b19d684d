//! The first connection, which finds what is wrong with a location before anything is written there.

use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection};

use super::pool::{PATIENCE, within};
use crate::store::error::{Error, Result};
use crate::store::history;

/// What to do about each failure of TLS, known by a word of its message. The driver keeps no more.
const REMEDIES: [(&str, &str); 5] = [
    (
        "UnsupportedCertVersion",
        "the database's certificate is of X.509 version 1, which psql takes and steadypack does \
         not; issue it again with a subjectAltName, which makes it version 3",
    ),
    (
        "CaUsedAsEndEntity",
        "the database's certificate is marked as an authority, which psql takes and steadypack \
         does not; issue it again with basicConstraints=CA:FALSE and a subjectAltName. It may \
         still sign itself",
    ),
    (
        "not valid for name",
        "the certificate's subjectAltName must list the host, as its common name does not count; \
         issue it again, or give sslmode=verify-ca and sslrootcert",
    ),
    (
        "UnknownIssuer",
        "name the authority that signed the database's certificate in sslrootcert",
    ),
    (
        "does not support TLS",
        "sslmode or sslrootcert asks for TLS; turn it on in the database, or give sslmode=disable",
    ),
];

pub(super) async fn check(options: &PgConnectOptions) -> Result<()> {
    let mut db = within(PATIENCE, options.connect())
        .await
        .map_err(unreachable)?;
    // If the table is missing or cannot be read, the upgrade makes it or says why.
    let first_entry = sqlx::query_as(history::FIRST_ENTRY).fetch_optional(&mut db);
    let first_entry = within(PATIENCE, first_entry).await.unwrap_or(None);
    within(PATIENCE, db.close()).await.ok();
    history::check_is_ours(
        first_entry.as_ref(),
        "give steadypack a database of its own",
    )
}

fn unreachable(error: sqlx::Error) -> Error {
    let mut message = format!("cannot connect to PostgreSQL: {error}");
    if let Some((_, remedy)) = REMEDIES.iter().find(|(word, _)| message.contains(word)) {
        message = format!("{message}; {remedy}");
    }
    Error::Refused(message)
}
