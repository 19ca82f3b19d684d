//! Changing some of a knapsack's settings and limits.

use crate::store::Declared;
use crate::{Amount, LimitName, Policy, Settings};

/// The settings to change.
#[derive(Clone, Debug, Default)]
pub struct Patch {
    pub capacity: Option<Amount>,
    pub epsilon: Option<Amount>,
    pub policy: Option<Policy>,
    pub seed: Option<u64>,
    pub fill: Option<bool>,
    /// They are merged by name, and `None` removes one.
    pub limits: Vec<(LimitName, Option<Amount>)>,
}

impl Patch {
    pub fn apply(&self, settings: Settings) -> Settings {
        Settings::new(self.capacity.unwrap_or(settings.capacity))
            .with_epsilon(self.epsilon.unwrap_or(settings.epsilon))
            .with_policy(self.policy.unwrap_or(settings.policy))
            .with_seed(self.seed.unwrap_or(settings.seed))
            .with_fill(self.fill.unwrap_or(settings.fill))
    }

    /// The settings and limits of a new knapsack. With limits and no policy, it is sticky.
    pub fn for_new(self, default_capacity: Amount) -> (Settings, Declared) {
        let mut defaults = Settings::new(default_capacity);
        if self.limits.iter().any(|(_, amount)| amount.is_some()) {
            defaults.policy = Policy::Sticky;
        }
        let settings = self.apply(defaults);
        let limits = self.limits.into_iter();
        let declared = limits.filter_map(|(name, amount)| Some((name, amount?)));
        (settings, declared.collect())
    }
}
