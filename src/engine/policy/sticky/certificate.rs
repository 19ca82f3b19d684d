//! How near its upper bound a selection must be, and what a write may evict to get there.

use crate::engine::index::Instance;
use crate::engine::model::wide::mul_div;
use crate::engine::model::{Amount, Settings};

/// A share of ε, in 32nds.
#[derive(Clone, Copy)]
pub(super) struct Share(u128);

impl Share {
    pub const WHOLE: Self = Self(32);
    /// A knapsack of many items ends a repair here, so that it does not soon read them all again.
    pub const CLEAR: Self = Self(31);
    /// A repair aims here, so that the next one is some way off.
    pub const GOAL: Self = Self(24);
    /// No write evicts more than it takes to come this near to the optimum.
    pub const PROMISE: Self = Self(16);
    /// A search brings its set and its bound this near to each other.
    pub const GAP: Self = Self(4);

    pub fn of(self, epsilon: Amount) -> Amount {
        Amount::from_units(epsilon.units() * self.0 / Self::WHOLE.0)
    }
}

/// Judges the contenders' value against their bound. What is granted counts on both sides.
#[derive(Clone, Copy)]
pub(in crate::engine::policy) struct Certificate {
    pub epsilon: Amount,
    pub max_evictions: usize,
    granted: u128,
}

impl Certificate {
    pub fn new(instance: &Instance, settings: &Settings) -> Self {
        Self {
            epsilon: settings.epsilon,
            max_evictions: settings.max_evictions.unwrap_or(usize::MAX),
            granted: instance.granted,
        }
    }

    /// Whether `value` is within ε of `bound`.
    pub fn holds(self, value: u128, bound: u128) -> bool {
        let total = |part: u128| Amount::from_units(self.granted + part);
        total(value).is_within(self.epsilon, total(bound))
    }

    /// The least value that is within a share of ε of `bound`.
    pub(super) fn within(self, share: Share, bound: u128) -> u128 {
        let total = self.granted.saturating_add(bound);
        let loss = mul_div(total, share.of(self.epsilon).units(), Amount::ONE.units());
        (total - loss).saturating_sub(self.granted)
    }

    pub fn goal(self, bound: u128) -> u128 {
        self.within(Share::GOAL, bound)
    }
}
