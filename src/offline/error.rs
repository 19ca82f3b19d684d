//! Why an algorithm gives no answer, and the count of work that can be the reason.

use super::algorithm::Algorithm;
use crate::{Amount, ItemId};

/// The most partial solutions held at once, which bounds memory whatever the work limit.
const MAX_STATES: usize = 1 << 22;

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A live knapsack would refuse these items or settings too.
    #[error(transparent)]
    Engine(#[from] crate::Error),
    /// ε is outside [`Algorithm::epsilon_range`].
    #[error(
        "epsilon {epsilon} is out of range: {algorithm} takes {} to {}",
        .algorithm.epsilon_range().start(),
        .algorithm.epsilon_range().end()
    )]
    EpsilonOutOfRange {
        /// The ε that was asked for.
        epsilon: Amount,
        /// The algorithm that refuses it.
        algorithm: Algorithm,
    },
    /// [`Algorithm::Simple`] met two items of different value per weight.
    #[error(
        "simple needs values proportional to weights, and {0:?} is worth more per weight than \
         {1:?}; choose another algorithm"
    )]
    NotProportional(ItemId, ItemId),
    /// The search passed [`Solver::work_limit`](super::Solver::work_limit).
    #[error(
        "the search reached its work limit of {0} partial solutions; raise the limit, or choose \
         transport or sticky, which need none"
    )]
    WorkLimit(u64),
    /// The search would hold too many partial solutions at once.
    #[error(
        "the search would hold over {MAX_STATES} partial solutions at once, which is its size \
         limit; choose transport or sticky, which need none"
    )]
    SizeLimit,
    /// A generator cannot make what was asked of it.
    #[error("{0}")]
    Unbuildable(&'static str),
}

/// Counts partial solutions, so that a limit means the same on every machine.
pub(super) struct Work {
    pub done: u64,
    limit: u64,
}

impl Work {
    pub fn new(limit: u64) -> Self {
        Self { done: 0, limit }
    }

    /// Accounts for one round of a search, which left this many states.
    pub fn spend(&mut self, states: usize) -> Result<(), Error> {
        self.done += states as u64;
        if states > MAX_STATES {
            Err(Error::SizeLimit)
        } else if self.done > self.limit {
            Err(Error::WorkLimit(self.limit))
        } else {
            Ok(())
        }
    }
}
