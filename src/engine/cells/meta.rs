//! An item's `meta` as a row of a table: each key of its JSON object is a column.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::spelling::parse_cell;
use crate::engine::model::{Amount, Item};

/// A `meta` that is no JSON object has none.
#[derive(Default)]
pub struct Cells<'a>(Vec<(&'a RawValue, &'a RawValue)>);

/// A cell that is not empty. Its errors read as the end of a sentence that names it.
#[derive(Clone, Copy)]
pub struct Cell<'a>(&'a RawValue);

impl<'a> Cells<'a> {
    pub fn of(item: &'a Item) -> Self {
        let Some(meta) = &item.meta else {
            return Self::default();
        };
        let mut json = serde_json::Deserializer::from_str(meta);
        json.deserialize_map(Self::default()).unwrap_or_default()
    }

    /// A key that is given twice has its last value, as in JavaScript and Python.
    pub fn get(&self, column: &str) -> Option<Cell<'a>> {
        let is_column = |key| json_string(key).is_some_and(|key| key == column);
        let &(_, value) = self.0.iter().rfind(|(key, _)| is_column(key))?;
        let is_empty = match json_string(value) {
            Some(text) => text.trim().is_empty(),
            None => matches!(value.get(), "null" | "[]"),
        };
        (!is_empty).then_some(Cell(value))
    }
}

impl<'a> Visitor<'a> for Cells<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl Cell<'_> {
    /// Enough of its JSON to recognise it in a message.
    pub fn excerpt(self) -> String {
        self.0.get().chars().take(64).collect()
    }

    pub fn amount(self) -> Result<Amount, String> {
        match json_string(self.0) {
            Some(text) => parse_cell(text.trim()),
            None => self
                .0
                .get()
                .parse::<Amount>()
                .map_err(|error| error.to_string()),
        }
    }

    /// Where it `is_split`, a JSON array lists groups too.
    pub fn groups(self, is_split: bool) -> Result<Vec<String>, String> {
        if let Some(text) = scalar(self.0) {
            return Ok(super::groups(&text, is_split).map(String::from).collect());
        }
        let elements: Vec<&RawValue> = match serde_json::from_str(self.0.get()) {
            Ok(elements) if is_split => elements,
            Ok(_) => return Err("is a list, and the measure has no `split`".into()),
            Err(_) => return Err("cannot name a group".into()),
        };
        let mut groups = Vec::new();
        for element in elements {
            let text = scalar(element).ok_or("lists something that cannot name a group")?;
            groups.extend(super::groups(&text, false).map(String::from));
        }
        Ok(groups)
    }
}

/// A string, number or boolean as text. `7.0` is `7`, since many writers of JSON take them for one.
fn scalar(json: &RawValue) -> Option<Cow<'_, str>> {
    let raw = json.get();
    if raw.starts_with('"') {
        json_string(json)
    } else if raw.starts_with(['[', '{']) || raw == "null" {
        None
    } else if let Ok(number) = raw.parse::<Amount>() {
        Some(number.to_string().into())
    } else {
        Some(raw.into())
    }
}

/// The text of a JSON string.
pub fn json_string(json: &RawValue) -> Option<Cow<'_, str>> {
    let inside = json.get().strip_prefix('"')?.strip_suffix('"')?;
    if inside.contains('\\') {
        serde_json::from_str(json.get()).ok().map(Cow::Owned)
    } else {
        Some(inside.into())
    }
}
