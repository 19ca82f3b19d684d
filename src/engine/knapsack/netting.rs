//! Reduces a batch to its net effect, before anything is changed.

use hashbrown::HashMap;

use crate::engine::index::{Catalog, Slot};
use crate::engine::model::{Error, Operation};

/// The operation that decides an id's fate, and where that id is now.
pub(super) struct Edit {
    pub operation: Operation,
    pub slot: Option<Slot>,
    /// Whether it changes only what no policy reads, and so leaves the selection alone.
    pub is_cosmetic: bool,
}

impl Edit {
    pub fn new(items: &Catalog, operation: Operation, slot: Option<Slot>) -> Self {
        let is_cosmetic = match (&operation, slot) {
            (Operation::Put(item), Some(slot)) => item.competes_as(&items[slot]),
            _ => false,
        };
        Self {
            operation,
            slot,
            is_cosmetic,
        }
    }
}

/// At most one edit an id, and none that would leave its item as it is.
pub(super) fn net(items: &Catalog, operations: Vec<Operation>) -> Result<Vec<Edit>, Error> {
    let is_last = check_in_order(items, &operations)?;
    let mut edits = Vec::with_capacity(operations.len());
    let lasts = operations
        .into_iter()
        .zip(is_last)
        .filter(|&(_, is_last)| is_last);
    edits.extend(lasts.filter_map(|(operation, _)| effective(items, operation)));
    Ok(edits)
}

/// The edit for a lone operation, unless it would change nothing.
pub(super) fn single(items: &Catalog, operation: Operation) -> Result<Option<Edit>, Error> {
    check_operation(&operation)?;
    match (items.find(operation.id().as_str()), operation) {
        (None, Operation::Delete(id)) => Err(Error::UnknownItem(id.to_string())),
        (Some(slot), Operation::Put(item)) if items[slot] == item => Ok(None),
        (slot, operation) => Ok(Some(Edit::new(items, operation, slot))),
    }
}

/// An id that a batch both adds and deletes is no error, and no edit.
fn effective(items: &Catalog, operation: Operation) -> Option<Edit> {
    single(items, operation).ok().flatten()
}

/// Checks each operation against those before it, and tells which is the last on its id.
fn check_in_order(items: &Catalog, operations: &[Operation]) -> Result<Vec<bool>, Error> {
    let mut is_last = vec![true; operations.len()];
    let mut latest: HashMap<&str, usize> = HashMap::with_capacity(operations.len());
    for (position, operation) in operations.iter().enumerate() {
        check_operation(operation)?;
        let id = operation.id().as_str();
        let earlier = latest.insert(id, position);
        if let Some(earlier) = earlier {
            is_last[earlier] = false;
        }
        let is_live = || match earlier {
            Some(earlier) => matches!(operations[earlier], Operation::Put(_)),
            None => items.find(id).is_some(),
        };
        if matches!(operation, Operation::Delete(_)) && !is_live() {
            return Err(Error::UnknownItem(id.to_owned()));
        }
    }
    Ok(is_last)
}

fn check_operation(operation: &Operation) -> Result<(), Error> {
    match operation {
        Operation::Put(item) => item.validate(),
        Operation::Delete(_) => Ok(()),
    }
}
