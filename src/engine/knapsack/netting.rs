//! Reduces a batch to its net effect, before anything is changed.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use crate::engine::index::{Catalog, Slot};
use crate::engine::model::{Error, Item, Operation};

/// The operation that decides an id's fate, and where that id is now.
#[derive(Clone)]
pub(super) struct NetOperation {
    pub operation: Operation,
    pub slot: Option<Slot>,
    /// Whether it changes only what no policy reads, and so leaves the selection alone.
    pub is_cosmetic: bool,
}

/// Staging takes the operations over if it is given them, and copies them if it is lent them.
impl From<&NetOperation> for NetOperation {
    fn from(lent: &NetOperation) -> Self {
        lent.clone()
    }
}

impl NetOperation {
    pub fn new(operation: Operation, slot: Option<Slot>) -> Self {
        Self {
            operation,
            slot,
            is_cosmetic: false,
        }
    }

    /// The item that it puts, unless it is a delete.
    pub fn item(&self) -> Option<&Item> {
        match &self.operation {
            Operation::Put(item) => Some(item),
            Operation::Delete(_) => None,
        }
    }

    /// Finds the id among the live items, and returns whether the operation would change anything.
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

/// At most one operation an id, and none that would leave its item as it is.
pub(super) fn net(
    items: &Catalog,
    operations: impl IntoIterator<Item = Operation>,
) -> Result<Vec<NetOperation>, Error> {
    // They are sifted in place, since a large batch spends most of its time on fresh memory.
    let unplaced = |operation| NetOperation::new(operation, None);
    let mut batch: Vec<NetOperation> = operations.into_iter().map(unplaced).collect();
    let neighbours = find_neighbours(&batch);
    check_in_order(items, &batch, &neighbours)?;
    let mut neighbours = neighbours.into_iter();
    batch.retain_mut(|net| {
        let is_last_on_its_id = neighbours.next().is_some_and(|around| !around.has_later);
        is_last_on_its_id && net.locate(items)
    });
    batch.shrink_to_fit();
    Ok(batch)
}

/// The net effect of a lone put, unless it would change nothing.
pub(super) fn put(items: &Catalog, item: Item) -> Result<Option<NetOperation>, Error> {
    item.validate()?;
    let mut net = NetOperation::new(Operation::Put(item), None);
    Ok(net.locate(items).then_some(net))
}

/// The live items that a batch takes from the policy, to change or to delete them.
pub(super) fn withdrawn(batch: &[NetOperation]) -> impl Iterator<Item = Slot> {
    let weighty = batch.iter().filter(|net| !net.is_cosmetic);
    weighty.filter_map(|net| net.slot)
}

/// What an operation must know of the others on its id.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    /// Whether the one before it was a put, if there is one before it.
    earlier_was_put: Option<bool>,
    has_later: bool,
}

fn find_neighbours(batch: &[NetOperation]) -> Vec<Neighbours> {
    let id_at = |position: usize| batch[position].operation.id();
    // A large batch sorts its hashes in less time than a table spends on cache misses.
    let hasher = DefaultHashBuilder::default();
    let hashed = (0..batch.len()).map(|position| (hasher.hash_one(id_at(position)), position));
    let mut hashed: Vec<(u64, usize)> = hashed.collect();
    hashed.sort_unstable_by_key(|&(hash, _)| hash);

    let mut neighbours = vec![Neighbours::default(); batch.len()];
    for same_hash in hashed.chunk_by_mut(|(hash, _), (other, _)| hash == other) {
        same_hash.sort_unstable_by_key(|&(_, position)| (id_at(position), position));
        for &[(_, earlier), (_, later)] in same_hash.array_windows() {
            if id_at(earlier) == id_at(later) {
                let was_put = matches!(batch[earlier].operation, Operation::Put(_));
                neighbours[earlier].has_later = true;
                neighbours[later].earlier_was_put = Some(was_put);
            }
        }
    }
    neighbours
}

/// Every put must be valid, and every delete must be of an item that is live by then.
fn check_in_order(
    items: &Catalog,
    batch: &[NetOperation],
    neighbours: &[Neighbours],
) -> Result<(), Error> {
    for (net, around) in batch.iter().zip(neighbours) {
        match &net.operation {
            Operation::Put(item) => item.validate()?,
            Operation::Delete(id) => {
                let is_live = match around.earlier_was_put {
                    Some(was_put) => was_put,
                    None => items.find(id.as_str()).is_some(),
                };
                if !is_live {
                    return Err(Error::UnknownItem(id.to_string()));
                }
            }
        }
    }
    Ok(())
}
