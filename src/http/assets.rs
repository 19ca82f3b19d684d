//! Serves the dashboard's files. They need no token.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::Router;
use axum::extract::OriginalUri;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use super::problem::Result;
use super::{answer, unknown_route};
use crate::dashboard::{ASSETS, PAGE};

/// Only the page's own files load, and no text can become markup or a script.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
                      connect-src 'self'; base-uri 'none'; form-action 'none'; \
                      frame-ancestors 'none'; require-trusted-types-for 'script'";

pub(super) fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    Router::new()
        .route("/", get(page))
        .route("/assets/{*file}", get(asset))
}

async fn page(headers: HeaderMap) -> Response {
    respond("text/html; charset=utf-8", &PAGE, &headers)
}

async fn asset(uri: OriginalUri, headers: HeaderMap) -> Result<Response> {
    let wanted = uri.path().strip_prefix("/assets/");
    match ASSETS.iter().find(|&&(name, _)| Some(name) == wanted) {
        Some((name, text)) => Ok(respond(media_type(name), text, &headers)),
        None => Err(unknown_route(uri).await),
    }
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    }
}

/// A browser must ask before it reuses a file, or an upgrade would mix old modules with new.
fn respond(media_type: &'static str, text: &'static str, request: &HeaderMap) -> Response {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let tag = format!("\"{:016x}\"", hasher.finish());
    let mut cached = request.get_all(header::IF_NONE_MATCH).iter();
    let response = if cached.any(|tags| tags.to_str().is_ok_and(|tags| tags.contains(&tag))) {
        StatusCode::NOT_MODIFIED.into_response()
    } else {
        answer::typed(media_type, text)
    };
    let headers = [
        (header::ETAG, tag.as_str()),
        (header::CACHE_CONTROL, "no-cache"),
        (header::CONTENT_SECURITY_POLICY, POLICY),
    ];
    (headers, response).into_response()
}
