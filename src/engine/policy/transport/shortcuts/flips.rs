//! Sets of large items, each written as a few changes to greedy's.
//!
//! At an efficiency λ an item gains its rounded value less λ times its weight. The *base* holds the
//! items that gain. A *flip* drops one of those or adds another, and loses the absolute gain. With
//! λ = 2 and items (weight, value) of (10, 30), (10, 21) and (10, 17), the base is the first two,
//! and the flips lose 10, 1 and 3.

use std::cmp::Ordering;

use super::core::LargeItems;
use crate::engine::index::{Catalog, Slot};
use crate::engine::model::wide::nearest;

/// As many as a [`Set`] has bits.
const MOST_FLIPS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct ChainedFlip {
    pub loss: f64,
    /// Weight and points are negative for a drop.
    weight: i128,
    points: i32,
    slot: Slot,
    /// Its bit in a [`Set`].
    bit: u64,
    /// Its value class, named by the first position that the class had.
    class: usize,
    /// The next flip of its class, as a bit by position.
    opens: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Set {
    /// The capacity that it leaves. Negative if it does not fit.
    pub room: i128,
    pub points: u32,
    pub loss: f64,
    flips: u64,
}

impl Set {
    #[inline]
    pub fn with(&self, flip: &ChainedFlip) -> Self {
        Self {
            room: self.room - flip.weight,
            points: self.points.wrapping_add_signed(flip.points),
            loss: self.loss + flip.loss,
            flips: self.flips | flip.bit,
        }
    }
}

/// Flips of one direction, by rising loss. A best set takes a class from the lightest up, so a flip
/// is *open* only once those before it in its class are made.
pub(super) struct Chains {
    flips: Vec<ChainedFlip>,
    /// Those that are open in the base, as bits by position.
    pub heads: u64,
}

impl Chains {
    fn new(mut flips: Vec<ChainedFlip>) -> Self {
        flips.sort_by_key(|flip| flip.loss.to_bits());
        let mut first_of_class = [0; MOST_FLIPS];
        let mut heads = 0;
        for (position, flip) in flips.iter_mut().enumerate().rev() {
            flip.opens = first_of_class[flip.class];
            first_of_class[flip.class] = 1 << position;
            heads = (heads & !flip.opens) | (1 << position);
        }
        Self { flips, heads }
    }

    /// Each of the `open` flips, with the later ones that are open once it is made.
    #[inline]
    pub fn among(&self, mut open: u64) -> impl Iterator<Item = (&ChainedFlip, u64)> {
        std::iter::from_fn(move || {
            let flip = self.flips.get(open.trailing_zeros() as usize)?;
            open &= open - 1;
            Some((flip, open | flip.opens))
        })
    }
}

pub(super) struct Flips {
    pub base: Set,
    pub base_gain: f64,
    base_members: Vec<Slot>,
    pub drops: Chains,
    pub adds: Chains,
    pub lightest_add: i128,
}

impl Flips {
    /// Finds the base, and the flips that lose at most `allowed`, unless those are too many.
    pub fn gather(large: LargeItems<'_>, efficiency: f64, allowed: f64) -> Option<Self> {
        let capacity = large.instance.capacity;
        let (mut drops, mut adds) = (Vec::with_capacity(16), Vec::with_capacity(16));
        let mut base_members = Vec::with_capacity(64);
        let (mut base, mut base_gain, mut lightest_add) = (Set::default(), 0.0, i128::MAX);
        base.room = capacity as i128;
        for bucket in large.classes.buckets() {
            let points = large.scale.points(bucket.value);
            let value = large.scale.value_of(points);
            if efficiency * bucket.lightest - value > allowed {
                continue;
            }
            let (first_drop, first_add, mut added) = (drops.len(), adds.len(), 0.0);
            for (weight, slot) in bucket.fitting(capacity) {
                let gain = value - efficiency * nearest(weight);
                let count = (drops.len() + adds.len()) as u32;
                let flip = |sign: i32, class: usize| ChainedFlip {
                    loss: gain.abs(),
                    weight: i128::from(sign) * weight as i128,
                    points: sign * points as i32,
                    slot,
                    bit: 1u64.wrapping_shl(count),
                    class,
                    opens: 0,
                };
                if gain > 0.0 {
                    base_members.push(slot);
                    base.room -= weight as i128;
                    base.points += points;
                    base_gain += gain;
                    if gain <= allowed {
                        drops.push(flip(-1, first_drop));
                    }
                } else {
                    added -= gain;
                    if added > allowed {
                        break;
                    }
                    adds.push(flip(1, first_add));
                    lightest_add = lightest_add.min(weight as i128);
                }
            }
            if drops.len() + adds.len() > MOST_FLIPS {
                return None;
            }
        }
        drops.reverse();
        Some(Self {
            base,
            base_gain,
            base_members,
            drops: Chains::new(drops),
            adds: Chains::new(adds),
            lightest_add,
        })
    }

    /// The better set first: by weight, points, true value, and the least id that the other lacks.
    pub fn rank(&self, items: &Catalog, a: &Set, b: &Set) -> Ordering {
        let only_in = |set: &Set, other: &Set| {
            let (made, differing) = (set.flips, self.of(set.flips ^ other.flips));
            let held = differing.filter(move |flip| {
                let (is_made, is_drop) = (made & flip.bit != 0, flip.points < 0);
                if is_drop { !is_made } else { is_made }
            });
            held.map(|flip| &items[flip.slot])
        };
        let value = |a, b| only_in(a, b).map(|item| item.value.units()).sum::<u128>();
        let least_id = |a, b| only_in(a, b).map(|item| &item.id).min();
        b.room
            .cmp(&a.room)
            .then(b.points.cmp(&a.points))
            .then_with(|| value(b, a).cmp(&value(a, b)))
            .then_with(|| least_id(a, b).cmp(&least_id(b, a)))
    }

    /// The items of a set.
    pub fn members(&self, set: &Set) -> Vec<Slot> {
        let mut members = Vec::with_capacity(self.base_members.len() + self.adds.flips.len());
        members.extend(&self.base_members);
        for flip in self.of(set.flips) {
            match members.iter().position(|&slot| slot == flip.slot) {
                Some(position) => {
                    members.swap_remove(position);
                }
                None => members.push(flip.slot),
            }
        }
        members
    }

    fn of(&self, bits: u64) -> impl Iterator<Item = &ChainedFlip> {
        let flips = self.drops.flips.iter().chain(&self.adds.flips);
        flips.filter(move |flip| bits & flip.bit != 0)
    }
}
