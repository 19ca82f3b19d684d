//! Reduces a batch to its net effect, before anything is changed.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use crate::engine::index::{Catalog, Slot};
use crate::engine::model::{Error, Item, Operation};

/// The operation that decides an id's fate, and where that id is now.
#[derive(Clone)]
pub(super) struct Edit {
    pub operation: Operation,
    pub slot: Option<Slot>,
    /// Whether it changes only what no policy reads, and so leaves the selection alone.
    pub is_cosmetic: bool,
}

impl From<&Edit> for Edit {
    fn from(edit: &Edit) -> Self {
        edit.clone()
    }
}

impl Edit {
    pub fn new(operation: Operation, slot: Option<Slot>) -> Self {
        Self {
            operation,
            slot,
            is_cosmetic: false,
        }
    }

    /// Finds the id among the live items, and returns whether the edit would change anything.
    /// A batch that both adds and deletes an id does not.
    fn locate(&mut self, items: &Catalog) -> bool {
        self.slot = items.find(self.operation.id().as_str());
        match (&self.operation, self.slot) {
            (Operation::Put(item), Some(slot)) => {
                self.is_cosmetic = item.competes_as(&items[slot]);
                *item != items[slot]
            }
            (Operation::Put(_), None) => true,
            (Operation::Delete(_), slot) => slot.is_some(),
        }
    }
}

/// At most one edit an id, and none that would leave its item as it is.
pub(super) fn net(
    items: &Catalog,
    operations: impl IntoIterator<Item = Operation>,
) -> Result<Vec<Edit>, Error> {
    // They are sifted in place, since a large batch spends most of its time on fresh memory.
    let unplaced = |operation| Edit::new(operation, None);
    let mut edits: Vec<Edit> = operations.into_iter().map(unplaced).collect();
    let mut is_last = check_in_order(items, &edits)?.into_iter();
    edits.retain_mut(|edit| is_last.next() == Some(true) && edit.locate(items));
    edits.shrink_to_fit();
    Ok(edits)
}

/// The edit for a lone put, unless it would change nothing.
pub(super) fn put(items: &Catalog, item: Item) -> Result<Option<Edit>, Error> {
    item.validate()?;
    let mut edit = Edit::new(Operation::Put(item), None);
    Ok(edit.locate(items).then_some(edit))
}

/// Checks each operation against those before it, and tells which is the last on its id.
fn check_in_order(items: &Catalog, edits: &[Edit]) -> Result<Vec<bool>, Error> {
    // A large batch sorts its hashes in less time than a table spends on cache misses.
    let (id, hasher) = (
        |at: usize| edits[at].operation.id(),
        DefaultHashBuilder::default(),
    );
    let mut by_id = Vec::from_iter((0..edits.len()).map(|at| (hasher.hash_one(id(at)), at)));
    by_id.sort_unstable_by_key(|it| it.0);
    let (mut is_last, mut was_put) = (vec![true; edits.len()], vec![None; edits.len()]);
    for alike in by_id.chunk_by_mut(|a, b| a.0 == b.0) {
        alike.sort_unstable_by_key(|&(_, at)| (id(at), at));
        for [(_, earlier), (_, later)] in alike.array_windows() {
            if id(*earlier) == id(*later) {
                is_last[*earlier] = false;
                was_put[*later] = Some(matches!(edits[*earlier].operation, Operation::Put(_)));
            }
        }
    }
    for (Edit { operation, .. }, was_put) in edits.iter().zip(was_put) {
        match operation {
            Operation::Put(item) => item.validate()?,
            Operation::Delete(id)
                if was_put.unwrap_or_else(|| items.find(id.as_str()).is_some()) => {}
            Operation::Delete(id) => return Err(Error::UnknownItem(id.to_string())),
        }
    }
    Ok(is_last)
}
