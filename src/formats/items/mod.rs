//! From cells to items, whatever kind of file the cells came from.

pub mod collector;
pub mod fields;
