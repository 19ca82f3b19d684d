//! The live knapsack. Pure: no I/O, clock or async.
//!
//! Each folder is a layer, and uses only those before it:
//!
//! 1. [`model`] has the words: amounts, items, settings, writes and errors.
//! 2. [`cells`] reads the amounts and groups that people write.
//! 3. [`index`] keeps the live items in the orders that a policy asks for.
//! 4. [`policy`] chooses the selection.
//! 5. [`knapsack`] checks each write, hands it to the policy, and reads off the diff.

pub(crate) mod cells;
mod index;
mod knapsack;
pub(crate) mod model;
pub(crate) mod policy;
#[cfg(test)]
mod tests;

pub use knapsack::Knapsack;
#[cfg(feature = "cli")]
pub(crate) use knapsack::Searched;
#[cfg(feature = "serde")]
pub use knapsack::{Snapshot, SnapshotError};
