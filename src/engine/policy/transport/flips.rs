//! Sets of large items, each written as a few changes to greedy's.
//!
//! At an efficiency λ an item gains its rounded value less λ times its weight. The *base* holds the
//! items that gain. A *flip* drops one of those or adds another, and loses the absolute gain. With
//! λ = 2 and items (weight, value) of (10, 30), (10, 21) and (10, 17), the base is the first two,
//! and the flips lose 10, 1 and 3.

use std::cmp::Ordering;

use super::core::LargeItems;
use crate::engine::index::{Catalog, Slot};
use crate::engine::model::wide::approximate;

#[derive(Clone, Copy)]
pub(super) struct Flip {
    pub loss: f64,
    /// Weight and points are negative for a drop.
    weight: i128,
    points: i32,
    slot: Slot,
    /// Its bit in a [`Set`], and the bit of the flip that must come with it. A best set takes a
    /// class from the lightest up, so it adds an item only with the lighter ones.
    bit: u64,
    needs: u64,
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
    /// With one more flip, unless it lacks the one that this needs.
    #[inline]
    pub fn with(&self, flip: &Flip) -> Option<Self> {
        (self.flips & flip.needs == flip.needs).then(|| Self {
            room: self.room - flip.weight,
            points: self.points.wrapping_add_signed(flip.points),
            loss: self.loss + flip.loss,
            flips: self.flips | flip.bit,
        })
    }
}

pub(super) struct Flips {
    pub base: Set,
    pub base_gain: f64,
    base_members: Vec<Slot>,
    /// Both by rising loss, with each flip after the one that it needs.
    pub drops: Vec<Flip>,
    pub adds: Vec<Flip>,
    pub lightest_add: i128,
}

impl Flips {
    /// The base, and the flips that lose at most `allowed`, unless those are more than 64.
    pub fn gather(large: LargeItems<'_>, efficiency: f64, allowed: f64) -> Option<Self> {
        let capacity = large.problem.capacity;
        let mut all = Self {
            base: Set {
                room: capacity as i128,
                ..Set::default()
            },
            base_gain: 0.0,
            base_members: Vec::with_capacity(64),
            drops: Vec::with_capacity(16),
            adds: Vec::with_capacity(16),
            lightest_add: i128::MAX,
        };
        for bucket in large.classes.buckets() {
            let points = large.scale.points(bucket.value);
            let value = large.scale.value_of(points);
            if efficiency * bucket.lightest - value > allowed {
                continue;
            }
            let (first_drop, mut added, mut lighter) = (all.drops.len(), 0.0, 0);
            for (weight, slot) in bucket.fitting(capacity) {
                let gain = value - efficiency * approximate(weight);
                let bit = 1u64.checked_shl((all.drops.len() + all.adds.len()) as u32)?;
                let flip = |sign: i32, needs| Flip {
                    loss: gain.abs(),
                    weight: i128::from(sign) * weight as i128,
                    points: sign * points as i32,
                    slot,
                    bit,
                    needs,
                };
                if gain > 0.0 {
                    all.base_members.push(slot);
                    all.base.room -= weight as i128;
                    all.base.points += points;
                    all.base_gain += gain;
                    if gain <= allowed {
                        if let Some(lighter) = all.drops[first_drop..].last_mut() {
                            lighter.needs = bit;
                        }
                        all.drops.push(flip(-1, 0));
                    }
                } else {
                    added -= gain;
                    if added > allowed {
                        break;
                    }
                    all.adds.push(flip(1, lighter));
                    all.lightest_add = all.lightest_add.min(weight as i128);
                    lighter = bit;
                }
            }
        }
        all.drops.reverse();
        for flips in [&mut all.drops, &mut all.adds] {
            flips.sort_by_key(|flip| flip.loss.to_bits());
        }
        Some(all)
    }

    /// The better set first: by weight, points, true value, and the least id that the other lacks.
    pub fn rank(&self, items: &Catalog, a: &Set, b: &Set) -> Ordering {
        let only_in = |set: &Set, other: &Set| {
            let (bits, differing) = (set.flips, self.of(set.flips ^ other.flips));
            let held = differing.filter(move |flip| (bits & flip.bit == 0) == (flip.points < 0));
            held.map(|flip| &items[flip.slot])
        };
        let value = |a, b| only_in(a, b).map(|item| item.value.units()).sum::<u128>();
        let least_id = |a, b| only_in(a, b).map(|item| &item.id).min();
        ((b.room, b.points).cmp(&(a.room, a.points)))
            .then_with(|| value(b, a).cmp(&value(a, b)))
            .then_with(|| least_id(a, b).cmp(&least_id(b, a)))
    }

    /// The items of a set, in slot order.
    pub fn members(mut self, set: &Set) -> Vec<Slot> {
        let mut members = std::mem::take(&mut self.base_members);
        for flip in self.of(set.flips) {
            match members.iter().position(|&slot| slot == flip.slot) {
                Some(position) => drop(members.swap_remove(position)),
                None => members.push(flip.slot),
            }
        }
        members.sort_unstable();
        members
    }

    fn of(&self, bits: u64) -> impl Iterator<Item = &Flip> {
        self.drops
            .iter()
            .chain(&self.adds)
            .filter(move |flip| bits & flip.bit != 0)
    }
}
