//! Keys and rules, on several servers.

use super::cluster::Database;
use crate::harness::Server;
use crate::keys::{
    assert_made_once, assert_neither_is_made_again, assert_pruned_with_no_write, create_and_delete,
};
use crate::rules::{assert_holds_the_fixture, build_a_town};

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn repeats_on_several_servers_make_one_write() {
    let servers = Database::new().serve::<3>("");
    servers[0].add("hits", 1, 0);
    let clients = servers.each_ref().map(|server| server.client());
    for key in 0..30 {
        assert_made_once(
            &[clients.clone(), clients.clone()].concat(),
            &key.to_string(),
        );
    }
    assert_eq!(servers[1].read("/items/hits")["value"], 30);
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn rules_reach_a_server_that_follows_and_one_that_loads() {
    for is_following in [true, false] {
        let database = Database::new();
        let [writer, follower] = database.serve("");
        build_a_town(&writer);
        let [newcomer] = database.serve("");
        assert_holds_the_fixture(if is_following { &follower } else { &newcomer });
    }
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn another_server_neither_creates_nor_deletes_again() {
    let [here, there] = Database::new().serve("");
    assert_neither_is_made_again(&there, &create_and_delete(&here));
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn expired_keys_go_though_nobody_writes() {
    let database = Database::new();
    assert_pruned_with_no_write(|| Server::on(&database.url, ""), |sql| database.sql(sql));
}
