//! What a client can ask of a knapsack, and which write of the engine that comes to.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::import::{Import, Imported};
use super::replica::Replica;
use super::{Error, Result};
use crate::engine::Searched;
use crate::store::Span;
use crate::{Amendment, Amount, Edit, IfAbsent, Item, ItemId, Knapsack, SettingsPatch, Write};

#[derive(Clone)]
pub enum Command {
    Insert(Box<Insertion>),
    Edit(TimedEdit),
    Batch(Vec<TimedEdit>),
    Import(Box<Import>),
    Configure(Box<SettingsPatch>),
    Rebalance(usize),
    Optimize {
        gap: Amount,
        max_evictions: Option<usize>,
    },
    /// A command that optimizes, and what it came to on a copy of the knapsack.
    Searched(Box<Self>, Arc<Searched>),
    /// Deletes the items whose time has come, if another server has not.
    Expire,
    #[cfg(test)]
    Panic,
}

/// An edit whose item may be given a time to live, which counts from when the write is made.
#[derive(Clone)]
pub struct TimedEdit {
    pub edit: Edit,
    pub ttl: Option<Duration>,
}

/// An item to add. Adding it again as it is changes nothing, which makes a retry safe.
#[derive(Clone)]
pub struct Insertion {
    pub item: Item,
    /// Whether the service is to replace the item's id with one that is unused.
    pub needs_id: bool,
    pub ttl: Option<Duration>,
}

/// A command's write, and what the answer says besides the write's diff.
pub(super) struct Prepared {
    pub write: Write,
    /// What it adds to the count of updates, if it changes anything and skips no edit.
    pub updates: usize,
    /// The item, in a write of one item.
    pub id: Option<ItemId>,
    pub expired: Vec<ItemId>,
    pub imported: Option<Imported>,
    pub searched: Option<Arc<Searched>>,
}

impl Command {
    pub fn optimizes(&self) -> bool {
        match self {
            Self::Optimize { .. } => true,
            Self::Import(import) => import.optimize,
            Self::Searched(..) => true,
            _ => false,
        }
    }

    pub fn imported_items(&self) -> usize {
        match self {
            Self::Import(import) => import.items.len(),
            _ => 0,
        }
    }

    /// How long it is likely to keep other servers from the knapsack.
    pub(super) fn span(&self, replica: &Replica, now: SystemTime) -> Span {
        if self.optimizes() {
            return Span::Long;
        }
        let knapsack = &replica.knapsack;
        let names = |patch: &SettingsPatch| {
            let count = patch.limits.len() + patch.minimums.len() + patch.measures.len();
            let has_measures = patch.measures.len() + knapsack.layout().measures.len() > 0;
            // Under a measure, any new name may give every item other uses.
            count
                + if count > 0 && has_measures {
                    knapsack.len()
                } else {
                    0
                }
        };
        let rows = match self {
            Self::Batch(edits) => edits.len(),
            Self::Import(import) if import.replace => {
                import.items.len() + names(&import.settings) + replica.knapsack.len()
            }
            Self::Import(import) => import.items.len() + names(&import.settings),
            Self::Configure(patch) => names(patch),
            Self::Expire => replica.expiries.due(now).count(),
            _ => 1,
        };
        Span::of(rows)
    }

    /// Whether the item that it names is live. A command on the knapsack as a whole has its target.
    ///
    /// What fails for want of the item fails so under any condition (RFC 9110, 13.2.1).
    pub(super) fn has_target(&self, knapsack: &Knapsack) -> Result<bool> {
        let is_live = |id: &ItemId| knapsack.get(id.as_str()).is_some();
        match self {
            Self::Insert(insertion) => Ok(!insertion.needs_id && is_live(&insertion.item.id)),
            Self::Edit(timed) => match &timed.edit {
                Edit::Patch(id, _, IfAbsent::Refuse) | Edit::Delete(id) if !is_live(id) => {
                    Err(Error::unknown_item(id))
                }
                edit => Ok(is_live(edit.id())),
            },
            _ => Ok(true),
        }
    }

    /// `revision` is the one that the write would get.
    pub(super) fn prepare(
        self,
        replica: &Replica,
        revision: u64,
        now: SystemTime,
        dry_run: bool,
    ) -> Result<Prepared> {
        let knapsack = &replica.knapsack;
        Ok(match self {
            Self::Insert(insertion) => Prepared::single(insertion.edit(knapsack, revision, now)?),
            Self::Edit(timed) => Prepared::single(timed.at(now)),
            Self::Batch(edits) => {
                let updates = edits.len();
                let edits = Vec::from_iter(edits.into_iter().map(|timed| timed.at(now)));
                Prepared::new(edits.into(), updates)
            }
            Self::Import(import) => Prepared::import(*import, knapsack, dry_run),
            Self::Configure(patch) => Prepared::new(Write::from(*patch), 1),
            Self::Rebalance(max_changes) => {
                let amendment = Amendment {
                    rebalance: Some(max_changes),
                    ..Amendment::default()
                };
                Prepared::new(amendment.into(), 1)
            }
            Self::Optimize { gap, max_evictions } => {
                let amendment = Amendment {
                    optimize: true,
                    gap,
                    max_evictions,
                    ..Amendment::default()
                };
                Prepared::new(amendment.into(), 1)
            }
            Self::Searched(command, searched) => Prepared {
                searched: Some(searched),
                ..command.prepare(replica, revision, now, dry_run)?
            },
            Self::Expire => Prepared::expiry(replica.expiries.due(now).cloned().collect()),
            #[cfg(test)]
            Self::Panic => panic!("as the test asked"),
        })
    }
}

impl Prepared {
    fn new(write: Write, updates: usize) -> Self {
        Self {
            write,
            updates,
            id: None,
            expired: Vec::new(),
            imported: None,
            searched: None,
        }
    }

    fn single(edit: Edit) -> Self {
        Self {
            id: Some(edit.id().clone()),
            ..Self::new(vec![edit].into(), 1)
        }
    }

    fn import(import: Import, knapsack: &Knapsack, dry_run: bool) -> Self {
        let replace = import.replace;
        let (amendment, tally) = import.into_amendment(knapsack, dry_run);
        // Without `replace`, a file counts as the batch of its rows.
        let idle_rows = if replace { 0 } else { tally.unchanged };
        let updates = (amendment.edits.len() + idle_rows).max(1);
        Self {
            imported: Some(tally),
            ..Self::new(Write::Amend(amendment), updates)
        }
    }

    fn expiry(mut expired: Vec<ItemId>) -> Self {
        expired.sort_unstable();
        let deletes = Vec::from_iter(expired.iter().cloned().map(Edit::Delete));
        let updates = expired.len();
        Self {
            expired,
            ..Self::new(deletes.into(), updates)
        }
    }
}

impl From<Edit> for TimedEdit {
    fn from(edit: Edit) -> Self {
        Self { edit, ttl: None }
    }
}

impl TimedEdit {
    fn at(self, now: SystemTime) -> Edit {
        match (self.edit, self.ttl) {
            (Edit::Put(item), Some(ttl)) => Edit::Put(item.with_expires_at(Some(now + ttl))),
            (Edit::Patch(id, mut patch, if_absent), Some(ttl)) => {
                patch.expires_at = Some(Some(now + ttl));
                Edit::Patch(id, patch, if_absent)
            }
            (edit, _) => edit,
        }
    }
}

impl Insertion {
    fn edit(self, knapsack: &Knapsack, revision: u64, now: SystemTime) -> Result<Edit> {
        let (mut item, ttl) = (self.item, self.ttl);
        if self.needs_id {
            item.id = unused_id(knapsack, revision);
        }
        let Some((live, _)) = knapsack.get(item.id.as_str()) else {
            let edit = Edit::Put(item);
            return Ok(TimedEdit { edit, ttl }.at(now));
        };
        // A repeat comes later, so its `ttl` would end later. It leaves the first expiry alone.
        if ttl.is_some() {
            item = item.with_expires_at(live.expires_at().or(Some(now)));
        }
        let mut deriver = knapsack.deriver(&SettingsPatch::default())?;
        if deriver.derive(item.clone())? != *live {
            return Err(Error::ItemExists(item.id));
        }
        Ok(Edit::Put(item))
    }
}

/// It is made from the revision, so no id is given out twice, and a dry run can show it.
fn unused_id(knapsack: &Knapsack, revision: u64) -> ItemId {
    let mut id = format!("auto-{revision}");
    let mut attempt = 1;
    while knapsack.get(&id).is_some() {
        attempt += 1;
        id = format!("auto-{revision}-{attempt}");
    }
    id.parse().expect("it is short and printable")
}
