//! The choice between the two kinds of file, and what each takes to write.

use super::line::Mark;
use super::page::Page;
use super::sheet::{ADDED, Sheet};
use crate::Item;

const MAX_CELLS: usize = 100_000_000;

/// What a cell of a workbook takes while that is written, beside its text.
const WORKBOOK_CELL_BYTES: usize = 256;

#[derive(Clone, Copy)]
pub enum Output {
    Xlsx,
    Csv,
}

impl Sheet {
    /// There is a mark for each of the items that the sheet was made from. Only a workbook has
    /// `pages`. The work ends early once `is_abandoned` says that nobody waits for it.
    pub fn write(
        &self,
        output: Output,
        items: &[Item],
        marks: &[Mark<'_>],
        pages: &[Page],
        is_abandoned: &dyn Fn() -> bool,
    ) -> Result<Vec<u8>, String> {
        // One cell far to the right would be as many separators in every row.
        if self.area() > MAX_CELLS {
            return Err(format!(
                "the plan would have over {MAX_CELLS} cells; delete some columns"
            ));
        }
        let lines = self.lines(marks).take_while(|_| !is_abandoned());
        let unfit =
            |error| format!("the plan does not fit a workbook, so write it as CSV: {error}");
        let bytes = match output {
            Output::Csv => self.csv(lines).into_bytes(),
            Output::Xlsx => {
                let mut workbook = self.workbook(lines, items, pages).map_err(unfit)?;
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
    pub fn bytes_to_write(&self, output: Output, marks: &[Mark<'_>]) -> usize {
        let mut texts: usize = marks.iter().map(|mark| mark.why.len()).sum();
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
}
