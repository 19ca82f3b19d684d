//! The policies, by name.

use std::fmt;
use std::ops::RangeInclusive;

use super::amount::Amount;

/// How a knapsack chooses its selection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Policy {
    /// The paper's algorithm. The selection depends on the live items, the settings and the seed
    /// alone, and is worth (1 − ε) of the optimum in expectation over the seed.
    #[default]
    Transport,
    /// Keeps the selection for as long as it is provably worth (1 − ε) of the optimum.
    Sticky,
}

impl Policy {
    /// The name that [`str::parse`] reads.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Transport => "transport",
            Self::Sticky => "sticky",
        }
    }

    /// The values of ε that the policy accepts.
    pub const fn epsilon_range(self) -> RangeInclusive<Amount> {
        match self {
            Self::Transport => Amount::thousandths(10)..=Amount::thousandths(500),
            Self::Sticky => Amount::thousandths(1)..=Amount::thousandths(500),
        }
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
