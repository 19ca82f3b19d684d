//! Items and their ids.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use compact_str::CompactString;

use super::amount::Amount;
use super::wide::compare_products;

/// The name of an item: 1 to 256 bytes without control characters. Ids order by their bytes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(CompactString);

impl ItemId {
    /// The most bytes an id can have.
    pub const MAX_LEN: usize = 256;

    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Why a text is not an [`ItemId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IdError {
    /// It has no bytes.
    #[error("an id cannot be empty")]
    Empty,
    /// It has this many bytes.
    #[error("an id can have at most {max} bytes, and this one has {0}", max = ItemId::MAX_LEN)]
    TooLong(usize),
    /// It holds this control character.
    #[error("an id cannot hold control characters, and this one holds {0:?}")]
    Control(char),
}

impl FromStr for ItemId {
    type Err = IdError;

    fn from_str(text: &str) -> Result<Self, IdError> {
        if text.is_empty() {
            Err(IdError::Empty)
        } else if text.len() > Self::MAX_LEN {
            Err(IdError::TooLong(text.len()))
        } else if let Some(control) = text.chars().find(|character| character.is_control()) {
            Err(IdError::Control(control))
        } else {
            Ok(Self(text.into()))
        }
    }
}

impl Borrow<str> for ItemId {
    fn borrow(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq<&str> for ItemId {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl fmt::Display for ItemId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for ItemId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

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
}

impl Item {
    /// An unpinned item without `meta`.
    pub fn new(id: ItemId, weight: Amount, value: Amount) -> Self {
        Self {
            id,
            weight,
            value,
            pinned: false,
            meta: None,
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

    /// Greedy order: the higher value per weight first, ties by id.
    pub(crate) fn efficiency_order(&self, other: &Self) -> Ordering {
        let (weight, value) = (self.weight.units(), self.value.units());
        compare_products(other.value.units(), weight, value, other.weight.units())
            .then_with(|| self.id.cmp(&other.id))
    }
}
