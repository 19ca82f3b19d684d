//! A request's body as a file, and the query parameters that say how to read it.

use serde::de::DeserializeOwned;
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use crate::formats::{self, Cause, Contents, Options, ReadError};
use crate::http::App;
use crate::http::extract::{invalid, parse_query};
use crate::http::problem::{Code, Problem, Result};

/// A workbook may unpack to this many times the largest body.
const EXPANSION: usize = 4;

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
        let parameter = |&name: &&str| {
            let schema = match name {
                "no_header" | "skip_bad_rows" | "file_rules" => bool::schema(),
                "uses" | "per" | "one_of" | "limit" => Vec::<String>::schema(),
                "max_count" => u64::schema(),
                _ => String::schema(),
            };
            let flag = name.replace('_', "-");
            ParameterBuilder::new()
                .name(name)
                .parameter_in(ParameterIn::Query)
                .description(Some(format!("As `--{flag}` of `steadypack plan`.")))
                .schema(Some(schema))
                .build()
        };
        Options::NAMES.iter().map(parameter).collect()
    }
}

/// Takes the reader's options out of a query, and parses the rest as the route's own.
pub fn split_query<T: DeserializeOwned>(app: &App, query: Pairs) -> Result<(Options, T)> {
    let mut options = Options::default();
    options.max_items = app.service.caps().max_items;
    options.max_expanded_bytes = app.caps.max_body.saturating_mul(EXPANSION);
    let mut own = form_urlencoded::Serializer::new(String::new());
    for (name, value) in &query {
        match Options::NAMES.contains(&name.as_str()) {
            true => options.set(name, value).map_err(invalid)?,
            false => _ = own.append_pair(name, value),
        }
    }
    Ok((options, parse_query(&own.finish())?))
}

pub fn read(bytes: &[u8], options: &Options) -> Result<Contents> {
    let contents = formats::read(bytes, options);
    // Without its line ends a table is all header, and would pass for a list of no items.
    let is_one_line = !bytes.is_empty() && !bytes.iter().any(|byte| b"\r\n".contains(byte));
    let advice = "the body has no line ends, so send the file with curl's --data-binary, not -d";
    match contents {
        Ok(it) if is_one_line && it.is_table && it.sheet.is_none() && it.items.is_empty() => {
            Err(Problem::new(Code::InvalidFile, advice))
        }
        Err(error) if is_one_line && !bytes.contains(&b'{') && !error.cause.is_limit() => {
            Err(Problem::new(
                Code::InvalidFile,
                format_args!("{advice}; as it is, {error}"),
            ))
        }
        contents => contents.map_err(refusal),
    }
}

pub fn refusal(error: ReadError) -> Problem {
    match error.cause {
        Cause::TooManyItems(_) => Problem::new(Code::TooManyItems, error),
        // The reader has cut the file's texts short, and bounds how many rows it lists.
        _ => Problem::in_full(Code::InvalidFile, format!("{error:#}")),
    }
}
