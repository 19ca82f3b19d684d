//! Items bucketed by value class, each bucket from the lightest up.
//!
//! Values in one class count as equal, so a best set takes a class's lightest items first, and
//! only those that fit together can matter. With a ratio of 2 between classes, the values 4, 5
//! and 7 share a bucket of value 4.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::catalog::Slot;
use crate::engine::model::wide::{approximate, gcd};
use crate::engine::model::{Amount, Item, ItemId};

#[derive(Clone, Default)]
pub(in crate::engine) struct ValueClasses {
    /// By class. Their number depends on ε alone, and a draw reads them all.
    buckets: Vec<Bucket>,
    divisor: u128,
}

/// The items of one class, from the lightest. Never empty.
#[derive(Clone)]
pub(in crate::engine) struct Bucket {
    class: u32,
    /// The value that every member counts as.
    pub value: f64,
    /// The least weight, kept here so that a pass over the classes opens few buckets.
    pub lightest: f64,
    members: BTreeSet<Member>,
}

/// Of equal weights, the higher value goes first, and then the lesser id.
type Member = (u128, Reverse<Amount>, ItemId, Slot);

fn member(slot: Slot, item: &Item) -> Member {
    (
        item.weight.units(),
        Reverse(item.value),
        item.id.clone(),
        slot,
    )
}

impl Bucket {
    /// Each member's weight and slot, from the lightest.
    pub fn members(&self) -> impl Iterator<Item = (u128, Slot)> {
        self.members
            .iter()
            .map(|&(weight, .., slot)| (weight, slot))
    }

    /// The lightest members, for as long as they fit together.
    pub fn fitting(&self, mut capacity: u128) -> impl Iterator<Item = (u128, Slot)> {
        self.members().map_while(move |(weight, slot)| {
            capacity = capacity.checked_sub(weight)?;
            Some((weight, slot))
        })
    }
}

impl ValueClasses {
    pub fn is_empty(&self) -> bool {
        self.buckets.is_empty()
    }

    /// A common divisor of all the weights: the greatest, unless an item that has left lowered it.
    pub fn divisor(&self) -> u128 {
        self.divisor
    }

    fn position(&self, class: u32) -> Result<usize, usize> {
        self.buckets.binary_search_by_key(&class, |it| it.class)
    }

    pub fn bucket(&self, class: u32) -> &Bucket {
        &self.buckets[self.position(class).expect("the class has members")]
    }

    pub fn buckets(&self) -> impl Iterator<Item = &Bucket> {
        self.buckets.iter()
    }

    /// Every item of `class` and the classes below it.
    pub fn up_to(&self, class: u32) -> impl Iterator<Item = Slot> {
        let buckets = self.buckets().take_while(move |it| it.class <= class);
        buckets.flat_map(|bucket| bucket.members().map(|(_, slot)| slot))
    }

    /// Adds an item to `class`, whose members count as `value`.
    pub fn insert(&mut self, class: u32, value: f64, slot: Slot, item: &Item) {
        let position = self.position(class).unwrap_or_else(|position| {
            let empty = Bucket {
                class,
                value,
                lightest: f64::INFINITY,
                members: BTreeSet::new(),
            };
            self.buckets.insert(position, empty);
            position
        });
        let bucket = &mut self.buckets[position];
        let weight = item.weight.units();
        bucket.members.insert(member(slot, item));
        bucket.lightest = bucket.lightest.min(approximate(weight));
        self.divisor = gcd(weight, self.divisor);
    }

    /// Takes an item out of `class`, and returns the value that it counted as.
    pub fn remove(&mut self, class: u32, slot: Slot, item: &Item) -> f64 {
        let position = self.position(class).expect("the item is bucketed");
        let bucket = &mut self.buckets[position];
        bucket.members.remove(&member(slot, item));
        let value = bucket.value;
        match bucket.members.first() {
            Some(&(weight, ..)) => bucket.lightest = approximate(weight),
            None => {
                self.buckets.remove(position);
            }
        }
        value
    }
}
