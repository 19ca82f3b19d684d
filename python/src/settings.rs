//! Reads settings, limits and minimums from their dict.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use steadypack::SettingsPatch;

use crate::refusal::{Refusal, Result};
use crate::values::{amount, by_name, each_field, optional};

pub fn read(fields: &Bound<PyDict>) -> Result<SettingsPatch> {
    let mut patch = SettingsPatch::default();
    each_field(fields, |name, value| {
        match name {
            _ if value.is_none() => {}
            "capacity" => patch.capacity = Some(amount(value)?),
            "epsilon" => patch.epsilon = Some(amount(value)?),
            "policy" => patch.policy = Some(value.extract::<&str>()?.parse()?),
            "seed" => patch.seed = Some(value.extract()?),
            "fill" => patch.fill = Some(value.extract()?),
            "limits" => patch.limits = by_name(value, |limit| optional(limit, amount))?,
            "minimums" => patch.minimums = by_name(value, |minimum| optional(minimum, amount))?,
            _ => return Err(Refusal::invalid("there is no such setting")),
        }
        Ok(())
    })?;
    Ok(patch)
}
