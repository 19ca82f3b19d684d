//! What a batch would do to the requirements, worked out before anything is changed.

use hashbrown::{HashMap, HashSet};

use super::Requirements;
use super::reach::{self, Graph};
use crate::engine::index::Catalog;
use crate::engine::model::{Item, ItemId};

#[derive(Default)]
pub(in crate::engine) struct Revision {
    /// The pairs of a requirement and its dependant that end, and those that begin.
    pub(super) unlinked: Vec<(ItemId, ItemId)>,
    pub(super) linked: Vec<(ItemId, ItemId)>,
    /// The ids that enter or leave each of the two sets.
    pub(super) tied: HashSet<ItemId>,
    pub(super) blocked: HashSet<ItemId>,
}

/// The items as the batch would leave them, as far as requirements and pins go.
struct Outlook<'a> {
    items: &'a Catalog,
    before: &'a Requirements,
    changed: HashMap<&'a ItemId, Option<&'a Item>>,
    /// The dependants among the changed items.
    new_dependants: HashMap<&'a ItemId, Vec<&'a ItemId>>,
}

/// The graph in which pins reach what they require.
struct Ties<'a>(&'a Outlook<'a>);

/// The graph in which missing ids reach what requires them.
struct Blocks<'a>(&'a Outlook<'a>);

impl Revision {
    /// `changes` has each id once, with its item afterwards.
    pub fn new<'a>(
        items: &'a Catalog,
        before: &'a Requirements,
        changes: impl Iterator<Item = (&'a ItemId, Option<&'a Item>)>,
    ) -> Self {
        let mut revision = Self::default();
        let mut outlook = Outlook {
            items,
            before,
            changed: HashMap::new(),
            new_dependants: HashMap::new(),
        };
        let mut around_pins = Vec::new();
        for (id, new) in changes {
            let old = items.get(id);
            let shape = |item: &'a Item| (item.pinned, item.excluded, item.requires());
            if old.map(shape) == new.map(shape) {
                continue;
            }
            outlook.changed.insert(id, new);
            for required in requires(old) {
                revision.unlinked.push((required.clone(), id.clone()));
            }
            for required in requires(new) {
                revision.linked.push((required.clone(), id.clone()));
                outlook.new_dependants.entry(required).or_default().push(id);
            }
            if old.is_some_and(|old| before.is_pinned(old)) {
                around_pins.extend(requires(old).chain(requires(new)));
            }
        }

        let changed = Vec::from_iter(outlook.changed.keys().copied());
        around_pins.extend(&changed);
        for (id, is_reached) in reach::update(&Ties(&outlook), &around_pins) {
            let is_tied = is_reached && outlook.item(id).is_some_and(|item| !item.pinned);
            if is_tied != before.tied.contains(id) {
                revision.tied.insert(id.clone());
            }
        }
        for (id, is_reached) in reach::update(&Blocks(&outlook), &changed) {
            let is_blocked = is_reached && !is_missing(outlook.item(id));
            if is_blocked != before.blocked.contains(id) {
                revision.blocked.insert(id.clone());
            }
        }
        revision
    }

    /// How many pairs of an item and its requirement there would be.
    pub fn links_after(&self, before: &Requirements) -> usize {
        before.links + self.linked.len() - self.unlinked.len()
    }

    /// Whether an item, as the batch would leave it, would be pinned or tied to a pin.
    pub fn is_pinned(&self, before: &Requirements, item: &Item) -> bool {
        item.pinned || before.tied.contains(&item.id) != self.tied.contains(&item.id)
    }

    /// The ids that would become, or cease to be, tied or blocked. They come in no promised order.
    pub fn affected(&self) -> impl Iterator<Item = &ItemId> {
        self.tied.union(&self.blocked)
    }
}

/// To those that require it, an excluded item is as good as gone.
fn is_missing(item: Option<&Item>) -> bool {
    item.is_none_or(|item| item.excluded)
}

fn requires(item: Option<&Item>) -> std::slice::Iter<'_, ItemId> {
    item.map_or(&[][..], Item::requires).iter()
}

impl<'a> Outlook<'a> {
    fn item(&self, id: &ItemId) -> Option<&'a Item> {
        match self.changed.get(id) {
            Some(&item) => item,
            None => self.items.get(id),
        }
    }

    fn dependants(&self, id: &ItemId) -> impl Iterator<Item = &'a ItemId> + use<'a, '_> {
        let new = self.new_dependants.get(id).into_iter().flatten().copied();
        let old = self.before.dependants(id);
        new.chain(old.filter(|&dependant| !self.changed.contains_key(dependant)))
    }
}

impl<'a> Graph<'a> for Ties<'a> {
    fn was_reached(&self, id: &ItemId) -> bool {
        let Outlook { items, before, .. } = self.0;
        items.get(id).is_some_and(|item| before.is_pinned(item))
    }

    fn is_source(&self, id: &ItemId) -> bool {
        self.0.item(id).is_some_and(|item| item.pinned)
    }

    fn successors(&self, id: &ItemId) -> impl Iterator<Item = &'a ItemId> {
        requires(self.0.item(id))
    }

    fn predecessors(&self, id: &ItemId) -> impl Iterator<Item = &'a ItemId> {
        self.0.dependants(id)
    }
}

impl<'a> Graph<'a> for Blocks<'a> {
    fn was_reached(&self, id: &ItemId) -> bool {
        self.0.before.blocked.contains(id) || is_missing(self.0.items.get(id))
    }

    /// An item that lacks a requirement of its own counts too. That keeps it cheap to put a long
    /// chain from its top down, since each link is then known to be blocked without a walk.
    fn is_source(&self, id: &ItemId) -> bool {
        let item = self.0.item(id);
        is_missing(item) || requires(item).any(|required| is_missing(self.0.item(required)))
    }

    fn successors(&self, id: &ItemId) -> impl Iterator<Item = &'a ItemId> {
        self.0.dependants(id)
    }

    fn predecessors(&self, id: &ItemId) -> impl Iterator<Item = &'a ItemId> {
        requires(self.0.item(id))
    }
}
