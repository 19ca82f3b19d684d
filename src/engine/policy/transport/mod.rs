//! The `transport` policy: the paper's Algorithm 2, kept up to date as items come and go.
//!
//! 1. Draw a threshold c of about ε/3 of the optimum. Items worth c or more are *large*.
//! 2. For each t, let A_t be the lightest set of large items worth t·c/4, and x_t that worth plus
//!    the fractional optimum of the small items in the room left ([`table`]).
//! 3. Draw t with probability ∝ exp(x_t/d) ([`mechanism`]).
//! 4. Select A_t and the greedy prefix of the small items within a random share u of that room.
//!
//! The draws come from the seed alone ([`draws`]), so the selection does not depend on history.
//! Large items are marked in the efficiency tree and bucketed by value class.
//!
//! Kumabe and Yoshida, *Average Sensitivity of the Knapsack Problem*, sections 4 and 8.

pub(crate) mod constants;
mod core;
pub(crate) mod draws;
mod floors;
mod mechanism;
mod pareto;
mod relaxation;
mod row;
mod table;

use self::constants::{Constants, Margin, Scale};
use self::core::LargeItems;
use self::draws::Threshold;
use self::mechanism::{Choice, Mechanism, Noise};
use self::table::Table;
use crate::engine::index::{Direction, Problem, Side, Slot, Sums, ValueClasses};
use crate::engine::model::{Item, Settings};

#[derive(Clone)]
pub(super) struct Transport {
    seed: u64,
    constants: Constants,
    margin: Margin,
    /// Drawn when the first large item needs it.
    noise: Option<Noise>,
    threshold: Option<Threshold>,
    scale: Scale,
    /// The capacity that the table was worked out for.
    capacity: u128,
    classes: ValueClasses,
    table: Table,
    /// The last draw of t, and whether an update since could change it.
    choice: Option<Choice>,
    choice_is_stale: bool,
    /// The selected large items, in slot order.
    chosen: Vec<Slot>,
    /// The selected small items are those before this one, or all of them. It is a copy, so it
    /// keeps its place in the order when the item itself is deleted.
    cutoff: Option<Item>,
}

impl Transport {
    /// Takes over a problem, whatever its marks and selection.
    pub fn new(problem: &mut Problem, settings: &Settings) -> Self {
        let mut past = None;
        while let Some(slot) = problem.seek(past, Direction::Forward, Sums::has_any) {
            problem.tree.set_mark(&problem.items, slot, false);
            problem.select(slot, true);
            past = Some(slot);
        }
        let constants = Constants::new(settings.epsilon);
        Self {
            seed: settings.seed,
            constants,
            margin: constants.margin(draws::margin_bits(settings.seed)),
            noise: None,
            threshold: None,
            scale: constants.scale(f64::MAX),
            capacity: problem.capacity,
            classes: ValueClasses::default(),
            table: Table::default(),
            choice: None,
            choice_is_stale: true,
            chosen: Vec::new(),
            cutoff: None,
        }
    }

    /// Every item enters as small: only once the whole write is in is c known.
    pub fn enter(&mut self, problem: &mut Problem, slot: Slot) {
        problem.tree.insert(&problem.items, slot, false);
        if problem.items[slot].value.units() < self.scale.least_large {
            self.choice_is_stale = true;
        }
        self.follow_cutoff(problem, slot);
    }

    pub fn leave(&mut self, problem: &mut Problem, slot: Slot) {
        if problem.tree.remove(&problem.items, slot) {
            self.unbucket(problem, slot);
        } else {
            self.choice_is_stale = true;
        }
    }

    /// Brings the selection up to date, and returns an upper bound for the contenders.
    pub fn settle(&mut self, problem: &mut Problem) -> u128 {
        let fractional_optimum = problem.fractional_optimum(problem.capacity);
        if fractional_optimum == 0 {
            return 0;
        }
        self.draw_threshold(problem, fractional_optimum);
        self.promote(problem);
        let (large_weight, bound) = self.choose_large(problem, fractional_optimum);
        self.move_cutoff(problem, self.margin.shrink(problem.capacity - large_weight));
        bound.min(fractional_optimum)
    }

    fn draw_threshold(&mut self, problem: &mut Problem, fractional_optimum: u128) {
        let max_value = problem.tree.total().extremes.max_value;
        let low = self
            .constants
            .least_threshold(fractional_optimum, max_value);
        let old = self.scale;
        if !self.threshold.is_some_and(|c| c.holds_for(low)) {
            let c = self.threshold.insert(Threshold::draw(self.seed, low));
            self.scale = self.constants.scale(c.value);
        }
        if self.scale != old || self.capacity != problem.capacity {
            self.capacity = problem.capacity;
            self.table.clear();
            self.choice_is_stale = true;
        }
        if self.scale.least_large > old.least_large {
            self.demote(problem);
        }
    }

    /// Makes small the large items that c has risen past.
    fn demote(&mut self, problem: &mut Problem) {
        let least_large = self.scale.least_large;
        // One class more, in case the float logarithm is not monotone at a class's edge.
        let near = self.classes.up_to(self.constants.class(least_large) + 1);
        let is_small = |&slot: &Slot| problem.items[slot].value.units() < least_large;
        for slot in near.filter(is_small).collect::<Vec<_>>() {
            self.unbucket(problem, slot);
            problem.tree.set_mark(&problem.items, slot, false);
            self.follow_cutoff(problem, slot);
        }
    }

    /// Makes large the items that have just arrived, or that c has fallen past.
    fn promote(&mut self, problem: &mut Problem) {
        let least_large = self.scale.least_large;
        let is_large = |sums: &Sums| sums.extremes.max_unmarked_value >= least_large;
        let mut past = None;
        while let Some(slot) = problem.seek(past, Direction::Forward, is_large) {
            problem.tree.set_mark(&problem.items, slot, true);
            problem.select(slot, false);
            let item = &problem.items[slot];
            let class = self.constants.class(item.value.units());
            let value = self.constants.class_value(class);
            self.classes.insert(class, value, slot, item);
            let large = LargeItems::new(problem, &self.classes, &self.scale);
            let bucket = self.classes.bucket(class);
            let can_matter = || bucket.fitting(problem.capacity).any(|(_, it)| it == slot);
            let points = self.scale.points(value);
            self.choice_is_stale |=
                self.table
                    .insert(large, item.weight.units(), points, can_matter);
            past = Some(slot);
        }
    }

    fn unbucket(&mut self, problem: &Problem, slot: Slot) {
        let item = &problem.items[slot];
        let class = self.constants.class(item.value.units());
        self.classes.remove(class, slot, item);
        let points = self.scale.points(self.constants.class_value(class));
        self.choice_is_stale |= self.table.remove(slot, item.weight.units(), points);
        if let Ok(position) = self.chosen.binary_search(&slot) {
            self.chosen.remove(position);
        }
    }

    /// Selects A_t for the drawn t. Returns its weight, and the table's upper bound.
    fn choose_large(&mut self, problem: &mut Problem, fractional_optimum: u128) -> (u128, u128) {
        if self.classes.is_empty() {
            // Only row 0 is feasible, and its x_t is the fractional optimum.
            return (0, u128::MAX);
        }
        let choice = match &mut self.choice {
            Some(choice) if !self.choice_is_stale && choice.bound_holds_for(fractional_optimum) => {
                choice
            }
            last => {
                let large = LargeItems::new(problem, &self.classes, &self.scale);
                let noise = (self.noise).get_or_insert_with(|| Noise::new(self.seed, &self.scale));
                let start = last.as_ref().map_or(0, |choice| choice.t);
                self.choice_is_stale = false;
                last.insert(Mechanism::draw(
                    problem,
                    large,
                    noise,
                    &mut self.table,
                    fractional_optimum,
                    start,
                ))
            }
        };
        if *choice.set != *self.chosen {
            for slot in self.chosen.drain(..) {
                problem.select(slot, choice.set.binary_search(&slot).is_ok());
            }
            self.chosen.extend_from_slice(&choice.set);
            for &slot in &self.chosen {
                problem.select(slot, true);
            }
        }
        (choice.weight, choice.upper_bound)
    }

    fn follow_cutoff(&self, problem: &mut Problem, slot: Slot) {
        let precedes = |cutoff| problem.items[slot].efficiency_order(cutoff).is_lt();
        problem.select(slot, self.cutoff.as_ref().is_none_or(precedes));
    }

    /// Walks from the new cutoff to the old one, so the work is the size of the diff.
    fn move_cutoff(&mut self, problem: &mut Problem, room: u128) {
        let cutoff = problem.cut(Side::Unmarked, room).break_item;
        if cutoff.map(|slot| &problem.items[slot]) == self.cutoff.as_ref() {
            return;
        }
        let mut next = cutoff;
        while let Some(slot) = next.filter(|&slot| problem.selection.contains(slot)) {
            problem.select(slot, false);
            next = problem.seek(next, Direction::Forward, Sums::has_unmarked);
        }
        let mut past = cutoff;
        while let Some(slot) = problem.seek(past, Direction::Backward, Sums::has_unmarked)
            && !problem.selection.contains(slot)
        {
            problem.select(slot, true);
            past = Some(slot);
        }
        self.cutoff = cutoff.map(|slot| problem.items[slot].clone());
    }
}
