//! Average sensitivity: how far the selection moves when one item, picked at random, is deleted.
//!
//! The paper takes the earth mover's distance between the two distributions of selections, which
//! is the least mean distance over all ways to pair them. Giving both runs the same seed is one
//! such pairing, so what is measured here estimates it from above.

use std::num::NonZeroUsize;

use rand::SeedableRng;
use rand::seq::index;
use rand_chacha::ChaCha8Rng;

use super::algorithm::Algorithm;
use super::error::Error;
use super::estimate::Estimate;
use super::generate::lower_bound_size;
use super::rules::Rules;
use super::solution::{Solution, difference};
use super::solver::Solver;
use crate::{Amount, Item, Policy};

/// How much to measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampling {
    /// How many seeds, counting up from the solver's.
    pub seeds: NonZeroUsize,
    /// How many items to delete in turn under each seed. With more, they are picked at random.
    pub deletions: NonZeroUsize,
}

impl Sampling {
    /// This many seeds, and deletions for each.
    pub fn new(seeds: NonZeroUsize, deletions: NonZeroUsize) -> Self {
        Self { seeds, deletions }
    }

    /// What it comes to for an algorithm on `count` items: the seeds, and the deletions for each.
    ///
    /// An algorithm without randomness runs once, and gets the deletions of all the seeds.
    pub fn plan(&self, algorithm: Algorithm, count: usize) -> (usize, usize) {
        if algorithm.is_random() {
            (self.seeds.get(), count.min(self.deletions.get()))
        } else {
            (
                1,
                count.min(self.deletions.saturating_mul(self.seeds).get()),
            )
        }
    }
}

/// Section 6: on [`Problem::lower_bound`](super::Problem::lower_bound), no algorithm that is worth
/// (1 − ε) of the optimum has an average sensitivity under k(k − 1)/8(2k − 1), for k = ⌊1/8ε⌋.
pub fn sensitivity_lower_bound(epsilon: Amount) -> Option<f64> {
    let k = lower_bound_size(epsilon)? as f64;
    Some(k * (k - 1.0) / (8.0 * (2.0 * k - 1.0)))
}

impl Solver {
    /// The mean distance between the selections with and without an item.
    ///
    /// `on_deletion` is called after each one measured.
    pub fn sensitivity(
        &self,
        items: &[Item],
        sampling: Sampling,
        mut on_deletion: impl FnMut(),
    ) -> Result<Estimate, Error> {
        self.check(items)?;
        let (seeds, deletions) = sampling.plan(self.algorithm, items.len());
        if items.is_empty() {
            return Ok(Estimate::exact(0.0));
        }
        // In greedy order, every later sort is one pass. Ids make the sample ignore the given order.
        let mut items: Vec<&Item> = items.iter().collect();
        items.sort_by(
            |a, b| match (a.weight == Amount::ZERO, b.weight == Amount::ZERO) {
                (false, false) => a.efficiency_order(b),
                (a_is_free, b_is_free) => (a_is_free, &a.id).cmp(&(b_is_free, &b.id)),
            },
        );

        let mut by_seed = Vec::new();
        for seed in (self.seed..).take(seeds) {
            let solver = self.with_seed(seed);
            solver.check(&[])?;
            let picks = index::sample(&mut ChaCha8Rng::seed_from_u64(seed), items.len(), deletions);
            let picks = picks.iter().inspect(|_| on_deletion());
            let estimate = Estimate::of(&solver.distances(&items, picks)?);
            if !self.algorithm.is_random() {
                return Ok(without_replacement(estimate, deletions, items.len()));
            }
            by_seed.push(estimate.mean);
        }
        Ok(Estimate::of(&by_seed))
    }

    fn distances(
        &self,
        items: &[&Item],
        picks: impl Iterator<Item = usize>,
    ) -> Result<Vec<f64>, Error> {
        if self.algorithm == Algorithm::Transport {
            // A live knapsack gives the same selections as solving afresh, and far sooner.
            let mut knapsack =
                self.load(Policy::Transport, Rules::default(), items.iter().copied())?;
            let distance = |pick: usize| {
                let diff = knapsack.delete(items[pick].id.as_str())?;
                knapsack.put(items[pick].clone())?;
                Ok(diff.recourse() as f64)
            };
            return picks.map(distance).collect();
        }
        let whole = ids(self.select(items.iter().copied())?);
        let distance = |pick: usize| {
            let rest = ids(self.select(items[..pick].iter().chain(&items[pick + 1..]).copied())?);
            Ok((difference(&whole, &rest).count() + difference(&rest, &whole).count()) as f64)
        };
        picks.map(distance).collect()
    }
}

fn ids(solution: Solution<'_>) -> Vec<&crate::ItemId> {
    solution.selected.iter().map(|item| &item.id).collect()
}

/// The interval narrows as the sample comes to cover the population.
fn without_replacement(estimate: Estimate, sample: usize, population: usize) -> Estimate {
    if sample == population {
        return Estimate::exact(estimate.mean);
    }
    let unseen = 1.0 - sample as f64 / population as f64;
    let margin = estimate.margin.map(|margin| margin * unseen.sqrt());
    Estimate { margin, ..estimate }
}
