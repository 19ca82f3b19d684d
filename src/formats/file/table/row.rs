//! One row of any table.

use std::ops::Range;

use hashbrown::HashSet;

use crate::formats::cells::spelling::is_number;
use crate::formats::cells::{Cell, Kind};
use crate::formats::error::ReadError;

/// As many as a spreadsheet has.
pub(super) const MAX_COLUMNS: usize = 16_384;

/// Only filled cells are kept, so one far to the right costs no more than any other.
#[derive(Clone, Default)]
pub struct Row {
    pub line: usize,
    /// How many cells a row of text has, empty ones included.
    pub width: Option<usize>,
    /// Whether the text ends within this row, with no line end.
    pub is_open: bool,
    text: String,
    cells: Vec<(usize, Kind, Range<usize>)>,
}

impl Row {
    pub fn start(&mut self, line: usize) {
        self.line = line;
        self.text.clear();
        self.cells.clear();
    }

    /// Cells come from left to right.
    pub fn push(&mut self, column: usize, kind: Kind, text: &str) {
        let start = self.text.len();
        self.text.push_str(text.trim());
        if self.text.len() > start {
            self.cells.push((column, kind, start..self.text.len()));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The column after the last filled cell.
    pub fn end(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.0 + 1)
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The filled cells, with their columns.
    pub fn cells(&self) -> impl Iterator<Item = (usize, Cell<'_>)> {
        (0..self.cells.len()).map(|at| (self.cells[at].0, self.cell(at)))
    }

    pub fn numbers(&self) -> usize {
        self.cells().filter(|it| is_number(it.1.text)).count()
    }

    /// How many filled cells are no numbers.
    pub fn words(&self) -> usize {
        self.cells.len() - self.numbers()
    }

    /// As a header: a name for each column, with none empty or repeated.
    pub fn names(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        let name = |at: usize| match self.get(at).text {
            "" => format!("column {}", at + 1),
            name if seen.insert(name) => name.to_owned(),
            name => format!("{name} (column {})", at + 1),
        };
        (0..self.end()).map(name).collect()
    }

    pub fn get(&self, column: usize) -> Cell<'_> {
        if self.cells.get(column).is_some_and(|cell| cell.0 == column) {
            return self.cell(column);
        }
        let found = self.cells.binary_search_by_key(&column, |cell| cell.0);
        found.map_or(Cell::default(), |at| self.cell(at))
    }

    fn cell(&self, at: usize) -> Cell<'_> {
        let (_, kind, ref range) = self.cells[at];
        let text = &self.text[range.clone()];
        Cell { text, kind }
    }
}

pub(super) trait Rows {
    /// Fills `row` with the next one that is not empty, or returns false at the end.
    fn next(&mut self, row: &mut Row) -> Result<bool, ReadError>;

    /// About how many there are, if that is cheap to tell.
    fn estimate(&self) -> usize {
        0
    }
}
