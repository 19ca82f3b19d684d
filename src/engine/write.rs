//! What is asked of a knapsack, and what it answers.

use super::amount::Amount;
use super::item::{Item, ItemId};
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
}

/// The totals of a selection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The most that it may weigh.
    pub capacity: Amount,
    /// What it weighs.
    pub weight: Amount,
    /// What it is worth.
    pub value: Amount,
    /// How many items it holds.
    pub count: usize,
    /// Proven to be at least the optimum, and at most the optimum / (1 − ε).
    pub upper_bound: Amount,
}

impl Summary {
    /// The share of the optimum that the selection is proven to reach.
    pub fn certified_ratio(&self) -> f64 {
        match self.upper_bound.units() {
            0 => 1.0,
            bound => self.value.units() as f64 / bound as f64,
        }
    }
}

/// What a write did to the selection.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// The items that entered the selection, in id order.
    pub added: Vec<ItemId>,
    /// The items that left it, deleted ones included, in id order.
    pub removed: Vec<ItemId>,
    /// How many of the removed items are still live.
    pub evictions: usize,
    /// The selection afterwards.
    pub solution: Summary,
}

impl Diff {
    /// How many items entered or left the selection.
    pub fn recourse(&self) -> usize {
        self.added.len() + self.removed.len()
    }
}

/// One step of a knapsack's history, complete enough to [follow](super::Knapsack::follow).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The net effect on the items: at most one operation an id, and none that changed nothing.
    pub operations: Vec<Operation>,
    /// The settings afterwards.
    pub settings: Settings,
    /// The effect on the selection.
    pub diff: Diff,
}

impl Transition {
    /// A step rebuilt from its stored parts.
    pub fn new(operations: Vec<Operation>, settings: Settings, diff: Diff) -> Self {
        Self {
            operations,
            settings,
            diff,
        }
    }
}

/// An applied write: what to record of it, and the means to [undo](super::Knapsack::undo) it.
#[derive(Clone, Debug)]
pub struct Receipt {
    pub(super) transition: Transition,
    pub(super) inverse: Vec<Operation>,
    pub(super) settings_before: Settings,
    pub(super) bound_before: Amount,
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

    /// Whether an item, a setting or the selection changed. If not, the bound is the same too.
    pub fn changed_anything(&self) -> bool {
        let step = &self.transition;
        !step.operations.is_empty()
            || step.settings != self.settings_before
            || step.diff.recourse() > 0
    }
}
