//! Algorithm 3: Algorithm 2 on values rounded to a random grid.
//!
//! Sums of values are then whole numbers up to n/ε, so the search for A_t is polynomial.
//!
//! With a grid of δ = 10, the values 31, 38 and 64 become 3, 3 and 6. Their eight subsets then have
//! five different sums, and the search keeps one set for each.

use super::stable::stable;
use crate::engine::policy::transport::draws::Threshold;
use crate::offline::error::Error;
use crate::offline::ranking::{Entry, Ranking};
use crate::offline::work::Work;

/// No seed has this bit, so δ is independent of every draw of Algorithm 2.
const GRID_SEEDS: u64 = 1 << 63;

pub fn fpras<'a>(
    epsilon: f64,
    items: &Ranking<'a>,
    capacity: u128,
    seed: u64,
    work: &mut Work,
) -> Result<Vec<Entry<'a>>, Error> {
    // δ is uniform on [ε·fopt/n, 2ε·fopt/n].
    let least = epsilon * items.fopt_f64(capacity) / items.entries.len() as f64;
    let delta = Threshold::draw(seed | GRID_SEEDS, least).value;

    // v'(i) = ⌊v(i)/δ⌋.
    let rounded = Ranking::new(items.entries.iter().map(|entry| Entry {
        value: (entry.value as f64 / delta) as u128,
        ..*entry
    }));

    // The listing passes ⌊1/δ⌋ as the capacity. The weights are not rounded, so it stays as it is.
    stable(epsilon, &rounded, capacity, seed, work)
}
