//! What the two kinds of file share: the lines of a plan, and the choice between them.

use super::decision::Decision;
use super::sheet::{ADDED, Sheet, added_columns};
use super::summary::Summary;
use crate::Item;
use crate::formats::cells::{Cell, Kind};
use crate::formats::file::table::Row;

/// The most digits of a number that a spreadsheet keeps.
const MAX_DIGITS: usize = 15;

const MAX_CELLS: usize = 100_000_000;

/// What a cell of a workbook takes while that is written, beside its text.
const WORKBOOK_CELL_BYTES: usize = 256;

/// Long work asks this now and then, and ends early once nobody waits for its result.
pub type IsAbandoned<'a> = &'a dyn Fn() -> bool;

#[derive(Clone, Copy)]
pub enum Output {
    Xlsx,
    Csv,
}

/// The header, or a row.
pub(super) struct Line<'a> {
    /// The position of its item, if it is one.
    pub item: Option<usize>,
    /// Its cells and their columns, from left to right.
    pub cells: Vec<(usize, Cell<'a>)>,
}

impl Sheet {
    /// There is a decision for each of the items that the sheet was made from.
    pub fn write(
        &self,
        output: Output,
        items: &[Item],
        decisions: &[Decision],
        summary: &Summary,
        is_abandoned: IsAbandoned<'_>,
    ) -> Result<Vec<u8>, String> {
        // One cell far to the right would be as many separators in every row.
        if self.area() > MAX_CELLS {
            return Err(format!(
                "the plan would have over {MAX_CELLS} cells; delete some columns"
            ));
        }
        let lines = self.lines(decisions).take_while(|_| !is_abandoned());
        let unfit =
            |error| format!("the plan does not fit a workbook, so write it as CSV: {error}");
        let bytes = match output {
            Output::Csv => self.csv(lines).into_bytes(),
            Output::Xlsx => {
                let mut workbook = self.workbook(lines, items, summary).map_err(unfit)?;
                if is_abandoned() {
                    Vec::new()
                } else {
                    workbook.save_to_buffer().map_err(unfit)?
                }
            }
        };
        if is_abandoned() {
            return Err("nobody waits for the plan".into());
        }
        Ok(bytes)
    }

    /// About how much memory [`Self::write`] takes.
    pub fn bytes_to_write(&self, output: Output, decisions: &[Decision]) -> usize {
        let mut texts: usize = decisions.iter().map(|decision| decision.why.len()).sum();
        let mut cells = ADDED.len() * self.grid.rows.len();
        for row in &self.grid.rows {
            for (_, cell) in row.cells() {
                texts += cell.text.len();
                cells += 1;
            }
        }
        // A buffer that grows by doubling can be twice as long as what it holds.
        match output {
            Output::Xlsx => 2 * texts + cells * WORKBOOK_CELL_BYTES,
            Output::Csv => 2 * (texts + self.area().min(MAX_CELLS)),
        }
    }

    /// How many cells there are, the empty ones included.
    fn area(&self) -> usize {
        self.grid.rows.len().saturating_mul(self.width())
    }

    fn width(&self) -> usize {
        let rows = self.grid.rows.iter().chain([&self.grid.header]);
        rows.map(Row::end).max().unwrap_or(0)
    }

    /// The header and then each row, with the two added cells.
    fn lines<'a>(&'a self, decisions: &'a [Decision]) -> impl Iterator<Item = Line<'a>> {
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
            let added = match item.map(|at| &decisions[at]) {
                Some(decision) if decision.is_funded => ["yes", &decision.why],
                Some(decision) => ["no", &decision.why],
                None => ["", ""],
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
