//! The feed: by polling, or as server-sent events.

use std::convert::Infallible;
use std::time::Duration;

use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::extract::{Query, Target, count_within, invalid};
use super::problem::{Problem, Result};
use super::{App, Route, answer};
use crate::service::{Change, Feed, Page};

const MAX_LIMIT: u64 = 10_000;
const RECONNECT_DELAY: Duration = Duration::from_secs(1);

pub fn routes() -> Vec<Route> {
    vec![routes!(get_changes)]
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Position {
    /// The last revision that the client has. Without it a poll starts at the oldest change
    /// held, and a live feed starts now.
    #[param(example = 0, format = "uint64")]
    after: Option<u64>,
    /// The most changes in the answer to a poll.
    #[param(minimum = 1, maximum = 10000, default = 10000)]
    limit: Option<u64>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes what `polled` writes")]
struct ChangePage<'a> {
    /// In order, with no gaps.
    changes: Vec<Change<'a>>,
    /// The latest revision. If the last change is older, there are more.
    revision: u64,
}

fn polled(page: &Page) -> Response {
    let (changes, revision) = (page.changes.join(","), page.revision);
    let body = format!(r#"{{"changes":[{changes}],"revision":{revision}}}"#);
    answer::at(revision, answer::typed(answer::JSON, body))
}

/// Follow the changes
///
/// With `Accept: text/event-stream` the answer is a live feed. Each event has a revision as its
/// `id` and a change as its `data`. If the feed cannot go on, a last event named `problem` says why.
#[utoipa::path(
    get, path = "/changes", tag = "selection",
    params(
        Position,
        ("Last-Event-ID" = Option<u64>, Header, nullable = false, format = "uint64", description = "Where a live feed resumes. It overrides `after`."),
    ),
    responses(
        (status = 200, description = "The changes", content(
            (ChangePage = "application/json"),
            (String = "text/event-stream"),
        )),
        (status = 410, description = "The changes that follow are not held"),
    ),
)]
async fn get_changes(
    State(app): State<App>,
    Target(name): Target,
    Query(position): Query<Position>,
    headers: HeaderMap,
) -> Result<Response> {
    let limit = count_within("limit", position.limit, MAX_LIMIT, MAX_LIMIT)?;
    let resume_after = last_event_id(&headers)?;
    if !wants_events(&headers) {
        return Ok(polled(
            &app.service.changes(&name, position.after, limit).await?,
        ));
    }
    let after = resume_after.or(position.after);
    let feed = app.service.clone().follow(name, after).await?;
    let mut opening = Event::default().retry(RECONNECT_DELAY);
    if after.is_none() {
        // A client that reconnects before the first change then resumes from here.
        opening = opening.id(feed.position().to_string());
    }
    let pages = stream::unfold(Some(feed), next_events).flat_map(stream::iter);
    let events = stream::iter([opening])
        .chain(pages)
        .map(Ok::<_, Infallible>);
    let unbuffered = [("x-accel-buffering", "no")];
    Ok((
        unbuffered,
        Sse::new(events).keep_alive(KeepAlive::default()),
    )
        .into_response())
}

async fn next_events(feed: Option<Feed>) -> Option<(Vec<Event>, Option<Feed>)> {
    let mut feed = feed?;
    match feed.next().await? {
        Ok(page) => {
            let event = |(revision, change): (u64, _)| {
                Event::default().id(revision.to_string()).data(change)
            };
            let events = (page.after + 1..).zip(page.changes).map(event);
            Some((events.collect(), Some(feed)))
        }
        Err(error) => {
            let last = Event::default()
                .event("problem")
                .json_data(Problem::from(error));
            Some((last.into_iter().collect(), None))
        }
    }
}

fn wants_events(headers: &HeaderMap) -> bool {
    let mut accepted = headers
        .get_all(header::ACCEPT)
        .iter()
        .flat_map(|value| value.to_str());
    accepted.any(|types| types.to_ascii_lowercase().contains("text/event-stream"))
}

fn last_event_id(headers: &HeaderMap) -> Result<Option<u64>> {
    let parse = |value: &header::HeaderValue| {
        let revision = value.to_str().ok().and_then(|text| text.parse().ok());
        revision.ok_or_else(|| invalid("Last-Event-ID must be a revision, as the feed sent it"))
    };
    headers.get("last-event-id").map(parse).transpose()
}
