//! Why an algorithm gives no answer.

use super::algorithm::Algorithm;
use crate::{Amount, ItemId, LimitName};

/// The most partial solutions held at once, which bounds memory whatever the work limit.
pub(super) const MAX_STATES: usize = 1 << 22;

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
    /// Only [`Algorithm::Sticky`] can honour named limits.
    #[error("{algorithm} cannot honour the limit {limit:?}, or any named limit; choose sticky")]
    CannotHonourLimit {
        /// The first of the limits.
        limit: LimitName,
        /// The algorithm that refuses it.
        algorithm: Algorithm,
    },
    /// Only [`Algorithm::Sticky`] can honour minimums.
    #[error("{algorithm} cannot honour the minimum {minimum:?}, or any minimum; choose sticky")]
    CannotHonourMinimum {
        /// The first of the minimums.
        minimum: LimitName,
        /// The algorithm that refuses it.
        algorithm: Algorithm,
    },
    /// Only [`Algorithm::Sticky`] can honour requirements.
    #[error("{algorithm} cannot honour what {item:?} requires, or any requirement; choose sticky")]
    CannotHonourRequirement {
        /// The first item that requires another.
        item: ItemId,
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
