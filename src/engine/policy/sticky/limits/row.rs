//! The account of one limit.

use crate::engine::index::Slot;
use crate::engine::model::LimitName;

/// Where the ledger keeps a row. That depends on history, so it never breaks a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct RowId(pub u32);

impl RowId {
    pub const CAPACITY: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(in crate::engine) struct Row {
    pub name: LimitName,
    pub limit: u128,
    /// What the pinned items use.
    pub pinned: u128,
    /// What the selected contenders use.
    pub used: u128,
    /// What all the contenders would use.
    pub demand: u128,
    /// Value per unit.
    pub price: f64,
    /// Every live item that names it.
    pub members: Vec<Slot>,
    /// No member uses more.
    pub largest: u128,
    /// What was free before the write in progress, if that write has resized it.
    pub(super) free_before: Option<u128>,
}

impl Row {
    pub(super) fn new(name: LimitName) -> Self {
        Self {
            name,
            limit: 0,
            pinned: 0,
            used: 0,
            demand: 0,
            price: 0.0,
            members: Vec::new(),
            largest: 0,
            free_before: None,
        }
    }

    /// What the pins leave for the contenders.
    pub fn free(&self) -> u128 {
        self.limit.saturating_sub(self.pinned)
    }

    pub fn room(&self) -> u128 {
        self.free().saturating_sub(self.used)
    }

    /// Whether the contenders want more than there is. Only then can it keep one out.
    pub fn is_crowded(&self) -> bool {
        self.demand > self.free()
    }
}
