//! The account of one name: its limit, its minimum, and what the items use of it.

use std::collections::BTreeSet;

use ethnum::I256;

use crate::engine::index::Slot;
use crate::engine::model::LimitName;
use crate::engine::policy::sticky::bound;

/// The limit of a name that has only a minimum. No sum of amounts reaches it.
pub(super) const UNLIMITED: u128 = i128::MAX as u128;

/// Where the ledger keeps a row. That depends on history, so it never breaks a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
    pub(super) minimum: Option<Box<Minimum>>,
    /// What the pinned items use.
    pub pinned: u128,
    /// What the selected contenders use.
    pub used: u128,
    /// What all the valuable contenders would use, and all those of no value.
    pub demand: u128,
    pub worthless_demand: u128,
    /// Value per unit. It is negative where the minimum binds, and not the limit.
    pub price: f64,
    /// Every live item that names it.
    pub members: Vec<Slot>,
    /// No member uses more.
    pub largest: u128,
    /// What was free before the write in progress, if that write has resized it.
    pub(super) free_before: Option<u128>,
}

/// What only a row with a minimum keeps.
#[derive(Clone, Default)]
pub(super) struct Minimum {
    pub amount: u128,
    /// A minimum from a pattern binds only while the name is in use.
    pub is_from_pattern: bool,
    /// The row's floor at the end of the last write.
    pub settled_floor: u128,
    /// Whether the write in progress has changed the row.
    pub is_touched: bool,
    /// The selected members of no value.
    pub fillers: BTreeSet<Slot>,
}

impl Row {
    pub(super) fn new(name: LimitName) -> Self {
        Self {
            name,
            limit: 0,
            minimum: None,
            pinned: 0,
            used: 0,
            demand: 0,
            worthless_demand: 0,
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

    /// Whether the valuable contenders want more than there is.
    pub fn is_crowded(&self) -> bool {
        self.demand > self.free()
    }

    /// Whether any set of contenders could break the limit.
    pub fn can_overflow(&self) -> bool {
        self.demand + self.worthless_demand > self.free()
    }

    pub fn binding_minimum(&self) -> Option<u128> {
        let minimum = self.minimum.as_ref()?;
        let is_idle = minimum.is_from_pattern && self.members.is_empty();
        (!is_idle).then_some(minimum.amount)
    }

    /// What the pins leave for the contenders to do towards the minimum.
    pub fn need(&self) -> u128 {
        self.binding_minimum()
            .map_or(0, |amount| amount.saturating_sub(self.pinned))
    }

    /// The need, lowered to what the selection reaches. The bound is on the sets that reach this.
    pub fn floor(&self) -> u128 {
        self.need().min(self.used)
    }

    pub fn is_unmet(&self) -> bool {
        self.used < self.need()
    }

    pub fn has_unselected_helpers(&self) -> bool {
        self.demand + self.worthless_demand > self.used
    }

    /// Whether the row would fall under its minimum, or further under, if it lost this much.
    pub fn cannot_spare(&self, amount: u128) -> bool {
        self.used - amount < self.floor()
    }

    /// Its part of λ·b.
    pub(super) fn charge(&self) -> I256 {
        let amount = if self.price < 0.0 {
            self.floor()
        } else {
            self.free()
        };
        bound::charge(self.price, amount as i128)
    }
}
