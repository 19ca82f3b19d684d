//! Reads settings, limits, minimums and measures from their dict.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use steadypack::{Measure, Quantity, SettingsPatch};

use crate::refusal::{Refusal, Result};
use crate::values::{Value, amount, by_name, count, each_field, meta, optional};

/// `None` clears `max_evictions`, `preempt_ratio` or `sheet`, and leaves any other setting alone.
pub fn read(fields: &Bound<PyDict>) -> Result<SettingsPatch> {
    let mut patch = SettingsPatch::default();
    each_field(fields, |name, value| {
        match name {
            "max_evictions" => patch.max_evictions = Some(optional(value, count)?),
            "preempt_ratio" => patch.preempt_ratio = Some(optional(value, amount)?),
            "sheet" => patch.sheet = Some(optional(value, meta)?),
            _ if value.is_none() => {}
            "capacity" => patch.capacity = Some(amount(value)?),
            "epsilon" => patch.epsilon = Some(amount(value)?),
            "policy" => patch.policy = Some(value.extract::<&str>()?.parse()?),
            "seed" => patch.seed = Some(value.extract()?),
            "fill" => patch.fill = Some(value.extract()?),
            "limits" => patch.limits = by_name(value, |limit| optional(limit, amount))?,
            "minimums" => patch.minimums = by_name(value, |minimum| optional(minimum, amount))?,
            "measures" => patch.measures = by_name(value, |fields| optional(fields, measure))?,
            _ => return Err(Refusal::invalid("there is no such setting")),
        }
        Ok(())
    })?;
    Ok(patch)
}

fn measure(fields: &Value) -> Result<Measure> {
    let fields = fields
        .cast::<PyDict>()
        .map_err(|_| Refusal::invalid(r#"expected a measure, such as {"by": "district"}"#))?;
    let (mut measure, mut quantities) = (Measure::default(), Vec::new());
    each_field(fields, |name, value| {
        match name {
            "by" => measure.by = value.extract()?,
            "split" => measure.split = value.extract()?,
            "sum" => quantities.extend(value.extract::<Option<String>>()?.map(Quantity::Sum)),
            "count" => quantities.extend(value.extract::<bool>()?.then_some(Quantity::Count)),
            "value" => quantities.extend(value.extract::<bool>()?.then_some(Quantity::Value)),
            _ => return Err(Refusal::invalid("a measure has no such field")),
        }
        Ok(())
    })?;
    if quantities.len() > 1 {
        let detail = "a measure takes at most one of `sum`, `count` and `value`";
        return Err(Refusal::invalid(detail));
    }
    measure.quantity = quantities.pop().unwrap_or_default();
    Ok(measure)
}
