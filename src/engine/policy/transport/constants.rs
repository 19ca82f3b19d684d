//! The constants of the policy, each beside its formula. `docs/proofs.md` adds up their loss.
//!
//! Values and weights are in units of 10⁻¹². *Points* are the rounded values of large items.
//!
//! With ε = 0.06 and c = 100, a point is worth 1 and the rows are 25 apart. An item of value 260
//! rounds down by less than 0.75% to its class, and so has 258 to 260 points. Alone it fills row 10.

use crate::engine::model::Amount;
use crate::engine::model::wide::{mul_div, nearest};

/// What follows from ε.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constants {
    epsilon: Amount,
    /// a = ε/4.
    a: f64,
    /// The logarithm of the ratio between classes, 1/(1 − ε/8).
    class_step: f64,
}

impl Constants {
    pub fn new(epsilon: Amount) -> Self {
        Self {
            epsilon,
            a: epsilon.to_f64() / 4.0,
            class_step: -libm::log1p(-epsilon.to_f64() / 8.0),
        }
    }

    /// aB, where B = max(fopt − v_max, v_max). The threshold c is drawn from [aB, 2aB].
    pub fn least_threshold(&self, fractional_optimum: u128, max_value: u128) -> f64 {
        self.a * nearest((fractional_optimum - max_value).max(max_value))
    }

    /// The class of a positive value: the power of 1/(1 − ε/8) that it rounds down to.
    pub fn class(&self, value: u128) -> u32 {
        (libm::log(nearest(value)) / self.class_step) as u32
    }

    pub fn class_value(&self, class: u32) -> f64 {
        libm::exp(f64::from(class) * self.class_step)
    }

    /// What follows from ε and the threshold `c`.
    pub fn scale(&self, c: f64) -> Scale {
        Scale {
            epsilon: self.epsilon,
            kept: 1.0 - 0.3 * self.epsilon.to_f64(),
            least_large: libm::ceil(c) as u128,
            point: c * self.epsilon.to_f64() / 6.0,
            step: c / 4.0,
            temperature: c / (10.0 * libm::log(1.0 / self.a)),
        }
    }

    /// (1 − u)·2⁶⁴ for u uniform on [1 − ε/4, 1], from uniform `bits`.
    pub fn margin(&self, bits: u64) -> Margin {
        let share = mul_div(bits.into(), self.epsilon.units(), 4 * Amount::ONE.units());
        Margin(share)
    }
}

/// The share 1 − u of the room for small items that is left empty, in 2⁻⁶⁴ths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin(u128);

impl Margin {
    /// u·room, rounded down.
    pub fn shrink(self, room: u128) -> u128 {
        let (high, low) = (room >> 64, room & u128::from(u64::MAX));
        room - high * self.0 - (low * self.0).div_ceil(1 << 64)
    }
}

/// What follows from ε and the threshold c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    epsilon: Amount,
    /// 1 − 0.3ε: rounding keeps more than this share of a large item.
    kept: f64,
    /// Items of this value or more are large.
    pub least_large: u128,
    /// The value of one point, cε/6.
    point: f64,
    /// The value between two rows, c/4.
    step: f64,
    /// d = c/(10 ln(1/a)).
    pub temperature: f64,
}

impl Scale {
    /// More rows than can be feasible: t·c/4 ≤ fopt ≤ 2B ≤ 8c/ε.
    pub fn row_count(&self) -> usize {
        (32.0 / self.epsilon.to_f64()) as usize + 2
    }

    /// The points of an item whose class has this value.
    pub fn points(&self, class_value: f64) -> u32 {
        (class_value / self.point) as u32
    }

    /// What points are worth.
    pub fn value_of(&self, points: u32) -> f64 {
        f64::from(points) * self.point
    }

    /// The fewest points that are worth t·c/4: ⌈3t/2ε⌉.
    pub fn points_for_row(&self, t: usize) -> u32 {
        let (one, epsilon) = (Amount::ONE.units() as u64, self.epsilon.units() as u64);
        (3 * t as u64 * one).div_ceil(2 * epsilon) as u32
    }

    /// The last row that these points fill: ⌊2ε·points/3⌋.
    pub fn last_row_within(&self, points: u32) -> usize {
        let (one, epsilon) = (Amount::ONE.units() as u64, self.epsilon.units() as u64);
        (2 * epsilon * u64::from(points) / (3 * one)) as usize
    }

    /// 3/2ε: [`Self::points_for_row`] is t times this, rounded up.
    pub fn points_per_row(&self) -> f64 {
        self.step / self.point
    }

    /// x_t = t·c/4 + `small_value`, the fractional optimum of the small items beside A_t.
    pub fn row_value(&self, t: usize, small_value: f64) -> f64 {
        t as f64 * self.step + small_value
    }

    /// x_t + d·G_t. The highest wins, which draws t with probability ∝ exp(x_t/d).
    pub fn score(&self, row_value: f64, gumbel: f64) -> f64 {
        row_value + self.temperature * gumbel
    }

    /// (max x_t + c/4)/(1 − 0.3ε), which is at least the optimum.
    ///
    /// Rounding loses under 0.292ε of a large item, and the rest covers float error many times.
    pub fn upper_bound(&self, best_row_value: f64) -> u128 {
        ((best_row_value + self.step) / self.kept) as u128
    }

    /// The inverse of [`Self::upper_bound`].
    pub fn row_value_for_bound(&self, bound: f64) -> f64 {
        bound * self.kept - self.step
    }
}
