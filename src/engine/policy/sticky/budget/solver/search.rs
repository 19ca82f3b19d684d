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
use crate::engine::index::{Cut, Load, Problem, Side, Slot};
use crate::engine::model::wide::mul_div;

/// Half of the leeway for merging states is released after this many steps.
const LEEWAY_HALF_LIFE: u128 = 32;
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

pub(super) struct Search {
    /// By rising weight, and so by rising value.
    states: Vec<State>,
    /// Each with its mark.
    decided: Vec<(Slot, bool)>,
    /// (the previous entry, the item taken)
    trail: Vec<(u32, Slot)>,
    /// The solver's best set, if this search found it.
    found: Option<Completed>,
    /// The highest bound of a closed state.
    closed: u128,
}

impl Search {
    /// Improves the solver's bound and set, until all states are closed or it `is_over`.
    pub fn run(
        solver: &mut Solver,
        problem: &mut Problem,
        width: usize,
        aside: &SetAside,
        is_over: impl Fn(&Solver) -> bool,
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
        let mut spare = Vec::new();
        while let Some(slot) = search.close_states(solver, problem)
            && !is_over(solver)
        {
            let marked = problem.tree.remove(&problem.items, slot);
            search.decided.push((slot, marked));
            let steps = search.decided.len() as u128;
            let leeway = mul_div(solver.allowance() / 2, steps, steps + LEEWAY_HALF_LIFE);
            search.branch(problem, slot, aside.loss + leeway, &mut spare);
            std::mem::swap(&mut search.states, &mut spare);
            search.thin(width);
        }
        for &(slot, marked) in &search.decided {
            problem.tree.insert(&problem.items, slot, marked);
        }
        if let Some(found) = &search.found {
            solver.best = search.describe(found, solver.best.value, aside);
        }
    }

    /// Drops the states within the gap, and returns the item to decide next if any is left.
    fn close_states(&mut self, solver: &mut Solver, problem: &Problem) -> Option<Slot> {
        solver.work += self.states.len();
        let completions = self.complete_states(solver, problem);
        let (best, allowance) = (solver.best_worth(), solver.allowance());
        let (mut highest, mut most_promising) = (0, (0, None));
        let mut completions = completions.into_iter();
        self.states.retain(|state| {
            let (rest, break_item) = completions.next().expect("one for each state");
            let (own, bound) = (state.load.value + rest, state.ceiling + rest);
            // A ceiling too far over its state's own value is left to a wider search.
            let open = bound > best + allowance && own > best + allowance / 4;
            highest = bound.max(highest);
            if !open {
                self.closed = self.closed.max(bound);
            } else if own > most_promising.0 {
                most_promising = (own, break_item);
            }
            open
        });
        solver.bound = solver.bound.min(highest.max(self.closed));
        most_promising.1
    }

    /// For each state, the fractional optimum of its room, and the break item. Notes the best set.
    fn complete_states(
        &mut self,
        solver: &mut Solver,
        problem: &Problem,
    ) -> Vec<(u128, Option<Slot>)> {
        let mut last: Option<Cut> = None;
        let complete = |state: &State| {
            // The room shrinks from state to state, so the last prefix is often still right.
            let room = problem.capacity - state.load.weight;
            let cut = match last.filter(|cut| cut.prefix.weight <= room) {
                Some(cut) => Cut {
                    spare: room - cut.prefix.weight,
                    ..cut
                },
                None => problem.cut(Side::All, room),
            };
            last = Some(cut);
            // What a long search lacks is most often one item, far from the break, to fill up with.
            let filler = (cut.break_item.filter(|_| solver.is_long()))
                .and_then(|past| problem.first_unmarked_within(Some(past), cut.spare));
            let extra = filler.map_or(0, |slot| problem.items.worth(slot).value);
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
            (cut.fractional(&problem.items), cut.break_item)
        };
        self.states.iter().map(complete).collect()
    }

    /// Every state without the item and with it. A state takes in the heavier ones that are worth
    /// no more, or whose ceiling is within `leeway` of its value.
    fn branch(&mut self, problem: &Problem, slot: Slot, leeway: u128, merged: &mut Vec<State>) {
        let item = problem.items.worth(slot);
        let mut without = self.states.iter().copied().peekable();
        let mut with = (self.states.iter())
            .map(|state| State {
                load: state.load + item,
                ceiling: state.ceiling + item.value,
                trail: state.trail,
            })
            .take_while(|state| state.load.weight <= problem.capacity)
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
                        self.trail.push((state.trail, slot));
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

    fn describe(&self, found: &Completed, value: u128, aside: &SetAside) -> Set {
        let entry = |index: u32| self.trail.get(index as usize);
        let trail = std::iter::successors(entry(found.trail), |&&(previous, _)| entry(previous));
        let decided = self.decided[..found.decided].iter().map(|&(slot, _)| slot);
        Set {
            value,
            decided: (decided.chain(found.filler))
                .chain(aside.slots.iter().copied())
                .collect(),
            taken: trail.map(|&(_, slot)| slot).chain(found.filler).collect(),
            break_item: found.break_item,
        }
    }
}
