//! A plan to hand on: its owner's rows and columns, with Funded and Why beside them.
//!
//! A [`Sheet`] has the rows. An [`Explainer`] says why each is in or out, in the owner's [`Words`],
//! and [`trials`] tell it what funding a loser would change. The sheet is then written as CSV, or
//! as a workbook with a [`Summary`]. Next month it is read back as the [`Earlier`] plan.

mod csv;
mod decision;
mod earlier;
mod json;
mod minimums;
mod sheet;
mod summary;
mod trials;
mod words;
mod workbook;
mod write;

pub use decision::{CHOSEN, Decision, Decisions, EXCLUDED, Explainer};
pub use earlier::Earlier;
pub use json::PlanRow;
pub use sheet::Sheet;
pub use summary::Summary;
pub use words::{Words, grouped, grouped_count, quality};
pub use write::Output;
