//! From the rows under a header to items.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::asides::{is_another_header, is_aside};
use super::row::{Row, Rows};
use super::totals::{FirstRow, Ledger, Verdict};
use crate::Item;
use crate::formats::cells::guard::unguard;
use crate::formats::cells::numbers::Numbers;
use crate::formats::cells::spelling::is_number;
use crate::formats::columns::Columns;
use crate::formats::contents::Note;
use crate::formats::error::{Cause, Fault, ReadError};
use crate::formats::items::collector::Collector;
use crate::formats::items::fields::{Amounts, Fields};
use crate::formats::items::row::Cells;
use crate::formats::options::Options;
use crate::formats::options::choices::Totals;
use crate::formats::quoting::{listing, quoted};
use crate::wire::JsonMeta;

/// `rows` starts at the top of the file.
pub(super) fn read<'o>(
    rows: &mut dyn Rows,
    header: &Row,
    columns: &Columns,
    numbers: &mut Numbers,
    options: &'o Options,
) -> Result<Collector<'o>, ReadError> {
    let mut body = Body::new(header, columns, Fields::new(numbers, options), options);
    body.fields.items.reserve(rows.estimate());
    // An entry is read once the next is in, as the last one may hold totals.
    let (mut entry, mut row, mut above) = (None::<Row>, Row::default(), header.line);
    let mut asides_follow = false;
    while rows.next(&mut row)? {
        let is_beside_table = || row.cells().all(|(at, _)| header.get(at).text.is_empty());
        if row.line <= header.line || is_beside_table() {
            continue;
        }
        let above = std::mem::replace(&mut above, row.line);
        if is_aside(&row, above, header, columns) {
            body.skip_aside(&row);
            asides_follow = true;
            continue;
        }
        if let Some(entry) = &entry {
            body.add(entry, Place::Inside)?;
        }
        if std::mem::take(&mut asides_follow) {
            body.ledger.start_section();
        }
        row = entry.replace(row).unwrap_or_default();
    }
    match (entry, body.first_aside) {
        (Some(entry), _) if asides_follow => body.add(&entry, Place::LastEntry)?,
        (Some(entry), _) => body.add(&entry, Place::LastRow)?,
        // Else a list whose amounts are yet to be filled in would pass for an empty one.
        (None, Some(line)) => return Err(Cause::Missing("weight").at(line)),
        (None, None) => {}
    }
    let mut items = body.fields.finish();
    if options.totals != Some(Totals::None) {
        check_totals_on_top(&body.ledger, &mut items)?;
    }
    Ok(items)
}

/// Totals that stand above their rows show only once all the rows are in.
fn check_totals_on_top(ledger: &Ledger, items: &mut Collector<'_>) -> Result<(), ReadError> {
    let contents = &items.contents;
    let Some(&first) = contents.lines.first() else {
        return Ok(());
    };
    let names = |lines: &[usize]| {
        let places = lines
            .iter()
            .flat_map(|line| contents.lines.binary_search(line));
        listing(places.map(|at| contents.items[at].id.as_str()))
    };
    let advice = match (ledger.judge_first(), ledger.heads()) {
        (Some(FirstRow::IsSum), _) => format!(
            "{} looks like a row of totals, as it is the sum of the rows below; set `totals` to \
             first, or to none if it is an item",
            names(&[first])
        ),
        (_, Some(heads)) => format!(
            "{} look like rows of totals, as each is the sum of the rows under it; delete them, \
             or if they are items, set `totals` to none",
            names(heads)
        ),
        (Some(FirstRow::MayBeSum), None) => {
            items.remark(doubt(first, "is the sum of the rows below"));
            return Ok(());
        }
        (None, None) => return Ok(()),
    };
    Err(Cause::Malformed(advice).at(first))
}

fn doubt(line: usize, sign: &str) -> String {
    format!("line {line} was read as an item, though it {sign}; if it is none, delete it")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Inside,
    /// Only footnotes follow.
    LastEntry,
    LastRow,
}

struct Body<'a, 'n, 'o> {
    header: &'a Row,
    columns: &'a Columns,
    /// For each column of the header, whether it goes to `meta`.
    is_other: Vec<bool>,
    fields: Fields<'n, 'o>,
    ledger: Ledger,
    totals: Option<Totals>,
    first_width: Option<usize>,
    has_entries: bool,
    has_short_rows: bool,
    first_aside: Option<usize>,
}

impl<'a, 'n, 'o> Body<'a, 'n, 'o> {
    fn new(
        header: &'a Row,
        columns: &'a Columns,
        mut fields: Fields<'n, 'o>,
        options: &Options,
    ) -> Self {
        fields.may_have_merged_cells = header.width.is_none();
        fields.introduce(columns);
        fields.notice(columns);
        let names = [columns.weight, columns.value].map(|at| header.get(at).text);
        if !options.no_header && names.into_iter().all(is_number) {
            fields.items.remark(format!(
                "line {} was taken for the header; if it is an item, set `no_header`, and name \
                 the columns by position",
                header.line
            ));
        }
        let mut is_other = vec![false; columns.names.len()];
        for &at in &columns.others {
            is_other[at] = true;
        }
        Self {
            header,
            columns,
            is_other,
            fields,
            ledger: Ledger::default(),
            totals: options.totals,
            first_width: None,
            has_entries: false,
            has_short_rows: false,
            first_aside: None,
        }
    }

    fn skip_aside(&mut self, row: &Row) {
        let items = &mut self.fields.items;
        let text = quoted(row.cells().next().map_or("", |(_, cell)| cell.text));
        items.remark(format!(
            "line {} ({text}) has no amounts, and was left out",
            row.line
        ));
        items.contents.skipped += 1;
        items
            .contents
            .unread
            .extend(self.columns.id.and_then(|at| row.get(at).id().ok()));
        self.first_aside.get_or_insert(row.line);
    }

    fn add(&mut self, row: &Row, place: Place) -> Result<(), ReadError> {
        let (columns, line) = (self.columns, row.line);
        let amounts = self
            .fields
            .amounts(row.get(columns.weight), row.get(columns.value), line);
        let is_first = !std::mem::replace(&mut self.has_entries, true);
        let verdict = match self.totals {
            Some(Totals::None) => Verdict::Item,
            Some(Totals::First) if is_first => Verdict::Totals,
            Some(Totals::Last) if place == Place::LastRow => Verdict::Totals,
            stated => {
                let is_last = stated.is_none() && place != Place::Inside;
                self.ledger.judge(row, columns, &amounts, is_last)
            }
        };
        let items = &mut self.fields.items;
        match verdict {
            Verdict::Item => {}
            Verdict::Named => items.remark(doubt(line, "is named like a row of totals")),
            Verdict::Sum {
                is_of_whole_table: true,
            } if place == Place::LastRow => {
                items.contents.notes.push(Note::KeptSum(line));
            }
            Verdict::Sum { .. } => items.remark(doubt(line, "is the sum of the rows above")),
            Verdict::Totals => {
                items.contents.notes.push(Note::SkippedTotals(line));
                items.contents.skipped += 1;
                return Ok(());
            }
            Verdict::Unclear(cause) => return self.reject(row, cause.into()),
        }
        // Skipping it as a bad row would read the next table with this one's columns.
        if amounts.iter().any(Result::is_err) && is_another_header(row, self.header, columns) {
            let advice = "this is a header with its columns in another order; give its table a \
                          sheet or a file of its own";
            return Err(Cause::Malformed(advice.into()).at(line));
        }
        if let Err(cause) = self.check_width(row)? {
            return self.reject(row, cause.into());
        }
        match self.item(row, amounts) {
            Ok(item) => self.fields.items.push(item, line).map_err(|it| it.at(line)),
            Err(fault) => self.reject(row, fault),
        }
    }

    fn reject(&mut self, row: &Row, fault: Fault) -> Result<(), ReadError> {
        let items = &mut self.fields.items;
        let id = self
            .columns
            .id
            .map_or_else(|| Some(items.next_number()), |at| row.get(at).id().ok());
        items
            .reject(fault, id, row.line)
            .map_err(|it| it.at(row.line))
    }

    fn item(&mut self, row: &Row, amounts: Amounts) -> Result<Item, Fault> {
        let id = match self.columns.id {
            Some(at) => row
                .get(at)
                .id()
                .map_err(|cause| cause.under(&self.columns.names[at]))?,
            None => self.fields.items.next_number(),
        };
        let cells = Cells {
            columns: self.columns,
            cell: &|at| row.get(at),
            line: row.line,
        };
        self.fields.item(id, amounts, self.meta(row), cells)
    }

    /// An unquoted separator shifts the cells after it, and only the row's width shows that. The
    /// inner error is this row's alone, and the outer puts other rows in doubt too.
    fn check_width(&mut self, row: &Row) -> Result<Result<(), Cause>, ReadError> {
        let (Some(found), Some(expected)) = (row.width, self.header.width) else {
            return Ok(Ok(()));
        };
        if row.end() > expected || found > expected.max(*self.first_width.get_or_insert(found)) {
            return Ok(Err(Cause::RowWidth { found, expected }));
        }
        if let Some(expected) = self.first_width.filter(|&it| it > expected && it != found) {
            return Err(Cause::RowWidth { found, expected }.at(row.line));
        }
        let named = self.header.end();
        if found < named && !std::mem::replace(&mut self.has_short_rows, true) {
            if row.is_open {
                let cells = format!(
                    "the last row has {found} of {named} cells; if it is whole, add a line end"
                );
                return Err(Cause::Truncated(cells).at(row.line));
            }
            self.fields
                .items
                .contents
                .notes
                .push(Note::ShortRow(row.line));
        }
        Ok(Ok(()))
    }

    /// The other filled cells as a JSON object of texts. A lone `meta` cell that is JSON stays as
    /// it is.
    fn meta(&self, row: &Row) -> Option<Arc<str>> {
        let is_other = |&(at, _): &(usize, _)| self.is_other.get(at).is_none_or(|&it| it);
        let mut members = BTreeMap::<Cow<'_, str>, &str>::new();
        let mut own = None;
        for (at, cell) in row.cells().filter(is_other) {
            let key = match self.header.get(at).text {
                "" => format!("column {}", at + 1).into(),
                name if members.contains_key(name) => format!("{name} (column {})", at + 1).into(),
                name => name.into(),
            };
            members.insert(key, cell.text);
            own = (self.columns.meta == Some(at)).then_some(cell.text);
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
}
