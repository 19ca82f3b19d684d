//! Algorithm 2: one of a few sets of large items by the exponential mechanism, then Algorithm 1
//! on the small ones.
//!
//! Take a capacity of 10, a threshold c = 20, one large item of weight 6 and value 60, and ten
//! small ones of weight 1 and value 5. The empty set scores 0 + 50, and the large item 60 + 20. It
//! is drawn e^(30/d) times as often as the empty set, and small items then fill the other 4.

use super::modified_greedy::modified_greedy;
use crate::engine::policy::transport::draws::{self, Threshold};
use crate::offline::coupling::gumbel_max;
use crate::offline::error::Error;
use crate::offline::ranking::{Entry, Ranking};
use crate::offline::subsets::{Keep, Subset, Subsets};
use crate::offline::work::Work;

pub fn stable<'a>(
    epsilon: f64,
    items: &Ranking<'a>,
    capacity: u128,
    seed: u64,
    work: &mut Work,
) -> Result<Vec<Entry<'a>>, Error> {
    // c is uniform on [ε·fopt, 2ε·fopt], and L holds the items worth c or more.
    let c = Threshold::draw(seed, epsilon * items.fopt_f64(capacity)).value;
    let (large, small) = items.split(|entry| entry.value >= libm::ceil(c) as u128);

    // A_t is the lightest subset of L with tc ≤ v(A_t) < (t + 1)c. It must also fit, which the
    // listing leaves unsaid.
    let subsets = Subsets::new(large, |entry| entry.value, capacity, Keep::EveryTotal, work)?;
    let row_of = |set: &Subset| (set.total as f64 / c) as usize;
    let ids = |set| subsets.members(set).map(|entry| &entry.item.id);
    let mut a: Vec<Option<&Subset>> = vec![None; row_of(&subsets.sets[0]) + 1];
    for row in subsets.sets.chunk_by(|x, y| row_of(x) == row_of(y)) {
        let lightest = row
            .iter()
            .min_by(|x, y| x.weight.cmp(&y.weight).then_with(|| ids(x).cmp(ids(y))));
        a[row_of(&row[0])] = lightest;
    }

    // x_t = tc + fopt(V \ L, 1 − w(A_t)), or −∞ if there is no A_t.
    let x = a.iter().enumerate().map(|(t, set)| match set {
        Some(set) => t as f64 * c + small.fopt_f64(capacity - set.weight),
        None => f64::NEG_INFINITY,
    });

    // t is drawn with probability ∝ exp(x_t/d). That overflows, so the draw stays in log space.
    let d = c / (10.0 * libm::log(1.0 / epsilon));
    let t = gumbel_max(x.zip(draws::gumbels(seed)).map(|(x, noise)| x / d + noise));
    let r = a[t].expect("A_0, the empty set, scores above −∞");

    // R ∪ ModifiedGreedy(V \ L, 1 − w(R)).
    let rest = modified_greedy(epsilon, &small, capacity - r.weight, seed);
    Ok(subsets.members(r).chain(rest.iter().copied()).collect())
}
