//! The two incremental structures that the policies read: items by efficiency, and by value class.

mod classes;
mod node;
mod search;
mod sums;
mod tree;

pub(super) use classes::ValueClasses;
pub(super) use search::{Cut, Direction};
pub(super) use sums::{Load, Side, Sums};
pub(super) use tree::EfficiencyTree;
