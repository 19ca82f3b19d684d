//! A file as the table that its owner sees, whether or not it reads as items.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::cells::Kind;
use super::columns::names::{suggests_eligibility, suggests_exclusion, suggests_requirements};
use super::columns::suggestions::suggest;
use super::contents::{ColumnNames, Note};
use super::error::ReadError;
use super::file::File;
use super::file::json;
use super::file::json::raw::{Entries, Entry, scalar};
use super::file::table::{Row, Table, profiles};
use super::options::Options;
use crate::wire::JsonTime;
use crate::{Amount, Item};

#[derive(Default)]
pub struct Grid {
    /// The visible ones, and the one that this is, in a workbook.
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    /// What splits the cells, in a text whose owner chose that.
    pub(super) delimiter: Option<u8>,
    pub(super) header: Row,
    pub(super) rows: Vec<Row>,
    /// The columns that would be read, or are worth trying.
    pub columns: ColumnNames,
    pub capacity: Option<Amount>,
    /// Whether [`Options::file_rules`] has anything to apply.
    pub has_rules: bool,
    pub(super) guessed_encoding: Option<Note>,
}

impl Grid {
    /// The first `count` rows under the header.
    pub fn of_file(bytes: &[u8], options: &Options, count: usize) -> Result<Self, ReadError> {
        File::open(bytes, options, |file, guessed_encoding| {
            Ok(Self {
                guessed_encoding,
                ..Self::of_open_file(file, options, count)?
            })
        })
    }

    fn of_open_file(file: File<'_>, options: &Options, count: usize) -> Result<Self, ReadError> {
        match file {
            File::Json(text) => {
                let (capacity, items) = json::first_items(text, options, count)?;
                let grid = Self::of_records(
                    &[],
                    items.into_iter().map(|members| {
                        members
                            .into_iter()
                            .map(|(key, text)| (key, Kind::Text, text))
                            .collect()
                    }),
                );
                let columns = suggest(&grid.names(), &profiles(&grid.header, &grid.rows), options);
                Ok(Self {
                    columns,
                    capacity,
                    ..grid
                })
            }
            File::Table(table) => Self::of_table(*table, options, count),
            File::Pabulib(vote) => {
                let (table, options) = vote.table(options);
                Ok(Self {
                    delimiter: None,
                    capacity: vote.budget()?,
                    has_rules: vote.has_rules(),
                    ..Self::of_table(table, &options, count)?
                })
            }
            file => {
                let contents = file.read(options)?;
                let grid =
                    Self::of_items(contents.items.iter().take(count), &contents.columns, &[]);
                Ok(Self {
                    capacity: contents.capacity,
                    ..grid
                })
            }
        }
    }

    fn of_table(mut table: Table<'_>, options: &Options, count: usize) -> Result<Self, ReadError> {
        let (header, rows) = table.top(count)?;
        Ok(Self {
            sheets: table.origin.sheets,
            sheet: table.origin.sheet,
            delimiter: table.origin.delimiter,
            columns: suggest(&header.names(), &profiles(&header, &rows), options),
            header,
            rows,
            ..Self::default()
        })
    }

    /// A row for each item, with a column for each key of its `meta` and each resource that it uses.
    /// The columns of `header` come first.
    pub fn of_items<'a>(
        items: impl Iterator<Item = &'a Item> + Clone,
        names: &ColumnNames,
        header: &[String],
    ) -> Self {
        let name = |name: &Option<String>, usual: &str| name.clone().unwrap_or(usual.into());
        let has_pins = names.pinned.is_some() || items.clone().any(|item| item.pinned);
        let [id, weight, value, pinned] = [
            name(&names.id, "id"),
            name(&names.weight, "weight"),
            name(&names.value, "value"),
            name(&names.pinned, "pinned"),
        ];
        let requires_column = name(&names.requires, "requires");
        let has_exclusions = names.eligible.is_none() && items.clone().any(|item| item.excluded);
        let excluded_column =
            (names.excluded.clone()).or(has_exclusions.then(|| "excluded".into()));
        let flag = |key: &String, is_set: bool| {
            let word = if is_set { "yes" } else { "no" };
            (key.clone(), Kind::Text, word.to_owned())
        };
        // A copy of one of these in `meta` may be out of date.
        let fields = [&names.requires, &names.excluded, &names.eligible];
        let is_field = |key: &String| fields.iter().any(|name| name.as_ref() == Some(key));
        let grid = Self::of_records(
            header,
            items.map(|item| {
                let amount =
                    |key: &str, amount: Amount| (key.to_owned(), Kind::Number, amount.to_string());
                let mut record = vec![
                    (id.clone(), Kind::Text, item.id.to_string()),
                    amount(&weight, item.weight),
                    amount(&value, item.value),
                ];
                record.extend(has_pins.then(|| flag(&pinned, item.pinned)));
                record.extend(excluded_column.iter().map(|key| flag(key, item.excluded)));
                record.extend(names.eligible.iter().map(|key| flag(key, !item.excluded)));
                let resources = item.uses().iter().filter(|it| !it.0.as_str().contains('/'));
                record.extend(resources.map(|(name, used)| amount(name.as_str(), *used)));
                let cost = Some(item.eviction_cost()).filter(|&it| it > Amount::ZERO);
                record.extend(cost.map(|cost| amount("eviction_cost", cost)));
                let expiry = item.expires_at().map(|it| JsonTime(it).to_string());
                record.extend(expiry.map(|time| ("expires_at".into(), Kind::Text, time)));
                let requires = Vec::from_iter(item.requires().iter().map(|id| id.as_str()));
                record.extend(
                    (!requires.is_empty())
                        .then(|| (requires_column.clone(), Kind::Text, requires.join("; "))),
                );
                let cells = item.meta.as_deref().map(members).unwrap_or_default();
                record.extend(cells.into_iter().filter(|(key, ..)| !is_field(key)));
                record
            }),
        );
        let columns = ColumnNames {
            id: Some(id),
            weight: Some(weight),
            value: Some(value),
            pinned: has_pins.then_some(pinned),
            ..names.clone()
        };
        Self { columns, ..grid }
    }

    /// After those of `header`, the columns come in the order in which their keys first do.
    /// Rows are numbered from 1.
    fn of_records(
        header: &[String],
        records: impl Iterator<Item = Vec<(String, Kind, String)>>,
    ) -> Self {
        let (mut grid, mut places) = (Self::default(), HashMap::new());
        for key in header {
            let next = places.len();
            if *places.entry(key.clone()).or_insert(next) == next {
                grid.header.push(next, Kind::Text, key);
            }
        }
        for (line, record) in (1..).zip(records) {
            let mut cells = BTreeMap::new();
            for (mut key, kind, text) in record {
                // A key of `meta` may be "value" too. Of a key that keeps coming, the last counts.
                if places.get(&key).is_some_and(|at| cells.contains_key(at)) {
                    key.push_str(" (meta)");
                }
                let next = places.len();
                let at = *places.entry(key).or_insert_with_key(|key| {
                    grid.header.push(next, Kind::Text, key);
                    next
                });
                cells.insert(at, (kind, text));
            }
            let mut row = Row::default();
            row.start(line);
            for (&at, (kind, text)) in cells.iter() {
                row.push(at, *kind, text);
            }
            grid.rows.push(row);
        }
        grid
    }

    /// Adds the columns that an option names for requirements and exclusions, or whose headers
    /// suggest them, for somebody to confirm.
    pub fn propose_rules(&mut self, options: &Options) {
        let names = self.names();
        let has_flags = |at: usize| self.rows.iter().all(|row| row.get(at).flag("").is_ok());
        let propose = |stated: &Option<String>, fits: &dyn Fn(usize) -> bool| {
            let suggested = || {
                (0..names.len())
                    .find(|&at| fits(at))
                    .map(|at| names[at].clone())
            };
            stated.clone().or_else(suggested)
        };
        let requires = propose(&options.requires_column, &|at| {
            suggests_requirements(&names[at])
        });
        let excluded = propose(&options.excluded_column, &|at| {
            suggests_exclusion(&names[at]) && has_flags(at)
        });
        let eligible = propose(&options.eligible_column, &|at| {
            suggests_eligibility(&names[at]) && has_flags(at)
        });
        self.columns.requires = requires;
        self.columns.excluded = excluded;
        self.columns.eligible = eligible;
    }

    /// A name for each column, as the options take it.
    pub fn names(&self) -> Vec<String> {
        self.header.names()
    }

    /// The rows as text, each as wide as the header.
    pub fn texts(&self) -> Vec<Vec<&str>> {
        let texts = |row| {
            (0..self.header.end())
                .map(|at| Row::get(row, at).text)
                .collect()
        };
        self.rows.iter().map(texts).collect()
    }
}

/// The members of `meta` if it is an object, and else the whole of it.
fn members(meta: &str) -> Vec<(String, Kind, String)> {
    let Ok(Entries(entries)) = serde_json::from_str(meta) else {
        let text = serde_json::from_str(meta).unwrap_or_else(|_| meta.to_owned());
        return vec![("meta".into(), Kind::Text, text)];
    };
    let member = |(key, raw): Entry<'_>| {
        let is_number = raw
            .get()
            .starts_with(|it: char| it.is_ascii_digit() || it == '-');
        let kind = if is_number { Kind::Number } else { Kind::Text };
        (
            key.0.into(),
            kind,
            scalar(raw).unwrap_or(raw.get().into()).into(),
        )
    };
    entries.into_iter().map(member).collect()
}
