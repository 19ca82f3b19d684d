//! What `--database sqlite:` may name.

use std::fs;

use crate::harness::{Scratch, Server, failure_of};

#[test]
fn a_uri_or_an_option_is_refused_and_makes_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for location in ["sqlite:file:c.db", "sqlite:a.db?mode=rwc"] {
        let refusal = failure_of(Server::command(location, "").current_dir(&folder));
        assert!(refusal.contains("plain path"), "{refusal}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_file_that_was_given_such_a_name_still_opens() {
    let scratch = Scratch::new();
    let server = scratch.serve("");
    server.add("tent", 1, 1);
    server.stop();
    let odd = format!("{}?mode=rwc", scratch.path().display());
    fs::rename(scratch.path(), &odd).unwrap();
    Server::on(&format!("sqlite:{odd}"), "").read("/items/tent");
}

#[test]
fn the_migrations_of_another_program_are_not_taken_for_a_newer_release() {
    for tables in [&[][..], &["knapsacks"]] {
        let scratch = Scratch::new();
        scratch.sql("CREATE TABLE _sqlx_migrations (version, description, checksum)");
        scratch.sql("INSERT INTO _sqlx_migrations VALUES (20240101120000, 'users', x'')");
        for table in tables {
            scratch.sql(&format!("CREATE TABLE {table} (colour)"));
        }
        let refusal = failure_of(&mut Server::command(&scratch.url(), ""));
        assert!(refusal.contains("another program's"), "{refusal}");
    }
}
