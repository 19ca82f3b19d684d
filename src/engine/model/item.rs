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
    /// What it is worth. An item of no value is selected only if it is pinned.
    pub value: Amount,
    /// A pinned item is always selected, and comes off the capacity first.
    pub pinned: bool,
    /// The caller's own text, kept and never read. The service puts JSON here.
    pub meta: Option<Arc<str>>,
    /// `None` in place of the default, so that equal items compare equal.
    pub(crate) extras: Option<Arc<Extras>>,
}

/// What most items lack, and so pay only one pointer for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extras {
    uses: Box<[(LimitName, Amount)]>,
    eviction_cost: Amount,
    expires_at: Option<SystemTime>,
}

impl Item {
    /// The most limits that one item can use.
    pub const MAX_USES: usize = 256;

    /// An unpinned item without `meta`.
    pub fn new(id: ItemId, weight: Amount, value: Amount) -> Self {
        Self {
            id,
            weight,
            value,
            pinned: false,
            meta: None,
            extras: None,
        }
    }

    /// The same item, pinned or not.
    #[must_use]
    pub fn with_pinned(self, pinned: bool) -> Self {
        Self { pinned, ..self }
    }

    /// The same item with this `meta`.
    #[must_use]
    pub fn with_meta(self, meta: impl Into<Arc<str>>) -> Self {
        let meta = Some(meta.into());
        Self { meta, ..self }
    }

    /// What it takes of each named limit, in order of name.
    pub fn uses(&self) -> &[(LimitName, Amount)] {
        self.extras.as_ref().map_or(&[], |it| &it.uses)
    }

    /// The same item with these uses and no others. A repeated name keeps its last amount.
    #[must_use]
    pub fn with_uses(self, uses: impl IntoIterator<Item = (LimitName, Amount)>) -> Self {
        let mut uses = Vec::from_iter(uses);
        uses.reverse();
        uses.sort_by(|a, b| a.0.cmp(&b.0));
        uses.dedup_by(|a, b| a.0 == b.0);
        self.with_extras(|it| it.uses = uses.into())
    }

    /// How much more than its value it counts for while [`Sticky`](super::Policy::Sticky) has it
    /// selected.
    pub fn eviction_cost(&self) -> Amount {
        (self.extras.as_ref()).map_or(Amount::ZERO, |it| it.eviction_cost)
    }

    /// The same item with this eviction cost.
    #[must_use]
    pub fn with_eviction_cost(self, cost: Amount) -> Self {
        self.with_extras(|it| it.eviction_cost = cost)
    }

    /// When its owner means to delete it. Like `meta`, this is kept and never read.
    pub fn expires_at(&self) -> Option<SystemTime> {
        self.extras.as_ref()?.expires_at
    }

    /// The same item with this time of expiry, or with none.
    #[must_use]
    pub fn with_expires_at(self, time: Option<SystemTime>) -> Self {
        self.with_extras(|it| it.expires_at = time)
    }

    fn with_extras(mut self, change: impl FnOnce(&mut Extras)) -> Self {
        let mut extras = (self.extras.take()).map_or_else(Extras::default, Arc::unwrap_or_clone);
        change(&mut extras);
        self.extras = (extras != Extras::default()).then(|| Arc::new(extras));
        self
    }

    /// Whether the two differ in nothing that a policy reads.
    pub(crate) fn competes_as(&self, other: &Self) -> bool {
        (self.weight, self.value, self.pinned) == (other.weight, other.value, other.pinned)
            && (self.uses(), self.eviction_cost()) == (other.uses(), other.eviction_cost())
    }

    /// Refuses an amount over [`Amount::MAX`], or too many uses.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let uses = self.uses().iter().map(|&(_, amount)| amount);
        let largest = uses.fold(
            self.weight.max(self.value).max(self.eviction_cost()),
            Ord::max,
        );
        if largest > Amount::MAX {
            Err(Error::AmountTooLarge(largest))
        } else if self.uses().len() > Self::MAX_USES {
            Err(Error::TooManyUses(Self::MAX_USES))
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
