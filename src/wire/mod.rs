//! The JSON shapes of the engine's types, shared by the API, the files and the commands.
//!
//! Amounts and `meta` pass through `serde_json`'s `RawValue`, which keeps their digits. That works
//! in plain structs only: under `#[serde(tag)]`, `flatten` or `untagged`, or by way of a
//! `serde_json::Value`, it fails or rounds.

// The files need only some of these.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod field;
mod item;
mod limits;
mod meta;
mod operation;
mod patch;
mod scalar;
#[cfg(feature = "cli")]
mod schemas;
mod solution;
mod time;

pub use field::Field;
pub use item::JsonItem;
pub use limits::{JsonAmounts, JsonLimitsPatch, JsonUsage};
pub use meta::JsonMeta;
pub use operation::JsonOperation;
pub use patch::JsonPatch;
pub use scalar::{JsonAmount, JsonDelta, JsonId, JsonPolicy};
pub use solution::{JsonSolution, JsonSummary};
pub use time::{JsonTime, JsonTtl};
