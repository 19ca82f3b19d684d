//! A plan as a file to hand on: its owner's rows and columns, with Funded and Why beside them.
//!
//! A [`Sheet`] has the rows. It is written as CSV, or as a workbook with some [`Page`]s behind it.
//! Next month it is read back as the [`Earlier`] plan, and the [`Terms`] that it was made on.

mod csv;
mod earlier;
mod line;
mod page;
mod sheet;
mod terms;
mod workbook;
mod write;

pub use earlier::Earlier;
pub use line::Mark;
pub use page::{Entry, Page};
pub use sheet::Sheet;
pub use terms::Terms;
pub use write::Output;
