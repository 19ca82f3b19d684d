//! From the rows under a header to items.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::header::Header;
use super::row::{Cell, Kind, Row, Rows};
use super::totals::{self, Footer};
use crate::formats::columns::read_pin;
use crate::formats::contents::{Collector, Contents, Note};
use crate::formats::error::{Cause, ReadError};
use crate::formats::guard::unguard;
use crate::formats::numbers::Numbers;
use crate::formats::options::{Options, Totals};
use crate::wire::JsonMeta;
use crate::{Amount, Item, ItemId};

/// A table's items, before the last row is known to be one.
pub(super) struct Body<'o> {
    items: Collector<'o>,
    last: Option<Footer>,
    totals: Option<Totals>,
}

impl<'o> Body<'o> {
    pub fn read(
        rows: &mut impl Rows,
        header: &Header,
        numbers: &mut Numbers,
        options: &'o Options,
    ) -> Result<Self, ReadError> {
        let mut reader = Reader {
            header,
            numbers,
            items: Collector::new(options),
            first_width: None,
        };
        let notes = &mut reader.items.contents.notes;
        notes.extend(header.id.is_none().then_some(Note::NumberedItems));

        // A row is read once the next is in, as the last one may hold totals.
        let (mut row, mut next, mut last) = (Row::default(), Row::default(), None);
        let mut has_row = next_entry(rows, header, &mut row)?;
        while has_row {
            has_row = next_entry(rows, header, &mut next)?;
            if has_row {
                let added = reader.add(&row, options.totals);
                added.map_err(|cause| cause.at(row.line))?;
            } else {
                last = Some(reader.footer(&row));
            }
            std::mem::swap(&mut row, &mut next);
        }
        Ok(Self {
            items: reader.items,
            last,
            totals: options.totals,
        })
    }

    /// Call it once the decimal mark is settled: only then do sums mean anything.
    pub fn finish(mut self) -> Result<Contents, ReadError> {
        if let Some(last) = self.last {
            let line = last.line;
            (last.settle(&mut self.items, self.totals)).map_err(|cause| cause.at(line))?;
        }
        self.items.finish()
    }
}

/// Skips rows that are only remarks beside the table.
fn next_entry(rows: &mut impl Rows, header: &Header, row: &mut Row) -> Result<bool, ReadError> {
    while rows.next(row)? {
        if row
            .cells()
            .any(|(at, _)| !header.row.get(at).text.is_empty())
        {
            return Ok(true);
        }
    }
    Ok(false)
}

struct Reader<'a, 'o> {
    header: &'a Header,
    numbers: &'a mut Numbers,
    items: Collector<'o>,
    first_width: Option<usize>,
}

impl Reader<'_, '_> {
    fn add(&mut self, row: &Row, totals: Option<Totals>) -> Result<(), Cause> {
        if totals != Some(Totals::None) && totals::is_labelled(row, self.header) {
            return Err(Cause::Totals("and more rows follow it"));
        }
        let item = self.item(row)?;
        self.items.push(item, row.line)
    }

    fn footer(&mut self, row: &Row) -> Footer {
        let header = self.header;
        let amounts = [("weight", header.weight), ("value", header.value)].map(|(role, at)| {
            let is_filled = !row.get(at).text.is_empty();
            is_filled.then(|| self.amount(role, row.get(at), row.line).ok())
        });
        Footer::new(row, header, self.item(row), amounts)
    }

    fn item(&mut self, row: &Row) -> Result<Item, Cause> {
        self.check_width(row)?;
        let id = match self.header.id {
            Some(at) => id(row.get(at))?,
            None => self.items.next_number(),
        };
        let weight = self.amount("weight", row.get(self.header.weight), row.line)?;
        let value = self.amount("value", row.get(self.header.value), row.line)?;
        let mut item = Item::new(id, weight, value);
        if let Some(at) = self.header.pinned {
            item.pinned = read_pin(row.get(at).text)?;
        }
        item.meta = meta(row, self.header);
        Ok(item)
    }

    /// An unquoted separator shifts the cells after it, and only the row's width shows that.
    fn check_width(&mut self, row: &Row) -> Result<(), Cause> {
        let (Some(found), Some(expected)) = (row.width, self.header.row.width) else {
            return Ok(());
        };
        let first = *self.first_width.get_or_insert(found);
        let named = self.header.row.end();
        if row.end() > expected || found > expected.max(first) {
            return Err(Cause::RowWidth { found, expected });
        }
        if first > expected && found != first {
            let expected = first;
            return Err(Cause::RowWidth { found, expected });
        }
        if found < named {
            let notes = &mut self.items.contents.notes;
            if !notes.iter().any(|note| matches!(note, Note::ShortRow(_))) {
                if row.is_open {
                    return Err(Cause::Truncated(format!(
                        "the last row has {found} of {named} cells"
                    )));
                }
                notes.push(Note::ShortRow(row.line));
            }
        }
        Ok(())
    }

    fn amount(&mut self, role: &'static str, cell: Cell<'_>, line: usize) -> Result<Amount, Cause> {
        let text = cell.text;
        match cell.kind {
            Kind::Text if text.is_empty() => Err(Cause::Missing(role)),
            Kind::Text => self.numbers.read(role, text, line),
            Kind::Number => text
                .parse()
                .map_err(|error| Cause::amount(role, text, error)),
            Kind::Date => Err(Cause::cell(
                role,
                text,
                "is a date or time; type it again as a number",
            )),
            Kind::Error => Err(Cause::cell(role, text, FAILED_FORMULA)),
        }
    }
}

const FAILED_FORMULA: &str = "is a formula's error; mend the formula";

fn id(cell: Cell<'_>) -> Result<ItemId, Cause> {
    match cell.kind {
        _ if cell.text.is_empty() => Err(Cause::Missing("id")),
        Kind::Error => Err(Cause::cell("id", cell.text, FAILED_FORMULA)),
        Kind::Number if cell.text.trim_start_matches('0').len() > 15 => Err(Cause::cell(
            "id",
            cell.text,
            "is a number with more digits than a spreadsheet keeps; store the ids as text",
        )),
        _ => unguard(cell.text).parse().map_err(Cause::Id),
    }
}

/// The other filled cells as a JSON object of texts. A lone `meta` cell that is JSON stays as it is.
fn meta(row: &Row, header: &Header) -> Option<Arc<str>> {
    let mut members = BTreeMap::<Cow<'_, str>, &str>::new();
    let mut own = None;
    for (at, cell) in row.cells().filter(|&(at, _)| !header.has_role(at)) {
        let key = match header.row.get(at).text {
            "" => format!("column {}", at + 1).into(),
            name if members.contains_key(name) => format!("{name} (column {})", at + 1).into(),
            name => name.into(),
        };
        members.insert(key, cell.text);
        own = (header.meta == Some(at)).then_some(cell.text);
    }
    let own = own.filter(|_| members.len() == 1);
    match own.and_then(|json| serde_json::from_str::<JsonMeta>(unguard(json)).ok()) {
        Some(json) => Some(json.0),
        None if members.is_empty() => None,
        None => Some(
            serde_json::to_string(&members)
                .expect("texts are JSON")
                .into(),
        ),
    }
}
