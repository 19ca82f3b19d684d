//! A plan to hand on: its owner's rows and columns, with Funded and Why beside them.

mod decision;
mod earlier;
mod sheet;
mod write;

pub use decision::{Decision, Explainer};
pub use earlier::Earlier;
pub use sheet::Sheet;
pub use write::Output;
