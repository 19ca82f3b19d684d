//! Tables. [`delimited`] text and [`workbook`] sheets both give rows, and the rest is shared:
//! finding the [`header`], reading the [`body`], and telling [`asides`] and [`totals`] from items.

mod asides;
mod body;
mod delimited;
mod header;
mod labels;
mod outline;
mod row;
mod source;
mod totals;
mod workbook;

pub use delimited::{open_delimited, open_section};
#[cfg(feature = "cli")]
pub use header::profiles;
#[cfg(feature = "cli")]
pub use row::Row;
pub use source::Table;
pub use workbook::{is_workbook, open_workbook};
