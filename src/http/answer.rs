//! Building responses.

use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::Response;
use serde::Serialize;

use crate::service::Outcome;

pub const JSON: &str = "application/json";

const MAX_INLINE_ENTRIES: usize = 1000;

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("answers are plain data")
}

/// The bytes of a shared value, with no copy.
pub fn lend<T: AsRef<[u8]> + Send + Sync + 'static>(value: Arc<T>) -> Bytes {
    struct Lent<T>(Arc<T>);

    impl<T: AsRef<[u8]>> AsRef<[u8]> for Lent<T> {
        fn as_ref(&self) -> &[u8] {
            (*self.0).as_ref()
        }
    }

    Bytes::from_owner(Lent(value))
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

/// For a value that holds `size` entries. Many are written off the async threads.
pub async fn json_of_size(size: usize, value: impl Serialize + Send + 'static) -> Response {
    if size <= MAX_INLINE_ENTRIES {
        return json(&value);
    }
    let written = tokio::task::spawn_blocking(move || json(&value)).await;
    written.expect("answers are plain data")
}

/// The response, with the revision as its `ETag`.
pub fn at(revision: u64, mut response: Response) -> Response {
    let tag = HeaderValue::try_from(format!("\"{revision}\""));
    response
        .headers_mut()
        .insert(header::ETAG, tag.expect("digits are a header"));
    response
}

pub fn created_if(is_new: bool, mut response: Response) -> Response {
    if is_new {
        *response.status_mut() = StatusCode::CREATED;
    }
    response
}

pub fn change(outcome: &Outcome) -> Response {
    of_write(outcome, String::from(&*outcome.change))
}

/// The change, followed by the fields of `more`, which must have some.
pub fn change_with(outcome: &Outcome, more: &impl Serialize) -> Response {
    let (change, more) = (outcome.change.as_bytes(), encode(more));
    of_write(
        outcome,
        [&change[..change.len() - 1], b",", &more[1..]].concat(),
    )
}

fn of_write(outcome: &Outcome, body: impl Into<Body>) -> Response {
    replayed_if(outcome.is_replayed, at(outcome.revision, typed(JSON, body)))
}

pub fn replayed_if(is_replayed: bool, mut response: Response) -> Response {
    if is_replayed {
        response
            .headers_mut()
            .insert("idempotent-replayed", HeaderValue::from_static("true"));
    }
    response
}
