//! The upper bound that prices prove, kept up to date in exact integers.
//!
//! Charge each item for what it uses, at any prices λ ≥ 0. A feasible set pays at most λ·b, where
//! b is what the pins leave of each limit. So no set is worth more than
//!
//! ```text
//! λ·b + Σ max(0, worth − λ·uses).
//! ```
//!
//! With 10 cores at a price of 3, and jobs of (6 cores, value 30) and (5 cores, value 15), that is
//! 30 + 12 + 0 = 42. A minimum is a limit with its signs turned, so its price pays the items that
//! help to meet it. A write changes one term of the sum. The prices are floats, but each product is
//! exact and then rounded the safe way, so a poor price costs tightness and never truth.

use ethnum::I256;

use crate::engine::model::wide::approximate;
use crate::engine::model::{Amount, Item};

/// Terms keep this many bits below a unit, so that their rounding does not add up.
const FRACTION: u32 = 20;
/// The most that a unit can be worth. Under it, no sum here overflows.
const HIGHEST_PRICE: f64 = (1u128 << 101) as f64;

/// The nearest price that the products here can take.
pub(super) fn sane(price: f64) -> f64 {
    if price.is_normal() {
        price.clamp(-HIGHEST_PRICE, HIGHEST_PRICE)
    } else {
        0.0
    }
}

/// `price` × `amount`, rounded down. The price is [`sane`].
fn product(price: f64, amount: i128) -> I256 {
    if price == 0.0 {
        return I256::ZERO;
    }
    let bits = price.abs().to_bits();
    let mantissa = i128::from(bits & ((1 << 52) - 1) | 1 << 52);
    let product = I256::new(amount).wrapping_mul(I256::new(mantissa * price.signum() as i128));
    match (bits >> 52) as i32 - 1075 + FRACTION as i32 {
        shift @ 0.. => product << shift,
        shift => product >> (-shift).min(255),
    }
}

/// One row's part of λ·b, rounded up.
pub(super) fn charge(price: f64, amount: i128) -> I256 {
    -product(-price, amount)
}

/// What an item pays for its uses, each given as (price, amount).
#[derive(Clone, Copy)]
pub(super) struct Cost(I256);

impl Cost {
    pub fn of(uses: impl Iterator<Item = (f64, i128)>) -> Self {
        Self(uses.map(|(price, amount)| product(price, amount)).sum())
    }

    /// By how much `worth` is more than this, if it is.
    pub fn margin(self, worth: u128) -> I256 {
        ((I256::from(worth) << FRACTION) - self.0).max(I256::ZERO)
    }

    /// By how much this is more than `worth`, if it is.
    pub fn deficit(self, worth: u128) -> I256 {
        (self.0 - (I256::from(worth) << FRACTION)).max(I256::ZERO)
    }
}

/// A sum of terms, in whole units.
pub(super) fn whole(fixed: I256) -> u128 {
    u128::try_from(fixed.max(I256::ZERO) >> FRACTION).unwrap_or(u128::MAX)
}

/// What it costs to evict an item. One of no value leaves for free once nothing needs it.
pub(super) fn stake(item: &Item) -> u128 {
    if item.value == Amount::ZERO {
        0
    } else {
        item.eviction_cost().units()
    }
}

/// What an item counts for: a selected one has its eviction cost on top of its value.
pub(super) fn worth(item: &Item, selected: bool) -> u128 {
    item.value.units() + u128::from(selected) * stake(item)
}

/// `worth` over the sum of what an item's uses cost. A negative cost, which a minimum or a dependant
/// pays, counts as worth. Items that cost nothing come first, by worth.
pub(super) fn efficiency(worth: u128, costs: impl Iterator<Item = f64>) -> f64 {
    let (mut worth, mut total) = (approximate(worth), 0.0);
    for cost in costs {
        if cost < 0.0 {
            worth -= cost;
        } else {
            total += cost;
        }
    }
    worth / f64::max(total, 1e-200)
}

/// The items' side of the bound.
#[derive(Clone, Default)]
pub(super) struct Margins {
    sum: I256,
    values: u128,
    /// The eviction costs of the selected items.
    at_stake: u128,
}

impl Margins {
    pub fn add(&mut self, item: &Item, selected: bool, cost: Cost) {
        self.sum += cost.margin(worth(item, selected));
        self.values += item.value.units();
        self.at_stake += worth(item, selected) - item.value.units();
    }

    pub fn remove(&mut self, item: &Item, selected: bool, cost: Cost) {
        self.sum -= cost.margin(worth(item, selected));
        self.values -= item.value.units();
        self.at_stake -= worth(item, selected) - item.value.units();
    }

    /// No set that pays at most `charge` gains more, net of the evictions that it makes.
    pub fn bound(&self, charge: I256) -> u128 {
        let gross = whole(self.sum + charge);
        gross.saturating_sub(self.at_stake).min(self.values)
    }
}
