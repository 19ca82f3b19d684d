//! The live knapsack. Pure: no I/O, clock, async or serde.
//!
//! Imports point one way: amounts and items, then the [`index`], then the policies
//! ([`transport`] and [`sticky`]), then [`Knapsack`], which turns writes into calls on a policy.

mod amount;
mod catalog;
mod edits;
mod error;
mod history;
mod index;
mod item;
mod knapsack;
mod pool;
mod roster;
mod selection;
mod settings;
mod sticky;
#[cfg(test)]
mod tests;
pub(crate) mod transport;
pub(crate) mod wide;
mod write;

pub use amount::{Amount, AmountError};
pub(crate) use edits::check_amounts;
pub use error::Error;
pub use item::{IdError, Item, ItemId};
pub use knapsack::{Knapsack, Reason};
pub use settings::{Policy, Settings};
pub use write::{Diff, Operation, Receipt, Summary, Transition, Write};
