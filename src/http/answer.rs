//! Building responses.

use axum::body::Body;
use axum::http::{HeaderValue, header};
use axum::response::Response;
use serde::Serialize;

use crate::service::Outcome;

pub const JSON: &str = "application/json";

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("answers are plain data")
}

pub fn typed(media_type: &'static str, body: impl Into<Body>) -> Response {
    let mut response = Response::new(body.into());
    let media_type = HeaderValue::from_static(media_type);
    response
        .headers_mut()
        .insert(header::CONTENT_TYPE, media_type);
    response
}

pub fn json(value: &impl Serialize) -> Response {
    typed(JSON, encode(value))
}

/// The response, with the revision as its `ETag`.
pub fn at(revision: u64, mut response: Response) -> Response {
    let tag = HeaderValue::try_from(format!("\"{revision}\""));
    response
        .headers_mut()
        .insert(header::ETAG, tag.expect("digits are a header"));
    response
}

pub fn change(outcome: &Outcome) -> Response {
    at(
        outcome.revision,
        typed(JSON, String::from(&*outcome.change)),
    )
}
