//! Moving from SQLite to PostgreSQL.

use super::backend::Backend;
use super::error::{Error, Result};
use super::location::Location;
use super::postgres::Postgres;
use super::record::Head;
use super::signals::Signals;
use super::sqlite::Sqlite;

/// Copies every knapsack in one transaction, and tells `on_knapsack` of each as it starts on it.
pub async fn copy(
    from: Location,
    to: Location,
    on_knapsack: impl FnMut(&Head),
) -> Result<Vec<Head>> {
    let (Location::Sqlite(path), Location::Postgres(url)) = (from, to) else {
        let cause = "a copy goes from sqlite:PATH to a postgres:// URL";
        return Err(Error::Refused(cause.to_owned()));
    };
    if !path.is_file() {
        let cause = format!("there is no file {}", path.display());
        return Err(Error::Refused(cause));
    }
    let source = Sqlite::open(&path).await?;
    let copied = async {
        let target = Postgres::open(*url, Signals::default()).await?;
        let heads = target.copy_from(&source, on_knapsack).await;
        target.close().await;
        heads
    }
    .await;
    source.close().await;
    copied
}
