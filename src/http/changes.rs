//! The feed: by polling, or as server-sent events.

use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::Response;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::access::Caller;
use super::chunks::Chunks;
use super::extract::{Query, Target, count_within, invalid};
use super::problem::Result;
use super::{App, Route, answer, events};
use crate::service::{Change, Cursor, Page, Position};

const MAX_LIMIT: u64 = 10_000;

pub fn routes() -> Vec<Route> {
    vec![routes!(get_changes)]
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Start {
    /// The cursor of the last change or solution that the client has. Not with `after`.
    cursor: Option<String>,
    /// The last revision that the client has, in whichever history. With neither, a poll starts at
    /// the oldest change held, and a live feed starts now.
    #[param(example = 0, format = "uint64")]
    after: Option<u64>,
    /// The most changes in the answer to a poll.
    #[param(minimum = 1, maximum = 10000, default = 10000)]
    limit: Option<u64>,
}

impl Start {
    fn cursor(&self) -> Result<Option<Cursor>> {
        let refuse = |()| invalid("cursor is not one that /solution or a change gave");
        match (&self.cursor, self.after) {
            (Some(_), Some(_)) => Err(invalid("give cursor or after, not both")),
            (cursor, _) => cursor
                .as_deref()
                .map(str::parse)
                .transpose()
                .map_err(refuse),
        }
    }
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes what `polled` writes")]
struct ChangePage<'a> {
    /// In order, with no gaps.
    changes: Vec<Change<'a>>,
    /// The latest revision. If the last change is older, there are more.
    revision: u64,
    /// Where this page ends, and the next poll starts.
    cursor: String,
}

fn polled(page: Page) -> Response {
    let mut body = Chunks::default();
    body.text(r#"{"changes":["#);
    for (index, change) in page.changes.iter().enumerate() {
        body.text(if index > 0 { "," } else { "" });
        body.change(change);
    }
    let Page { revision, end, .. } = page;
    body.text(format_args!(
        r#"],"revision":{revision},"cursor":"{end}"}}"#
    ));
    answer::at(revision, body.into_response(answer::JSON))
}

/// Follow the changes
///
/// With `Accept: text/event-stream` the answer is a live feed. Each event has a revision as its
/// `id` and a change as its `data`. If the feed cannot go on, a last event named `problem` says why.
#[utoipa::path(
    get, path = "/changes", tag = "selection",
    params(
        Start,
        ("Last-Event-ID" = Option<String>, Header, nullable = false, pattern = "^[0-9]{1,19}(-[0-9a-f]{16})?$", description = "The revision or cursor from which a live feed resumes. It overrides the query."),
    ),
    responses(
        (status = 200, description = "The changes", content(
            (ChangePage = "application/json"),
            (String = "text/event-stream"),
        )),
        (status = 410, description = "The changes that follow are not held, or the cursor is of another history"),
    ),
)]
async fn get_changes(
    State(app): State<App>,
    Target(name): Target,
    Query(start): Query<Start>,
    caller: Caller,
    headers: HeaderMap,
) -> Result<Response> {
    let limit = count_within("limit", start.limit, MAX_LIMIT, MAX_LIMIT)?;
    let (cursor, resumed) = (start.cursor()?, last_event_id(&headers)?);
    let asked = (cursor.map(Position::Cursor)).or(start.after.map(Position::Revision));
    if !wants_events(&headers) {
        return Ok(polled(app.service.changes(&name, asked, limit).await?));
    }
    if let (Some(Position::Revision(_)), Some(cursor)) = (resumed, cursor) {
        // A revision does not say which history it is of, but the URL still does.
        app.service.check_history(&name, cursor).await?;
    }
    let after = resumed.or(asked);
    let feed = app.service.clone().follow(name.clone(), after).await?;
    let barred = caller.until_barred(name);
    Ok(events::respond(
        feed,
        barred,
        after.is_none(),
        cursor.is_some(),
    ))
}

fn wants_events(headers: &HeaderMap) -> bool {
    let mut accepted = headers
        .get_all(header::ACCEPT)
        .iter()
        .flat_map(|value| value.to_str());
    accepted.any(|types| types.to_ascii_lowercase().contains("text/event-stream"))
}

fn last_event_id(headers: &HeaderMap) -> Result<Option<Position>> {
    let parse = |value: &header::HeaderValue| {
        let position = value.to_str().ok().and_then(|text| text.parse().ok());
        position.ok_or_else(|| {
            invalid("Last-Event-ID must be a revision or a cursor, as the feed sent it")
        })
    };
    headers.get("last-event-id").map(parse).transpose()
}
