//! Telling other servers that a knapsack has changed. A message can be lost, which feeds allow for.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use dashmap::DashSet;
use sqlx::Executor;
use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};
use tokio_util::task::AbortOnDropHandle;

use super::pool::{PATIENCE, Pool, within};
use crate::store::error::Result;
use crate::store::signals::Signals;

const CHANNEL: &str = "steadypack";
/// The names that change within this time of an announcement share the next one.
const ANNOUNCE_PAUSE: Duration = Duration::from_millis(10);
const RELISTEN_PAUSE: Duration = Duration::from_secs(1);

pub(super) struct Notifier {
    news: Arc<News>,
    tasks: [AbortOnDropHandle<()>; 2],
}

#[derive(Default)]
struct News {
    names: DashSet<String>,
    arrived: Notify,
}

impl Notifier {
    /// Raises `signals` for what any server announces.
    pub fn start(options: PgConnectOptions, pool: Arc<Pool>, signals: Signals) -> Self {
        let news = Arc::new(News::default());
        let tasks = [
            tokio::spawn(keep_announcing(news.clone(), pool)),
            tokio::spawn(keep_listening(options, signals)),
        ];
        let tasks = tasks.map(AbortOnDropHandle::new);
        Self { news, tasks }
    }

    /// Inside the commit, `NOTIFY` would hold a database-wide lock through the sync, and so line
    /// up the commits of all servers. So it follows in the background.
    pub fn announce(&self, name: &str) {
        self.news.names.insert(name.to_owned());
        self.news.arrived.notify_one();
    }

    pub fn stop(&self) {
        self.tasks.iter().for_each(AbortOnDropHandle::abort);
    }
}

async fn keep_announcing(news: Arc<News>, pool: Arc<Pool>) {
    loop {
        news.arrived.notified().await;
        let mut names = Vec::new();
        news.names.retain(|name| {
            names.push(name.clone());
            false
        });
        send(&pool, names).await.ok();
        sleep(ANNOUNCE_PAUSE).await;
    }
}

async fn send(pool: &Arc<Pool>, names: Vec<String>) -> Result<()> {
    let notify = sqlx::query("SELECT pg_notify($1, unnest($2::text[]))");
    let notify = notify.bind(CHANNEL).bind(names);
    pool.get().await?.execute(notify).await
}

async fn keep_listening(options: PgConnectOptions, signals: Signals) {
    loop {
        let Err(error) = listen(options.clone(), &signals).await;
        tracing::debug!(%error, "not hearing of other servers' writes; feeds poll meanwhile");
        sleep(RELISTEN_PAUSE).await;
    }
}

async fn listen(options: PgConnectOptions, signals: &Signals) -> sqlx::Result<Infallible> {
    // A listener needs a pool. Each gets a new one, which no silent connection has used up.
    let pool = PgPoolOptions::new().max_connections(1);
    let mut listener = PgListener::connect_with(&pool.connect_lazy_with(options)).await?;
    within(PATIENCE, listener.listen(CHANNEL)).await?;
    loop {
        match timeout(PATIENCE, listener.recv()).await {
            Ok(message) => signals.raise(message?.payload()),
            // Either nobody is writing, or the connection has gone silent.
            Err(_) => _ = within(PATIENCE, listener.execute("")).await?,
        }
    }
}
