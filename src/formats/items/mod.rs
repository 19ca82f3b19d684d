//! From cells to items, whatever kind of file the cells came from.

pub mod collector;
pub mod declarations;
pub mod fields;
mod groups;
mod requirements;
mod rules;
