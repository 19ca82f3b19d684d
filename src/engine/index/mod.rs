//! The live items, and the incremental structures that the policies read: items by efficiency, and
//! by value class.

mod build;
mod catalog;
mod classes;
mod instance;
mod limits;
mod node;
mod refill;
mod requirements;
mod search;
mod selection;
mod sizes;
mod sums;
mod tree;

pub(super) use catalog::{Catalog, Slot};
pub(super) use classes::ValueClasses;
pub(super) use instance::Instance;
pub(super) use limits::{Limits, resolve};
pub(super) use requirements::Revision;
pub(super) use search::{Cut, Direction};
pub(super) use sizes::Size;
#[cfg(test)]
pub(super) use sizes::Sizes;
pub(super) use sums::{Load, Side, Sums};
#[cfg(test)]
pub(super) use tree::EfficiencyTree;
