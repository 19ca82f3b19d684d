//! A set within a relative gap of the optimum, and the upper bound that proves it.
//!
//! This is a dynamic program whose core grows on demand. Its states are the undominated choices
//! among the items *decided* so far. Those items are lifted out of the tree, so one descent gives
//! a state both its fractional bound and a real set, its greedy completion. A state whose bound
//! is within the gap of the best set is closed. While one is open, the break item of the most
//! promising state is decided next. That item is worth a fair part of the gap, or the state would
//! have closed: small items are never decided, however many they are.
//!
//! To keep the worst case polynomial, a state also stands for heavier states that are worth
//! little more, and carries their value as its `ceiling`. Up to a quarter of the gap is allowed for
//! this in proportion to the state's value, so each item taken brings fresh allowance. Another
//! quarter is released a little at every step. After k steps any two states differ in value by the
//! last release, so there are O(k²/gap) of them, whatever the capacity. A long search also calls
//! in the [`cardinality`] bound.

use super::{cardinality, costs};
use crate::engine::index::{Cut, Direction, Load, Problem, Side, Slot, Sums};
use crate::engine::model::Amount;
use crate::engine::model::wide::mul_div;

/// Half of the stepwise allowance is released after this many steps.
const ALLOWANCE_HALF_LIFE: u128 = 32;
/// A state costs about as much as this many items in a pass of the cardinality bound.
const PASSES_PER_STATE: usize = 8;
const NOTHING_TAKEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct State {
    load: Load,
    ceiling: u128,
    /// The last entry in the trail of the items it takes.
    trail: u32,
}

/// A state and its greedy completion.
#[derive(Clone, Copy)]
struct Incumbent {
    value: u128,
    trail: u32,
    /// How many items were decided at the time.
    decided: usize,
    break_item: Option<Slot>,
    /// An unselected item past the break that it takes too.
    filler: Option<Slot>,
}

pub(in crate::engine::policy) struct Solver {
    states: Vec<State>,
    /// Each with its mark.
    decided: Vec<(Slot, bool)>,
    /// (the previous entry, the item taken)
    trail: Vec<(u32, Slot)>,
    best: Incumbent,
    /// The highest bound of a closed state.
    bound: u128,
    /// A bound on every state, once the search has run long enough to pay for one.
    cap: Option<u128>,
    /// The selection's worth, and the part of it that is eviction costs.
    selected: u128,
    at_stake: u128,
}

/// How the solver's set differs from the selection. Both lists have the most efficient first.
pub(super) struct Target {
    pub incoming: Vec<Slot>,
    pub outgoing: Vec<Slot>,
}

impl Solver {
    /// Afterwards the best set is worth at least (1 − `gap`) of [`Self::bound`].
    pub fn run(problem: &mut Problem, gap: Amount) -> Self {
        let empty = State {
            load: Load::default(),
            ceiling: 0,
            trail: NOTHING_TAKEN,
        };
        let greedy = problem.cut(Side::All, problem.capacity);
        let mut solver = Self {
            states: vec![empty],
            decided: Vec::new(),
            trail: Vec::new(),
            best: Incumbent {
                value: greedy.prefix.value,
                trail: NOTHING_TAKEN,
                decided: 0,
                break_item: greedy.break_item,
                filler: None,
            },
            bound: 0,
            cap: None,
            selected: problem.tree.total().marked.value,
            at_stake: costs::at_stake(problem),
        };
        // A shift that takes at most a quarter of the gap.
        let quarter_gap = (4 * Amount::ONE.units() / gap.units()).ilog2() + 1;
        let (mut spare, mut work) = (Vec::new(), 0);
        while let Some(slot) = solver.close_states(problem, gap) {
            let marked = problem.tree.remove(&problem.items, slot);
            solver.decided.push((slot, marked));
            let steps = solver.decided.len() as u128;
            let net = solver.best_net();
            let by_step = mul_div(net >> quarter_gap, steps, steps + ALLOWANCE_HALF_LIFE);
            let dwarfed = (solver.at_stake.div_ceil(net.max(1)) + 1).next_power_of_two();
            let shift = (quarter_gap + dwarfed.ilog2()).min(127);
            let stands_for = |value: u128| value + by_step + (value >> shift);
            solver.branch(problem, slot, stands_for, &mut spare);
            std::mem::swap(&mut solver.states, &mut spare);
            work += solver.states.len();
            if solver.cap.is_none()
                && work * PASSES_PER_STATE > cardinality::PASSES * problem.items.len()
            {
                solver.cap = Some(solver.bound_by_count(problem, &greedy));
            }
        }
        for &(slot, marked) in &solver.decided {
            problem.tree.insert(&problem.items, slot, marked);
        }
        solver
    }

    fn bound_by_count(&self, problem: &Problem, greedy: &Cut) -> u128 {
        let undecided = problem.scan(None, Direction::Forward, Sums::has_any);
        let mut slots: Vec<Slot> = undecided
            .chain(self.decided.iter().map(|it| it.0))
            .collect();
        problem.sort(&mut slots);
        let count = slots.iter().position(|&it| Some(it) == greedy.break_item);
        let count = count.expect("a search is needed only where greedy stops");
        let items: Vec<Load> = slots.iter().map(|&it| problem.items.worth(it)).collect();
        cardinality::bound(&items, problem.capacity, count, items[count].efficiency())
    }

    /// No set of contenders is worth more.
    pub fn bound(&self) -> u128 {
        self.bound.max(self.best.value)
    }

    /// The gap is a share of this, since costs may dwarf values.
    fn best_net(&self) -> u128 {
        self.best.value.max(self.selected) - self.at_stake
    }

    /// Drops the states within the gap, and returns the item to decide next if any is left.
    fn close_states(&mut self, problem: &Problem, gap: Amount) -> Option<Slot> {
        let mut bounds = Vec::with_capacity(self.states.len());
        let mut last: Option<Cut> = None;
        for state in &self.states {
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
            let filler = self
                .cap
                .and(cut.break_item)
                .and_then(|past| problem.first_unmarked_within(Some(past), cut.spare));
            let extra = filler.map_or(0, |slot| problem.items.worth(slot).value);
            let value = state.load.value + cut.prefix.value + extra;
            if value > self.best.value {
                self.best = Incumbent {
                    value,
                    trail: state.trail,
                    decided: self.decided.len(),
                    break_item: cut.break_item,
                    filler,
                };
            }
            bounds.push((
                state.ceiling + cut.fractional(&problem.items),
                cut.break_item,
            ));
        }
        let good_enough = self.at_stake
            + mul_div(
                self.best_net(),
                Amount::ONE.units(),
                (Amount::ONE - gap).units(),
            );
        let mut most_promising = (0, None);
        let mut bounds = bounds.into_iter();
        self.states.retain(|_| {
            let (bound, break_item) = bounds.next().expect("one bound a state");
            let capped = bound.min(self.cap.unwrap_or(u128::MAX));
            let open = capped > good_enough;
            if !open {
                self.bound = self.bound.max(capped);
            } else if bound > most_promising.0 && break_item.is_some() {
                most_promising = (bound, break_item);
            }
            open
        });
        debug_assert_eq!(self.states.is_empty(), most_promising.1.is_none());
        most_promising.1
    }

    /// Every state without the item and with it, by rising weight. A state takes in the
    /// heavier ones up to the value that it `stands_for`.
    fn branch(
        &mut self,
        problem: &Problem,
        slot: Slot,
        stands_for: impl Fn(u128) -> u128,
        merged: &mut Vec<State>,
    ) {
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
                Some(lighter) if state.ceiling <= stands_for(lighter.load.value) => {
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

    /// The way from the selection to the best set. It visits only the items that differ.
    pub(super) fn target(&self, problem: &Problem) -> Target {
        let mut decided: Vec<Slot> = (self.decided[..self.best.decided].iter())
            .map(|&(slot, _)| slot)
            .collect();
        decided.sort_unstable();
        let mut taken = Vec::new();
        let mut entry = self.best.trail;
        while let Some(&(previous, slot)) = self.trail.get(entry as usize) {
            taken.push(slot);
            entry = previous;
        }
        taken.sort_unstable();

        let break_item = self.best.break_item;
        let undecided = |slot: &Slot| decided.binary_search(slot).is_err();
        let selected = |slot: &Slot| problem.selection.contains(*slot);
        let before_break = problem.scan(break_item, Direction::Backward, Sums::has_unmarked);
        let from_break = break_item.into_iter().flat_map(|slot| {
            let rest = problem.scan(break_item, Direction::Forward, Sums::has_marked);
            Some(slot).filter(selected).into_iter().chain(rest)
        });
        let mut target = Target {
            incoming: before_break
                .filter(undecided)
                .chain(self.best.filler)
                .collect(),
            outgoing: from_break.filter(undecided).collect(),
        };
        for slot in &decided {
            match (selected(slot), taken.binary_search(slot).is_ok()) {
                (false, true) => target.incoming.push(*slot),
                (true, false) => target.outgoing.push(*slot),
                _ => {}
            }
        }
        problem.sort(&mut target.incoming);
        problem.sort(&mut target.outgoing);
        target
    }
}
