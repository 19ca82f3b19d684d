//! What a knapsack answers.

use super::amount::Amount;
use super::id::{ItemId, LimitName};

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
    /// Proven to be at least the optimum, net of any eviction costs on the way there. It is at most
    /// that optimum / (1 − ε), unless there are named limits and a write ran out of work.
    pub upper_bound: Amount,
    /// How many minimums it does not meet. [`Knapsack::unmet`](crate::Knapsack::unmet) names them.
    pub unmet_count: usize,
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
    /// The removed items that are still live, in id order.
    pub evicted: Vec<ItemId>,
    /// How many those are.
    pub evictions: usize,
    /// The selection afterwards.
    pub solution: Summary,
    /// The minimums that are not met afterwards: the first [`Self::MAX_UNMET`], in order of name.
    pub unmet: Vec<LimitName>,
    /// After a write that optimizes, whether it is proven that no selection is better, and that
    /// all the minimums are met or no selection meets them all.
    pub optimal: Option<bool>,
    /// After a write that optimizes, why no selection meets all the minimums, if that is so.
    pub conflict: Option<Box<Conflict>>,
}

/// A selection that a knapsack could have in place of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alternative {
    /// What it is worth.
    pub value: Amount,
    /// The items that it has and the knapsack's selection lacks, in id order.
    pub added: Vec<ItemId>,
    /// The items that it lacks, in id order.
    pub removed: Vec<ItemId>,
    /// Whether it is proven that only those listed before it are better.
    pub is_proven: bool,
}

/// Rules that cannot hold together, though without any one of them the rest could.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The minimums, in order of name.
    pub minimums: Vec<LimitName>,
    /// The limits, in order of name. `capacity` counts as one.
    pub limits: Vec<LimitName>,
    /// The pinned items, in id order.
    pub pins: Vec<ItemId>,
}

impl Diff {
    /// The most names in [`Self::unmet`].
    pub const MAX_UNMET: usize = 100;

    /// How many items entered or left the selection.
    pub fn recourse(&self) -> usize {
        self.added.len() + self.removed.len()
    }
}

/// Why an item is in the selection, or out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The policy chose it.
    Selected,
    /// It is pinned, and so selected.
    Pinned,
    /// It needs more of the capacity, or of a limit, than the pins leave.
    TooHeavy,
    /// It is worth nothing.
    NoValue,
    /// It does not fit beside the selected items.
    Outcompeted,
    /// It would fit, and is left out for stability.
    HeldBack,
    /// Something that it requires, directly or not, is not live or is excluded.
    MissingRequirement,
    /// It is excluded.
    Excluded,
}

impl Reason {
    /// Whether the item is in the selection.
    pub const fn is_selected(self) -> bool {
        matches!(self, Self::Selected | Self::Pinned)
    }

    /// Its name in snake case, as the HTTP API has it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Selected => "selected",
            Self::Pinned => "pinned",
            Self::TooHeavy => "too_heavy",
            Self::NoValue => "no_value",
            Self::Outcompeted => "outcompeted",
            Self::HeldBack => "held_back",
            Self::MissingRequirement => "missing_requirement",
            Self::Excluded => "excluded",
        }
    }
}
