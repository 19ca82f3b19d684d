//! Where the items of a JSON file are, and the settings around them.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::raw::{Entries, for_each_element, parse, syntax};
use crate::formats::columns::names::{Role, Vocabulary, fold};
use crate::formats::error::{Cause, ReadError};
use crate::formats::file::text::Lines;

/// What makes an object more than an item.
#[derive(Default, Deserialize)]
pub struct Envelope<'a> {
    #[serde(borrow)]
    pub capacity: Option<&'a RawValue>,
    #[serde(borrow)]
    pub fill: Option<&'a RawValue>,
    #[serde(borrow)]
    pub limits: Option<&'a RawValue>,
    #[serde(borrow)]
    pub minimums: Option<&'a RawValue>,
    #[serde(borrow)]
    items: Option<&'a RawValue>,
    #[serde(borrow)]
    op: Option<&'a RawValue>,
}

/// The one list of objects in an object that is no item itself, as in `{"projects": [...]}`.
fn only_list(object: &RawValue) -> Option<&RawValue> {
    let Entries(entries) = parse(object).ok()?;
    let has = |role: Role| {
        entries
            .iter()
            .any(|(key, _)| role.rank(&fold(&key.0), Vocabulary::Wide).is_some())
    };
    let is_list = |raw: &&RawValue| {
        raw.get()
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim_start().starts_with('{'))
    };
    let mut lists = entries.iter().map(|&(_, raw)| raw).filter(is_list);
    lists
        .next()
        .filter(|_| lists.next().is_none() && !(has(Role::Weight) && has(Role::Value)))
}

pub struct Document<'a> {
    text: &'a str,
    pub envelope: Envelope<'a>,
    /// The array of items. Without one, each value of the text is an item.
    list: Option<&'a RawValue>,
    /// The value after the first.
    second: Option<Result<&'a RawValue, ReadError>>,
}

impl<'a> Document<'a> {
    fn values(text: &'a str) -> impl Iterator<Item = Result<&'a RawValue, ReadError>> {
        let values = serde_json::Deserializer::from_str(text).into_iter();
        values.map(|value| value.map_err(syntax))
    }

    pub fn open(text: &'a str) -> Result<Self, ReadError> {
        let mut values = Self::values(text);
        let (first, second) = (values.next().ok_or(Cause::Empty)??, values.next());
        let is_array = |raw: &&RawValue| raw.get().starts_with('[');
        let envelope: Envelope = if is_array(&first) {
            Envelope::default()
        } else {
            parse(first).unwrap_or_default()
        };
        if envelope.op.is_some_and(|op| op.get() == "\"start\"") {
            let advice =
                "this is a stream of updates, not a list of items; `steadypack replay` runs it";
            return Err(Cause::Malformed(advice.into()).into());
        }
        let list = envelope
            .items
            .or_else(|| only_list(first))
            .or(Some(first))
            .filter(is_array);
        let list = list.filter(|_| is_array(&first) || second.is_none());
        Ok(Self {
            text,
            envelope: list.map(|_| envelope).unwrap_or_default(),
            list,
            second,
        })
    }

    pub fn for_each_item(
        &self,
        mut visit: impl FnMut(&RawValue) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let Some(list) = self.list else {
            return Self::values(self.text).try_for_each(|raw| visit(raw?));
        };
        for_each_element(list, visit)?;
        match self.second.clone().transpose()? {
            Some(raw) => Err(Cause::Malformed("more follows the array of items".into())
                .at(Lines::new(self.text).of(raw.get()))),
            None => Ok(()),
        }
    }
}
