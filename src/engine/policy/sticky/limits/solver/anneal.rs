//! Simulated annealing over exchanges, for where no single exchange helps any more.
//!
//! It makes exchanges at random, and keeps those that lose less than an allowance which shrinks to
//! nothing as the work is spent. The draws come from a fixed seed, so replicas agree.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::program::ranked;
use crate::engine::model::wide::approximate;

/// The most that an exchange may lose at first, as a share of a typical item's worth.
const FIRST_ALLOWANCE: f64 = 0.5;
/// What an eviction counts as, in the same terms.
const EVICTION: f64 = 0.5;

#[derive(Clone, Copy)]
pub enum Objective {
    /// The most worth. It stops once it has this much.
    Worth(u128),
    /// The fewest evictions among the sets of at least this worth, as the first one is.
    Steadiness(u128),
}

impl Objective {
    /// What the walk follows, in typical items' worths.
    fn score(self, draft: &Draft<'_>, typical: f64) -> f64 {
        match self {
            Self::Worth(_) => approximate(draft.worth) / typical,
            Self::Steadiness(least) => {
                let shortfall = approximate(least.saturating_sub(draft.worth)) / typical;
                -(shortfall + EVICTION * draft.evictions as f64)
            }
        }
    }

    /// How far a draft is from the objective, if it may be the answer.
    fn distance(self, draft: &Draft<'_>) -> Option<u128> {
        match self {
            Self::Worth(enough) => Some(enough.saturating_sub(draft.worth)),
            Self::Steadiness(least) => (draft.worth >= least).then_some(draft.evictions as u128),
        }
    }
}

/// The best draft that it meets within the exchanger's work.
pub fn anneal<'a>(
    mut exchanger: Exchanger<'a>,
    objective: Objective,
    effort: &mut Effort<'_>,
) -> Draft<'a> {
    let program = exchanger.draft.program;
    let closest_first = ranked(0..program.len(), |item| -exchanger.margins[item].abs());
    let (start, limit) = (exchanger.draft.work, exchanger.work_limit);
    let typical = program.typical_worth();
    let mut draws = ChaCha8Rng::seed_from_u64(effort.spent() as u64);
    let mut nearest = objective.distance(&exchanger.draft).unwrap_or(u128::MAX);
    let mut best_mark = exchanger.draft.mark();
    while exchanger.has_work() && effort.left() > 0 && nearest > 0 && program.len() > 0 {
        let draft = &exchanger.draft;
        let (mark, work, before) = (draft.mark(), draft.work, objective.score(draft, typical));
        // The product of two draws favours the close calls.
        let place = draws.random::<f64>() * draws.random::<f64>() * program.len() as f64;
        let share_left = (limit - work) as f64 / (limit - start) as f64;
        let allowance = FIRST_ALLOWANCE * share_left * draws.random::<f64>();
        let is_made = exchanger.exchange(closest_first[place as usize]);
        if is_made && before - objective.score(&exchanger.draft, typical) <= allowance {
            exchanger.keep(mark);
        } else {
            exchanger.draft.rewind(mark);
        }
        if let Some(distance) = objective
            .distance(&exchanger.draft)
            .filter(|&it| it < nearest)
        {
            (nearest, best_mark) = (distance, exchanger.draft.mark());
        }
        exchanger.draft.work += 8;
        effort.spend(exchanger.draft.work - work);
    }
    exchanger.draft.rewind(best_mark);
    exchanger.draft
}
