//! The JSON shapes of the engine's types, shared by the API, the files and the commands.
//!
//! Amounts and `meta` pass through `serde_json`'s `RawValue`, which keeps their digits. That works
//! in plain structs only: under `#[serde(tag)]`, `flatten` or `untagged`, or by way of a
//! `serde_json::Value`, it fails or rounds.

// The files need only some of these.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod item;
mod meta;
mod scalar;
mod solution;

pub use item::{JsonItem, JsonOperation, OperationKind};
pub use meta::JsonMeta;
pub use scalar::{JsonAmount, JsonId, JsonPolicy};
pub use solution::{JsonSolution, JsonSummary};
