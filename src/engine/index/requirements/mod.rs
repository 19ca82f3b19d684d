//! Who requires whom, and the two things that follow from that alone.
//!
//! Say that `school` requires `road`, and `road` requires `bridge`. If the school is pinned, the road
//! and the bridge are *tied* to the pin, and count as pinned. If the bridge is not live, or is
//! excluded, the road and the school are *blocked*.
//!
//! The graph is kept by id, since a requirement need not be live.

mod reach;
mod revision;

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

pub(in crate::engine) use self::revision::Revision;
use crate::engine::model::{Item, ItemId};

#[derive(Clone, Default)]
pub(in crate::engine) struct Requirements {
    dependants: HashMap<ItemId, BTreeSet<ItemId>>,
    /// The live items that are not pinned themselves, and that a pin requires.
    tied: HashSet<ItemId>,
    /// The live items that are not excluded themselves, and require one that is, or is not live.
    blocked: HashSet<ItemId>,
    /// How many pairs of an item and its requirement there are.
    links: usize,
}

impl Requirements {
    pub fn is_empty(&self) -> bool {
        self.links == 0
    }

    /// The live items that require this one directly, in id order.
    pub fn dependants(&self, id: &ItemId) -> impl Iterator<Item = &ItemId> + use<'_> {
        self.dependants.get(id).into_iter().flatten()
    }

    pub fn is_required(&self, id: &ItemId) -> bool {
        self.dependants.contains_key(id)
    }

    /// Whether an item is pinned, or tied to a pin.
    #[inline]
    pub fn is_pinned(&self, item: &Item) -> bool {
        item.pinned || self.tied.contains(&item.id)
    }

    /// Whether an item is excluded, or lacks something that it requires.
    pub fn is_blocked(&self, item: &Item) -> bool {
        item.excluded || !item.requires().is_empty() && self.blocked.contains(&item.id)
    }

    pub fn apply(&mut self, revision: Revision) {
        self.links = revision.links_after(self);
        for (required, dependant) in revision.unlinked {
            if let Some(dependants) = self.dependants.get_mut(&required) {
                dependants.remove(&dependant);
                if dependants.is_empty() {
                    self.dependants.remove(&required);
                }
            }
        }
        for (required, dependant) in revision.linked {
            self.dependants
                .entry(required)
                .or_default()
                .insert(dependant);
        }
        for (set, flipped) in [
            (&mut self.tied, revision.tied),
            (&mut self.blocked, revision.blocked),
        ] {
            for id in flipped {
                if !set.remove(&id) {
                    set.insert(id);
                }
            }
        }
    }
}
