//! What every write takes: its knapsack, `dry_run`, an `Idempotency-Key`, and the conditions of RFC 9110.

use axum::body::Body;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderName, header};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::App;
use super::body::{Reservation, Upload};
use super::extract::{Target, invalid, parse_query};
use super::key::PendingKey;
use super::problem::{ApiError, Result};
use crate::service::{Command, Name, Outcome, Terms};

#[derive(Deserialize, utoipa::IntoParams)]
#[into_params(parameter_in = Query)]
pub struct DryRun {
    /// Answer as the write would, and keep nothing.
    #[serde(default)]
    dry_run: bool,
}

/// Unknown parameters are refused, so that a misspelt `dry_run` cannot make a real write.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NoOptions {}

/// A write's knapsack and terms, and the query parameters of its own.
pub struct WriteRequest<T = NoOptions> {
    pub name: Name,
    pub terms: Terms,
    pub options: T,
    key: Option<PendingKey>,
}

impl<S: Sync, T: DeserializeOwned> FromRequestParts<S> for WriteRequest<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let Target(name) = Target::from_request_parts(parts, state).await?;
        let query = parts.uri.query().unwrap_or_default();
        let DryRun { dry_run } = parse_query(query)?;
        let is_own = |pair: &&str| !pair.is_empty() && !pair.starts_with("dry_run=");
        let own: Vec<&str> = query.split('&').filter(is_own).collect();
        let terms = Terms {
            dry_run,
            ..conditions(&parts.headers)?
        };
        Ok(Self {
            name,
            terms,
            options: parse_query(&own.join("&"))?,
            key: PendingKey::of(parts)?.filter(|_| !dry_run),
        })
    }
}

impl<T> WriteRequest<T> {
    /// Receives a body that holds one item.
    pub async fn receive_small(&mut self, app: &App, body: Body) -> Result<Upload> {
        app.intake
            .small(body, self.key.as_mut().map(PendingKey::digest))
            .await
    }

    /// Receives a batch, a file or settings.
    pub async fn receive_bulk(&mut self, app: &App, body: Body) -> Result<Upload> {
        app.intake
            .bulk(body, self.key.as_mut().map(PendingKey::digest))
            .await
    }

    /// The knapsack and the terms, with the key of the request as it has been received.
    pub fn into_parts(mut self) -> (Name, Terms) {
        self.terms.key = self.key.map(PendingKey::finish);
        (self.name, self.terms)
    }

    /// Makes the write. Its memory stays reserved until it ends, even if its client hangs up.
    pub async fn submit(
        self,
        app: &App,
        command: Command,
        reservation: Reservation,
    ) -> Result<Outcome> {
        let (name, terms) = self.into_parts();
        let outcome = app
            .service
            .write_holding(&name, command, terms, reservation);
        Ok(outcome.await?)
    }
}

/// An entity tag, which is a revision or a cursor of the knapsack.
struct Tag<'a> {
    text: &'a str,
    is_weak: bool,
}

impl Tag<'_> {
    fn is_any(&self) -> bool {
        self.text == "*" && !self.is_weak
    }
}

/// `If-Match` compares strongly, so a weak tag matches nothing there (RFC 9110, 13.1.1).
fn conditions(headers: &HeaderMap) -> Result<Terms> {
    let required = tags(headers, header::IF_MATCH)?;
    let excluded = tags(headers, header::IF_NONE_MATCH)?;
    let mut terms = Terms {
        if_present: required.iter().any(Tag::is_any),
        if_absent: excluded.iter().any(Tag::is_any),
        ..Terms::default()
    };
    if !required.is_empty() && !terms.if_present {
        let refuse =
            |()| invalid(r#"If-Match takes *, or a revision or cursor in quotes, such as "7""#);
        let strong = required.iter().filter(|tag| !tag.is_weak);
        let positions = strong.map(|tag| tag.text.parse().map_err(refuse));
        terms.only_at = Some(positions.collect::<Result<_>>()?);
    }
    for tag in excluded {
        if let Ok(position) = tag.text.parse() {
            terms.not_at.push(position);
        }
    }
    Ok(terms)
}

/// A tag that has lost its quotes to a shell counts too.
fn tags(headers: &HeaderMap, name: HeaderName) -> Result<Vec<Tag<'_>>> {
    let mut tags = Vec::new();
    for value in headers.get_all(&name) {
        let list = value.to_str();
        let list = list.map_err(|_| invalid(format_args!("the header {name} is not ASCII")))?;
        for tag in list.split(',').map(str::trim) {
            tags.push(Tag {
                text: tag.trim_start_matches("W/").trim_matches('"'),
                is_weak: tag.starts_with("W/"),
            });
        }
    }
    Ok(tags)
}
