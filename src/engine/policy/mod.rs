//! The ways to choose a selection.

mod one_budget;
mod sticky;
pub(crate) mod transport;

pub(super) use one_budget::{OneBudget, Role};
