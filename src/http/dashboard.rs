//! The dashboard's static files. They need no token.

use axum::Router;

pub(super) fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    Router::new()
}
