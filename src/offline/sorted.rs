//! From any items to the paper's setting: positive weights and values, and each item fits alone.

use std::ptr;

use hashbrown::HashSet;

use super::error::Error;
use super::ranking::{Entry, Ranking, greedy};
use crate::{Amount, Item};

/// Items sorted into the roles that a live knapsack gives them.
pub(super) struct SortedItems<'a> {
    /// Pinned, or valuable and weightless: always selected.
    pub granted: Vec<&'a Item>,
    pub contenders: Ranking<'a>,
    /// The capacity less the pinned weight.
    pub capacity: u128,
}

impl<'a> SortedItems<'a> {
    pub fn new(items: impl Iterator<Item = &'a Item>, capacity: Amount) -> Result<Self, Error> {
        let (granted, mut rest): (Vec<&Item>, Vec<&Item>) = items
            .filter(|item| item.pinned || item.value > Amount::ZERO && !item.excluded)
            .partition(|item| item.pinned || item.weight == Amount::ZERO);
        if let Some((name, _)) = granted
            .iter()
            .chain(&rest)
            .find_map(|item| item.uses().first())
        {
            return Err(crate::Error::UnknownLimit(name.clone()).into());
        }
        let pinned: Amount = granted.iter().map(|item| item.weight).sum();
        if pinned > capacity {
            return Err(crate::Error::PinsExceedCapacity { pinned, capacity }.into());
        }
        let capacity = (capacity - pinned).units();
        rest.retain(|item| item.weight.units() <= capacity);
        let entries = rest.into_iter().map(|item| Entry {
            item,
            weight: item.weight.units(),
            value: item.value.units(),
        });
        Ok(Self {
            granted,
            contenders: Ranking::new(entries),
            capacity,
        })
    }

    /// The other contenders that fit beside these, taken greedily.
    pub fn filler(&self, chosen: &[Entry<'a>]) -> Vec<Entry<'a>> {
        let room = self.capacity - chosen.iter().map(|it| it.weight).sum::<u128>();
        // Most choices begin as the ranking does, and that part needs no looking up.
        let pairs = chosen.iter().zip(&self.contenders.entries);
        let shared = pairs.take_while(|(a, b)| ptr::eq(a.item, b.item)).count();
        let taken: HashSet<_> = chosen[shared..]
            .iter()
            .map(|it| ptr::from_ref(it.item))
            .collect();
        let rest = self.contenders.entries[shared..].iter().copied();
        greedy(
            rest.filter(|it| !taken.contains(&ptr::from_ref(it.item))),
            room,
        )
    }
}
