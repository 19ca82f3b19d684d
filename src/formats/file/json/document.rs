//! Where the items of a JSON file are, and the settings around them.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::raw::{Entries, Entry, for_each_element, parse, syntax};
use crate::formats::columns::matching::stated;
use crate::formats::columns::names::{Role, Vocabulary, fold};
use crate::formats::error::{Cause, ReadError};
use crate::formats::file::text::Lines;
use crate::formats::options::Options;
use crate::formats::quoting::{excerpt, listing, quoted};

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
    pub measures: Option<&'a RawValue>,
    #[serde(borrow)]
    items: Option<&'a RawValue>,
    #[serde(borrow)]
    op: Option<&'a RawValue>,
}

/// Whether an object has keys for a weight and a value, or for either if `is_one_enough`.
fn has_amounts(entries: &[Entry<'_>], options: &Options, is_one_enough: bool) -> bool {
    let has = |role: Role| {
        entries.iter().any(|(key, _)| match stated(options, role) {
            Some(stated) => fold(stated) == fold(&key.0),
            None => role.rank(&key.0, Vocabulary::Wide).is_some(),
        })
    };
    let (weight, value) = (has(Role::Weight), has(Role::Value));
    weight && value || is_one_enough && (weight || value)
}

/// The lists of objects in an object that is no item itself, as in `{"projects": [...]}`.
fn lists<'a>(object: &'a RawValue, options: &Options) -> Vec<Entry<'a>> {
    let mut entries = parse(object).map_or(Vec::new(), |Entries(entries)| entries);
    let (is_item, is_list) = (has_amounts(&entries, options, false), |raw: &RawValue| {
        let rest = raw.get().strip_prefix('[');
        rest.is_some_and(|rest| rest.trim_start().starts_with('{'))
    });
    entries.retain(|(_, raw)| !is_item && is_list(raw));
    entries
}

/// The list that holds the items, and a note if it had rivals.
fn choose<'a>(
    lists: &[Entry<'a>],
    options: &Options,
) -> Result<(Option<&'a RawValue>, Option<String>), Cause> {
    let names = |lists: &[&Entry<'_>]| listing(lists.iter().map(|(key, _)| &*key.0));
    let all = Vec::from_iter(lists);
    if all.len() < 2 {
        return Ok((all.first().map(|&&(_, list)| list), None));
    }
    if let Some(stated) = &options.sheet {
        let unknown = || Cause::UnknownSheet {
            name: excerpt(stated),
            found: names(&all),
        };
        let found = lists.iter().find(|(key, _)| fold(&key.0) == fold(stated));
        return Ok((Some(found.ok_or_else(unknown)?.1), None));
    }
    let holding = |is_one_enough| {
        let holds_items = |(_, list): &&Entry<'a>| {
            let mut elements = serde_json::Deserializer::from_str(&list.get()[1..]).into_iter();
            let first = elements.next().and_then(Result::ok);
            first.is_some_and(|Entries(first)| has_amounts(&first, options, is_one_enough))
        };
        Some(Vec::from_iter(lists.iter().filter(holds_items))).filter(|found| !found.is_empty())
    };
    let candidates = holding(false).or_else(|| holding(true));
    match candidates.as_deref().unwrap_or(&all) {
        [(key, list)] => {
            let others = Vec::from_iter(lists.iter().filter(|(other, _)| other.0 != key.0));
            let (key, others) = (quoted(&key.0), names(&others));
            let remark = format!("the list {key} was read, not {others}; `sheet` chooses another");
            Ok((Some(list), Some(remark)))
        }
        several => Err(Cause::Malformed(format!(
            "the lists {} could each hold the items; choose one with `sheet`",
            names(several)
        ))),
    }
}

pub struct Document<'a> {
    text: &'a str,
    pub envelope: Envelope<'a>,
    /// The array of items. Without one, each value of the text is an item.
    list: Option<&'a RawValue>,
    /// Why it is that list, if another could have been meant.
    pub remark: Option<String>,
    /// The value after the first.
    second: Option<Result<&'a RawValue, ReadError>>,
}

impl<'a> Document<'a> {
    fn values(text: &'a str) -> impl Iterator<Item = Result<&'a RawValue, ReadError>> {
        let values = serde_json::Deserializer::from_str(text).into_iter();
        values.map(|value| value.map_err(syntax))
    }

    pub fn open(text: &'a str, options: &Options) -> Result<Self, ReadError> {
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
        let (list, remark) = match envelope.items {
            None if second.is_none() => choose(&lists(first, options), options)?,
            items => (items, None),
        };
        let list = list.or(Some(first)).filter(is_array);
        let list = list.filter(|_| is_array(&first) || second.is_none());
        Ok(Self {
            text,
            envelope: list.map(|_| envelope).unwrap_or_default(),
            list,
            remark,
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
