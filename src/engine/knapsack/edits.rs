//! Turns edits into the puts and deletes that they come to, before anything is changed.

use hashbrown::HashMap;

use super::Knapsack;
use super::measures::Deriver;
use crate::engine::model::{Amount, Edit, Error, IfAbsent, Item, ItemId, Operation, ValueChange};

impl Knapsack {
    /// Each edit sees those before it. One that is skipped for want of its item gives no operation.
    pub(super) fn resolve(
        &self,
        mut edits: Vec<Edit>,
        deriver: &mut Deriver,
    ) -> Result<Vec<Operation>, Error> {
        // Most large batches only put, and need no record of what came earlier.
        let looks_back = edits.iter().skip(1).any(reads_live_item);
        let mut latest: HashMap<ItemId, usize> = HashMap::new();
        // The list is rewritten in place, since a large batch spends most of its time on fresh memory.
        for index in 0..edits.len() {
            let (earlier, rest) = edits.split_at_mut(index);
            let edit = &mut rest[0];
            if reads_live_item(edit) {
                let live = match latest.get(edit.id()) {
                    Some(&position) => {
                        left_by(&earlier[position]).map(|item| deriver.as_stated(item))
                    }
                    None => self
                        .catalog()
                        .get(edit.id())
                        .map(|item| self.as_stated(item)),
                };
                if let Some(plain) = self.put_or_delete(edit, live)? {
                    *edit = plain;
                }
            }
            if let Edit::Put(item) = edit
                && deriver.has_measures()
            {
                *item = deriver.derive(item.clone())?;
            }
            if looks_back {
                latest.insert(edit.id().clone(), index);
            }
        }
        let operations = edits.into_iter().filter_map(|edit| match edit {
            Edit::Put(item) => Some(Operation::Put(item)),
            Edit::Delete(id) => Some(Operation::Delete(id)),
            Edit::Patch(..) | Edit::DeleteIfPresent(_) => None,
        });
        Ok(operations.collect())
    }

    /// What takes the place of a patch or a tolerant delete, unless it is to be skipped.
    fn put_or_delete(&self, edit: &Edit, live: Option<Item>) -> Result<Option<Edit>, Error> {
        let Edit::Patch(id, patch, if_absent) = edit else {
            return Ok(live.map(|item| Edit::Delete(item.id)));
        };
        let before = match (live, if_absent) {
            (Some(item), _) => item,
            (None, IfAbsent::Skip) => return Ok(None),
            (None, IfAbsent::Refuse) => return Err(Error::UnknownItem(id.to_string())),
            (None, IfAbsent::Create) if patch.weight.is_none() => {
                return Err(Error::WeightNeeded(id.clone()));
            }
            (None, IfAbsent::Create) => Item::new(id.clone(), Amount::ZERO, Amount::ZERO),
        };
        if patch.if_selected
            && !self
                .get(id.as_str())
                .is_some_and(|(_, why)| why.is_selected())
        {
            return Err(Error::NotSelected(id.clone()));
        }
        let item = patch.over(before);
        let is_increment = matches!(patch.value, Some(ValueChange::Add(_)));
        if is_increment && item.value > Amount::MAX {
            return Err(Error::ValueTooLarge(item.id));
        }
        Ok(Some(Edit::Put(item)))
    }
}

/// A plain delete does not count: netting refuses one of an absent item.
fn reads_live_item(edit: &Edit) -> bool {
    matches!(edit, Edit::Patch(..) | Edit::DeleteIfPresent(_))
}

/// The item that is live after a resolved edit. One that was skipped found none, and left none.
fn left_by(resolved: &Edit) -> Option<&Item> {
    match resolved {
        Edit::Put(item) => Some(item),
        _ => None,
    }
}
