//! The engine's answers as the tuples that `steadypack/_engine.pyi` describes.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use steadypack::{
    Amount, Conflict, Item, ItemId, Knapsack, Layout, LimitName, Quantity, Reason, Summary, Usage,
};

use crate::state::Change;

pub type Row<'py> = PyResult<Bound<'py, PyTuple>>;

/// An item with why it is in or out, copied so that it outlives the lock.
pub struct Standing {
    item: Item,
    reason: Reason,
    blocked_by: Vec<LimitName>,
}

impl Standing {
    pub fn of(knapsack: &Knapsack, (item, reason): (&Item, Reason)) -> Self {
        Self {
            item: item.clone(),
            reason,
            blocked_by: knapsack.blocked_by(item.id.as_str()),
        }
    }
}

pub fn item(py: Python, standing: Standing) -> Row {
    let item = standing.item;
    (
        item.id.as_str(),
        digits(py, item.weight),
        digits(py, item.value),
        item.pinned,
        standing.reason.name(),
        names(py, &standing.blocked_by)?,
        amounts(item.uses().iter().map(|(name, amount)| (name, *amount))),
        digits(py, item.eviction_cost()),
        item.meta.as_deref(),
        names(py, item.requires())?,
        item.excluded,
    )
        .into_pyobject(py)
}

pub fn change(py: Python, change: Change) -> Row {
    let (diff, id) = (change.diff, change.id.as_ref());
    let is_selected = change.reason.is_some_and(Reason::is_selected);
    (
        change.revision,
        names(py, &diff.added)?,
        names(py, &diff.removed)?,
        diff.evictions,
        totals(py, diff.solution, &diff.unmet)?,
        id.map(ItemId::as_str),
        id.map(|_| is_selected),
        change.reason.map(Reason::name),
        names(py, &diff.evicted)?,
    )
        .into_pyobject(py)
}

pub fn totals<'py>(py: Python<'py>, summary: Summary, unmet: &[LimitName]) -> Row<'py> {
    (
        digits(py, summary.capacity),
        digits(py, summary.weight),
        digits(py, summary.value),
        summary.count,
        digits(py, summary.upper_bound),
        summary.certified_ratio(),
        PyTuple::new(py, unmet.iter().map(LimitName::as_str))?,
    )
        .into_pyobject(py)
}

pub fn conflict<'py>(py: Python<'py>, conflict: &Conflict) -> Row<'py> {
    (
        names(py, &conflict.minimums)?,
        names(py, &conflict.limits)?,
        names(py, &conflict.pins)?,
    )
        .into_pyobject(py)
}

/// As a server shows them: each has only the fields that apply.
pub fn measures<'py>(py: Python<'py>, layout: &Layout) -> PyResult<Bound<'py, PyDict>> {
    let measures = PyDict::new(py);
    for (name, measure) in &layout.measures {
        let fields = PyDict::new(py);
        for (field, column) in [("by", measure.by.as_deref()), ("sum", measure.sum())] {
            if let Some(column) = column {
                fields.set_item(field, column)?;
            }
        }
        for (field, is_on) in [
            ("count", measure.quantity == Quantity::Count),
            ("value", measure.quantity == Quantity::Value),
            ("split", measure.split),
        ] {
            if is_on {
                fields.set_item(field, true)?;
            }
        }
        measures.set_item(name.as_str(), fields)?;
    }
    Ok(measures)
}

pub fn usage(py: Python, usage: Usage) -> Row {
    (
        usage.name.as_str(),
        usage.has_limit.then(|| digits(py, usage.limit)),
        digits(py, usage.used),
        usage.price,
        usage.minimum.map(|minimum| digits(py, minimum)),
    )
        .into_pyobject(py)
}

pub fn names<'py>(py: Python<'py>, ids: &[ItemId]) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, ids.iter().map(ItemId::as_str))
}

pub fn amounts<'a>(
    by_name: impl Iterator<Item = (&'a LimitName, Amount)>,
) -> Vec<(String, String)> {
    let entry = |(name, amount): (&LimitName, Amount)| (name.to_string(), amount.to_string());
    by_name.map(entry).collect()
}

/// Python makes a `Decimal` of these only when asked, since that takes longer than many a write.
fn digits(py: Python, amount: Amount) -> Bound<PyString> {
    PyString::new(py, &compact_str::format_compact!("{amount}"))
}
