//! The live knapsack, and what can be read of it.
//!
//! A write passes through the other modules in this order. [`edits`] turns its patches into puts, to
//! which [`measures`] gives their uses. [`netting`] keeps one operation for each id, and [`check`] and
//! [`names`] refuse it if the state that it would leave is bad. Only then does [`writes`] change anything.
//! [`apply`] does the same for a write that is to be recorded or undone, and [`record`] rebuilds a
//! knapsack from such records.

mod apply;
mod check;
mod edits;
mod measures;
mod names;
mod netting;
mod optimize;
mod record;
#[cfg(feature = "cli")]
mod searched;
#[cfg(feature = "serde")]
mod snapshot;
mod writes;

use std::fmt;
use std::sync::Arc;

use self::measures::Spellings;
#[cfg(feature = "cli")]
pub(crate) use self::searched::Searched;
#[cfg(feature = "serde")]
pub use self::snapshot::{Snapshot, SnapshotError};
use super::index::{Catalog, Instance, Slot};
use super::model::{Amount, Error, Item, Layout, LimitName, Reason, Settings, Summary, Usage};
use super::policy::Selector;

/// Live items, and a near-optimal selection of them that is kept steady.
///
/// A write that returns an error has changed nothing.
#[derive(Clone)]
pub struct Knapsack {
    settings: Settings,
    layout: Arc<Layout>,
    spellings: Spellings,
    instance: Instance,
    selector: Selector,
    upper_bound: Amount,
}

impl fmt::Debug for Knapsack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Knapsack")
            .field("settings", &self.settings)
            .field("len", &self.len())
            .field("summary", &self.summary())
            .finish_non_exhaustive()
    }
}

impl Knapsack {
    /// The most live items. It keeps every sum of amounts within 128 bits.
    pub const MAX_ITEMS: usize = 100_000_000;

    /// The most declared limits and minimums. A pattern counts once, however many names are in
    /// use under it.
    pub const MAX_LIMITS: usize = 1_000_000;

    /// An empty knapsack.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        settings.validate()?;
        let mut instance = Instance {
            capacity: settings.capacity.units(),
            ..Instance::default()
        };
        Ok(Self {
            settings,
            layout: Arc::default(),
            spellings: Spellings::default(),
            selector: Selector::new(&mut instance, &settings, false),
            instance,
            upper_bound: Amount::ZERO,
        })
    }

    /// The current settings.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// How many items are live.
    pub fn len(&self) -> usize {
        self.catalog().len()
    }

    /// Whether no item is live.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The totals of the selection.
    pub fn summary(&self) -> Summary {
        let selection = &self.instance.selection;
        Summary {
            capacity: self.settings.capacity,
            weight: Amount::from_units(selection.load().weight),
            value: Amount::from_units(selection.load().value),
            count: selection.count(),
            upper_bound: self.upper_bound,
            unmet_count: self.selector.unmet().len(),
        }
    }

    /// A live item, and why it is in or out.
    pub fn get(&self, id: &str) -> Option<(&Item, Reason)> {
        Some(self.describe(self.catalog().find(id)?))
    }

    /// The live items, in no promised order.
    pub fn items(&self) -> impl Iterator<Item = (&Item, Reason)> {
        self.catalog().slots().map(|slot| self.describe(slot))
    }

    /// The live items in id order, from the first id past `after`.
    ///
    /// The first call sorts the ids. From then on writes keep that order, at O(log n) each.
    pub fn items_after(
        &self,
        after: Option<&str>,
    ) -> impl Iterator<Item = (&Item, Reason)> + use<'_> {
        let slots = self.catalog().slots_after(after);
        slots.map(|slot| self.describe(slot))
    }

    /// The selected items, in id order. It reads every live item.
    pub fn selected(&self) -> Vec<&Item> {
        let mut selected = Vec::with_capacity(self.instance.selection.count());
        for slot in self.catalog().slots() {
            if self.instance.selection.contains(slot) {
                selected.push(&self.catalog()[slot]);
            }
        }
        selected.sort_unstable_by_key(|item| &item.id);
        selected
    }

    /// The declared limits, patterns included, in order of name.
    pub fn limits(&self) -> impl Iterator<Item = (&LimitName, Amount)> {
        self.instance.limits.declared()
    }

    /// The declared minimums, patterns included, in order of name.
    pub fn minimums(&self) -> impl Iterator<Item = (&LimitName, Amount)> {
        self.instance.limits.minimums()
    }

    /// The names of the minimums that the selection does not meet, in order.
    pub fn unmet(&self) -> impl Iterator<Item = &LimitName> {
        self.selector.unmet()
    }

    /// How full each limit and minimum is, in order of name, from the first name past `after`. These
    /// are `capacity`, those declared by name, and the names in use under a pattern.
    ///
    /// Up to 16,384 items are priced afresh for this. More report the prices that prove the bound.
    pub fn usage_after(&self, after: Option<&str>) -> impl Iterator<Item = Usage> + use<'_> {
        self.selector
            .usage_after(&self.instance, &self.settings, after)
    }

    /// [`Self::usage_after`] with the prices that are held, so it reads no items. It is empty if
    /// there are no rules.
    #[cfg(feature = "cli")]
    pub(crate) fn unpriced_usage(&self) -> impl Iterator<Item = Usage> {
        let ledger = self.selector.ledger();
        ledger
            .into_iter()
            .flat_map(|ledger| ledger.unpriced_usage())
    }

    /// The limits that have no room for an unselected item, `capacity` among them, in order of name.
    pub fn blocked_by(&self, id: &str) -> Vec<LimitName> {
        match self.catalog().find(id) {
            Some(slot) if !self.instance.selection.contains(slot) => {
                self.selector.blocked_by(&self.instance, slot, self.room())
            }
            _ => Vec::new(),
        }
    }

    /// Whether the value is within ε of the upper bound. Under [`Policy::Sticky`](crate::Policy) it
    /// is, unless a cap on evictions holds it back, or there are rules and a write ran out of work.
    pub fn is_certified(&self) -> bool {
        let value = self.summary().value;
        value.is_within(self.settings.epsilon, self.upper_bound)
    }

    /// Whether it is not certified for want of work, and not only because of a cap on evictions.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn is_out_of_work(&self) -> bool {
        let Selector::Limits(packing) = &self.selector else {
            return false;
        };
        !self.is_certified() && (self.settings.max_evictions.is_none() || packing.has_found_no_way)
    }

    fn catalog(&self) -> &Catalog {
        &self.instance.items
    }

    fn room(&self) -> Amount {
        self.settings.capacity - Amount::from_units(self.instance.selection.load().weight)
    }

    fn describe(&self, slot: Slot) -> (&Item, Reason) {
        let item = &self.catalog()[slot];
        let reason = if item.pinned {
            Reason::Pinned
        } else if self.instance.selection.contains(slot) {
            Reason::Selected
        } else if item.excluded {
            Reason::Excluded
        } else if self.instance.requirements.is_blocked(item) {
            Reason::MissingRequirement
        } else if item.value == Amount::ZERO {
            Reason::NoValue
        } else {
            self.selector.why_out(&self.instance, slot, self.room())
        };
        (item, reason)
    }
}
