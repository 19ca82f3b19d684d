//! Tables. [`delimited`] text and [`workbook`] sheets both give rows, and the rest is shared:
//! finding the [`header`], reading the [`body`], and telling [`totals`] from items.

mod archive;
mod body;
mod delimited;
mod header;
mod row;
mod totals;
mod workbook;

pub(super) use delimited::{read_delimited, read_section};
pub(super) use workbook::read_workbook;
