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
    let float = |load: &Load| FloatLoad {
        weight: load.weight as f64,
        value: load.value as f64,
    };
    let mut lagrangian = Lagrangian {
        items: items.iter().map(float).collect(),
        capacity: capacity as f64,
    };
    // With fewer items allowed, weight is worth less than greedy says; with more required, more.
    let (few, many) = (Count::AtMost(count), Count::AtLeast(count + 1));
    let with_few = lagrangian.least(0.0, price, few);
    let mut high = 2.0 * price;
    while high < 1e6 * price && lagrangian.at(high, many).is_too_heavy {
        high *= 8.0;
    }
    with_few.max(lagrangian.least(price, high, many)) as u128
}

/// How many items a set may hold.
#[derive(Clone, Copy)]
enum Count {
    AtMost(usize),
    AtLeast(usize),
}

struct FloatLoad {
    weight: f64,
    value: f64,
}

/// The bound at one price.
struct Priced {
    bound: f64,
    /// Whether the set behind it is over the capacity, so that a higher price would lower it.
    is_too_heavy: bool,
}

struct Lagrangian {
    items: Vec<FloatLoad>,
    capacity: f64,
}

impl Lagrangian {
    /// The bound is convex in the price, so a bisection on its slope finds its least.
    fn least(&mut self, mut low: f64, mut high: f64, count: Count) -> f64 {
        let mut least = f64::INFINITY;
        for _ in 0..PASSES / 2 {
            let price = low.midpoint(high);
            let priced = self.at(price, count);
            least = least.min(priced.bound);
            if priced.is_too_heavy {
                low = price;
            } else {
                high = price;
            }
        }
        least
    }

    fn at(&mut self, price: f64, count: Count) -> Priced {
        let (Count::AtMost(top) | Count::AtLeast(top)) = count;
        let profit = |item: &FloatLoad| item.value - price * item.weight;
        self.items
            .select_nth_unstable_by(top - 1, |a, b| profit(b).total_cmp(&profit(a)));
        let (mut weight, mut value) = (0.0, 0.0);
        for (rank, item) in self.items.iter().enumerate() {
            let (is_top, pays) = (rank < top, profit(item) > 0.0);
            let is_taken = match count {
                Count::AtMost(_) => is_top && pays,
                Count::AtLeast(_) => is_top || pays,
            };
            if is_taken {
                weight += item.weight;
                value += item.value;
            }
        }
        let error = MARGIN * (value + price * (weight + self.capacity));
        Priced {
            bound: value + price * (self.capacity - weight) + error,
            is_too_heavy: weight > self.capacity,
        }
    }
}
