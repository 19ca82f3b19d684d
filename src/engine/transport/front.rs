//! The exact search behind a row of the table: every good set of large items near a price.
//!
//! Fix a price μ in weight per point, and give each item the *cost* w − μp. The *base* set holds
//! the items of negative cost. Any other set is the base with some items flipped, and its
//! *deviation* is the sum of their absolute costs. Then, for a set of p points,
//!
//! ```text
//! weight = line(p) + deviation,    where line(p) = w(base) + μ·(p − p(base)).
//! ```
//!
//! So the sets of deviation at most Δ are all that can weigh line(p) + Δ or less, and only the
//! items of absolute cost at most Δ take part in them. A dynamic program over those few items
//! keeps the undominated sets. With μ = 1 and items (w, p) of (2, 5), (4, 4) and (9, 3), the base
//! is the first; at Δ = 1 only the second can flip, which gives the sets (2, 5) and (6, 9).

use super::recipe::Scale;
use super::relaxation::TOLERANCE;
use crate::engine::catalog::{Catalog, Slot};
use crate::engine::index::ValueClasses;

/// What the search is run on.
#[derive(Clone, Copy)]
pub(super) struct Large<'a> {
    pub items: &'a Catalog,
    pub classes: &'a ValueClasses,
    pub scale: &'a Scale,
    pub capacity: u128,
}

/// An item whose cost is near enough to zero for it to go either way.
struct Flip {
    slot: Slot,
    in_base: bool,
    weight: u128,
    points: u32,
    deviation: f64,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub weight: u128,
    deviation: f64,
    points: u32,
    /// The last entry in the trail of this set's flips.
    pub trail: u32,
}

const NO_FLIPS: u32 = u32::MAX;

/// The feasible undominated sets of deviation at most Δ, by rising points and weight.
pub(super) struct Front {
    pub price: f64,
    delta: f64,
    base: Vec<Slot>,
    base_state: State,
    flips: Vec<Flip>,
    states: Vec<State>,
    /// (the previous entry, a position in `flips`)
    trail: Vec<(u32, u32)>,
}

impl Front {
    pub fn search(large: Large<'_>, price: f64, delta: f64) -> Self {
        let mut front = Self::split_by_cost(large, price, delta);
        // Ties go to the set with the least id that the other lacks, so that id is decided last.
        let id = |flip: &Flip| &large.items[flip.slot].id;
        front.flips.sort_unstable_by(|a, b| id(b).cmp(id(a)));

        let droppable = |flip: &Flip| if flip.in_base { flip.weight } else { 0 };
        let mut limit = large.capacity + front.flips.iter().map(droppable).sum::<u128>();
        front.states.push(front.base_state);
        let (mut flipped, mut merged) = (Vec::new(), Vec::new());
        for position in 0..front.flips.len() {
            limit -= droppable(&front.flips[position]);
            front.flip_all(position, &mut flipped);
            front.merge(position, &flipped, limit, &mut merged);
            std::mem::swap(&mut front.states, &mut merged);
        }
        front.states.retain(|state| state.weight <= large.capacity);
        front
    }

    fn split_by_cost(large: Large<'_>, price: f64, delta: f64) -> Self {
        let (mut base, mut flips) = (Vec::new(), Vec::new());
        let mut base_state = State {
            weight: 0,
            deviation: 0.0,
            points: 0,
            trail: NO_FLIPS,
        };
        for bucket in large.classes.buckets() {
            let points = large.scale.points(bucket.value);
            let fair_weight = price * f64::from(points);
            if bucket.lightest - fair_weight > delta {
                continue;
            }
            // A best set takes a class from the lightest up, so it pays for the earlier ones too.
            let mut paid = 0.0;
            for (weight, slot) in bucket.fitting(large.capacity) {
                let cost = weight as f64 - fair_weight;
                let in_base = cost < -fair_weight * (TOLERANCE / 1000.0);
                if in_base {
                    base.push(slot);
                    base_state.weight += weight;
                    base_state.points += points;
                } else {
                    paid += cost.max(0.0);
                    if paid > delta {
                        break;
                    }
                }
                if cost.abs() <= delta {
                    flips.push(Flip {
                        slot,
                        in_base,
                        weight,
                        points,
                        deviation: cost.abs(),
                    });
                }
            }
        }
        Self {
            price,
            delta,
            base,
            base_state,
            flips,
            states: Vec::new(),
            trail: Vec::new(),
        }
    }

    /// The states that can afford one more flip, with it made.
    fn flip_all(&self, position: usize, flipped: &mut Vec<State>) {
        let flip = &self.flips[position];
        let (weight, points) = match flip.in_base {
            true => (flip.weight.wrapping_neg(), flip.points.wrapping_neg()),
            false => (flip.weight, flip.points),
        };
        let affordable = self.delta - flip.deviation;
        let states = self.states.iter();
        flipped.clear();
        flipped.extend(
            (states.filter(|state| state.deviation <= affordable)).map(|state| State {
                weight: state.weight.wrapping_add(weight),
                points: state.points.wrapping_add(points),
                deviation: state.deviation + flip.deviation,
                trail: state.trail,
            }),
        );
    }

    /// The undominated among `self.states` and `flipped` that weigh at most `limit`.
    fn merge(&mut self, position: usize, flipped: &[State], limit: u128, merged: &mut Vec<State>) {
        // Of two equal states, the one that holds the item wins.
        let flipped_wins_ties = !self.flips[position].in_base;
        let (mut kept, mut flipped) = (self.states.as_slice(), flipped);
        merged.clear();
        loop {
            let take_flipped = match (kept.first(), flipped.first()) {
                (Some(old), Some(new)) if old.weight != new.weight => new.weight < old.weight,
                (Some(old), Some(new)) if old.points != new.points => new.points > old.points,
                (Some(_), Some(_)) => flipped_wins_ties,
                (None, None) => return,
                (old, _) => old.is_none(),
            };
            let source = if take_flipped {
                &mut flipped
            } else {
                &mut kept
            };
            let mut state = *source.split_off_first().expect("it was not empty");
            if state.weight > limit {
                return;
            }
            if merged.last().is_none_or(|last| last.points < state.points) {
                if take_flipped {
                    self.trail.push((state.trail, position as u32));
                    state.trail = self.trail.len() as u32 - 1;
                }
                merged.push(state);
            }
        }
    }

    /// A weight that no set of at least `points` is under.
    pub fn line(&self, points: u32) -> f64 {
        let (base, points) = (&self.base_state, f64::from(points));
        let line = base.weight as f64 + self.price * (points - f64::from(base.points));
        line - TOLERANCE * (self.price * points.max(base.points.into()) + self.delta)
    }

    /// Every feasible set of at least `points` up to this weight is here, or a better one is.
    pub fn complete_up_to(&self, points: u32) -> f64 {
        self.line(points) + self.delta
    }

    /// The lightest set found with at least `points`.
    pub fn lightest(&self, points: u32) -> Option<&State> {
        let short = self.states.partition_point(|state| state.points < points);
        self.states.get(short)
    }

    /// The items of a set, in slot order.
    pub fn members(&self, state: &State) -> Vec<Slot> {
        let mut members = self.base.clone();
        let mut entry = state.trail;
        while let Some(&(previous, position)) = self.trail.get(entry as usize) {
            match &self.flips[position as usize] {
                flip if flip.in_base => members.retain(|&slot| slot != flip.slot),
                flip => members.push(flip.slot),
            }
            entry = previous;
        }
        members.sort_unstable();
        members
    }
}
