//! Algorithm 1: greedy, up to a random weight limit.
//!
//! A fixed limit may fall just before a crowd of tiny items, which all rush in when one item
//! leaves. A random limit seldom does.
//!
//! Take a capacity of 10, ε = 0.2, and items of weights 5, 4 and 1 in greedy order. The limit is
//! uniform on [8, 10]. Half of the time it is under 9 and only the first is taken, and otherwise the
//! first two are.

use crate::engine::policy::transport::draws;
use crate::offline::ranking::{Entry, Ranking};

pub fn modified_greedy<'r, 'a>(
    epsilon: f64,
    items: &'r Ranking<'a>,
    capacity: u128,
    seed: u64,
) -> &'r [Entry<'a>] {
    // W is uniform on [1 − ε, 1]. It is found by subtracting, so that rounding cannot overfill.
    let uniform = libm::scalbn(draws::margin_bits(seed) as f64, -64);
    let limit = capacity - (epsilon * uniform * capacity as f64) as u128;
    // {1, …, t} for the largest t with w(1) + … + w(t) ≤ W.
    items.prefix(limit)
}
