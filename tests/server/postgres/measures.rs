//! Measures, on several servers.

use super::cluster::Database;
use crate::measures::at_random::assert_rules_outlive_restarts;

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn rules_hold_on_the_real_cells_across_servers_and_crashes() {
    let database = Database::new();
    assert_rules_outlive_restarts(|| database.serve::<2>("").into());
}
