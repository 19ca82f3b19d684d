//! What a client can ask of a knapsack, and what that means for its engine.

use std::time::SystemTime;

use super::import::{Import, Imported, ImportedIds};
use super::replica::Replica;
use super::{Error, Patch, Result, edits};
use crate::wire::{Edit, IfAbsent, JsonItem};
use crate::{ItemId, Knapsack, Operation, Write};

#[derive(Clone)]
pub enum Command {
    /// Adds an item. Adding it again as it is changes nothing, which makes a retry safe.
    Insert(Box<JsonItem>),
    Edit(Edit),
    Batch(Vec<Edit>),
    Import(Box<Import>),
    Configure(Box<Patch>),
    Rebalance(usize),
    /// Deletes the items whose time has come, if another server has not.
    Expire,
    #[cfg(test)]
    Panic,
}

/// A command, resolved against the knapsack as it is.
pub(super) struct Plan {
    pub write: Write,
    /// What it adds to the count of updates, if it changes anything.
    pub updates: usize,
    /// The item, in a write of one item.
    pub id: Option<ItemId>,
    pub expired: Vec<ItemId>,
    pub imported: Option<Imported>,
}

/// What a command is resolved against.
pub(super) struct Scene<'a> {
    pub replica: &'a Replica,
    /// The one that the write would get.
    pub revision: u64,
    pub now: SystemTime,
    pub dry_run: bool,
}

impl Command {
    /// About how many rows it writes.
    pub(super) fn size(&self, replica: &Replica, now: SystemTime) -> usize {
        match self {
            Self::Batch(edits) => edits.len(),
            Self::Import(import) => {
                let deletes = if import.replace {
                    replica.knapsack.len()
                } else {
                    0
                };
                import.items.len() + import.settings.limits.len() + deletes
            }
            Self::Configure(patch) => patch.limits.len(),
            Self::Expire => replica.expiries.due(now).count(),
            _ => 1,
        }
    }

    /// Whether the item that it names is live. A command on the knapsack as a whole has its target.
    ///
    /// What fails for want of the item fails so under any condition (RFC 9110, 13.2.1).
    pub(super) fn has_target(&self, knapsack: &Knapsack) -> Result<bool> {
        let is_live = |id: &ItemId| knapsack.get(id.as_str()).is_some();
        match self {
            Self::Insert(item) => Ok(item.id.as_ref().is_some_and(|id| is_live(&id.0))),
            Self::Edit(Edit::Patch(id, _, IfAbsent::Refuse) | Edit::Delete(id, _))
                if !is_live(id) =>
            {
                Err(Error::unknown_item(id))
            }
            Self::Edit(edit) => Ok(is_live(edit.id())),
            _ => Ok(true),
        }
    }

    pub(super) fn plan(self, scene: &Scene) -> Result<Plan> {
        let knapsack = &scene.replica.knapsack;
        Ok(match self {
            Self::Insert(item) => Plan::single(insertion(*item, scene)?, scene)?,
            Self::Edit(edit) => Plan::single(edit, scene)?,
            Self::Batch(edits) => Plan::batch(edits::resolve(edits, knapsack, scene.now)?),
            Self::Import(import) => Plan::import(*import, scene),
            Self::Configure(patch) => Plan::new(revision(*patch, Vec::new(), knapsack), 1),
            Self::Rebalance(max_changes) => Plan::new(Write::Rebalance(max_changes), 1),
            Self::Expire => {
                let mut expired: Vec<_> = scene.replica.expiries.due(scene.now).cloned().collect();
                expired.sort_unstable();
                let deletes = expired.iter().cloned().map(Operation::Delete).collect();
                Plan {
                    expired,
                    ..Plan::batch(deletes)
                }
            }
            #[cfg(test)]
            Self::Panic => panic!("as the test asked"),
        })
    }
}

impl Plan {
    fn new(write: Write, updates: usize) -> Self {
        Self {
            write,
            updates,
            id: None,
            expired: Vec::new(),
            imported: None,
        }
    }

    fn batch(operations: Vec<Operation>) -> Self {
        let updates = operations.len();
        Self::new(Write::Batch(operations), updates)
    }

    fn single(edit: Edit, scene: &Scene) -> Result<Self> {
        let id = Some(edit.id().clone());
        let operations = edits::resolve(vec![edit], &scene.replica.knapsack, scene.now)?;
        Ok(Self {
            id,
            ..Self::batch(operations)
        })
    }

    fn import(mut import: Import, scene: &Scene) -> Self {
        let knapsack = &scene.replica.knapsack;
        let (operations, mut tally) = import.take_operations(knapsack);
        tally.ids = (scene.dry_run).then(|| ImportedIds::of(&operations, knapsack));
        // Without `replace`, a file counts as the batch of its rows.
        let idle_rows = if import.replace { 0 } else { tally.unchanged };
        let updates = (operations.len() + idle_rows).max(1);
        Self {
            imported: Some(tally),
            ..Self::new(revision(import.settings, operations, knapsack), updates)
        }
    }
}

fn revision(patch: Patch, operations: Vec<Operation>, knapsack: &Knapsack) -> Write {
    Write::Revise {
        settings: patch.apply(knapsack.settings()),
        limits: patch.limits,
        operations,
    }
}

/// A repeat comes later, so its `ttl` would end later. It leaves the first one's expiry alone.
fn insertion(json: JsonItem, scene: &Scene) -> Result<Edit> {
    let (knapsack, ttl) = (&scene.replica.knapsack, json.ttl);
    let mut item = json.into_item(|| unused_id(knapsack, scene.revision));
    let Some((live, _)) = knapsack.get(item.id.as_str()) else {
        return Ok(Edit::Put(item, ttl));
    };
    if ttl.is_some() {
        item = item.with_expires_at(live.expires_at().or(Some(scene.now)));
    }
    match item == *live {
        true => Ok(Edit::Put(item, None)),
        false => Err(Error::ItemExists(item.id)),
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
