//! What a knapsack is set up with, the defaults, and changes to some of it.

use std::str::FromStr;

use super::amount::Amount;
use super::error::Error;
use super::id::LimitName;
use super::policy::Policy;

impl FromStr for Policy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [Self::Transport, Self::Sticky]
            .into_iter()
            .find(|policy| policy.name() == name)
            .ok_or_else(|| Error::UnknownPolicy(name.chars().take(64).collect()))
    }
}

/// A knapsack's capacity, and how it chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The most that the selection may weigh.
    pub capacity: Amount,
    /// The share of the optimum that may be given up for stability.
    pub epsilon: Amount,
    /// How the selection is chosen.
    pub policy: Policy,
    /// The source of every draw of [`Policy::Transport`].
    pub seed: u64,
    /// Whether to select every valuable item that fits, at the price of more evictions later.
    pub fill: bool,
}

impl Settings {
    /// 0.05.
    pub const DEFAULT_EPSILON: Amount = Amount::thousandths(50);
    /// 2⁵³ − 1, so that every JSON reader gets a seed right.
    pub const MAX_SEED: u64 = (1 << 53) - 1;

    /// This capacity, with the default ε and policy, seed 0 and no `fill`.
    pub fn new(capacity: Amount) -> Self {
        Self {
            capacity,
            epsilon: Self::DEFAULT_EPSILON,
            policy: Policy::default(),
            seed: 0,
            fill: false,
        }
    }

    /// The same settings with this capacity.
    #[must_use]
    pub fn with_capacity(self, capacity: Amount) -> Self {
        Self { capacity, ..self }
    }

    /// The same settings with this ε.
    #[must_use]
    pub fn with_epsilon(self, epsilon: Amount) -> Self {
        Self { epsilon, ..self }
    }

    /// The same settings with this policy.
    #[must_use]
    pub fn with_policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    /// The same settings with this seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same settings, filling idle room or not.
    #[must_use]
    pub fn with_fill(self, fill: bool) -> Self {
        Self { fill, ..self }
    }

    /// Checks every field's range, as a knapsack does before it takes settings.
    pub fn validate(&self) -> Result<(), Error> {
        if self.capacity > Amount::MAX {
            Err(Error::AmountTooLarge(self.capacity))
        } else if !self.policy.epsilon_range().contains(&self.epsilon) {
            Err(Error::EpsilonOutOfRange {
                epsilon: self.epsilon,
                policy: self.policy,
            })
        } else if self.seed > Self::MAX_SEED {
            Err(Error::SeedTooLarge(self.seed))
        } else {
            Ok(())
        }
    }
}

/// The settings, limits and minimums to change. A setting that is `None` stays as it is.
///
/// ```
/// use steadypack::{Knapsack, Policy, Settings, SettingsPatch};
///
/// let mut patch = SettingsPatch::default();
/// patch.policy = Some(Policy::Sticky);
/// patch.limits.push(("cpu".parse()?, Some(8.into())));
///
/// let mut pack = Knapsack::new(Settings::new(64.into()))?;
/// pack.apply(patch.into())?;
/// assert_eq!((pack.settings().capacity, pack.limits().count()), (64.into(), 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SettingsPatch {
    /// See [`Settings::capacity`].
    pub capacity: Option<Amount>,
    /// See [`Settings::epsilon`].
    pub epsilon: Option<Amount>,
    /// See [`Settings::policy`].
    pub policy: Option<Policy>,
    /// See [`Settings::seed`].
    pub seed: Option<u64>,
    /// See [`Settings::fill`].
    pub fill: Option<bool>,
    /// The limits to set, or with `None` to remove. The others stay.
    pub limits: Vec<(LimitName, Option<Amount>)>,
    /// The minimums to set, or with `None` to remove. The others stay.
    pub minimums: Vec<(LimitName, Option<Amount>)>,
}

impl SettingsPatch {
    /// The settings for a new knapsack, to which this patch is then applied. With limits or
    /// minimums and no policy they are sticky, since no other policy can keep those.
    pub fn for_new(&self, default_capacity: Amount) -> Settings {
        let mut defaults = Settings::new(default_capacity);
        let mut named = self.limits.iter().chain(&self.minimums);
        if named.any(|(_, amount)| amount.is_some()) {
            defaults.policy = Policy::Sticky;
        }
        self.over(defaults)
    }

    /// The settings with this patch's in place of their own.
    pub(crate) fn over(&self, settings: Settings) -> Settings {
        Settings {
            capacity: self.capacity.unwrap_or(settings.capacity),
            epsilon: self.epsilon.unwrap_or(settings.epsilon),
            policy: self.policy.unwrap_or(settings.policy),
            seed: self.seed.unwrap_or(settings.seed),
            fill: self.fill.unwrap_or(settings.fill),
        }
    }
}
