//! The words of the engine: plain data, with no knowledge of how a selection is chosen.

mod amount;
mod edit;
mod error;
mod id;
mod item;
mod limit;
mod measure;
mod outcome;
mod policy;
mod progress;
mod settings;
pub(crate) mod wide;
mod write;

pub use amount::{Amount, AmountError};
pub use edit::{Edit, IfAbsent, ItemPatch, Operation, ValueChange};
pub use error::Error;
pub use id::{IdError, ItemId, LimitName};
pub use item::Item;
pub(super) use limit::capacity_name;
pub(crate) use limit::{CAPACITY, pattern_prefix};
pub use limit::{LimitRecord, Usage};
pub use measure::{Layout, Measure, Quantity};
pub use outcome::{Alternative, Conflict, Diff, Reason, Summary};
pub use policy::Policy;
pub use progress::Progress;
pub use settings::{Settings, SettingsPatch};
pub use write::{Amendment, Receipt, Transition, Write};
