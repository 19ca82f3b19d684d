//! The live knapsack. Pure: no I/O, clock, async or JSON.
//!
//! Each folder is a layer, and uses only those before it:
//!
//! 1. [`model`] has the words: amounts, items, settings, writes and errors.
//! 2. [`index`] keeps the live items in the orders that a policy asks for.
//! 3. [`policy`] chooses the selection.
//! 4. [`knapsack`] checks each write, hands it to the policy, and reads off the diff.

mod index;
mod knapsack;
pub(crate) mod model;
pub(crate) mod policy;
#[cfg(test)]
mod tests;

pub use knapsack::Knapsack;
#[cfg(feature = "serde")]
pub use knapsack::{Snapshot, SnapshotError};
