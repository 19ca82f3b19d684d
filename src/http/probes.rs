//! Liveness and readiness.

use std::time::Duration;

use axum::extract::State;
use axum::response::Response;
use serde::Serialize;
use utoipa_axum::routes;

use super::problem::{ApiError, Code, Result};
use super::{App, Route, answer};
use crate::service::Name;

/// How long a probe or a scrape waits for the store.
pub const STORE_PATIENCE: Duration = Duration::from_secs(2);

pub fn routes() -> Vec<Route> {
    vec![routes!(is_alive), routes!(is_ready)]
}

#[derive(Serialize, utoipa::ToSchema)]
struct Health {
    #[schema(example = "ok")]
    status: &'static str,
}

fn healthy() -> Response {
    answer::json(&Health { status: "ok" })
}

/// Check that the process answers
#[utoipa::path(
    get, path = "/healthz", tag = "server", security(()),
    responses((status = 200, description = "Alive", body = Health)),
)]
async fn is_alive() -> Response {
    healthy()
}

/// Check that it can serve
#[utoipa::path(
    get, path = "/readyz", tag = "server", security(()),
    responses(
        (status = 200, description = "Ready", body = Health),
        (status = 503, description = "It is loading, or the database does not answer or is read-only"),
    ),
)]
async fn is_ready(State(app): State<App>) -> Result<Response> {
    let ask = async {
        app.service.head(&Name::DEFAULT).await?;
        app.service.is_writable().await
    };
    // This needs no token, so it does not pass on the database's own words.
    let cause = match tokio::time::timeout(STORE_PATIENCE, ask).await {
        Ok(Ok(false)) => "the database is read-only, as a standby is; connect to the primary",
        Ok(Ok(true)) if app.service.is_warm() => return Ok(healthy()),
        Ok(Ok(true)) => "the knapsacks are still loading; wait",
        _ => "the database does not answer; service resumes when it does",
    };
    Err(ApiError::new(Code::NotReady, cause))
}
