//! What is asked of a knapsack, and the record of what that did.

use super::amount::Amount;
use super::id::{ItemId, LimitName};
use super::item::Item;
use super::limit::LimitRecord;
use super::outcome::Diff;
use super::settings::Settings;

/// One update of one item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Adds the item, or replaces the one with its id.
    Put(Item),
    /// Removes a live item.
    Delete(ItemId),
}

impl Operation {
    /// The id of the item that it acts on.
    pub fn id(&self) -> &ItemId {
        match self {
            Self::Put(item) => &item.id,
            Self::Delete(id) => id,
        }
    }
}

/// Anything that can change a knapsack. It is applied whole or not at all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Write {
    /// Operations in order. Only their net effect reaches the selection.
    Batch(Vec<Operation>),
    /// New settings.
    Configure(Settings),
    /// Gains what value it can in at most this many changes.
    Rebalance(usize),
    /// Settings, limits and items at once. Only the state that they leave together is checked.
    Revise {
        /// The settings afterwards.
        settings: Settings,
        /// The limits to set, or with `None` to remove.
        limits: Vec<(LimitName, Option<Amount>)>,
        /// As in a batch.
        operations: Vec<Operation>,
    },
}

/// One step of a knapsack's history, complete enough to [follow](crate::Knapsack::follow).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The net effect on the items: at most one operation an id, and none that changed nothing.
    pub operations: Vec<Operation>,
    /// The settings afterwards.
    pub settings: Settings,
    /// The records that it changed, as they are afterwards. Any write can change a price.
    pub limits: Vec<LimitRecord>,
    /// The effect on the selection.
    pub diff: Diff,
}

impl Transition {
    /// A step rebuilt from its stored parts.
    pub fn new(operations: Vec<Operation>, settings: Settings, diff: Diff) -> Self {
        Self {
            operations,
            settings,
            limits: Vec::new(),
            diff,
        }
    }

    /// The same step, with the records that it changed.
    #[must_use]
    pub fn with_limits(self, limits: Vec<LimitRecord>) -> Self {
        Self { limits, ..self }
    }
}

/// An applied write: what to record of it, and the means to [undo](crate::Knapsack::undo) it.
#[derive(Clone, Debug)]
pub struct Receipt {
    pub(in crate::engine) transition: Transition,
    /// The items that it replaced or deleted.
    pub(in crate::engine) displaced: Vec<Item>,
    pub(in crate::engine) settings_before: Settings,
    pub(in crate::engine) limits_before: Vec<LimitRecord>,
    pub(in crate::engine) bound_before: Amount,
}

impl Receipt {
    /// What the write did.
    pub fn transition(&self) -> &Transition {
        &self.transition
    }

    /// What the write did, giving up the means to undo it.
    pub fn into_transition(self) -> Transition {
        self.transition
    }

    /// Whether an item, a setting, a limit or the selection changed. If not, the bound is the same too.
    pub fn changed_anything(&self) -> bool {
        let step = &self.transition;
        !step.operations.is_empty()
            || step.settings != self.settings_before
            || !step.limits.is_empty()
            || step.diff.recourse() > 0
    }
}
