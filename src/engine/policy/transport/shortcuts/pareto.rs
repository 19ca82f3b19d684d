//! The exact search behind a row of the table: a dynamic program over a [`Core`].
//!
//! It decides one flip after another, and keeps only the sets that no other beats in both weight
//! and points. From an empty base, items (weight, points) of (3, 5) and (4, 4) give the sets
//! (0, 0), (3, 5) and (7, 9). The second item alone is beaten by the first.

use super::core::{Core, Flip, LargeItems, Line};
use crate::engine::index::Slot;

#[derive(Clone, Copy)]
pub(super) struct State {
    pub weight: u128,
    /// The true value, less that of the base.
    gain: i128,
    deviation: f64,
    pub points: u32,
    /// The last entry in the trail of this set's flips.
    trail: u32,
}

const NO_FLIPS: u32 = u32::MAX;

impl State {
    pub fn base(line: &Line) -> Self {
        Self {
            weight: line.base_weight,
            gain: 0,
            deviation: 0.0,
            points: line.base_points,
            trail: NO_FLIPS,
        }
    }

    pub fn flipped(&self, flip: &Flip) -> Self {
        let value = flip.value as i128;
        let mut state = *self;
        if flip.in_base {
            state.weight -= flip.weight;
            state.points -= flip.points;
            state.gain -= value;
        } else {
            state.weight += flip.weight;
            state.points += flip.points;
            state.gain += value;
        }
        state.deviation += flip.deviation;
        state
    }
}

/// An entry of the trail: a flip that a state has made, and the entry of the one before.
struct Made {
    /// Its position in the core.
    flip: u32,
    previous: u32,
}

/// The feasible undominated sets of deviation at most Δ, by rising points and weight.
pub(super) struct ParetoSets {
    core: Core,
    states: Vec<State>,
    trail: Vec<Made>,
}

impl ParetoSets {
    /// The flips must be by falling id.
    ///
    /// Gives up, with `None`, once it has handled `budget` states, and deducts those it handles.
    ///
    /// `promising` may rule out any state that the flips from a position on cannot turn into a
    /// wanted set.
    pub fn search<P: Fn(&State) -> bool>(
        large: LargeItems<'_>,
        core: Core,
        promising: impl Fn(usize) -> P,
        budget: &mut usize,
    ) -> Option<Self> {
        // A flip that is hopeless on its own is so in any company.
        let (base, is_promising) = (State::base(&core.line), promising(0));
        let is_wanted = |&position: &usize| is_promising(&base.flipped(&core.flips[position]));
        let wanted = Vec::from_iter((0..core.flips.len()).filter(is_wanted));
        let droppable = |flip: &Flip| if flip.in_base { flip.weight } else { 0 };
        let drops = wanted.iter().map(|&it| droppable(&core.flips[it]));
        let mut limit = large.instance.capacity + drops.sum::<u128>();
        let mut sets = Self {
            core,
            states: Vec::with_capacity(32),
            trail: Vec::with_capacity(64),
        };
        sets.states.push(base);
        let (mut flipped, mut merged) = (Vec::with_capacity(32), Vec::with_capacity(32));
        for position in wanted {
            let flip = &sets.core.flips[position];
            limit -= droppable(flip);
            *budget = budget.checked_sub(sets.states.len())?;
            let is_promising = promising(position + 1);
            flipped.clear();
            flipped.extend(
                sets.states
                    .iter()
                    .map(|state| state.flipped(flip))
                    .filter(|state| state.deviation <= sets.core.delta && is_promising(state)),
            );
            sets.states.retain(is_promising);
            sets.merge(position, &flipped, limit, &mut merged);
            std::mem::swap(&mut sets.states, &mut merged);
        }
        sets.states
            .retain(|state| state.weight <= large.instance.capacity);
        Some(sets)
    }

    /// The undominated among `self.states` and `flipped` that weigh at most `limit`.
    fn merge(&mut self, position: usize, flipped: &[State], limit: u128, merged: &mut Vec<State>) {
        // Of two equal states, the one that holds the item wins.
        let flipped_wins_ties = !self.core.flips[position].in_base;
        let (mut kept, mut flipped) = (self.states.as_slice(), flipped);
        merged.clear();
        loop {
            let take_flipped = match (kept.first(), flipped.first()) {
                (Some(old), Some(new)) if old.weight != new.weight => new.weight < old.weight,
                (Some(old), Some(new)) if old.points != new.points => new.points > old.points,
                (Some(old), Some(new)) if old.gain != new.gain => new.gain > old.gain,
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
                    self.trail.push(Made {
                        flip: position as u32,
                        previous: state.trail,
                    });
                    state.trail = self.trail.len() as u32 - 1;
                }
                merged.push(state);
            }
        }
    }

    pub fn core(&self) -> &Core {
        &self.core
    }

    /// The lightest set found with at least `points`.
    pub fn lightest(&self, points: u32) -> Option<State> {
        let short = self.states.partition_point(|state| state.points < points);
        self.states.get(short).copied()
    }

    /// The items of a set, in slot order.
    pub fn members(&self, state: &State) -> Vec<Slot> {
        let mut members = self.core.base.clone();
        let mut entry = state.trail;
        while let Some(made) = self.trail.get(entry as usize) {
            let flip = &self.core.flips[made.flip as usize];
            if flip.in_base {
                members.retain(|&slot| slot != flip.slot);
            } else {
                members.push(flip.slot);
            }
            entry = made.previous;
        }
        members.sort_unstable();
        members
    }
}
