//! Python's values as ids, amounts and `meta`.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBool, PyBytes, PyDict, PyInt, PyMapping, PyString};
use steadypack::{Amount, AmountError, ItemId, LimitName, ValueChange};

use crate::refusal::{Refusal, Result};

pub type Value<'py> = Bound<'py, PyAny>;

/// An id as it is stored: a string, or the digits of an integer.
#[pyfunction]
pub fn item_id(id: &Value) -> PyResult<String> {
    Ok(self::id(id)
        .map_err(|refusal| refusal.at("id"))?
        .to_string())
}

pub fn id(value: &Value) -> Result<ItemId> {
    let parsed = if let Ok(text) = value.cast::<PyString>() {
        text.to_str()?.parse()
    } else if !value.is_instance_of::<PyBool>()
        && let Ok(integer) = value.call_method0("__index__")
    {
        integer.str()?.to_str()?.parse()
    } else {
        let detail = format_args!("an id is a string or an integer, and {value:?} is neither");
        return Err(Refusal::invalid(detail));
    };
    parsed.map_err(Refusal::invalid)
}

/// A list of ids as they are stored.
#[pyfunction]
pub fn required_ids(ids: &Value) -> PyResult<Vec<String>> {
    let ids = self::ids(ids).map_err(|refusal| refusal.at("requires"))?;
    Ok(ids.iter().map(ItemId::to_string).collect())
}

/// Any collection of ids. Text is refused, since each of its letters would pass for an id.
pub fn ids(value: &Value) -> Result<Vec<ItemId>> {
    let is_text = value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>();
    match value.try_iter() {
        Ok(members) if !is_text => members.map(|member| id(&member?)).collect(),
        _ => Err(Refusal::invalid(
            r#"expected a list of ids, such as ["road"]"#,
        )),
    }
}

/// An amount is read from the digits that `str` shows, so the float 0.1 is exactly a tenth.
pub fn amount(value: &Value) -> Result<Amount> {
    if value.is_exact_instance_of::<PyInt>()
        && let Ok(whole) = value.extract::<u64>()
        && Amount::from(whole) <= Amount::MAX
    {
        return Ok(whole.into());
    }
    let text = value.str()?;
    let text = text.to_str()?;
    text.parse().map_err(|cause| not_an_amount(text, cause))
}

pub fn count(value: &Value) -> Result<usize> {
    let count = value.extract().ok();
    let count = count.filter(|_| !value.is_instance_of::<PyBool>());
    count.ok_or_else(|| Refusal::invalid("expected a whole number, 0 or more"))
}

/// An amount to add, or with a minus sign to subtract.
pub fn increment(value: &Value) -> Result<ValueChange> {
    let text = value.str()?;
    let text = text.to_str()?;
    ValueChange::parse_increment(text).map_err(|cause| not_an_amount(text, cause))
}

fn not_an_amount(text: &str, cause: AmountError) -> Refusal {
    Refusal::invalid(format_args!("\"{text:.40}\" {cause}"))
}

/// What `read` makes of a value other than `None`.
pub fn optional<T>(value: &Value, read: impl FnOnce(&Value) -> Result<T>) -> Result<Option<T>> {
    (!value.is_none()).then(|| read(value)).transpose()
}

/// A mapping from the names of limits.
pub fn by_name<T>(
    value: &Value,
    read: impl Fn(&Value) -> Result<T>,
) -> Result<Vec<(LimitName, T)>> {
    let mapping = value
        .cast::<PyMapping>()
        .map_err(|_| Refusal::invalid(r#"expected names and amounts, such as {"cpu": 4}"#))?;
    let entry = |entry: Value| {
        let (name, value): (Value, Value) = entry.extract()?;
        Ok((
            id(&name)?,
            read(&value).map_err(|refusal| refusal.at(name))?,
        ))
    };
    mapping.items()?.iter().map(entry).collect()
}

/// Kept as JSON text, so that it is a copy and comes back as it would from a server.
pub fn meta(value: &Value) -> Result<Arc<str>> {
    let py = value.py();
    let strict = [("allow_nan", false)].into_py_dict(py)?;
    let json = (py.import("json")?).call_method("dumps", (value,), Some(&strict))?;
    Ok(json.str()?.to_str()?.into())
}

/// Hands each field to `read`, and names the one that it refuses.
pub fn each_field(
    fields: &Bound<PyDict>,
    mut read: impl FnMut(&str, &Value) -> Result<()>,
) -> Result<()> {
    for (name, value) in fields {
        read(name.extract()?, &value).map_err(|refusal| refusal.at(name))?;
    }
    Ok(())
}
