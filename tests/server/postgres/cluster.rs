//! The scratch cluster that `.ci/postgres` starts.

use std::process::Command;
use std::{env, thread};

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use crate::harness::{Server, block_on, wait_until};

pub fn setting(name: &str) -> String {
    env::var(format!("STEADYPACK_TEST_{name}")).expect("set by .ci/postgres")
}

/// Has `.ci/postgres` do something, such as `start`, or `crash`, which stops the cluster with no
/// checkpoint. Returns what it printed.
#[track_caller]
pub fn control(action: &str) -> String {
    let mut command = Command::new(setting("PG_CONTROL"));
    let output = command.args(action.split(' ')).output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{action}: {complaint}");
    String::from_utf8(output.stdout).unwrap()
}

/// Returns how many rows it gave.
fn try_run(url: &str, sql: &str) -> sqlx::Result<usize> {
    block_on(async {
        let mut connection = PgConnection::connect(url).await?;
        let rows = sqlx::raw_sql(AssertSqlSafe(sql)).fetch_all(&mut connection);
        Ok(rows.await?.len())
    })
}

#[track_caller]
pub fn as_admin(sql: &str) -> usize {
    // Some tests give the cluster a certificate that the driver refuses.
    try_run(&format!("{}?sslmode=disable", setting("POSTGRES")), sql).unwrap()
}

/// A real standby of the cluster. Dropping it leaves the primary running, and alone again.
pub struct Standby {
    pub port: u16,
}

impl Standby {
    pub fn asynchronous() -> Self {
        let port = control("add-standby").trim().parse().unwrap();
        Self { port }
    }

    pub fn synchronous() -> Self {
        let standby = Self::asynchronous();
        as_admin("ALTER SYSTEM SET synchronous_standby_names = '*'");
        as_admin("SELECT pg_reload_conf()");
        wait_until(|| as_admin("SELECT FROM pg_stat_replication WHERE sync_state = 'sync'") == 1);
        standby
    }
}

impl Drop for Standby {
    fn drop(&mut self) {
        // Either may be so already.
        for action in [["crash", "standby"], ["start", "primary"]] {
            Command::new(setting("PG_CONTROL"))
                .args(action)
                .output()
                .ok();
        }
        as_admin("ALTER SYSTEM RESET synchronous_standby_names");
        as_admin("SELECT pg_reload_conf()");
    }
}

/// A new, empty database.
pub struct Database {
    pub url: String,
}

impl Database {
    pub fn new() -> Self {
        let (admin, name) = (
            setting("POSTGRES"),
            format!("server_{}", getrandom::u64().unwrap()),
        );
        as_admin(&format!("CREATE DATABASE {name}"));
        let (cluster, _) = admin.rsplit_once('/').unwrap();
        let url = format!("{cluster}/{name}");
        Self { url }
    }

    pub fn port(&self) -> u16 {
        let (_, rest) = self.url.rsplit_once(':').unwrap();
        rest.split_once('/').unwrap().0.parse().unwrap()
    }

    /// The same database, by way of another port.
    pub fn at(&self, port: u16) -> Self {
        let url = (self.url).replace(&format!(":{}/", self.port()), &format!(":{port}/"));
        Self { url }
    }

    /// Returns how many rows it gave.
    #[track_caller]
    pub fn sql(&self, sql: &str) -> usize {
        self.try_sql(sql).unwrap()
    }

    pub fn try_sql(&self, sql: &str) -> sqlx::Result<usize> {
        try_run(&self.url, sql)
    }

    /// Holds whatever locks the SQL takes, until the result is dropped.
    pub fn hold(&self, sql: &str) -> PgConnection {
        block_on(async {
            let mut connection = PgConnection::connect(&self.url).await.unwrap();
            let locking = sqlx::raw_sql(AssertSqlSafe(format!("BEGIN; {sql}")));
            locking.execute(&mut connection).await.unwrap();
            connection
        })
    }

    /// Starts servers at the same moment.
    pub fn serve<const N: usize>(&self, flags: &str) -> [Server; N] {
        thread::scope(|scope| {
            let starting = [(); N].map(|()| scope.spawn(|| Server::on(&self.url, flags)));
            starting.map(|server| server.join().unwrap())
        })
    }
}
