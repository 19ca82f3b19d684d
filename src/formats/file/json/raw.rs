//! JSON taken apart one level at a time.
//!
//! Values stay raw text until they are needed, so digits are exact and no nesting recurses.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::formats::error::{Cause, ReadError};

/// serde_json's message without the place, which it counts from the start of what it was given.
pub fn complaint(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let place = format!(" at line {} column {}", error.line(), error.column());
    let message = message.strip_suffix(&place).unwrap_or(&message);
    message.chars().take(300).collect()
}

pub fn syntax(error: serde_json::Error) -> ReadError {
    let cause = if error.is_eof() {
        Cause::Truncated("the JSON does not end".into())
    } else {
        Cause::Malformed(format!(
            "the JSON is not valid: {} at column {}",
            complaint(&error),
            error.column()
        ))
    };
    cause.at(error.line())
}

pub fn parse<'a, T: Deserialize<'a>>(raw: &'a RawValue) -> Result<T, Cause> {
    serde_json::from_str(raw.get()).map_err(|error| Cause::Malformed(complaint(&error)))
}

/// A string's text, nothing for `null`, and anything else as it is written.
pub fn scalar(raw: &RawValue) -> Result<Cow<'_, str>, Cause> {
    match raw.get() {
        "null" => Ok("".into()),
        json if json.starts_with('"') => parse::<Text>(raw).map(|text| text.0),
        json => Ok(json.into()),
    }
}

/// A string that is borrowed unless it has escapes.
#[derive(Deserialize)]
pub struct Text<'a>(#[serde(borrow)] pub Cow<'a, str>);

pub type Entry<'a> = (Text<'a>, &'a RawValue);

/// An object's members in order, repeated keys included.
pub struct Entries<'a>(pub Vec<Entry<'a>>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// Visits an array without holding its elements, so that the item limit stops it early.
pub fn for_each_element(
    array: &RawValue,
    mut visit: impl FnMut(&RawValue) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    struct Elements<F>(F);

    impl<'de, F: FnMut(&RawValue) -> bool> Visitor<'de> for Elements<F> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an array")
        }

        fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
            while let Some(element) = elements.next_element()? {
                if !self.0(element) {
                    return Err(de::Error::custom("stopped"));
                }
            }
            Ok(())
        }
    }

    let mut outcome = Ok(());
    let parsed = array.deserialize_seq(Elements(|element: &RawValue| {
        outcome = visit(element);
        outcome.is_ok()
    }));
    outcome.and(parsed.map_err(syntax))
}
