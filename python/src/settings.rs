//! A change to some of a knapsack's settings and limits.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use steadypack::{Amount, Knapsack, LimitName, Policy, Settings, Write};

use crate::refusal::{Refusal, Result};
use crate::values::{amount, by_name, each_field, optional};

#[derive(Default)]
pub struct SettingsPatch {
    capacity: Option<Amount>,
    epsilon: Option<Amount>,
    policy: Option<Policy>,
    seed: Option<u64>,
    fill: Option<bool>,
    limits: Vec<(LimitName, Option<Amount>)>,
}

impl SettingsPatch {
    pub fn read(fields: &Bound<PyDict>) -> Result<Self> {
        let mut patch = Self::default();
        each_field(fields, |name, value| {
            match name {
                _ if value.is_none() => {}
                "capacity" => patch.capacity = Some(amount(value)?),
                "epsilon" => patch.epsilon = Some(amount(value)?),
                "policy" => patch.policy = Some(value.extract::<&str>()?.parse()?),
                "seed" => patch.seed = Some(value.extract()?),
                "fill" => patch.fill = Some(value.extract()?),
                "limits" => patch.limits = by_name(value, |it| optional(it, amount))?,
                _ => return Err(Refusal::invalid("there is no such setting")),
            }
            Ok(())
        })?;
        Ok(patch)
    }

    /// With limits and no policy, a new knapsack is sticky.
    pub fn create(self) -> Result<Knapsack> {
        let missing = || Refusal::invalid("a knapsack needs a `capacity`");
        let mut defaults = Settings::new(self.capacity.ok_or_else(missing)?);
        if self.limits.iter().any(|(_, amount)| amount.is_some()) {
            defaults.policy = Policy::Sticky;
        }
        let mut knapsack = Knapsack::new(self.over(defaults))?;
        knapsack.set_limits(self.limits)?;
        Ok(knapsack)
    }

    pub fn resolve(self, knapsack: &Knapsack) -> Write {
        Write::Revise {
            settings: self.over(knapsack.settings()),
            limits: self.limits,
            operations: Vec::new(),
        }
    }

    fn over(&self, settings: Settings) -> Settings {
        Settings::new(self.capacity.unwrap_or(settings.capacity))
            .with_epsilon(self.epsilon.unwrap_or(settings.epsilon))
            .with_policy(self.policy.unwrap_or(settings.policy))
            .with_seed(self.seed.unwrap_or(settings.seed))
            .with_fill(self.fill.unwrap_or(settings.fill))
    }
}
