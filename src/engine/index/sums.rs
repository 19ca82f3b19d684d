//! What the efficiency tree knows of each subtree.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, SubAssign};

use crate::engine::model::Item;
use crate::engine::model::wide::{approximate, compare_products};

/// A weight and a value, in units of 10⁻¹².
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::engine) struct Load {
    pub weight: u128,
    pub value: u128,
}

impl Load {
    #[inline]
    pub fn of(item: &Item) -> Self {
        Self {
            weight: item.weight.units(),
            value: item.value.units(),
        }
    }

    /// Value per weight, roughly.
    pub fn efficiency(self) -> f64 {
        approximate(self.value) / approximate(self.weight)
    }

    /// The higher value per weight first.
    #[inline]
    pub fn efficiency_order(self, other: Self) -> Ordering {
        compare_products(other.value, self.weight, self.value, other.weight)
    }

    pub fn is_more_efficient_than(self, other: Self) -> bool {
        self.efficiency_order(other).is_lt()
    }
}

impl Add for Load {
    type Output = Self;

    #[inline]
    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl AddAssign for Load {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.weight += other.weight;
        self.value += other.value;
    }
}

impl SubAssign for Load {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.weight -= other.weight;
        self.value -= other.value;
    }
}

/// Which items a query counts.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) enum Side {
    All,
    Marked,
    Unmarked,
}

impl Side {
    #[inline]
    pub(super) fn counts(self, marked: bool) -> bool {
        match self {
            Self::All => true,
            Self::Marked => marked,
            Self::Unmarked => !marked,
        }
    }
}

/// The totals and extremes of a set of items.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::engine) struct Sums {
    pub marked: Load,
    pub unmarked: Load,
    pub extremes: Extremes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) struct Extremes {
    pub max_weight: u128,
    pub max_value: u128,
    pub max_unmarked_value: u128,
    pub min_unmarked_weight: u128,
}

impl Default for Extremes {
    fn default() -> Self {
        Self {
            max_weight: 0,
            max_value: 0,
            max_unmarked_value: 0,
            min_unmarked_weight: u128::MAX,
        }
    }
}

impl Extremes {
    #[inline]
    pub(super) fn widen(&mut self, other: &Self) {
        self.max_weight = self.max_weight.max(other.max_weight);
        self.max_value = self.max_value.max(other.max_value);
        self.max_unmarked_value = self.max_unmarked_value.max(other.max_unmarked_value);
        self.min_unmarked_weight = self.min_unmarked_weight.min(other.min_unmarked_weight);
    }

    #[inline]
    pub(super) fn forget_unmarked(&mut self) {
        (self.max_unmarked_value, self.min_unmarked_weight) = (0, u128::MAX);
    }

    /// Whether one of these could be lost when a part's extremes go from `old` to `new`.
    #[inline]
    pub(super) fn may_shrink(&self, old: &Self, new: &Self) -> bool {
        let loses = |of: fn(&Self) -> u128| of(self) == of(old) && of(old) != of(new);
        loses(|it| it.max_weight)
            || loses(|it| it.max_value)
            || loses(|it| it.max_unmarked_value)
            || loses(|it| it.min_unmarked_weight)
    }
}

impl Sums {
    #[inline]
    pub(super) fn of(load: Load, marked: bool) -> Self {
        let mut sums = Self::default();
        sums.extremes.max_weight = load.weight;
        sums.extremes.max_value = load.value;
        if marked {
            sums.marked = load;
        } else {
            sums.unmarked = load;
            sums.extremes.max_unmarked_value = load.value;
            sums.extremes.min_unmarked_weight = load.weight;
        }
        sums
    }

    #[inline]
    pub fn load(&self, side: Side) -> Load {
        match side {
            Side::All => self.marked + self.unmarked,
            Side::Marked => self.marked,
            Side::Unmarked => self.unmarked,
        }
    }

    pub fn has_any(&self) -> bool {
        self.extremes.max_weight > 0
    }

    pub fn has_marked(&self) -> bool {
        self.marked.weight > 0
    }

    pub fn has_unmarked(&self) -> bool {
        self.unmarked.weight > 0
    }

    #[inline]
    pub(super) fn include(&mut self, other: &Self) {
        self.marked += other.marked;
        self.unmarked += other.unmarked;
        self.extremes.widen(&other.extremes);
    }
}
