//! What the three kinds of workbook have in common.

use std::ops::Range;

use calamine::{Data, Sheet};

use super::cells::{Cells, Placed};
use crate::formats::error::Cause;

/// What a cell and its formula take in a sheet that is held whole, beside their texts.
pub const BYTES_PER_CELL: usize = 64;

pub trait Book {
    fn sheets(&self) -> &[Sheet];

    /// The position of the sheet at which it opens.
    fn active(&self) -> usize;

    /// The rows that are hidden in the sheet at a position, in order and from 1.
    fn hidden_lines(&mut self, sheet: usize) -> Result<Vec<Range<usize>>, Cause>;

    fn cells(&mut self, sheet: &str) -> Result<Cells<'_>, Cause>;
}

/// The filled cells of a sheet that is held whole.
pub fn cells_of(sheet: calamine::Range<Data>) -> Cells<'static> {
    let ((top, left), width) = (sheet.start().unwrap_or_default(), sheet.width());
    Box::new((0..width * sheet.height()).filter_map(move |at| {
        let data = sheet
            .get((at / width, at % width))
            .filter(|it| **it != Data::Empty)?;
        Some(Ok(Placed {
            row: top as usize + at / width,
            column: left as usize + at % width,
            data: data.clone(),
            padding: 0,
        }))
    }))
}
