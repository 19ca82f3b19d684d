//! Named limits, as they are stored and as they are read.

use super::amount::Amount;
use super::id::LimitName;

/// The name under which the capacity is listed among the limits.
pub(crate) const CAPACITY: &str = "capacity";

pub(in crate::engine) fn capacity_name() -> LimitName {
    CAPACITY.parse().expect("it is a name")
}

/// What a store keeps of one name: a declared limit, the price held for it, or both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LimitRecord {
    /// A limit, or a pattern such as `district/*`.
    pub name: LimitName,
    /// The amount, if this very name was declared.
    pub amount: Option<Amount>,
    /// The minimum, if one was declared under this very name.
    pub minimum: Option<Amount>,
    /// Opaque bits, which a knapsack needs to go on exactly as it would have. 0 is no price.
    pub price: u64,
}

impl LimitRecord {
    /// A record rebuilt from its stored parts.
    pub fn new(name: LimitName, amount: Option<Amount>, price: u64) -> Self {
        Self {
            name,
            amount,
            minimum: None,
            price,
        }
    }

    /// The same record with this minimum, or with none.
    #[must_use]
    pub fn with_minimum(self, minimum: Option<Amount>) -> Self {
        Self { minimum, ..self }
    }

    /// Whether this very name has a limit or a minimum.
    pub(crate) fn is_declared(&self) -> bool {
        self.amount.is_some() || self.minimum.is_some()
    }

    /// Whether nothing is left to keep of the name.
    pub fn is_empty(&self) -> bool {
        !self.is_declared() && self.price == 0
    }
}

/// How full a limit is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Usage {
    /// Its name, or `capacity`.
    pub name: LimitName,
    /// The most that the selection may use. Without a limit it is [`Amount::MAX`].
    pub limit: Amount,
    /// Whether the name has a limit, and not just a minimum.
    pub has_limit: bool,
    /// The least that the selection should use.
    pub minimum: Option<Amount>,
    /// What the selection uses.
    pub used: Amount,
    /// What one more unit would be worth if items could be split.
    pub price: f64,
}

/// `district/` for the pattern `district/*`.
pub(crate) fn pattern_prefix(name: &str) -> Option<&str> {
    name.strip_suffix('*').filter(|it| it.ends_with('/'))
}

impl LimitName {
    /// Whether this limit, which may be a pattern, has a say in `name`.
    pub(crate) fn covers(&self, name: &Self) -> bool {
        pattern_prefix(self.as_str()).map_or(self == name, |it| name.as_str().starts_with(it))
    }
}
