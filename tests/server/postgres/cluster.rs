//! The scratch cluster that `.ci/postgres` starts.

use std::process::Command;
use std::{env, thread};

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use crate::harness::{Server, block_on};

pub fn setting(name: &str) -> String {
    env::var(format!("STEADYPACK_TEST_{name}")).expect("set by .ci/postgres")
}

/// Runs `start`, or `crash`, which stops the cluster with no checkpoint.
pub fn control(action: &str) {
    assert!(
        Command::new(setting("PG_CONTROL"))
            .arg(action)
            .status()
            .unwrap()
            .success()
    );
}

fn run(url: &str, sql: &str) {
    block_on(async {
        let mut connection = PgConnection::connect(url).await.unwrap();
        sqlx::raw_sql(AssertSqlSafe(sql))
            .execute(&mut connection)
            .await
            .unwrap();
    });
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
        run(&admin, &format!("CREATE DATABASE {name}"));
        let (cluster, _) = admin.rsplit_once('/').unwrap();
        let url = format!("{cluster}/{name}");
        Self { url }
    }

    pub fn sql(&self, sql: &str) {
        run(&self.url, sql);
    }

    /// Starts servers at the same moment.
    pub fn serve<const N: usize>(&self, flags: &str) -> [Server; N] {
        thread::scope(|scope| {
            let starting = [(); N].map(|()| scope.spawn(|| Server::on(&self.url, flags)));
            starting.map(|server| server.join().unwrap())
        })
    }
}
