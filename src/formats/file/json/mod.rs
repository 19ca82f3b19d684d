//! JSON: an array of items, `{"capacity", "limits", "minimums", "measures", "fill", "items"}`,
//! or one item after another (JSON Lines).
//!
//! An item's keys are found as a table's columns are.

mod document;
pub mod raw;

use std::collections::BTreeMap;
use std::fmt::Display;

use hashbrown::HashMap;
use serde_json::value::RawValue;

use self::document::{Document, Envelope};
use self::raw::{Entries, Entry, Text, complaint, parse, scalar};
use super::text::{Lines, filled_lines};
#[cfg(feature = "cli")]
use crate::Amount;
use crate::formats::cells::numbers::Numbers;
use crate::formats::cells::spelling::parse_amount;
use crate::formats::cells::{Cell, Kind};
use crate::formats::columns::Columns;
use crate::formats::columns::names::{Vocabulary, fold};
use crate::formats::columns::profile::Profile;
use crate::formats::contents::Contents;
use crate::formats::error::{Cause, Fault, MAX_ROW_BYTES, ReadError};
use crate::formats::items::fields::Fields;
use crate::formats::items::row::Cells;
use crate::formats::options::Options;
use crate::formats::options::choices::DecimalMark;
use crate::formats::quoting::{excerpt, quoted};
use crate::wire::{JsonAmounts, JsonId, JsonMeasure, JsonMeta};
use crate::{Item, ItemId};

/// A table's title may start with a bracket too, so the next character counts. JSON under a
/// comment or a Markdown fence is not valid, but is best refused as JSON.
pub fn recognise(text: &str) -> bool {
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

pub fn read(text: &str, options: &Options) -> Result<Contents, ReadError> {
    let file = Document::open(text, options)?;
    let profiles = profiles(&file);
    Numbers::settle(options.decimal, Some(DecimalMark::Point), |numbers| {
        let mut reader = Reader {
            lines: Lines::new(text),
            fields: Fields::new(numbers, options),
            keys: None,
            profiles: &profiles,
            missing: Vec::new(),
            is_export: false,
            options,
        };
        let remarks = &mut reader.fields.items.contents.remarks;
        remarks.extend(file.remark.clone());
        reader.read_settings(&file.envelope, text)?;
        file.for_each_item(|raw| reader.read_item(raw))?;
        match reader.keys.zip(reader.missing.first()) {
            Some((keys, &missing)) => Err(keys.unknown(missing).into()),
            None => Ok(reader.fields.finish()),
        }
    })?
    .finish()
}

/// What the first items say of each key. A file that is wrong is refused when it is read.
fn profiles(file: &Document<'_>) -> HashMap<String, Profile> {
    const SAMPLE: usize = 50;
    let (mut cells, mut count) = (HashMap::<String, Vec<String>>::new(), 0);
    let sampled = file.for_each_item(|raw| {
        for (key, raw) in entries(raw)? {
            cells
                .entry(key.0.into())
                .or_default()
                .push(scalar(raw)?.into());
        }
        count += 1;
        // An error is the only way to stop early.
        if count < SAMPLE {
            Ok(())
        } else {
            Err(Cause::Empty.into())
        }
    });
    sampled.ok();
    let profile =
        |(key, cells): (String, Vec<String>)| (key, Profile::of(cells.iter().map(String::as_str)));
    cells.into_iter().map(profile).collect()
}

/// An item's keys and texts.
#[cfg(feature = "cli")]
type Members = Vec<(String, String)>;

/// The capacity, and the first items as they are written.
#[cfg(feature = "cli")]
pub fn first_items(
    text: &str,
    options: &Options,
    count: usize,
) -> Result<(Option<Amount>, Vec<Members>), ReadError> {
    let (file, mut items) = (Document::open(text, options)?, Vec::new());
    let capacity = file
        .envelope
        .capacity
        .and_then(|raw| parse_amount(&scalar(raw).ok()?).ok());
    file.for_each_item(|raw| {
        if items.len() < count {
            let member = |(key, raw): Entry<'_>| Ok((key.0.into(), scalar(raw)?.into()));
            items.push(
                entries(raw)?
                    .into_iter()
                    .map(member)
                    .collect::<Result<_, Cause>>()?,
            );
        }
        Ok(())
    })?;
    Ok((capacity, items))
}

struct Reader<'a, 'n, 'o> {
    lines: Lines<'a>,
    fields: Fields<'n, 'o>,
    /// The keys of the last item, which the next is likely to share.
    keys: Option<Columns>,
    profiles: &'a HashMap<String, Profile>,
    /// The keys that options name, and that no item has had so far.
    missing: Vec<(&'static str, &'o str)>,
    /// In a file with settings that only steadypack knows, its names for fields count too.
    is_export: bool,
    options: &'o Options,
}

impl Reader<'_, '_, '_> {
    fn read_settings(&mut self, envelope: &Envelope<'_>, text: &str) -> Result<(), ReadError> {
        let refuse = |raw: &RawValue, what: &str, cause: &dyn Display| {
            Cause::Malformed(format!("{what} {cause}")).at(Lines::new(text).of(raw.get()))
        };
        let contents = &mut self.fields.items.contents;
        if let Some(raw) = envelope.capacity {
            let what = format!("the capacity {}", excerpt(raw.get()));
            let capacity = parse_amount(&scalar(raw)?).map_err(|it| refuse(raw, &what, &it))?;
            contents.capacity = Some(capacity);
            self.fields.items.declarations.capacity = Some(scalar(raw)?.into());
        }
        if let Some(raw) = envelope.fill {
            contents.fill = Some(parse(raw).map_err(|it| refuse(raw, "in fill,", &it))?);
        }
        if let Some(raw) = envelope.limits {
            let limits = parse::<JsonAmounts>(raw).map_err(|it| refuse(raw, "in limits,", &it))?;
            contents.limits = limits.0;
        }
        if let Some(raw) = envelope.minimums {
            let minimums =
                parse::<JsonAmounts>(raw).map_err(|it| refuse(raw, "in minimums,", &it))?;
            contents.minimums = minimums.0;
        }
        if let Some(raw) = envelope.measures {
            let measures = parse::<BTreeMap<String, JsonMeasure>>(raw);
            for (name, JsonMeasure(measure)) in
                measures.map_err(|it| refuse(raw, "in measures,", &it))?
            {
                let name = name
                    .parse()
                    .map_err(|it| refuse(raw, "in measures,", &it))?;
                contents
                    .stated
                    .cells
                    .extend(measure.columns().map(String::from));
                contents.measures.insert(name, measure);
            }
        }
        let own_keys = [
            envelope.fill,
            envelope.limits,
            envelope.minimums,
            envelope.measures,
        ];
        self.is_export = own_keys.iter().any(Option::is_some);
        contents.stated.all_uses = envelope.limits.or(envelope.minimums).is_some();
        Ok(())
    }

    fn read_item(&mut self, raw: &RawValue) -> Result<(), ReadError> {
        let (line, mut id) = (self.lines.of(raw.get()), None);
        match self.item(raw, line, &mut id) {
            Ok(item) => self.fields.items.push(item, line),
            // Every other item is likely to fail in the same way.
            Err(fault) if self.keys.is_none() => Err(fault.cause),
            Err(fault) => self.fields.items.reject(fault, id, line),
        }
        .map_err(|cause| cause.at(line))
    }

    /// Leaves the id in `read_id`, even if the rest of the item is bad.
    fn item(
        &mut self,
        raw: &RawValue,
        line: usize,
        read_id: &mut Option<ItemId>,
    ) -> Result<Item, Fault> {
        let entries = entries(raw)?;
        let learnt = self.learn_keys(&entries);
        let Some(columns) = &self.keys else {
            return Err(learnt
                .expect_err("keys are kept once they are learnt")
                .into());
        };
        let id_key = columns.id.map(|at| columns.names[at].as_str());
        *read_id = match entries.iter().find(|it| Some(&*it.0.0) == id_key) {
            Some(&(_, raw)) => Some(parse::<JsonId>(raw)?.0),
            None => id_key.is_none().then(|| self.fields.items.next_number()),
        };
        learnt?;
        let id = read_id.clone().expect("the keys are this item's");
        let texts: Vec<_> = entries
            .iter()
            .map(|it| scalar(it.1).unwrap_or(it.1.get().into()))
            .collect();
        let cell = |at: usize| Cell {
            text: texts[at].trim(),
            kind: if entries[at].1.get().starts_with('"') {
                Kind::Text
            } else {
                Kind::Number
            },
        };
        let amounts = self
            .fields
            .amounts(cell(columns.weight), cell(columns.value), line);
        let meta = meta(&entries, columns)?.map(|meta| meta.0);
        let cell = &cell;
        self.fields.item(
            id,
            amounts,
            meta,
            Cells {
                columns,
                cell,
                line,
            },
        )
    }

    fn learn_keys(&mut self, entries: &[Entry<'_>]) -> Result<(), Cause> {
        let names = entries.iter().map(|(key, _)| key.0.as_ref());
        if self
            .keys
            .as_ref()
            .is_some_and(|known| names.clone().eq(&known.names))
        {
            return Ok(());
        }
        let find = |vocabulary| {
            let names = Vec::from_iter(names.clone().map(str::to_owned));
            let profiles = names
                .iter()
                .map(|name| self.profiles.get(name).copied().unwrap_or_default())
                .collect();
            Columns::find(names, profiles, self.options, vocabulary, self.is_export)
        };
        let columns = match &self.keys {
            None => find(Vocabulary::Usual).or_else(|_| find(Vocabulary::Wide))?,
            Some(earlier) => find(earlier.vocabulary)?,
        };
        let missing = columns.missing(self.options);
        match &self.keys {
            None => {
                self.fields.introduce(&columns);
                self.missing = missing;
            }
            Some(earlier) => {
                check_alike(earlier, &columns)?;
                self.missing.retain(|it| missing.contains(it));
            }
        }
        self.fields.notice(&columns);
        self.keys = Some(columns);
        Ok(())
    }
}

fn entries(raw: &RawValue) -> Result<Vec<Entry<'_>>, Cause> {
    if raw.get().len() > MAX_ROW_BYTES {
        return Err(Cause::ROW_TOO_LARGE);
    }
    if !raw.get().starts_with('{') {
        let problem = "is not an object with a weight and a value";
        return Err(Cause::cell("item", raw.get(), problem));
    }
    parse(raw).map(|Entries(entries)| entries)
}

/// Else an item that lacks its `id` would go by its `name`, or one without a `score` by its `gain`.
fn check_alike(earlier: &Columns, later: &Columns) -> Result<(), Cause> {
    let (before, now) = (earlier.chosen(), later.chosen());
    let mut roles = vec![("id", before.id, now.id)];
    if later.vocabulary == Vocabulary::Wide {
        roles.extend([
            ("weight", before.weight, now.weight),
            ("value", before.value, now.value),
        ]);
    }
    let differ = |it: &(_, Option<String>, Option<String>)| {
        it.1.as_deref().map(fold) != it.2.as_deref().map(fold)
    };
    roles
        .into_iter()
        .find(differ)
        .map_or(Ok(()), |(role, before, now)| {
            let key = quoted(&before.or(now).unwrap_or_default());
            Err(Cause::Malformed(format!(
                "only some of the items have their {role} under {key}; give all of them one"
            )))
        })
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
