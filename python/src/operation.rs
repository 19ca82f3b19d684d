//! Reads a put, a patch or a delete from its dict.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use steadypack::{Edit, IfAbsent, Item, ItemId, ItemPatch, ValueChange};

use crate::refusal::{Refusal, Result};
use crate::values::{self, Value, amount, by_name, each_field, ids, increment, meta, optional};

#[derive(Clone, Copy)]
enum Kind {
    Put,
    Patch,
    Delete,
}

pub fn read(operation: &Bound<PyDict>) -> Result<Edit> {
    let (mut kind, mut id) = (None, None);
    let (mut create, mut if_present) = (false, false);
    let mut fields = ItemPatch::default();
    let mut has_fields = false;
    each_field(operation, |name, value| {
        match name {
            "op" => kind = Some(read_kind(value)?),
            "id" => id = Some(values::id(value)?),
            "create" => create = value.extract()?,
            "if_present" => if_present = value.extract()?,
            "if_selected" => fields.if_selected = value.extract()?,
            _ => {
                read_field(&mut fields, name, value)?;
                has_fields |= !value.is_none();
            }
        }
        Ok(())
    })?;
    let (Some(kind), Some(id)) = (kind, id) else {
        return Err(Refusal::invalid("an operation needs `op` and `id`"));
    };
    let if_absent = match (create, if_present) {
        (false, false) => IfAbsent::Refuse,
        (true, false) => IfAbsent::Create,
        (false, true) => IfAbsent::Skip,
        (true, true) => return Err(Refusal::invalid("give `create` or `if_present`, not both")),
    };
    match (kind, if_absent) {
        (Kind::Put | Kind::Delete, _) if fields.if_selected => {
            Err(Refusal::invalid("only a patch may have `if_selected`"))
        }
        (Kind::Put, IfAbsent::Refuse) => whole_item(id, fields).map(Edit::Put),
        (Kind::Put, _) => Err(Refusal::invalid(
            "a put takes neither `create` nor `if_present`",
        )),
        (Kind::Patch, _) => Ok(Edit::Patch(id, Box::new(fields), if_absent)),
        (Kind::Delete, IfAbsent::Refuse) if !has_fields => Ok(Edit::Delete(id)),
        (Kind::Delete, IfAbsent::Skip) if !has_fields => Ok(Edit::DeleteIfPresent(id)),
        (Kind::Delete, _) => Err(Refusal::invalid(
            "a delete takes only `id` and `if_present`",
        )),
    }
}

fn read_kind(value: &Value) -> Result<Kind> {
    match value.extract()? {
        "put" => Ok(Kind::Put),
        "patch" => Ok(Kind::Patch),
        "delete" => Ok(Kind::Delete),
        _ => Err(Refusal::invalid("choose put, patch or delete")),
    }
}

/// `None` clears any field but the weight and the value.
fn read_field(fields: &mut ItemPatch, name: &str, value: &Value) -> Result<()> {
    match name {
        "weight" => fields.weight = Some(amount(value)?),
        "value" | "add_value" if fields.value.is_some() => {
            return Err(Refusal::invalid("give `value` or `add_value`, not both"));
        }
        "value" => fields.value = Some(ValueChange::Set(amount(value)?)),
        "add_value" => fields.value = Some(increment(value)?),
        "pinned" => fields.pinned = Some(value.extract::<Option<bool>>()?.unwrap_or_default()),
        "excluded" => fields.excluded = Some(value.extract::<Option<bool>>()?.unwrap_or_default()),
        "meta" => fields.meta = Some(optional(value, meta)?),
        "uses" => {
            let uses = optional(value, |uses| by_name(uses, amount))?;
            fields.uses = Some(uses.unwrap_or_default());
        }
        "requires" => fields.requires = Some(optional(value, ids)?.unwrap_or_default()),
        "eviction_cost" => {
            fields.eviction_cost = Some(optional(value, amount)?.unwrap_or_default());
        }
        "ttl" | "expires_at" if value.is_none() => {}
        "ttl" | "expires_at" => {
            let detail = "only a server expires items; use a Client, or delete them yourself";
            return Err(Refusal::invalid(detail));
        }
        _ => return Err(Refusal::invalid("an item has no such field")),
    }
    Ok(())
}

fn whole_item(id: ItemId, fields: ItemPatch) -> Result<Item> {
    let (Some(weight), Some(ValueChange::Set(value))) = (fields.weight, fields.value) else {
        return Err(Refusal::invalid("a put needs `weight` and `value`"));
    };
    Ok(fields.over(Item::new(id, weight, value)))
}
