//! Keeps a near-optimal 0/1 knapsack selection as items come and go, and keeps it steady.
//!
//! A [`Knapsack`] holds the live items and publishes a selection. Every write returns a [`Diff`]:
//! what entered the selection, what left it, and a proven upper bound on the optimum.
//!
//! ```
//! use steadypack::{Amount, Item, Knapsack, Policy, Settings};
//!
//! let mut pack = Knapsack::new(Settings::new(10.into()).with_policy(Policy::Sticky))?;
//! pack.put(Item::new("stove".parse()?, 6.into(), 20.into()))?;
//!
//! let diff = pack.put(Item::new("tent".parse()?, "7.5".parse()?, 90.into()))?;
//! assert_eq!(diff.added, ["tent"]);
//! assert_eq!(diff.removed, ["stove"]);
//! assert_eq!(diff.solution.upper_bound, Amount::from(90));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default policy implements Soh Kumabe and Yuichi Yoshida, *Average Sensitivity of the
//! Knapsack Problem* (arXiv 2405.13343). With default features off the crate does no I/O and
//! needs no async runtime. The `serde` feature adds `Snapshot`, to save a knapsack and load it.

mod engine;
pub mod offline;

#[cfg(feature = "formats")]
pub mod formats;
#[cfg(feature = "formats")]
mod wire;

#[cfg(feature = "cli")]
#[doc(hidden)] // Public only so that the binary can call it.
pub mod cli;
#[cfg(feature = "cli")]
mod dashboard;
#[cfg(feature = "cli")]
mod http;
#[cfg(feature = "cli")]
mod plan;
#[cfg(feature = "cli")]
mod service;
#[cfg(feature = "cli")]
mod store;

pub use engine::Knapsack;
pub use engine::model::{
    Alternative, Amendment, Amount, AmountError, Conflict, Diff, Edit, Error, IdError, IfAbsent,
    Item, ItemId, ItemPatch, Layout, LimitName, LimitRecord, Measure, Operation, Policy, Progress,
    Quantity, Reason, Receipt, Settings, SettingsPatch, Summary, Transition, Usage, ValueChange,
    Write,
};
#[cfg(feature = "serde")]
pub use engine::{Snapshot, SnapshotError};

#[cfg(all(doctest, feature = "serde"))]
#[doc = include_str!("../docs/rust.md")]
struct ThePageOnRust;

#[cfg(all(test, feature = "cli"))]
#[path = "../tests/mutation/mod.rs"]
mod mutation;
