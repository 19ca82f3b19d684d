//! Three ways to carry the draws c, t and u from one item set to the next.
//!
//! Each gives every item set the same distribution of selections. They differ only in how often
//! one selection is like the last.

use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::engine::policy::transport::constants::Scale;
use crate::engine::policy::transport::draws::{self, Threshold};

/// How [`Policy::Transport`](crate::Policy::Transport)'s draws follow the items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coupling {
    /// Every item set reads the same noise from the seed, as in a live knapsack.
    Shared,
    /// The paper's: keep each draw with the highest probability that its new distribution allows.
    Maximal,
    /// Draw afresh after every update.
    Independent,
}

/// The place of the highest score, and the first of equals. If each score is a logarithmic weight
/// plus Gumbel noise, that is a draw in proportion to the weights.
pub(super) fn gumbel_max(scores: impl Iterator<Item = f64>) -> usize {
    let best = scores
        .enumerate()
        .reduce(|best, next| if next.1 > best.1 { next } else { best });
    best.expect("there is a row 0").0
}

#[derive(Clone)]
pub(super) struct Draws {
    coupling: Coupling,
    seed: u64,
    random: ChaCha8Rng,
    /// The last c and the lower end of its interval; the last t and the probabilities it had.
    threshold: Option<(f64, f64)>,
    row: Option<(usize, Vec<f64>)>,
}

impl Draws {
    pub fn new(coupling: Coupling, seed: u64) -> Self {
        Self {
            coupling,
            seed,
            random: ChaCha8Rng::seed_from_u64(seed),
            threshold: None,
            row: None,
        }
    }

    /// c, uniform on [low, 2·low].
    pub fn threshold(&mut self, low: f64) -> f64 {
        let draw = |random: &mut ChaCha8Rng| low * (1.0 + random.random::<f64>());
        let density = |low: f64| {
            move |c| {
                if (low..=2.0 * low).contains(&c) {
                    1.0 / low
                } else {
                    0.0
                }
            }
        };
        let c = match (self.coupling, self.threshold) {
            (Coupling::Shared, _) => Threshold::draw(self.seed, low).value,
            (Coupling::Maximal, Some((c, was))) => {
                keep_or_redraw(c, density(was), density(low), draw, &mut self.random)
            }
            _ => draw(&mut self.random),
        };
        self.threshold = Some((c, low));
        c
    }

    /// t, with probability ∝ exp(x_t/d).
    pub fn row(&mut self, scale: &Scale, x: &[f64]) -> usize {
        if self.coupling == Coupling::Shared {
            let noisy = x.iter().zip(draws::gumbels(self.seed));
            return gumbel_max(noisy.map(|(&x, noise)| scale.score(x, noise)));
        }
        let chances = softmax(x, scale.temperature);
        let draw = |random: &mut ChaCha8Rng| {
            let mut left = random.random::<f64>();
            let hit = chances.iter().position(|chance| {
                left -= chance;
                left < 0.0
            });
            hit.unwrap_or_else(|| gumbel_max(chances.iter().copied()))
        };
        let t = match (self.coupling, &self.row) {
            (Coupling::Maximal, Some((t, were))) => {
                let chance = |all: &[f64], t: usize| all.get(t).copied().unwrap_or(0.0);
                keep_or_redraw(
                    *t,
                    |t| chance(were, t),
                    |t| chance(&chances, t),
                    draw,
                    &mut self.random,
                )
            }
            _ => draw(&mut self.random),
        };
        self.row = Some((t, chances));
        t
    }

    /// The bits of u. Its distribution never changes, so the maximal coupling always keeps it.
    pub fn margin_bits(&mut self) -> u64 {
        match self.coupling {
            Coupling::Shared | Coupling::Maximal => draws::margin_bits(self.seed),
            Coupling::Independent => self.random.next_u64(),
        }
    }
}

fn softmax(x: &[f64], temperature: f64) -> Vec<f64> {
    let highest = x.iter().copied().fold(f64::MIN, f64::max);
    let weights = x.iter().map(|x| libm::exp((x - highest) / temperature));
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).collect()
}

/// Turns a draw from `old` into one from `new`, and changes it as seldom as is possible.
///
/// It is kept with probability min(1, new/old). Otherwise the new one comes, by rejection, from
/// where `new` exceeds `old`. That takes one try on average, counting the draws that are kept.
fn keep_or_redraw<T: Copy>(
    last: T,
    old: impl Fn(T) -> f64,
    new: impl Fn(T) -> f64,
    draw_new: impl Fn(&mut ChaCha8Rng) -> T,
    random: &mut ChaCha8Rng,
) -> T {
    if random.random::<f64>() * old(last) < new(last) {
        return last;
    }
    loop {
        let next = draw_new(random);
        if random.random::<f64>() * new(next) >= old(next) {
            return next;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;
    use crate::engine::policy::transport::constants::Constants;

    const SEEDS: u64 = 4000;

    /// The share of seeds on which each of two events happens.
    fn shares(coupling: Coupling, events: impl Fn(&mut Draws) -> [bool; 2]) -> [f64; 2] {
        let outcomes: Vec<_> = (0..SEEDS)
            .map(|seed| events(&mut Draws::new(coupling, seed)))
            .collect();
        [0, 1].map(|event| outcomes.iter().filter(|it| it[event]).count() as f64 / SEEDS as f64)
    }

    #[track_caller]
    fn assert_near(found: [f64; 2], expected: [f64; 2]) {
        assert!(
            (0..2).all(|at| (found[at] - expected[at]).abs() < 0.025),
            "{found:?}, not {expected:?}"
        );
    }

    #[test]
    fn the_threshold_stays_uniform_and_moves_as_its_coupling_says() {
        // From [4, 8] to [5, 10]: the densities share 3/5, and the intervals 3 of 6.
        for (coupling, kept) in [
            (Coupling::Maximal, 0.6),
            (Coupling::Shared, 0.5),
            (Coupling::Independent, 0.0),
        ] {
            let found = shares(coupling, |draws| {
                let (before, after) = (draws.threshold(4.0), draws.threshold(5.0));
                [before == after, after < 7.0]
            });
            assert_near(found, [kept, 0.4]);
        }
    }

    #[test]
    fn the_row_keeps_its_distribution_and_moves_as_its_coupling_says() {
        let scale = Constants::new(Settings::DEFAULT_EPSILON).scale(1000.0);
        let values = |chances: &[f64]| -> Vec<f64> {
            chances
                .iter()
                .map(|it| it.ln() * scale.temperature)
                .collect()
        };
        for (coupling, kept) in [(Coupling::Maximal, 0.7), (Coupling::Independent, 0.35)] {
            let found = shares(coupling, |draws| {
                let before = draws.row(&scale, &values(&[0.5, 0.5]));
                let after = draws.row(&scale, &values(&[0.2, 0.5, 0.3]));
                [before == after, after == 2]
            });
            assert_near(found, [kept, 0.3]);
        }
    }
}
