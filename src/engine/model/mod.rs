//! The words of the engine: plain data, with no knowledge of how a selection is chosen.

mod amount;
mod error;
mod id;
mod item;
mod limit;
mod outcome;
mod policy;
mod settings;
pub(crate) mod wide;
mod write;

pub use amount::{Amount, AmountError};
pub use error::Error;
pub use id::{IdError, ItemId, LimitName};
pub use item::Item;
pub(super) use limit::{CAPACITY, capacity_name, pattern_prefix};
pub use limit::{LimitRecord, Usage};
pub use outcome::{Diff, Reason, Summary};
pub use policy::Policy;
pub use settings::Settings;
pub use write::{Operation, Receipt, Transition, Write};
