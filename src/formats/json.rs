//! JSON: an array of items, `{"capacity", "items"}`, or one item after another (JSON Lines).
//!
//! An item's keys are found as a table's columns are.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::columns::{Columns, fold, read_pin};
use super::contents::{Collector, Contents, Note};
use super::error::{Cause, MAX_ROW_BYTES, ReadError, excerpt};
use super::numbers::Numbers;
use super::options::Options;
use super::raw_json::{Entries, Entry, Text, complaint, for_each_element, parse, scalar, syntax};
use super::text::{Lines, filled_lines};
use crate::wire::{JsonAmount, JsonId, JsonMeta};
use crate::{Amount, Item};

/// A table's title may start with a bracket too, so the next character counts. JSON under a
/// comment or a Markdown fence is not valid, but is best refused as JSON.
pub(super) fn recognise(text: &str) -> bool {
    let is_remark = |line: &&str| ["//", "#", "```"].iter().any(|it| line.starts_with(it));
    let lines = filled_lines(text)
        .map(|(_, line)| line)
        .skip_while(is_remark);
    let mut start = lines.flat_map(str::chars).filter(|it| !it.is_whitespace());
    matches!(
        (start.next(), start.next()),
        (Some('{'), _) | (Some('['), None | Some('{' | '[' | ']' | '"' | '0'..='9'))
    )
}

pub(super) fn read(text: &str, options: &Options) -> Result<Contents, ReadError> {
    Numbers::settle(options.decimal, true, |numbers| {
        let mut reader = Reader {
            lines: Lines::new(text),
            items: Collector::new(options),
            keys: None,
            numbers,
            options,
        };
        reader.read_file(text)?;
        Ok(reader.items)
    })?
    .finish()
}

/// What makes an object more than an item.
#[derive(Default, Deserialize)]
struct Envelope<'a> {
    #[serde(borrow)]
    capacity: Option<&'a RawValue>,
    #[serde(borrow)]
    items: Option<&'a RawValue>,
    #[serde(borrow)]
    op: Option<&'a RawValue>,
}

struct Reader<'a, 'o> {
    lines: Lines<'a>,
    items: Collector<'o>,
    /// The keys of the last item, which the next is likely to share.
    keys: Option<(Vec<String>, Columns)>,
    numbers: &'a mut Numbers,
    options: &'o Options,
}

impl Reader<'_, '_> {
    fn read_file(&mut self, text: &str) -> Result<(), ReadError> {
        let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
        let first = values.next().ok_or(Cause::Empty)?.map_err(syntax)?;
        let mut rest = values.map(|value| value.map_err(syntax)).peekable();
        let is_array = |raw: &&RawValue| raw.get().starts_with('[');
        let envelope: Envelope = match is_array(&first) {
            true => Envelope::default(),
            false => parse(first).unwrap_or_default(),
        };
        if envelope.op.is_some_and(|op| op.get() == "\"start\"") {
            let advice =
                "this is a stream of updates, not a list of items; `steadypack replay` runs it";
            return Err(Cause::Malformed(advice.into()).into());
        }
        let list = envelope.items.or(Some(first)).filter(is_array);
        let Some(list) = list.filter(|_| is_array(&first) || rest.peek().is_none()) else {
            self.read_item(first)?;
            return rest.try_for_each(|raw| self.read_item(raw?));
        };
        if let Some(raw) = envelope.capacity {
            let located = |cause| {
                Cause::Malformed(format!("the capacity {cause}")).at(Lines::new(text).of(raw.get()))
            };
            self.items.contents.capacity = Some(parse::<JsonAmount>(raw).map_err(located)?.0);
        }
        for_each_element(list, |raw| self.read_item(raw))?;
        match rest.next().transpose()? {
            Some(raw) => Err(Cause::Malformed("more follows the array of items".into())
                .at(self.lines.of(raw.get()))),
            None => Ok(()),
        }
    }

    fn read_item(&mut self, raw: &RawValue) -> Result<(), ReadError> {
        let line = self.lines.of(raw.get());
        let item = self.item(raw, line);
        (item.and_then(|item| self.items.push(item, line))).map_err(|cause| cause.at(line))
    }

    fn item(&mut self, raw: &RawValue, line: usize) -> Result<Item, Cause> {
        if raw.get().len() > MAX_ROW_BYTES {
            return Err(Cause::ROW_TOO_LARGE);
        }
        if !raw.get().starts_with('{') {
            return Err(Cause::cell(
                "item",
                raw.get(),
                "is not an object with a weight and a value",
            ));
        }
        let Entries(entries) = parse(raw)?;
        self.learn_keys(&entries)?;
        let (_, columns) = self.keys.as_ref().expect("they were just learnt");
        let id = match columns.id {
            Some(at) => parse::<JsonId>(entries[at].1)?.0,
            None => self.items.next_number(),
        };
        let weight = amount(self.numbers, "weight", entries[columns.weight].1, line)?;
        let value = amount(self.numbers, "value", entries[columns.value].1, line)?;
        let mut item = Item::new(id, weight, value);
        if let Some(at) = columns.pinned {
            item.pinned = read_pin(&scalar(entries[at].1)?)?;
        }
        item.meta = meta(&entries, columns)?.map(|meta| meta.0);
        Ok(item)
    }

    fn learn_keys(&mut self, entries: &[Entry<'_>]) -> Result<(), Cause> {
        let names = entries.iter().map(|(key, _)| key.0.as_ref());
        if (self.keys.as_ref()).is_some_and(|(known, _)| names.clone().eq(known)) {
            return Ok(());
        }
        let names: Vec<&str> = names.collect();
        let columns = Columns::find(&names, self.options)?;
        match &self.keys {
            None => (self.items.contents.notes)
                .extend(columns.id.is_none().then_some(Note::NumberedItems)),
            Some((known, earlier)) => {
                // Else an item that lacks its `id` would go by its `name`, or by its number.
                let (before, now) = (
                    earlier.id.map(|at| &*known[at]),
                    columns.id.map(|at| names[at]),
                );
                if before.map(fold) != now.map(fold) {
                    let key = excerpt(before.or(now).unwrap_or_default());
                    return Err(Cause::Malformed(format!(
                        "only some of the items have their id under {key:?}; give all of them one"
                    )));
                }
            }
        }
        self.keys = Some((names.into_iter().map(str::to_owned).collect(), columns));
        Ok(())
    }
}

fn amount(
    numbers: &mut Numbers,
    role: &'static str,
    raw: &RawValue,
    line: usize,
) -> Result<Amount, Cause> {
    match scalar(raw)?.trim() {
        "" => Err(Cause::Missing(role)),
        text if raw.get().starts_with('"') => numbers.read(role, text, line),
        text => text
            .parse()
            .map_err(|error| Cause::amount(role, text, error)),
    }
}

/// `meta` itself if it is the only other key, else an object of all the other keys.
fn meta(entries: &[Entry<'_>], columns: &Columns) -> Result<Option<JsonMeta>, Cause> {
    match columns.others[..] {
        [] => Ok(None),
        [only] if columns.meta == Some(only) => parse(entries[only].1),
        ref others => {
            let member = |&at: &usize| {
                let (Text(key), value) = &entries[at];
                format!("{}:{}", serde_json::Value::from(key.as_ref()), value.get())
            };
            let members: Vec<String> = others.iter().map(member).collect();
            let object = format!("{{{}}}", members.join(","));
            serde_json::from_str(&object).map_err(|error| Cause::Malformed(complaint(&error)))
        }
    }
}
