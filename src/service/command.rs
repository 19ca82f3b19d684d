//! What a client can ask of a knapsack, and what that means for its engine.

use hashbrown::HashSet;

use super::{Error, Result};
use crate::wire::JsonItem;
use crate::{Amount, Item, ItemId, Knapsack, Operation, Policy, Settings, Write};

#[derive(Clone)]
pub enum Command {
    /// Adds an item. Adding it again as it is changes nothing, which makes a retry safe.
    Insert(JsonItem),
    Put(Item),
    Delete(ItemId),
    Batch(Vec<Operation>),
    /// Makes these the live items. Their ids differ.
    Replace(Vec<Item>),
    Configure(Patch),
    Rebalance(usize),
    #[cfg(test)]
    Panic,
}

/// The settings to change.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub capacity: Option<Amount>,
    pub epsilon: Option<Amount>,
    pub policy: Option<Policy>,
    pub seed: Option<u64>,
}

impl Patch {
    pub fn apply(self, settings: Settings) -> Settings {
        Settings::new(self.capacity.unwrap_or(settings.capacity))
            .with_epsilon(self.epsilon.unwrap_or(settings.epsilon))
            .with_policy(self.policy.unwrap_or(settings.policy))
            .with_seed(self.seed.unwrap_or(settings.seed))
    }
}

/// The terms on which a write is made.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// Answer as the write would, and keep nothing.
    pub dry_run: bool,
    /// Write only at one of these revisions.
    pub only_at: Option<Vec<u64>>,
}

impl Terms {
    pub(super) fn check(&self, revision: u64) -> Result<()> {
        match &self.only_at {
            Some(allowed) if !allowed.contains(&revision) => Err(Error::StaleRevision(revision)),
            _ => Ok(()),
        }
    }
}

/// A command, resolved against the knapsack as it is.
pub(super) struct Plan {
    pub write: Write,
    /// What it adds to the count of updates, if it changes anything.
    pub updates: usize,
    /// The item, in a write of one item.
    pub id: Option<ItemId>,
}

impl Command {
    /// About how many rows it writes.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Batch(operations) => operations.len(),
            Self::Replace(items) => items.len(),
            _ => 1,
        }
    }

    /// `revision` is the one that the write would get.
    pub(super) fn plan(self, knapsack: &Knapsack, revision: u64) -> Result<Plan> {
        Ok(match self {
            Self::Insert(item) => {
                let item = item.into_item(|| unused_id(knapsack, revision));
                match knapsack.get(item.id.as_str()) {
                    Some((live, _)) if *live != item => return Err(Error::ItemExists(item.id)),
                    _ => Plan::single(Operation::Put(item)),
                }
            }
            Self::Put(item) => Plan::single(Operation::Put(item)),
            Self::Delete(id) => Plan::single(Operation::Delete(id)),
            Self::Batch(operations) => Plan::new(Write::Batch(operations)),
            Self::Replace(items) => Plan::new(Write::Batch(replacement(knapsack, items))),
            Self::Configure(patch) => Plan::new(Write::Configure(patch.apply(knapsack.settings()))),
            Self::Rebalance(max_changes) => Plan::new(Write::Rebalance(max_changes)),
            #[cfg(test)]
            Self::Panic => panic!("as the test asked"),
        })
    }
}

impl Plan {
    fn new(write: Write) -> Self {
        let updates = match &write {
            Write::Batch(operations) => operations.len(),
            Write::Revise { operations, .. } => operations.len().max(1),
            Write::Configure(_) | Write::Rebalance(_) => 1,
        };
        Self {
            write,
            updates,
            id: None,
        }
    }

    fn single(operation: Operation) -> Self {
        Self {
            id: Some(operation.id().clone()),
            ..Self::new(Write::Batch(vec![operation]))
        }
    }
}

/// Made from the revision, so no id is given out twice, on any server, and a dry run shows it.
fn unused_id(knapsack: &Knapsack, revision: u64) -> ItemId {
    let mut id = format!("auto-{revision}");
    let mut attempt = 1;
    while knapsack.get(&id).is_some() {
        attempt += 1;
        id = format!("auto-{revision}-{attempt}");
    }
    id.parse().expect("it is short and printable")
}

/// The fewest operations that leave just `items`.
fn replacement(knapsack: &Knapsack, items: Vec<Item>) -> Vec<Operation> {
    let wanted: HashSet<&ItemId> = items.iter().map(|item| &item.id).collect();
    let unwanted = knapsack
        .items()
        .filter(|(live, _)| !wanted.contains(&live.id));
    let mut operations: Vec<_> = unwanted
        .map(|(live, _)| Operation::Delete(live.id.clone()))
        .collect();
    drop(wanted);
    let differs = |item: &Item| {
        knapsack
            .get(item.id.as_str())
            .is_none_or(|(live, _)| live != item)
    };
    operations.extend(items.into_iter().filter(differs).map(Operation::Put));
    operations
}
