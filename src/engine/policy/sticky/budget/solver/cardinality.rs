//! An upper bound that knows that a set holds a whole number of items.
//!
//! When value is weight plus or minus a constant, the fractional optimum stays loose by a part of
//! that constant whichever items are decided, and the solver would have to decide them all. But a
//! set holds either at most k items or at least k + 1, where k is greedy's count, and on such
//! instances both cases have tight Lagrangian bounds. For any price λ ≥ 0,
//!
//! ```text
//! value ≤ λ·capacity + the most that Σ (v − λw) comes to over an allowed number of items.
//! ```
//!
//! Take a capacity of 10, and three items of (weight 4, value 5). The fractional optimum is 12.5,
//! and k is 2. At λ = 0 two items come to 10. At λ = 3 all three come to 30 − 21 = 9. So the bound
//! is 10.

use crate::engine::index::Load;

/// About how many passes over the items a bound takes.
const PASSES: usize = 64;
/// Far more than the float error of a sum of as many terms as there can be items.
const MARGIN: f64 = 1e-7;

/// No feasible set of `items`, which come most efficient first, is worth more.
pub(super) fn bound(items: &[Load], capacity: u128) -> u128 {
    let mut greedy = Load::default();
    let Some(count) = items.iter().position(|&item| {
        greedy += item;
        greedy.weight > capacity
    }) else {
        return greedy.value;
    };
    let price = items[count].efficiency();
    let float = |load: &Load| (load.weight as f64, load.value as f64);
    let mut relaxed = Relaxed {
        items: items.iter().map(float).collect(),
        capacity: capacity as f64,
    };
    // With fewer items allowed, weight is worth less than greedy says; with more required, more.
    let few = relaxed.least(0.0, price, count, false);
    let mut high = 2.0 * price;
    while high < 1e6 * price && relaxed.at(high, count + 1, true).1 {
        high *= 8.0;
    }
    few.max(relaxed.least(price, high, count + 1, true)) as u128
}

struct Relaxed {
    /// (weight, value)
    items: Vec<(f64, f64)>,
    capacity: f64,
}

impl Relaxed {
    /// The bound is convex in the price, so a bisection on its slope finds its least.
    fn least(&mut self, mut low: f64, mut high: f64, count: usize, at_least: bool) -> f64 {
        let mut least = f64::INFINITY;
        for _ in 0..PASSES / 2 {
            let price = low.midpoint(high);
            let (bound, overfull) = self.at(price, count, at_least);
            least = least.min(bound);
            *(if overfull { &mut low } else { &mut high }) = price;
        }
        least
    }

    /// The bound at one price for sets of at most, or at least, `count` items; and whether the
    /// set behind it is too heavy.
    fn at(&mut self, price: f64, count: usize, at_least: bool) -> (f64, bool) {
        let profit = |&(weight, value): &(f64, f64)| value - price * weight;
        let by_profit = |a: &(f64, f64), b: &(f64, f64)| profit(b).total_cmp(&profit(a));
        self.items.select_nth_unstable_by(count - 1, by_profit);
        let (mut weight, mut value) = (0.0, 0.0);
        for (rank, item) in self.items.iter().enumerate() {
            let (is_top, pays) = (rank < count, profit(item) > 0.0);
            if (is_top && pays) || (at_least && (is_top || pays)) {
                weight += item.0;
                value += item.1;
            }
        }
        let error = MARGIN * (value + price * (weight + self.capacity));
        let bound = value + price * (self.capacity - weight) + error;
        (bound, weight > self.capacity)
    }
}
