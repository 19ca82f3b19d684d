//! A dynamic program whose core grows on demand, and which keeps a limited number of states.
//!
//! Its states are the undominated choices among the items *decided* so far. Those items are lifted
//! out of the tree, so one descent gives a state both its fractional bound and a real set, its
//! greedy completion. A state whose bound is within the gap of the best set is closed. While one is
//! open, the break item of the most promising state is decided next. That item is worth a fair part
//! of the gap, or the state would have closed: small items are never decided, however many they
//! are.
//!
//! Take a capacity of 10, a = (weight 6, value 66), and b = c = (5, 50). Greedy takes a and stops
//! at b, so b is decided. The state with b stops at a, and the one without it at c. Two steps later
//! {b, c} is found, no state can beat its 100, and that is the bound.
//!
//! A state may stand for heavier ones. It then carries their value as its `ceiling`, so the bound
//! stays true. That happens in two ways:
//!
//! - It takes in those that are worth little more. Half of the gap is allowed for this, released a
//!   little at each step.
//! - When the states are still too many, their values are cut into equal ranges, and each range
//!   keeps only its two ends. That may leave the bound too high. But near-equal sizes give states
//!   in narrow clusters of which only the ends matter, so for them a narrow search is enough.
//!
//! After k steps any two states differ in value by the last release. So a search with room for
//! O(k²/gap) states needs no ranges, and closes the gap whatever the items are.

use super::set::Set;
use super::{SetAside, Solver};
use crate::engine::index::{Cut, Instance, Load, Side, Size, Slot};
use crate::engine::model::wide::mul_div;

/// Half of the leeway for merging states is released after this many steps.
const LEEWAY_HALF_LIFE: u128 = 32;
/// A trail of more entries than this is cleared of those that no state leads to.
const FIRST_TRAIL: Size = Size::new(1 << 20, 16);
const NOTHING_TAKEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct State {
    load: Load,
    /// The most that a set which it stands for is worth. None of them is lighter.
    ceiling: u128,
    /// The last entry in the trail of the items it takes.
    trail: u32,
}

/// A state and its greedy completion.
struct Completed {
    trail: u32,
    /// How many items were decided at the time.
    decided: usize,
    break_item: Option<Slot>,
    /// An item past the break that it takes too.
    filler: Option<Slot>,
}

/// An item that is lifted out of the tree, and the mark that it gets back.
struct Decided {
    slot: Slot,
    is_marked: bool,
}

/// An entry of the trail: an item that a state takes, and the entry of the one before.
struct Taken {
    slot: Slot,
    previous: u32,
}

/// What the undecided items can add to a state.
struct Rest {
    fractional_optimum: u128,
    break_item: Option<Slot>,
}

pub(super) struct ExpandingCore {
    /// By rising weight, and so by rising value.
    states: Vec<State>,
    decided: Vec<Decided>,
    trail: Vec<Taken>,
    /// The solver's best set, if this search found it.
    found: Option<Completed>,
    /// The highest bound of a closed state.
    closed: u128,
}

impl ExpandingCore {
    /// Improves the solver's bound and set, until all states are closed or it `is_over`.
    pub fn run(
        solver: &mut Solver,
        instance: &mut Instance,
        width: usize,
        aside: &SetAside,
        mut is_over: impl FnMut(&Solver) -> bool,
    ) {
        let empty = State {
            load: Load::default(),
            ceiling: aside.loss,
            trail: NOTHING_TAKEN,
        };
        let mut search = Self {
            states: vec![empty],
            decided: Vec::new(),
            trail: Vec::new(),
            found: None,
            closed: 0,
        };
        let (mut spare, mut longest_trail) = (Vec::new(), FIRST_TRAIL.get());
        while let Some(slot) = search.close_states(solver, instance)
            && !is_over(solver)
        {
            let is_marked = instance.tree.remove(&instance.items, slot);
            search.decided.push(Decided { slot, is_marked });
            let steps = search.decided.len() as u128;
            let leeway = mul_div(solver.allowance() / 2, steps, steps + LEEWAY_HALF_LIFE);
            search.branch(instance, slot, aside.loss + leeway, &mut spare);
            std::mem::swap(&mut search.states, &mut spare);
            search.thin(width);
            if search.trail.len() > longest_trail {
                search.shorten_trail();
                longest_trail = longest_trail.max(2 * search.trail.len());
            }
        }
        for &Decided { slot, is_marked } in &search.decided {
            instance.tree.insert(&instance.items, slot, is_marked);
        }
        if let Some(found) = &search.found {
            solver.best = search.describe(found, solver.best.value, aside);
        }
    }

    /// Drops the states within the gap, and returns the item to decide next if any is left.
    fn close_states(&mut self, solver: &mut Solver, instance: &Instance) -> Option<Slot> {
        solver.work += self.states.len();
        let completions = self.complete_states(solver, instance);
        let (best, allowance) = (solver.best_worth(), solver.allowance());
        let (mut highest, mut highest_own, mut next_item) = (0, 0, None);
        let mut completions = completions.into_iter();
        self.states.retain(|state| {
            let rest = completions.next().expect("there is one for each state");
            let own = state.load.value + rest.fractional_optimum;
            let bound = state.ceiling + rest.fractional_optimum;
            // A ceiling too far over its state's own value is left to a wider search.
            let open = bound > best + allowance && own > best + allowance / 4;
            highest = bound.max(highest);
            if !open {
                self.closed = self.closed.max(bound);
            } else if own > highest_own {
                highest_own = own;
                next_item = rest.break_item;
            }
            open
        });
        solver.bound = solver.bound.min(highest.max(self.closed));
        next_item
    }

    /// Completes each state greedily, and notes the best set that this gives.
    fn complete_states(&mut self, solver: &mut Solver, instance: &Instance) -> Vec<Rest> {
        let mut last: Option<Cut> = None;
        let complete = |state: &State| {
            // The room shrinks from state to state, so the last prefix is often still right.
            let room = instance.capacity - state.load.weight;
            let cut = match last.filter(|cut| cut.prefix.weight <= room) {
                Some(cut) => Cut {
                    spare: room - cut.prefix.weight,
                    ..cut
                },
                None => instance.cut(Side::All, room),
            };
            last = Some(cut);
            // What a long search lacks is most often one item, far from the break, to fill up with.
            let filler = if solver.is_long() && cut.break_item.is_some() {
                instance.first_unmarked_within(cut.break_item, cut.spare)
            } else {
                None
            };
            let extra = filler.map_or(0, |slot| instance.items.worth(slot).value);
            let value = state.load.value + cut.prefix.value + extra;
            if value > solver.best.value {
                solver.best.value = value;
                self.found = Some(Completed {
                    trail: state.trail,
                    decided: self.decided.len(),
                    break_item: cut.break_item,
                    filler,
                });
            }
            Rest {
                fractional_optimum: cut.fractional(&instance.items),
                break_item: cut.break_item,
            }
        };
        self.states.iter().map(complete).collect()
    }

    /// Every state without the item and with it. A state takes in the heavier ones that are worth
    /// no more, or whose ceiling is within `leeway` of its value.
    fn branch(&mut self, instance: &Instance, slot: Slot, leeway: u128, merged: &mut Vec<State>) {
        let item = instance.items.worth(slot);
        let mut without = self.states.iter().copied().peekable();
        let mut with = self
            .states
            .iter()
            .map(|state| State {
                load: state.load + item,
                ceiling: state.ceiling + item.value,
                trail: state.trail,
            })
            .take_while(|state| state.load.weight <= instance.capacity)
            .peekable();
        let order = |state: &State| (state.load.weight, u128::MAX - state.load.value);
        merged.clear();
        loop {
            let taken =
                with.next_if(|new| without.peek().is_none_or(|old| order(new) < order(old)));
            let Some(mut state) = taken.or_else(|| without.next()) else {
                return;
            };
            match merged.last_mut() {
                Some(lighter)
                    if state.load.value <= lighter.load.value
                        || state.ceiling <= lighter.load.value + leeway =>
                {
                    lighter.ceiling = lighter.ceiling.max(state.ceiling);
                }
                _ => {
                    if taken.is_some() {
                        let previous = state.trail;
                        self.trail.push(Taken { slot, previous });
                        state.trail = self.trail.len() as u32 - 1;
                    }
                    merged.push(state);
                }
            }
        }
    }

    /// Keeps at most `width` states: the two ends of each range of values.
    fn thin(&mut self, width: usize) {
        let states = &mut self.states;
        if states.len() <= width {
            return;
        }
        let least = states[0].load.value;
        let span = states[states.len() - 1].load.value - least;
        let shift = (span / (width / 2) as u128).ilog2() + 1;
        let range = |state: &State| (state.load.value - least) >> shift;
        let mut kept = 2;
        for position in 2..states.len() {
            let state = states[position];
            if range(&states[kept - 2]) == range(&state) {
                kept -= 1;
                states[kept - 1].ceiling = states[kept - 1].ceiling.max(states[kept].ceiling);
            }
            states[kept] = state;
            kept += 1;
        }
        states.truncate(kept);
    }

    /// Keeps the entries that a state or the best set leads to, so that memory follows the width and
    /// not the work. An entry comes after the one that it leads to.
    fn shorten_trail(&mut self) {
        let found = self.found.as_mut().map(|found| &mut found.trail);
        let ends = Vec::from_iter(
            self.states
                .iter_mut()
                .map(|state| &mut state.trail)
                .chain(found),
        );
        let mut is_used = vec![false; self.trail.len()];
        for end in &ends {
            let mut entry = **end as usize;
            while is_used.get(entry) == Some(&false) {
                is_used[entry] = true;
                entry = self.trail[entry].previous as usize;
            }
        }
        let (mut moved_to, mut kept) = (vec![NOTHING_TAKEN; self.trail.len()], 0);
        let moved =
            |moved_to: &[u32], entry: u32| *moved_to.get(entry as usize).unwrap_or(&NOTHING_TAKEN);
        for entry in (0..self.trail.len()).filter(|&entry| is_used[entry]) {
            let Taken { slot, previous } = self.trail[entry];
            let previous = moved(&moved_to, previous);
            self.trail[kept] = Taken { slot, previous };
            moved_to[entry] = kept as u32;
            kept += 1;
        }
        self.trail.truncate(kept);
        ends.into_iter()
            .for_each(|end| *end = moved(&moved_to, *end));
    }

    fn describe(&self, found: &Completed, value: u128, aside: &SetAside) -> Set {
        let mut taken = Vec::new();
        let mut entry = found.trail;
        while let Some(&Taken { slot, previous }) = self.trail.get(entry as usize) {
            taken.push(slot);
            entry = previous;
        }
        taken.extend(found.filler);
        let mut decided = Vec::from_iter(self.decided[..found.decided].iter().map(|it| it.slot));
        decided.extend(found.filler);
        decided.extend(&aside.slots);
        Set {
            value,
            decided,
            taken,
            break_item: found.break_item,
        }
    }
}
