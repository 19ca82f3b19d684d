//! One row of any table.

use std::ops::Range;

use crate::formats::error::ReadError;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Text,
    /// A workbook's number, written with a decimal point.
    Number,
    Date,
    /// Such as `#DIV/0!`.
    Error,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    pub kind: Kind,
}

/// Only filled cells are kept, so one far to the right costs no more than any other.
#[derive(Clone, Default)]
pub(super) struct Row {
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

    pub fn get(&self, column: usize) -> Cell<'_> {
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
}
