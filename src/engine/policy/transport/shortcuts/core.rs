//! The few large items that a search near one row has to consider.
//!
//! Fix a price μ in weight per point, and give each item the *cost* w − μp. The *base* set holds
//! the items of negative cost. Any other set is the base with some items flipped, and its
//! *deviation* is the sum of their absolute costs. Then, for a set of p points,
//!
//! ```text
//! weight = line(p) + deviation,    where line(p) = w(base) + μ·(p − p(base)).
//! ```
//!
//! So every set that weighs at most line(p) + Δ flips only items of absolute cost at most Δ: the
//! *core*. With μ = 1 and items (w, p) of (2, 5), (4, 4) and (9, 3), the base is the first, and
//! at Δ = 1 the core is the second.

use super::choice::Solved;
use super::relaxation::TOLERANCE;
use crate::engine::index::{Instance, Side, Slot, ValueClasses};
use crate::engine::model::wide::approximate;
use crate::engine::policy::transport::constants::Scale;

/// The large items, and what their table depends on.
#[derive(Clone, Copy)]
pub(super) struct LargeItems<'a> {
    pub instance: &'a Instance,
    pub classes: &'a ValueClasses,
    pub scale: &'a Scale,
}

impl<'a> LargeItems<'a> {
    pub fn new(instance: &'a Instance, classes: &'a ValueClasses, scale: &'a Scale) -> Self {
        Self {
            instance,
            classes,
            scale,
        }
    }

    /// Row t, if A_t has this weight, which fits.
    pub fn solved(&self, t: usize, weight: u128) -> Solved {
        let (items, room) = (&self.instance.items, self.instance.capacity - weight);
        let small = self.instance.cut(Side::Unmarked, room);
        Solved {
            t,
            weight,
            value: self.scale.row_value(t, small.fractional_f64(items)),
            last_efficiency: small.break_efficiency(items),
        }
    }
}

/// An item of the core.
#[derive(Clone, Copy)]
pub(super) struct Flip {
    pub slot: Slot,
    pub in_base: bool,
    pub weight: u128,
    pub value: u128,
    pub points: u32,
    pub deviation: f64,
}

/// The totals of the base, and the line through them.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub price: f64,
    pub base_weight: u128,
    pub base_points: u32,
}

impl Line {
    pub fn cost(&self, weight: f64, points: u32) -> f64 {
        weight - self.price * f64::from(points)
    }

    /// A weight that no set of at least `points` is under.
    pub fn at(&self, points: i64) -> f64 {
        let (points, base_points) = (points as f64, f64::from(self.base_points));
        let margin = TOLERANCE * points.abs().max(base_points);
        approximate(self.base_weight) + self.price * (points - base_points - margin)
    }
}

#[derive(Clone)]
pub(super) struct Core {
    pub line: Line,
    pub delta: f64,
    pub base: Vec<Slot>,
    pub flips: Vec<Flip>,
}

impl Core {
    pub fn gather(large: LargeItems<'_>, price: f64, delta: f64) -> Self {
        let (mut base, mut flips) = (Vec::with_capacity(64), Vec::with_capacity(16));
        let (mut base_weight, mut base_points) = (0, 0);
        for bucket in large.classes.buckets() {
            let points = large.scale.points(bucket.value);
            let fair_weight = price * f64::from(points);
            if bucket.lightest - fair_weight > delta {
                continue;
            }
            // A best set takes a class from the lightest up, so it pays for the earlier ones too.
            let mut paid = 0.0;
            for (weight, slot) in bucket.fitting(large.instance.capacity) {
                let cost = approximate(weight) - fair_weight;
                // Items tied with the price stay out of the base, whatever the float error.
                let in_base = cost < -fair_weight * (TOLERANCE / 1000.0);
                if in_base {
                    base.push(slot);
                    base_weight += weight;
                    base_points += points;
                } else {
                    paid += cost.max(0.0);
                    if paid > delta {
                        break;
                    }
                }
                if cost.abs() <= delta {
                    flips.push(Flip {
                        slot,
                        in_base,
                        weight,
                        value: large.instance.items[slot].value.units(),
                        points,
                        deviation: cost.abs(),
                    });
                }
            }
        }
        let line = Line {
            price,
            base_weight,
            base_points,
        };
        Self {
            line,
            delta,
            base,
            flips,
        }
    }

    /// Ties go to the set with the least id that the other lacks, so a search decides that id last.
    pub fn sort_by_falling_id(&mut self, large: LargeItems<'_>) {
        let id = |flip: &Flip| &large.instance.items[flip.slot].id;
        self.flips.sort_unstable_by(|a, b| id(b).cmp(id(a)));
    }
}
