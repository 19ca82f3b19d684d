//! An optimum, by dynamic programming over a core that grows around the greedy cutoff.
//!
//! Start from the greedy prefix. In turn, let the next item after it come in, and the next item
//! within it go out. Keep the undominated states whose fractional bound still beats the best
//! solution; when none is left, that solution is optimal. The method is Pisinger's (1997), and the
//! bound on the count of items is Martello and Toth's (1997).
//!
//! Take a capacity of 10 and, as (weight, value), the items (6, 66), (5, 50) and (5, 45). The prefix
//! is the first alone. Letting the second in makes (11, 116), which is too heavy but still has hope.
//! Letting the first out of that makes (5, 50), and letting the third in makes the optimum, (10, 95).

use super::error::Error;
use super::ranking::{Entry, Ranking};
use super::subsets::{Link, Trail, merge};
use super::work::Work;
use crate::engine::model::wide::{compare_products, gcd};

/// The bound by count takes some sorts, so it waits for this many states an item.
const PATIENCE: u64 = 50;

pub(super) fn exact<'a>(
    items: &Ranking<'a>,
    capacity: u128,
    work: &mut Work,
) -> Result<Vec<Entry<'a>>, Error> {
    // In their coarsest units, a better solution is worth at least 1 more, and bounds round down.
    let weight_unit = items.entries.iter().map(|entry| entry.weight).fold(0, gcd);
    let value_unit = items.entries.iter().map(|entry| entry.value).fold(0, gcd);
    let coarse = Ranking::new(items.entries.iter().map(|entry| Entry {
        weight: entry.weight / weight_unit,
        value: entry.value / value_unit,
        item: entry.item,
    }));
    let mut search = ExactSearch::new(&coarse, capacity / weight_unit);
    search.run(work)?;
    let chosen = items.entries.iter().zip(search.selection());
    Ok(chosen
        .filter_map(|(&entry, is_in)| is_in.then_some(entry))
        .collect())
}

/// The greedy prefix with some items flipped. It may be over the capacity for now.
#[derive(Clone, Copy)]
struct State {
    weight: u128,
    value: u128,
    flips: Link,
}

struct ExactSearch<'r, 'a> {
    items: &'r Ranking<'a>,
    capacity: u128,
    /// The length of the greedy prefix, and its totals.
    cutoff: usize,
    start: State,
    /// The items that have had their turn.
    core: std::ops::Range<usize>,
    /// By rising weight and value.
    states: Vec<State>,
    best: State,
    trail: Trail,
}

impl<'r, 'a> ExactSearch<'r, 'a> {
    fn new(items: &'r Ranking<'a>, capacity: u128) -> Self {
        let prefix = items.prefix(capacity);
        let start = State {
            weight: prefix.iter().map(|entry| entry.weight).sum(),
            value: prefix.iter().map(|entry| entry.value).sum(),
            flips: Link::EMPTY,
        };
        Self {
            items,
            capacity,
            cutoff: prefix.len(),
            start,
            core: prefix.len()..prefix.len(),
            states: vec![start],
            best: start,
            trail: Trail::default(),
        }
    }

    fn run(&mut self, work: &mut Work) -> Result<(), Error> {
        let count = self.items.entries.len();
        let (mut bound, mut is_tight) = (self.items.fopt(self.capacity), false);
        let mut spare = Vec::new();
        while self.best.value < bound && !self.states.is_empty() && self.core.len() < count {
            let position = self.grow_core();
            // Most items are too far from the cutoff's efficiency to be worth flipping at all.
            let at_cutoff = &self.items.entries[self.cutoff];
            if self.could_win(&self.flip(self.start, position), at_cutoff) {
                self.branch(position, &mut spare)?;
                work.spend(self.states.len())?;
            }
            if !is_tight && work.done > PATIENCE * count as u64 {
                (bound, is_tight) = (bound.min(bound_by_count(self.items, self.capacity)), true);
            }
        }
        Ok(())
    }

    /// Takes in the next item on the side that has had fewer turns.
    fn grow_core(&mut self) -> usize {
        let (before, after) = (self.cutoff - self.core.start, self.core.end - self.cutoff);
        if self.core.start == 0 || after <= before && self.core.end < self.items.entries.len() {
            self.core.end += 1;
            self.core.end - 1
        } else {
            self.core.start -= 1;
            self.core.start
        }
    }

    fn flip(&self, mut state: State, position: usize) -> State {
        let entry = &self.items.entries[position];
        (state.weight, state.value) = if position < self.cutoff {
            (state.weight - entry.weight, state.value - entry.value)
        } else {
            (state.weight + entry.weight, state.value + entry.value)
        };
        state
    }

    /// Every state with and without one more flip, less those that cannot lead anywhere.
    fn branch(&mut self, position: usize, next: &mut Vec<State>) -> Result<(), Error> {
        let (mut trail, states) = (
            std::mem::take(&mut self.trail),
            std::mem::take(&mut self.states),
        );
        let (mut best, mut highest) = (self.best, None);
        let flipped = states.iter().map(|&state| self.flip(state, position));
        let flipped_first =
            |old: &State, new: &State| (new.weight, old.value) < (old.weight, new.value);
        next.clear();
        for (mut state, is_flipped) in merge(states.iter().copied(), flipped, flipped_first) {
            if highest >= Some(state.value) {
                continue;
            }
            highest = Some(state.value);
            let is_best = state.weight <= self.capacity && state.value > best.value;
            if is_best || self.has_hope(&state) {
                if is_flipped {
                    state.flips = trail.extend(state.flips, position)?;
                }
                best = if is_best { state } else { best };
                next.push(state);
            }
        }
        (self.trail, self.best, self.states) = (trail, best, std::mem::replace(next, states));
        Ok(())
    }

    /// Room is filled, and excess is shed, at best at the efficiency of the next item that way.
    fn has_hope(&self, state: &State) -> bool {
        let next = if state.weight <= self.capacity {
            Some(self.core.end)
        } else {
            self.core.start.checked_sub(1)
        };
        let next = next.and_then(|position| self.items.entries.get(position));
        next.is_some_and(|entry| self.could_win(state, entry))
    }

    /// Whether value + (capacity − weight)·efficiency ≥ best + 1.
    fn could_win(&self, state: &State, rate: &Entry<'_>) -> bool {
        let target = self.best.value + 1;
        let (room, gap) = (
            self.capacity.abs_diff(state.weight),
            target.abs_diff(state.value),
        );
        let worth_of_room = || compare_products(room, rate.value, gap, rate.weight);
        match (state.weight <= self.capacity, state.value >= target) {
            (true, true) => true,
            (true, false) => worth_of_room().is_ge(),
            (false, true) => worth_of_room().is_le(),
            (false, false) => false,
        }
    }

    fn selection(&self) -> Vec<bool> {
        let mut selection = vec![false; self.items.entries.len()];
        selection[..self.cutoff].fill(true);
        for position in self.trail.positions(self.best.flips) {
            selection[position] ^= true;
        }
        selection
    }
}

/// At most k items fit, so for any λ the optimum is at most λk + fopt(values less λ).
///
/// Where value is weight plus a constant, this is usually the optimum, and fopt is not.
fn bound_by_count(items: &Ranking<'_>, capacity: u128) -> u128 {
    let by_weight = Ranking::new(
        items
            .entries
            .iter()
            .map(|&entry| Entry { value: 1, ..entry }),
    );
    let most = by_weight.prefix(capacity).len();
    let (mut low, mut high, mut bound) = (0, items.max_value(), u128::MAX);
    while high - low > 1 {
        let toll = low.midpoint(high);
        let paying = items.entries.iter().filter(|entry| entry.value > toll);
        let rest = Ranking::new(paying.map(|&entry| Entry {
            value: entry.value - toll,
            ..entry
        }));
        bound = bound.min(toll * most as u128 + rest.fopt(capacity));
        if rest.prefix(capacity).len() < most {
            high = toll
        } else {
            low = toll
        }
    }
    bound
}
