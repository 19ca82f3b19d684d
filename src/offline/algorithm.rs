//! The algorithms by name, and what is proven of each.

use std::fmt;
use std::ops::RangeInclusive;

use crate::{Amount, Policy};

/// Algorithm 2 at ε is worth 1 − 12ε of the optimum in expectation (section 4.2).
pub(super) const STABLE_LOSS: f64 = 12.0;
/// Algorithm 3's rounding loses 4ε more (section 5).
pub(super) const FPRAS_LOSS: f64 = STABLE_LOSS + 4.0;

/// A way to choose a selection. Each says what it promises for a given ε.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// What a live knapsack under [`Policy::Transport`] publishes: (1 − ε) in expectation.
    #[default]
    Transport,
    /// What one under [`Policy::Sticky`] publishes if all items come in one batch: (1 − ε).
    Sticky,
    /// Algorithm 1: (1 − ε) of the fractional optimum, less the most valuable item.
    ModifiedGreedy,
    /// Algorithm 2, run at ε/12: (1 − ε) in expectation. Exponential in the large items.
    Stable,
    /// Algorithm 3, run at ε/16: (1 − ε) in expectation, in polynomial time.
    Fpras,
    /// Algorithm 4, for values proportional to weights: (1 − ε), with no randomness.
    Simple,
    /// Every item that still fits, by falling value per weight. No promise.
    Greedy,
    /// An optimum.
    Exact,
}

impl Algorithm {
    /// All of them.
    pub const ALL: &[Self] = &[
        Self::Transport,
        Self::Sticky,
        Self::ModifiedGreedy,
        Self::Stable,
        Self::Fpras,
        Self::Simple,
        Self::Greedy,
        Self::Exact,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Transport => Policy::Transport.name(),
            Self::Sticky => Policy::Sticky.name(),
            Self::ModifiedGreedy => "modified-greedy",
            Self::Stable => "stable",
            Self::Fpras => "fpras",
            Self::Simple => "simple",
            Self::Greedy => "greedy",
            Self::Exact => "exact",
        }
    }

    /// The live policy that it runs, if it is one.
    pub const fn policy(self) -> Option<Policy> {
        match self {
            Self::Transport => Some(Policy::Transport),
            Self::Sticky => Some(Policy::Sticky),
            _ => None,
        }
    }

    /// Whether the seed matters.
    pub const fn is_random(self) -> bool {
        matches!(
            self,
            Self::Transport | Self::ModifiedGreedy | Self::Stable | Self::Fpras
        )
    }

    /// The values of ε that it accepts.
    pub fn epsilon_range(self) -> RangeInclusive<Amount> {
        // The others borrow their upper bound from sticky.
        self.policy().unwrap_or(Policy::Sticky).epsilon_range()
    }

    /// What its average sensitivity is proven to stay under, on every input without pins.
    pub fn sensitivity_bound(self, epsilon: Amount) -> Option<f64> {
        let epsilon = epsilon.to_f64();
        let algorithm_2 = |inner: f64| 12.0 / inner * libm::log(1.0 / inner);
        match self {
            Self::Transport => {
                Some(8.0 + 12.0 / epsilon + 80.0 / epsilon * libm::log(4.0 / epsilon))
            }
            Self::ModifiedGreedy => Some(1.0 / epsilon + 1.0),
            Self::Stable => Some(algorithm_2(epsilon / STABLE_LOSS)),
            Self::Fpras => Some(algorithm_2(epsilon / FPRAS_LOSS) + 2.0),
            Self::Simple => Some(1.0 / epsilon + 2.0),
            Self::Sticky | Self::Greedy | Self::Exact => None,
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
