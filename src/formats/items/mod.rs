//! From cells to items, whatever kind of file the cells came from.

pub mod collector;
pub mod declarations;
pub mod fields;
mod groups;
pub mod losses;
mod requirements;
pub mod row;
mod rules;

/// The limit of 0 that keeps an excluded item out where only limits can, as it did in every
/// import before release 0.4.
pub const EXCLUDED: &str = "excluded";
