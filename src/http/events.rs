//! A feed as server-sent events.
//!
//! They are framed here, because axum's `Event` would copy a large change for each reader.
//!
//! A browser's `EventSource` reconnects by itself, and sends the last `id` that it saw. An event's
//! id is its revision, which another history can have too. So where it matters, the last `id` is a
//! cursor: a reconnect to another history then gets 410, and the browser gives up.

use std::convert::Infallible;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt, stream};
use tokio::time::timeout;

use super::answer;
use super::chunks::Chunks;
use super::problem::ApiError;
use crate::service::{Cursor, Feed, Page};

const RECONNECT_MILLIS: u32 = 1000;

/// A silence of this long is broken by a comment, so that proxies keep the connection.
const MAX_SILENCE: Duration = Duration::from_secs(15);

/// `by_cursor` is for a client that asked by cursor, and so knows of them. The feed ends as soon
/// as `barred` gives a reason.
pub fn respond(
    feed: Feed,
    barred: impl Future<Output = ApiError> + Send + 'static,
    starts_now: bool,
    by_cursor: bool,
) -> Response {
    let opening = if starts_now {
        format!(
            "retry: {RECONNECT_MILLIS}\nid: {}\n\n",
            feed.cursor().0.revision
        )
    } else {
        format!("retry: {RECONNECT_MILLIS}\n\n")
    };
    let start = Some((feed, Box::pin(barred)));
    let pages = stream::unfold(start, move |state| async move {
        let (mut feed, mut barred) = state?;
        let next = tokio::select! {
            biased;
            problem = &mut barred => Err(problem),
            page = feed.next() => page?.map_err(ApiError::from),
        };
        Some(match next {
            Ok(page) => (changes(&page, by_cursor), Some((feed, barred))),
            Err(cause) => (problem(&cause, feed.cursor()), None),
        })
    });
    let chunks = kept_alive(pages.flat_map(|chunks| stream::iter(chunks.finish())));
    let body = stream::iter([opening.into()]).chain(chunks);
    let body = Body::from_stream(body.map(Ok::<Bytes, Infallible>));
    let unbuffered = [
        (header::CACHE_CONTROL.as_str(), "no-cache"),
        ("x-accel-buffering", "no"),
    ];
    (unbuffered, answer::typed("text/event-stream", body)).into_response()
}

fn changes(page: &Page, by_cursor: bool) -> Chunks {
    let mut out = Chunks::default();
    for change in &page.changes {
        out.text(format_args!("id: {}\ndata: ", change.cursor.0.revision));
        out.change(change);
        out.text("\n\n");
        if by_cursor {
            // A block without data is no event, but its id is remembered.
            out.text(format_args!("id: {}\n\n", change.cursor));
        }
    }
    out
}

fn problem(problem: &ApiError, reached: Cursor) -> Chunks {
    let json = serde_json::to_string(problem).expect("a problem is plain data");
    let mut out = Chunks::default();
    out.text(format_args!(
        "event: problem\nid: {reached}\ndata: {json}\n\n"
    ));
    out
}

fn kept_alive(chunks: impl Stream<Item = Bytes>) -> impl Stream<Item = Bytes> {
    stream::unfold(Box::pin(chunks), async |mut chunks| {
        let next = timeout(MAX_SILENCE, chunks.next()).await;
        Some((next.unwrap_or(Some(Bytes::from_static(b":\n\n")))?, chunks))
    })
}
