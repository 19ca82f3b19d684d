//! The lines of a plan, which both kinds of file are written from.

use super::sheet::{ADDED, Sheet, added_columns};
use crate::formats::cells::{Cell, Kind};
use crate::formats::file::table::Row;

/// The most digits of a number that a spreadsheet keeps.
const MAX_DIGITS: usize = 15;

/// What stands under Funded and Why for an item.
pub struct Mark<'a> {
    pub is_funded: bool,
    pub why: &'a str,
}

/// The header, or a row.
pub(super) struct Line<'a> {
    /// The position of its item, if it is one.
    pub item: Option<usize>,
    /// Its cells and their columns, from left to right.
    pub cells: Vec<(usize, Cell<'a>)>,
}

impl Sheet {
    pub(super) fn width(&self) -> usize {
        let rows = self.grid.rows.iter().chain([&self.grid.header]);
        rows.map(Row::end).max().unwrap_or(0)
    }

    /// The header and then each row, with the two added cells.
    pub(super) fn lines<'a>(&'a self, marks: &'a [Mark<'a>]) -> impl Iterator<Item = Line<'a>> {
        let start = added_columns(&self.grid).unwrap_or(self.width());
        let line = move |item, row: &'a Row, added: [&'a str; 2]| {
            let is_own = |(at, _): &(usize, _)| !(start..start + 2).contains(at);
            let mut cells: Vec<_> = row.cells().filter(is_own).collect();
            for (at, text) in (start..).zip(added) {
                let kind = Kind::Text;
                cells.push((at, Cell { text, kind }));
            }
            cells.sort_by_key(|&(at, _)| at);
            Line { item, cells }
        };
        let rows = self.grid.rows.iter().zip(&self.items);
        let rows = rows.map(move |(row, &item)| {
            let added = match item.map(|at| &marks[at]) {
                Some(mark) if mark.is_funded => ["yes", mark.why],
                Some(mark) => ["no", mark.why],
                None => ["", self.skipped.get(&row.line).map_or("", String::as_str)],
            };
            line(item, row, added)
        });
        std::iter::once(line(None, &self.grid.header, ADDED)).chain(rows)
    }
}

/// The number, if a spreadsheet would show it just as it is written. It would not show `007`.
pub(super) fn exact(text: &str) -> Option<f64> {
    let significant = text.trim_start_matches(['-', '0', '.']);
    if significant.bytes().filter(u8::is_ascii_digit).count() > MAX_DIGITS {
        return None;
    }
    let number = text.parse::<f64>().ok()?;
    (number.is_finite() && number.to_string() == text).then_some(number)
}
