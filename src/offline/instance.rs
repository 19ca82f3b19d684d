//! From any items to the paper's setting: positive weights and values, and each item fits alone.

use super::error::Error;
use super::ranking::{Entry, Ranking};
use crate::{Amount, Item};

/// Items sorted into the roles that a live knapsack gives them.
pub(super) struct Instance<'a> {
    /// Pinned, or valuable and weightless: always selected.
    pub granted: Vec<&'a Item>,
    pub contenders: Ranking<'a>,
    /// The capacity less the pinned weight.
    pub capacity: u128,
}

impl<'a> Instance<'a> {
    pub fn new(items: impl Iterator<Item = &'a Item>, capacity: Amount) -> Result<Self, Error> {
        let (granted, rest): (Vec<&Item>, Vec<&Item>) = items
            .filter(|item| item.pinned || item.value > Amount::ZERO)
            .partition(|item| item.pinned || item.weight == Amount::ZERO);
        let pinned: Amount = granted.iter().map(|item| item.weight).sum();
        if pinned > capacity {
            return Err(crate::Error::PinsExceedCapacity { pinned, capacity }.into());
        }
        let capacity = (capacity - pinned).units();
        let entries = rest.into_iter().map(|item| Entry {
            item,
            weight: item.weight.units(),
            value: item.value.units(),
        });
        Ok(Self {
            granted,
            contenders: Ranking::new(entries.filter(|entry| entry.weight <= capacity)),
            capacity,
        })
    }
}
