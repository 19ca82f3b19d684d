//! A request's body as a file, and the query parameters that say how to read it.

use serde::de::DeserializeOwned;
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use crate::formats::option_table::{Entry, TABLE, Takes};
use crate::formats::{self, Cause, Contents, Given, Options, ReadError};
use crate::http::App;
use crate::http::extract::{invalid, parse_query};
use crate::http::problem::{ApiError, Code, Result};
use crate::http::work::Meter;

/// A workbook may unpack to this many times the largest body.
const EXPANSION: usize = 4;

/// What a file is first taken to expand to: so many times its size, and at least so many bytes.
const FIRST_EXPANSION: usize = 8;
const LEAST_EXPANDED_BYTES: usize = 256 << 10;
/// What has been expanded is held as cells, and again as items.
const COPIES: usize = 2;

/// From so many bad cells on, their column is named in place of their rows.
const BAD_COLUMN: usize = 100;

/// A query as it came, since a rule may be given more than once.
pub type Pairs = Vec<(String, String)>;

/// A workbook, CSV, JSON, or a Pabulib or benchmark file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it describes a body")]
pub struct File(Vec<u8>);

/// Describes the reader's options.
pub struct ReaderOptions;

impl IntoParams for ReaderOptions {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let parameter = |entry: &Entry| {
            let schema = match entry.takes {
                Takes::Switch(_) => bool::schema(),
                Takes::Rule(_) if entry.is_repeatable() => Vec::<String>::schema(),
                Takes::Rule(_) => u64::schema(),
                Takes::Text(_) | Takes::Choice(_) => String::schema(),
            };
            ParameterBuilder::new()
                .name(entry.name)
                .parameter_in(ParameterIn::Query)
                .description(Some(format!("{}.", entry.help)))
                .schema(Some(schema))
                .build()
        };
        TABLE.iter().map(parameter).collect()
    }
}

/// Takes the reader's options out of a query, and parses the rest as the route's own.
pub fn split_query<T: DeserializeOwned>(query: Pairs) -> Result<(Given, T)> {
    let (mut given, mut own) = (
        Given::default(),
        form_urlencoded::Serializer::new(String::new()),
    );
    for (name, value) in &query {
        if Options::NAMES.contains(&name.as_str()) {
            given.add(name, value).map_err(invalid)?;
        } else {
            own.append_pair(name, value);
        }
    }
    Ok((given, parse_query(&own.finish())?))
}

/// The options, within the server's caps.
pub fn options(app: &App, given: &Given) -> Options {
    let mut options = given.options();
    options.max_items = app.service.caps().max_items;
    options.max_expanded_bytes = app.caps.max_body.saturating_mul(EXPANSION);
    options
}

/// Runs a reader within a limit on what the file may expand to, which is charged first. While that
/// is too little, the limit grows to the options' own. So a file pays for about what it builds.
pub fn metered<T>(
    bytes: &[u8],
    options: &Options,
    meter: &Meter,
    reader: impl Fn(&Options) -> std::result::Result<T, ReadError>,
) -> Result<std::result::Result<T, ReadError>> {
    let (mut within, mut charged) = (options.clone(), 0);
    let mut wanted = bytes
        .len()
        .saturating_mul(FIRST_EXPANSION)
        .max(LEAST_EXPANDED_BYTES);
    loop {
        within.max_expanded_bytes = wanted.min(options.max_expanded_bytes);
        meter.charge((within.max_expanded_bytes - charged).saturating_mul(COPIES))?;
        charged = within.max_expanded_bytes;
        match reader(&within) {
            Err(ReadError {
                cause: Cause::TooLarge { limit, .. },
                ..
            }) if limit == charged && charged < options.max_expanded_bytes => {}
            outcome => return Ok(outcome),
        }
        wanted = wanted.saturating_mul(4);
    }
}

pub fn read(bytes: &[u8], options: &Options, meter: &Meter) -> Result<Contents> {
    let contents = metered(bytes, options, meter, |options| {
        formats::read(bytes, options)
    })?;
    // Without its line ends a table is all header, and would pass for a list of no items.
    let is_one_line = !bytes.is_empty() && !bytes.iter().any(|byte| b"\r\n".contains(byte));
    let advice = "the body has no line ends, so send the file with curl's --data-binary, not -d";
    match contents {
        Ok(it) if is_one_line && it.is_table && it.sheet.is_none() && it.items.is_empty() => {
            Err(ApiError::new(Code::InvalidFile, advice))
        }
        Err(error) if is_one_line && !bytes.contains(&b'{') && !error.cause.is_limit() => {
            Err(ApiError::new(
                Code::InvalidFile,
                format_args!("{advice}; as it is, {error}"),
            ))
        }
        contents => contents.map_err(refusal),
    }
}

pub fn refusal(error: ReadError) -> ApiError {
    match error.cause {
        Cause::TooManyItems(_) => ApiError::new(Code::TooManyItems, error),
        // The reader has cut the file's texts short, and bounds how many rows it lists.
        _ => ApiError::in_full(Code::InvalidFile, error.report(BAD_COLUMN)),
    }
}
