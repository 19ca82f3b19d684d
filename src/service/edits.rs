//! Turning what clients ask for items into the engine's puts and deletes.
//!
//! This runs on the writer, so a patch sees every write before it, and concurrent ones all count.

use std::time::SystemTime;

use hashbrown::HashMap;

use super::{Error, Result};
use crate::wire::{Edit, IfAbsent};
use crate::{Amount, Item, ItemId, Knapsack, Operation};

/// Each edit sees those before it. A `ttl` counts from `now`.
pub(super) fn resolve(
    edits: Vec<Edit>,
    knapsack: &Knapsack,
    now: SystemTime,
) -> Result<Vec<Operation>> {
    // Most large batches only put, and need no record of what came earlier.
    let looks_back = edits.iter().skip(1).any(depends_on_live_item);
    let mut latest: HashMap<ItemId, usize> = HashMap::new();
    let mut operations = Vec::with_capacity(edits.len());
    for edit in edits {
        let live = |id: &ItemId| match latest.get(id).map(|&index| &operations[index]) {
            Some(Operation::Put(item)) => Some(item),
            Some(Operation::Delete(_)) => None,
            None => knapsack.get(id.as_str()).map(|(item, _)| item),
        };
        if let Some(operation) = resolve_one(edit, live, now)? {
            if looks_back {
                latest.insert(operation.id().clone(), operations.len());
            }
            operations.push(operation);
        }
    }
    Ok(operations)
}

/// The engine refuses a plain delete of an absent item by itself.
fn depends_on_live_item(edit: &Edit) -> bool {
    matches!(edit, Edit::Patch(..) | Edit::Delete(_, IfAbsent::Skip))
}

fn resolve_one<'a>(
    edit: Edit,
    live: impl Fn(&ItemId) -> Option<&'a Item>,
    now: SystemTime,
) -> Result<Option<Operation>> {
    let item = match edit {
        Edit::Delete(id, IfAbsent::Skip) if live(&id).is_none() => return Ok(None),
        Edit::Delete(id, _) => return Ok(Some(Operation::Delete(id))),
        Edit::Put(item, None) => item,
        Edit::Put(item, Some(ttl)) => item.with_expires_at(Some(now + ttl.0)),
        Edit::Patch(id, patch, if_absent) => {
            let before = match (live(&id), if_absent) {
                (Some(item), _) => item.clone(),
                (None, IfAbsent::Skip) => return Ok(None),
                (None, IfAbsent::Refuse) => return Err(Error::unknown_item(&id)),
                (None, IfAbsent::Create) if patch.weight.is_absent() => {
                    return Err(Error::WeightNeeded(id));
                }
                (None, IfAbsent::Create) => Item::new(id, Amount::ZERO, Amount::ZERO),
            };
            match patch.apply(before, now) {
                item if item.value > Amount::MAX => return Err(Error::ValueTooLarge(item.id)),
                item => item,
            }
        }
    };
    Ok(Some(Operation::Put(item)))
}
