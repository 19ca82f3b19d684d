//! How near its upper bound a selection must be.

use crate::engine::index::Instance;
use crate::engine::model::Amount;
use crate::engine::model::wide::mul_div;

/// Judges the contenders' value against their bound. What is granted counts on both sides.
#[derive(Clone, Copy)]
pub(in crate::engine::policy) struct Certificate {
    pub epsilon: Amount,
    granted: u128,
}

impl Certificate {
    pub fn new(instance: &Instance, epsilon: Amount) -> Self {
        let granted = instance.granted;
        Self { epsilon, granted }
    }

    /// Whether `value` is within ε of `bound`.
    pub fn holds(self, value: u128, bound: u128) -> bool {
        let total = |part: u128| Amount::from_units(self.granted + part);
        total(value).is_within(self.epsilon, total(bound))
    }

    /// The least value that is within ε·`share`/`of` of `bound`.
    pub fn within(self, (share, of): (u128, u128), bound: u128) -> u128 {
        let (total, loss) = (self.granted + bound, self.epsilon.units() * share / of);
        (total - mul_div(total, loss, Amount::ONE.units())).saturating_sub(self.granted)
    }

    /// What a repair aims at: (1 − 3ε/4)·U, so that the next one is some way off.
    pub fn goal(self, bound: u128) -> u128 {
        self.within((3, 4), bound)
    }
}
