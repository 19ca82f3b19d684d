//! A URL means what it means to psql, or the server does not start.

use std::fs;
use std::process::Command;

use super::cluster::{Database, as_admin, setting};
use crate::harness::{Server, failure_of, wait_until};

fn in_home(file: &str) -> String {
    format!("{}/{file}", setting("PG_HOME"))
}

fn command(database: &Database, query: &str, variables: &[(&str, &str)]) -> Command {
    let mut command = Server::command(&format!("{}?{query}", database.url), "");
    command.envs(variables.iter().copied());
    command
}

#[track_caller]
fn assert_refused(mut command: Command, cause: &str) {
    let refusal = failure_of(&mut command);
    assert!(refusal.contains(cause), "{refusal}");
}

/// Other settings of the cluster, until it is dropped.
struct Altered;

impl Altered {
    fn to(settings: &[(&str, &str)]) -> Self {
        for (name, value) in settings {
            as_admin(&format!("ALTER SYSTEM SET {name} = '{value}'"));
        }
        reload();
        Self
    }
}

impl Drop for Altered {
    fn drop(&mut self) {
        for name in ["ssl", "ssl_cert_file", "ssl_key_file"] {
            as_admin(&format!("ALTER SYSTEM RESET {name}"));
        }
        reload();
    }
}

fn reload() {
    let is_current = "SELECT WHERE pg_conf_load_time() >=
        (pg_stat_file('postgresql.auto.conf')).modification + interval '1 second'";
    wait_until(|| as_admin("SELECT pg_reload_conf()") == 1 && as_admin(is_current) == 1);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn an_authority_that_is_given_is_the_only_one_trusted() {
    let database = Database::new();
    let (right, wrong) = (in_home("authority.crt"), in_home("stranger.crt"));
    // To the server, the right authority is then one of the system's.
    let system = ("SSL_CERT_FILE", right.as_str());
    for mode in ["prefer", "require", "verify-ca", "verify-full"] {
        let query = |authority| format!("sslmode={mode}&sslrootcert={authority}");
        Server::start(command(&database, &query(&right), &[]));
        assert_refused(command(&database, &query(&wrong), &[system]), "sslrootcert");
    }
    let variable = ("PGSSLROOTCERT", wrong.as_str());
    assert_refused(
        command(&database, "sslmode=require", &[variable]),
        "UnknownIssuer",
    );
    assert_refused(
        command(&database, "sslrootcert=missing.pem", &[]),
        "missing.pem",
    );

    let home = tempfile::tempdir().unwrap();
    fs::create_dir(home.path().join(".postgresql")).unwrap();
    fs::copy(&wrong, home.path().join(".postgresql/root.crt")).unwrap();
    let home = ("HOME", home.path().to_str().unwrap());
    assert_refused(
        command(&database, "sslmode=require", &[home]),
        "UnknownIssuer",
    );
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn the_authorities_of_the_system_mean_a_full_check() {
    let (database, right) = (Database::new(), in_home("authority.crt"));
    let system = [("SSL_CERT_FILE", right.as_str())];
    for query in [
        "sslrootcert=system",
        "sslrootcert=system&sslmode=verify-full",
    ] {
        Server::start(command(&database, query, &system));
        assert_refused(command(&database, query, &[]), "UnknownIssuer");
    }
    for query in ["sslrootcert=system&sslmode=require", "sslmode=verify-ca"] {
        assert_refused(command(&database, query, &system), "verify-full");
    }
    let _plain = Altered::to(&[("ssl", "off")]);
    assert_refused(
        command(&database, "sslrootcert=system", &system),
        "asks for TLS",
    );
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_variable_that_asks_for_more_safety_is_not_ignored() {
    let database = Database::new();
    for variable in [("PGCHANNELBINDING", "require"), ("PGSSLCRL", "revoked.pem")] {
        assert_refused(
            command(&database, "sslmode=require", &[variable]),
            variable.0,
        );
    }
    let overridden = [("PGCHANNELBINDING", "require")];
    Server::start(command(&database, "channel_binding=disable", &overridden));
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_certificate_that_only_psql_takes_comes_with_a_remedy() {
    let (database, key) = (Database::new(), in_home("stranger.key"));
    for (certificate, authority, remedy) in [
        ("stranger.crt", "stranger.crt", "CA:FALSE"),
        ("old.crt", "authority.crt", "version 3"),
    ] {
        let certificate = in_home(certificate);
        let _shown = Altered::to(&[("ssl_cert_file", &certificate), ("ssl_key_file", &key)]);
        let query = format!("sslmode=verify-ca&sslrootcert={}", in_home(authority));
        assert_refused(command(&database, &query, &[]), remedy);
    }
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_socket_is_reached_with_a_login_and_no_host() {
    let url = Database::new().url.replace("@127.0.0.1", "@");
    let url = format!("{url}?host={}&sslmode=require", setting("PG_HOME"));
    Server::on(&url, "").add("tent", 1, 1);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn the_migrations_of_another_program_are_not_taken_for_a_newer_release() {
    let database = Database::new();
    database.sql(
        "CREATE TABLE _sqlx_migrations AS SELECT 20240101120000 AS version,
         'users' AS description, true AS success, ''::bytea AS checksum",
    );
    assert_refused(command(&database, "", &[]), "another program's");
}
