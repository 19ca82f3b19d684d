//! One row as the reader of items sees it, whether it came from a table or from JSON.

use crate::formats::cells::Cell;
use crate::formats::columns::Columns;
use crate::formats::error::{Cause, Fault};

/// The cells of a row, or the members of a JSON object.
pub struct Cells<'a> {
    pub columns: &'a Columns,
    /// The cell in a column.
    pub cell: &'a dyn Fn(usize) -> Cell<'a>,
    pub line: usize,
}

impl<'a> Cells<'a> {
    pub fn filled(&self, at: Option<usize>) -> Option<Cell<'a>> {
        at.map(self.cell).filter(|cell| !cell.text.is_empty())
    }

    /// A fault is told with the cell's header.
    pub fn read<T>(
        &self,
        at: usize,
        read: impl FnOnce(Cell<'a>) -> Result<T, Cause>,
    ) -> Result<T, Fault> {
        read((self.cell)(at)).map_err(|cause| cause.under(&self.columns.names[at]))
    }

    /// Likewise, for a cell that may be empty in a column that may be missing.
    pub fn optional<T>(
        &self,
        at: Option<usize>,
        read: impl FnOnce(Cell<'a>) -> Result<T, Cause>,
    ) -> Result<Option<T>, Fault> {
        let at = at.filter(|&at| !(self.cell)(at).text.is_empty());
        at.map(|at| self.read(at, read)).transpose()
    }
}
