//! Changes to one item: plain operations, and edits that depend on how the item is now.

use std::sync::Arc;
use std::time::SystemTime;

use super::amount::{Amount, AmountError};
use super::id::{ItemId, LimitName};
use super::item::Item;

/// One update of one item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Adds the item, or replaces the one with its id.
    Put(Item),
    /// Removes a live item.
    Delete(ItemId),
}

impl Operation {
    /// The id of the item that it acts on.
    pub fn id(&self) -> &ItemId {
        match self {
            Self::Put(item) => &item.id,
            Self::Delete(id) => id,
        }
    }
}

/// What is asked for one item. The knapsack turns it into an [`Operation`], or into none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// Adds the item, or replaces the one with its id.
    Put(Item),
    /// Changes some of an item's fields.
    Patch(ItemId, Box<ItemPatch>, IfAbsent),
    /// Removes an item, which must be live.
    Delete(ItemId),
    /// Removes an item if it is live.
    DeleteIfPresent(ItemId),
}

impl Edit {
    /// The id of the item that it acts on.
    pub fn id(&self) -> &ItemId {
        match self {
            Self::Put(item) => &item.id,
            Self::Patch(id, ..) | Self::Delete(id) | Self::DeleteIfPresent(id) => id,
        }
    }
}

impl From<Operation> for Edit {
    fn from(operation: Operation) -> Self {
        match operation {
            Operation::Put(item) => Self::Put(item),
            Operation::Delete(id) => Self::Delete(id),
        }
    }
}

/// What a patch does if no live item has its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfAbsent {
    /// The whole write is refused.
    Refuse,
    /// The patch does nothing.
    Skip,
    /// The patch is applied to a new item of no value. It must give a weight.
    Create,
}

/// The fields of an item to change. One that is `None` stays as it is.
///
/// ```
/// use steadypack::{Item, ItemPatch, Knapsack, Settings, ValueChange};
///
/// let mut pack = Knapsack::new(Settings::new(10.into()))?;
/// pack.put(Item::new("page".parse()?, 4.into(), 2.into()))?;
///
/// let mut hit = ItemPatch::default();
/// hit.value = Some(ValueChange::Add(1.into()));
/// assert_eq!(pack.patch("page", hit)?.solution.value, 3.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ItemPatch {
    /// The new weight.
    pub weight: Option<Amount>,
    /// The new value, or an increment to the old one.
    pub value: Option<ValueChange>,
    /// Whether it is to be pinned.
    pub pinned: Option<bool>,
    /// Whether it is to be excluded.
    pub excluded: Option<bool>,
    /// The new `meta`. `Some(None)` clears it.
    pub meta: Option<Option<Arc<str>>>,
    /// These replace all that the item used.
    pub uses: Option<Vec<(LimitName, Amount)>>,
    /// These replace all that the item required.
    pub requires: Option<Vec<ItemId>>,
    /// The new eviction cost.
    pub eviction_cost: Option<Amount>,
    /// The new time of expiry. `Some(None)` clears it.
    pub expires_at: Option<Option<SystemTime>>,
    /// Refuse the whole write unless the item is selected when that begins.
    pub if_selected: bool,
}

impl ItemPatch {
    /// The item with these fields in place of its own.
    #[must_use]
    pub fn over(&self, mut item: Item) -> Item {
        if let Some(weight) = self.weight {
            item.weight = weight;
        }
        if let Some(change) = self.value {
            item.value = change.over(item.value);
        }
        if let Some(pinned) = self.pinned {
            item.pinned = pinned;
        }
        if let Some(excluded) = self.excluded {
            item.excluded = excluded;
        }
        if let Some(meta) = &self.meta {
            item.meta = meta.clone();
        }
        if let Some(uses) = &self.uses {
            item = item.with_uses(uses.iter().cloned());
        }
        if let Some(requires) = &self.requires {
            item = item.with_requires(requires.iter().cloned());
        }
        if let Some(cost) = self.eviction_cost {
            item = item.with_eviction_cost(cost);
        }
        if let Some(time) = self.expires_at {
            item = item.with_expires_at(time);
        }
        item
    }
}

/// How a patch changes an item's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueChange {
    /// The value becomes this.
    Set(Amount),
    /// The value grows by this.
    Add(Amount),
    /// The value shrinks by this, and stops at 0.
    Subtract(Amount),
}

impl ValueChange {
    /// Reads an amount to add, such as `2`, or one to subtract, such as `-0.5`.
    pub fn parse_increment(text: &str) -> Result<Self, AmountError> {
        match text.strip_prefix('-') {
            Some(size) if size.starts_with(['-', '+']) => Err(AmountError::Malformed),
            Some(size) => size.parse().map(Self::Subtract),
            None => text.parse().map(Self::Add),
        }
    }

    fn over(self, value: Amount) -> Amount {
        match self {
            Self::Set(amount) => amount,
            // A sum that saturates is far over the largest amount, and is refused as such.
            Self::Add(amount) => Amount::from_units(value.units().saturating_add(amount.units())),
            Self::Subtract(amount) => value - amount.min(value),
        }
    }
}
