//! What a knapsack is set up with, the defaults, and changes to some of it.

use std::str::FromStr;
use std::sync::Arc;

use super::amount::Amount;
use super::error::Error;
use super::id::LimitName;
use super::measure::{Layout, Measure};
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
    /// A write evicts at most this many items, or as few as the rules force. The certificate may
    /// then be lost, and later writes go on towards it. It needs [`Policy::Sticky`].
    pub max_evictions: Option<usize>,
    /// No item waits if it would fit in place of items that are together worth this many times
    /// less. It is over 1, and needs [`Policy::Sticky`]. [`Self::max_evictions`] wins over it.
    pub preempt_ratio: Option<Amount>,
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
            max_evictions: None,
            preempt_ratio: None,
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

    /// The same settings with this cap on a write's evictions, or with none.
    #[must_use]
    pub fn with_max_evictions(self, max_evictions: Option<usize>) -> Self {
        Self {
            max_evictions,
            ..self
        }
    }

    /// The same settings with this ratio of preemption, or with none.
    #[must_use]
    pub fn with_preempt_ratio(self, preempt_ratio: Option<Amount>) -> Self {
        Self {
            preempt_ratio,
            ..self
        }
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
            self.validate_steadiness()
        }
    }

    /// Whether no item is to wait that would fit. Preemption promises that too.
    pub(in crate::engine) fn fills(&self) -> bool {
        self.fill || self.preempt_ratio.is_some()
    }

    fn validate_steadiness(&self) -> Result<(), Error> {
        let is_sticky = self.policy == Policy::Sticky;
        if self.max_evictions.is_some() && !is_sticky {
            return Err(Error::SettingNeedsSticky("max_evictions"));
        }
        match self.preempt_ratio {
            Some(ratio) if ratio <= Amount::ONE => Err(Error::PreemptRatioTooSmall(ratio)),
            Some(ratio) if ratio > Amount::MAX => Err(Error::AmountTooLarge(ratio)),
            Some(_) if !is_sticky => Err(Error::SettingNeedsSticky("preempt_ratio")),
            _ => Ok(()),
        }
    }
}

/// The settings, limits, minimums and measures to change. A setting that is `None` stays as it is.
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
    /// See [`Settings::max_evictions`]. `Some(None)` clears it.
    pub max_evictions: Option<Option<usize>>,
    /// See [`Settings::preempt_ratio`]. `Some(None)` clears it.
    pub preempt_ratio: Option<Option<Amount>>,
    /// The limits to set, or with `None` to remove. The others stay.
    pub limits: Vec<(LimitName, Option<Amount>)>,
    /// The minimums to set, or with `None` to remove. The others stay.
    pub minimums: Vec<(LimitName, Option<Amount>)>,
    /// The measures to set, or with `None` to remove. The others stay.
    pub measures: Vec<(LimitName, Option<Measure>)>,
    /// See [`Layout::sheet`]. `Some(None)` clears it.
    pub sheet: Option<Option<Arc<str>>>,
}

impl SettingsPatch {
    /// The settings for a new knapsack, to which this patch is then applied. If it names no policy
    /// and asks for anything that only [`Policy::Sticky`] can keep, they are sticky.
    pub fn for_new(&self, default_capacity: Amount) -> Settings {
        let mut defaults = Settings::new(default_capacity);
        let mut named = self.limits.iter().chain(&self.minimums);
        if named.any(|(_, amount)| amount.is_some())
            || self.max_evictions.flatten().is_some()
            || self.preempt_ratio.flatten().is_some()
        {
            defaults.policy = Policy::Sticky;
        }
        self.over(defaults)
    }

    /// The layout with this patch's measures and sheet, if that is another.
    pub(crate) fn revise(&self, layout: &Layout) -> Option<Layout> {
        if self.measures.is_empty() && self.sheet.is_none() {
            return None;
        }
        let mut revised = layout.clone();
        for (name, measure) in &self.measures {
            match measure {
                Some(measure) => revised.measures.insert(name.clone(), measure.clone()),
                None => revised.measures.remove(name),
            };
        }
        if let Some(sheet) = &self.sheet {
            revised.sheet = sheet.clone();
        }
        (revised != *layout).then_some(revised)
    }

    /// The settings with this patch's in place of their own.
    pub(crate) fn over(&self, settings: Settings) -> Settings {
        Settings {
            capacity: self.capacity.unwrap_or(settings.capacity),
            epsilon: self.epsilon.unwrap_or(settings.epsilon),
            policy: self.policy.unwrap_or(settings.policy),
            seed: self.seed.unwrap_or(settings.seed),
            fill: self.fill.unwrap_or(settings.fill),
            max_evictions: self.max_evictions.unwrap_or(settings.max_evictions),
            preempt_ratio: self.preempt_ratio.unwrap_or(settings.preempt_ratio),
        }
    }
}

/// The patch that replaces every setting.
impl From<Settings> for SettingsPatch {
    fn from(settings: Settings) -> Self {
        Self {
            capacity: Some(settings.capacity),
            epsilon: Some(settings.epsilon),
            policy: Some(settings.policy),
            seed: Some(settings.seed),
            fill: Some(settings.fill),
            max_evictions: Some(settings.max_evictions),
            preempt_ratio: Some(settings.preempt_ratio),
            ..Self::default()
        }
    }
}
