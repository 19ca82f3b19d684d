//! Who may ask: from which [`sites`], and with which [`tokens`].

mod grant;
mod sites;
mod tokens;

use std::convert::Infallible;
use std::future;

use axum::extract::{FromRequestParts, MatchedPath, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use axum::middleware::Next;
use axum::response::Response;

pub use grant::{Grant, Right};
pub use sites::Sites;
pub use tokens::Tokens;

use super::extract::Target;
use super::problem::{ApiError, Code, Result};
use crate::service::Name;
use tokens::Bearer;

/// These show each caller its own knapsacks. Every other guarded route acts on one knapsack.
const FILTERED_ROUTES: [&str; 2] = ["/knapsacks", "/metrics"];

pub struct Access {
    /// `None` lets everybody in.
    pub tokens: Option<Tokens>,
    pub sites: Sites,
}

pub(super) async fn guard_token(
    State(tokens): State<Tokens>,
    request: Request,
    next: Next,
) -> Result<Response> {
    let (mut parts, body) = request.into_parts();
    let Some(token) = bearer_token(&parts.headers) else {
        let detail = "this server needs a token; send the header Authorization: Bearer TOKEN";
        return Err(ApiError::new(Code::Unauthorized, detail));
    };
    let bearer = tokens.recognize(token)?;
    let route = parts.extensions.get().map(MatchedPath::as_str);
    if !route.is_some_and(|route| FILTERED_ROUTES.contains(&route)) {
        let Target(name) = Target::from_request_parts(&mut parts, &()).await?;
        let needed = if parts.method.is_safe() {
            Right::Read
        } else {
            Right::Write
        };
        bearer.check(needed, &name)?;
    }
    parts.extensions.insert(bearer);
    Ok(next.run(Request::from_parts(parts, body)).await)
}

fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let value = headers.get(header::AUTHORIZATION)?.to_str().ok()?;
    let (scheme, token) = value.split_once(' ')?;
    scheme
        .eq_ignore_ascii_case("bearer")
        .then(|| token.trim_start())
}

/// Whoever sent a request that has been let in. On a server without tokens it may do everything.
pub(super) struct Caller(Option<Bearer>);

impl<S: Sync> FromRequestParts<S> for Caller {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> std::result::Result<Self, Infallible> {
        Ok(Self(parts.extensions.get().cloned()))
    }
}

impl Caller {
    pub fn may_read(&self, name: &str) -> bool {
        self.0
            .as_ref()
            .is_none_or(|bearer| bearer.right_to(name).is_some())
    }

    pub fn may_read_all(&self) -> bool {
        self.0.as_ref().is_none_or(Bearer::covers_all)
    }

    /// Waits until the caller may no longer read this knapsack, and tells why.
    pub async fn until_barred(self, name: Name) -> ApiError {
        match self.0 {
            Some(bearer) => bearer.until_barred(&name).await,
            None => future::pending().await,
        }
    }
}
