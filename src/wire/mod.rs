//! The JSON shapes of the engine's types, shared by the API, the files and the commands.
//!
//! Amounts and `meta` pass through `serde_json`'s `RawValue`, which keeps their digits. Reading them works
//! in plain structs only: under `#[serde(tag)]`, `flatten` or `untagged`, or by way of a
//! `serde_json::Value`, it fails or rounds.

mod cells;
mod field;
mod item;
mod limits;
mod measure;
mod meta;
mod object;
mod operation;
mod patch;
mod scalar;
#[cfg(feature = "cli")]
mod schemas;
#[cfg(feature = "cli")]
mod settings;
#[cfg(feature = "cli")]
mod solution;
mod time;

pub use cells::MetaCells;
pub use field::Field;
pub use item::JsonItem;
pub use limits::{ByName, JsonAmounts};
pub use measure::JsonMeasure;
#[cfg(feature = "cli")]
pub use measure::MeasureFields;
pub use meta::JsonMeta;
pub use object::Object;
pub use operation::{JsonOperation, JsonStep};
pub use patch::JsonPatch;
pub use scalar::{JsonAmount, JsonDelta, JsonId};
#[cfg(feature = "cli")]
pub use settings::{JsonPolicy, JsonSettingsPatch, JsonUsage};
#[cfg(feature = "cli")]
pub use solution::{JsonConflict, JsonSolution, JsonSummary};
pub use time::{JsonTime, JsonTtl};
