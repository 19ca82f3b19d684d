//! Reading a request's path, query and headers.

use std::fmt::Display;
use std::str::FromStr;

use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::request::Parts;
use serde::de::DeserializeOwned;

use super::problem::{ApiError, Code, Result};
use crate::ItemId;
use crate::service::Name;

pub fn invalid(detail: impl Display) -> ApiError {
    ApiError::new(Code::InvalidParameter, detail)
}

async fn path_parameter<T: FromStr<Err: Display>>(
    parts: &mut Parts,
    key: &str,
) -> Result<Option<T>> {
    let parameters = RawPathParams::from_request_parts(parts, &()).await;
    let parameters = parameters.map_err(|_| invalid("the path is not percent-encoded UTF-8"))?;
    let found = parameters.iter().find(|&(name, _)| name == key);
    found
        .map(|(_, text)| text.parse().map_err(invalid))
        .transpose()
}

/// The knapsack that the path names, or else `default`.
#[derive(utoipa::IntoParams)]
#[into_params(names("name"), parameter_in = Path)]
pub struct Target(
    /// The knapsack's name.
    #[param(value_type = String, pattern = "^[A-Za-z0-9_-]{1,64}$", example = "trip")]
    pub Name,
);

impl<S: Sync> FromRequestParts<S> for Target {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Ok(Self(
            path_parameter(parts, "name")
                .await?
                .unwrap_or(Name::DEFAULT),
        ))
    }
}

/// The item that the path names.
#[derive(utoipa::IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
pub struct PathId(
    /// The item's id, percent-encoded.
    #[param(value_type = String, min_length = 1, max_length = 256, example = "tent")]
    #[param(pattern = r"^[^\x00-\x1f\x7f-\x9f]+$")]
    pub ItemId,
);

impl<S: Sync> FromRequestParts<S> for PathId {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        path_parameter(parts, "id")
            .await?
            .map(Self)
            .ok_or_else(ApiError::bug)
    }
}

pub fn parse_query<T: DeserializeOwned>(query: &str) -> Result<T> {
    let pairs = serde_urlencoded::Deserializer::new(form_urlencoded::parse(query.as_bytes()));
    serde_path_to_error::deserialize(pairs).map_err(|error| {
        let cause = error
            .to_string()
            .replace("there are no fields", "expected `dry_run`");
        invalid(format_args!("in the query, {cause}"))
    })
}

pub struct Query<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequestParts<S> for Query<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        parse_query(parts.uri.query().unwrap_or_default()).map(Self)
    }
}

/// A count from the query, or its default.
pub fn count_within(name: &str, given: Option<u64>, default: u64, most: u64) -> Result<u64> {
    match given.unwrap_or(default) {
        count if (1..=most).contains(&count) => Ok(count),
        count => Err(invalid(format_args!(
            "{name} is {count}, and must be from 1 to {most}"
        ))),
    }
}
