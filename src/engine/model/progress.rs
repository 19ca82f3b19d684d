//! What a search for the optimum tells of itself on the way.

use super::amount::Amount;

/// How far a search for the optimum has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What the best set so far is worth, net of eviction costs.
    pub value: Amount,
    /// No set is worth more than this.
    pub upper_bound: Amount,
    /// How many steps the search has taken. They are counted and not timed, so a limit on them gives
    /// the same answer on every machine. A hundred million take about a second.
    pub work: usize,
}
