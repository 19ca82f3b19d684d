//! Puts, patches and deletes: read while holding the GIL, and resolved while holding the knapsack.

use std::collections::HashMap;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use steadypack::{Amount, Error, Item, ItemId, Knapsack, LimitName, Operation, Write};

use crate::refusal::{Refusal, Result};
use crate::values::{self, Delta, amount, by_name, delta, each_field, meta, optional};

pub struct Edit {
    pub id: ItemId,
    kind: Kind,
    fields: Fields,
    create: bool,
    if_present: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Put,
    Patch,
    Delete,
}

/// What is `None` stays as it is. A put starts from a blank item.
#[derive(Default)]
struct Fields {
    weight: Option<Amount>,
    value: Option<Amount>,
    add_value: Option<Delta>,
    pinned: Option<bool>,
    meta: Option<Option<Arc<str>>>,
    uses: Option<Vec<(LimitName, Amount)>>,
    eviction_cost: Option<Amount>,
}

impl Edit {
    pub fn read(operation: &Bound<PyDict>) -> Result<Self> {
        let (mut kind, mut id, mut create, mut if_present) = (None, None, false, false);
        let (mut fields, mut has_fields) = (Fields::default(), false);
        each_field(operation, |name, value| {
            match name {
                "op" => kind = Some(Kind::named(value.extract()?)?),
                "id" => id = Some(values::id(value)?),
                "create" => create = value.extract()?,
                "if_present" => if_present = value.extract()?,
                _ => {
                    fields.read(name, value)?;
                    has_fields |= !value.is_none();
                }
            }
            Ok(())
        })?;
        let (Some(kind), Some(id)) = (kind, id) else {
            return Err(Refusal::invalid("an operation needs `op` and `id`"));
        };
        let is_whole = fields.weight.is_some() && fields.value.is_some();
        let mistake = match kind {
            _ if fields.value.is_some() && fields.add_value.is_some() => {
                "give `value` or `add_value`, not both"
            }
            Kind::Put if !is_whole => "a put needs `weight` and `value`",
            Kind::Put if create || if_present => "a put takes neither `create` nor `if_present`",
            Kind::Patch if create && if_present => "give `create` or `if_present`, not both",
            Kind::Delete if create || has_fields => "a delete takes only `id` and `if_present`",
            _ => {
                return Ok(Self {
                    id,
                    kind,
                    fields,
                    create,
                    if_present,
                });
            }
        };
        Err(Refusal::invalid(mistake))
    }

    /// Each edit sees those before it.
    pub fn resolve_all(edits: Vec<Self>, knapsack: &Knapsack) -> Result<Write> {
        // Most large batches only put, and need no record of what came earlier.
        let looks_back = edits.iter().skip(1).any(|edit| edit.kind != Kind::Put);
        let mut latest: HashMap<ItemId, usize> = HashMap::new();
        let mut operations = Vec::with_capacity(edits.len());
        for edit in edits {
            let live = |id: &ItemId| match latest.get(id).map(|&index| &operations[index]) {
                Some(Operation::Put(item)) => Some(item),
                Some(Operation::Delete(_)) => None,
                None => knapsack.get(id.as_str()).map(|(item, _)| item),
            };
            if let Some(operation) = edit.resolve(live)? {
                if looks_back {
                    latest.insert(operation.id().clone(), operations.len());
                }
                operations.push(operation);
            }
        }
        Ok(Write::Batch(operations))
    }

    fn resolve<'a>(self, live: impl Fn(&ItemId) -> Option<&'a Item>) -> Result<Option<Operation>> {
        let blank = |id| Item::new(id, Amount::ZERO, Amount::ZERO);
        let before = match self.kind {
            _ if self.if_present && live(&self.id).is_none() => return Ok(None),
            Kind::Delete => return Ok(Some(Operation::Delete(self.id))),
            Kind::Put => blank(self.id),
            Kind::Patch => match live(&self.id) {
                Some(item) => item.clone(),
                None if !self.create => return Err(Error::UnknownItem(self.id.to_string()).into()),
                None if self.fields.weight.is_some() => blank(self.id),
                None => {
                    let detail = format_args!("creating the item {:?} takes a `weight`", self.id);
                    return Err(Refusal::invalid(detail));
                }
            },
        };
        Ok(Some(Operation::Put(self.fields.over(before))))
    }
}

impl Kind {
    fn named(name: &str) -> Result<Self> {
        match name {
            "put" => Ok(Self::Put),
            "patch" => Ok(Self::Patch),
            "delete" => Ok(Self::Delete),
            _ => Err(Refusal::invalid("choose put, patch or delete")),
        }
    }
}

impl Fields {
    fn read(&mut self, name: &str, value: &values::Value) -> Result<()> {
        match name {
            "weight" => self.weight = Some(amount(value)?),
            "value" => self.value = Some(amount(value)?),
            "add_value" => self.add_value = Some(delta(value)?),
            "pinned" => self.pinned = Some(value.extract::<Option<_>>()?.unwrap_or_default()),
            "meta" => self.meta = Some(optional(value, meta)?),
            "uses" => {
                self.uses = Some(optional(value, |it| by_name(it, amount))?.unwrap_or_default());
            }
            "eviction_cost" => {
                self.eviction_cost = Some(optional(value, amount)?.unwrap_or_default());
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

    fn over(self, mut item: Item) -> Item {
        item.weight = self.weight.unwrap_or(item.weight);
        item.value = match self.add_value {
            Some(Delta::Plus(delta)) => item.value + delta,
            Some(Delta::Minus(delta)) => item.value - delta.min(item.value),
            None => self.value.unwrap_or(item.value),
        };
        item.pinned = self.pinned.unwrap_or(item.pinned);
        item.meta = self.meta.unwrap_or(item.meta);
        if let Some(uses) = self.uses {
            item = item.with_uses(uses);
        }
        if let Some(cost) = self.eviction_cost {
            item = item.with_eviction_cost(cost);
        }
        item
    }
}
