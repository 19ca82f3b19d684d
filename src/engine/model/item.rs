//! Items.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::SystemTime;

use super::amount::Amount;
use super::error::Error;
use super::id::{ItemId, LimitName};
use super::wide::compare_products;

/// Something that may be selected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// Its name, unique in a knapsack. Ids also break every tie.
    pub id: ItemId,
    /// What it takes of the capacity.
    pub weight: Amount,
    /// What it is worth. An item of no value is selected only if a pin, a requirement or a minimum
    /// needs it.
    pub value: Amount,
    /// A pinned item is always selected, and comes off the capacity first.
    pub pinned: bool,
    /// An excluded item is never selected, and nor is one that requires it. It cannot be pinned.
    pub excluded: bool,
    /// The caller's own text. If it is a JSON object, [measures](super::Measure) can read its keys
    /// as columns. Nothing else reads it.
    pub meta: Option<Arc<str>>,
    /// `None` in place of the default, so that equal items compare equal.
    pub(crate) extras: Option<Arc<Extras>>,
}

/// What most items lack, and so pay only one pointer for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extras {
    uses: Box<[(LimitName, Amount)]>,
    requires: Box<[ItemId]>,
    eviction_cost: Amount,
    expires_at: Option<SystemTime>,
}

impl Item {
    /// The most limits that one item can use.
    pub const MAX_USES: usize = 256;

    /// The most items that one item can require.
    pub const MAX_REQUIRES: usize = 256;

    /// An unpinned item without `meta`.
    pub fn new(id: ItemId, weight: Amount, value: Amount) -> Self {
        Self {
            id,
            weight,
            value,
            pinned: false,
            excluded: false,
            meta: None,
            extras: None,
        }
    }

    /// The same item, pinned or not.
    #[must_use]
    pub fn with_pinned(self, pinned: bool) -> Self {
        Self { pinned, ..self }
    }

    /// The same item, excluded or not.
    #[must_use]
    pub fn with_excluded(self, excluded: bool) -> Self {
        Self { excluded, ..self }
    }

    /// The same item with this `meta`.
    #[must_use]
    pub fn with_meta(self, meta: impl Into<Arc<str>>) -> Self {
        let meta = Some(meta.into());
        Self { meta, ..self }
    }

    /// What it takes of each named limit, or gives to a minimum, in order of name.
    pub fn uses(&self) -> &[(LimitName, Amount)] {
        self.extras.as_ref().map_or(&[], |extras| &extras.uses)
    }

    /// The same item with these uses and no others. A repeated name keeps its last amount.
    #[must_use]
    pub fn with_uses(self, uses: impl IntoIterator<Item = (LimitName, Amount)>) -> Self {
        let mut uses = Vec::from_iter(uses);
        // The sort is stable and `dedup_by` keeps the first of a run, so the last is put first.
        uses.reverse();
        uses.sort_by(|a, b| a.0.cmp(&b.0));
        uses.dedup_by(|a, b| a.0 == b.0);
        self.with_extras(|extras| extras.uses = uses.into())
    }

    /// The items that must all be selected if this one is, in id order. They need not be live.
    pub fn requires(&self) -> &[ItemId] {
        self.extras.as_ref().map_or(&[], |extras| &extras.requires)
    }

    /// The same item with these requirements and no others. A repeated id counts once.
    ///
    /// Items that require each other in a cycle are selected all together or not at all.
    /// Requirements need [`Sticky`](super::Policy::Sticky).
    #[must_use]
    pub fn with_requires(self, ids: impl IntoIterator<Item = ItemId>) -> Self {
        let mut ids = Vec::from_iter(ids);
        ids.sort_unstable();
        ids.dedup();
        self.with_extras(|extras| extras.requires = ids.into())
    }

    /// How much more than its value it counts for while [`Sticky`](super::Policy::Sticky) has it
    /// selected.
    pub fn eviction_cost(&self) -> Amount {
        match &self.extras {
            Some(extras) => extras.eviction_cost,
            None => Amount::ZERO,
        }
    }

    /// The same item with this eviction cost.
    #[must_use]
    pub fn with_eviction_cost(self, cost: Amount) -> Self {
        self.with_extras(|extras| extras.eviction_cost = cost)
    }

    /// When its owner means to delete it. This is kept and never read.
    pub fn expires_at(&self) -> Option<SystemTime> {
        self.extras.as_ref()?.expires_at
    }

    /// The same item with this time of expiry, or with none.
    #[must_use]
    pub fn with_expires_at(self, time: Option<SystemTime>) -> Self {
        self.with_extras(|extras| extras.expires_at = time)
    }

    fn with_extras(mut self, change: impl FnOnce(&mut Extras)) -> Self {
        let mut extras = match self.extras.take() {
            Some(shared) => Arc::unwrap_or_clone(shared),
            None => Extras::default(),
        };
        change(&mut extras);
        if extras != Extras::default() {
            self.extras = Some(Arc::new(extras));
        }
        self
    }

    /// Whether the two differ in nothing that a policy reads.
    pub(crate) fn competes_as(&self, other: &Self) -> bool {
        self.weight == other.weight
            && self.value == other.value
            && self.pinned == other.pinned
            && self.excluded == other.excluded
            && self.uses() == other.uses()
            && self.requires() == other.requires()
            && self.eviction_cost() == other.eviction_cost()
    }

    /// Refuses an amount over [`Amount::MAX`], and too many uses or requirements.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let mut largest = self.weight.max(self.value).max(self.eviction_cost());
        for &(_, amount) in self.uses() {
            largest = largest.max(amount);
        }
        if largest > Amount::MAX {
            Err(Error::AmountTooLarge(largest))
        } else if self.uses().len() > Self::MAX_USES {
            Err(Error::TooManyUses(Self::MAX_USES))
        } else if self.requires().len() > Self::MAX_REQUIRES {
            Err(Error::TooManyRequirements(Self::MAX_REQUIRES))
        } else {
            Ok(())
        }
    }

    /// Greedy order: the higher value per weight first, ties by id.
    pub(crate) fn efficiency_order(&self, other: &Self) -> Ordering {
        let (weight, value) = (self.weight.units(), self.value.units());
        compare_products(other.value.units(), weight, value, other.weight.units())
            .then_with(|| self.id.cmp(&other.id))
    }
}
