//! The `transport` policy: the paper's Algorithm 2, kept up to date as items come and go.
//!
//! 1. Draw a threshold c of about ε/3 of the optimum. Items worth c or more are *large*.
//! 2. For each t, let A_t be the lightest set of large items worth t·c/4, and x_t that worth plus
//!    the fractional optimum of the small items in the room left ([`table`]).
//! 3. Draw t with probability ∝ exp(x_t/d) ([`mechanism`]).
//! 4. Select A_t and the greedy prefix of the small items within a random share u of that room.
//! 5. With `fill`, which is not the paper's, add what still fits ([`filler`]).
//!
//! The draws come from the seed alone ([`draws`]), so the selection does not depend on history.
//! Large items are marked in the efficiency tree, and [`chooser`] does steps 2 and 3 for them.
//!
//! Take a capacity of 10, c = 4, a large item of (weight 6, value 12) and ten small ones of (1, 1).
//! Row 0 holds nothing, so x_0 = 10. Rows 1 to 11 hold the large item, whose value rounds down, and
//! x_t = t + 4. Row 11 all but surely wins. Beside it go three small items, as u is under 1.
//!
//! Kumabe and Yoshida, *Average Sensitivity of the Knapsack Problem*, sections 4 and 8.

mod choice;
mod chooser;
pub(crate) mod constants;
mod core;
pub(crate) mod draws;
mod filler;
mod flips;
mod floors;
mod mechanism;
mod near_greedy;
mod pareto;
mod relaxation;
mod row;
mod table;

use std::mem::take;
use std::sync::Arc;

use self::chooser::LargeChooser;
use self::constants::{Constants, Margin};
use self::draws::Threshold;
use self::filler::Filler;
use crate::engine::index::{Direction, Problem, Side, Slot, Sums};
use crate::engine::model::{Item, Settings};

#[derive(Clone)]
pub(super) struct Transport {
    seed: u64,
    constants: Constants,
    margin: Margin,
    threshold: Option<Threshold>,
    large: LargeChooser,
    /// The last set of large items to be drawn.
    chosen: Arc<[Slot]>,
    /// By slot, whether the item is in that set, and still large.
    is_chosen: Vec<bool>,
    cutoff: Cutoff,
    filler: Filler,
}

/// Where the chosen small items end.
#[derive(Clone)]
enum Cutoff {
    /// They have yet to be chosen.
    Unknown,
    /// It is a copy, so it keeps its place in the order when the item itself is deleted.
    Before(Item),
    End,
}

impl Transport {
    /// Takes over a problem, whatever its marks and selection, and adds these contenders to it.
    pub fn new(problem: &mut Problem, settings: &Settings, added: &[Slot]) -> Self {
        problem.tree.rebuild(&problem.items, added, |_| false);
        let constants = Constants::new(settings.epsilon);
        Self {
            seed: settings.seed,
            constants,
            margin: constants.margin(draws::margin_bits(settings.seed)),
            threshold: None,
            large: LargeChooser::new(settings.seed, constants),
            chosen: Arc::default(),
            is_chosen: Vec::new(),
            cutoff: Cutoff::Unknown,
            filler: Filler::new(settings.fill),
        }
    }

    /// An item is large or small by the last c. Only once the whole write is in is the next known.
    pub fn enter(&mut self, problem: &mut Problem, slot: Slot) {
        let load = problem.items.worth(slot);
        let is_large = load.value >= self.large.scale.least_large;
        problem.tree.insert(&problem.items, slot, is_large);
        if is_large {
            self.filler.choose(problem, slot, false);
            self.large.insert_large(problem, slot);
        } else {
            self.large.insert_small(slot, load);
            self.follow_cutoff(problem, slot);
        }
    }

    pub fn leave(&mut self, problem: &mut Problem, slot: Slot) {
        self.filler.choose(problem, slot, false);
        match problem.tree.remove(&problem.items, slot) {
            true => self.remove_large(problem, slot),
            false => self.large.remove_small(slot, problem.items.worth(slot)),
        }
    }

    /// Brings the selection up to date, and returns an upper bound for the contenders.
    pub fn settle(&mut self, problem: &mut Problem) -> u128 {
        let greedy = problem.cut(Side::All, problem.capacity);
        let fractional_optimum = greedy.fractional(&problem.items);
        if fractional_optimum == 0 {
            return 0;
        }
        self.draw_threshold(problem, fractional_optimum);
        let (mut room, mut bound) = (problem.capacity, fractional_optimum);
        if let Some((choice, lower)) = self.large.choose(problem, &greedy, fractional_optimum) {
            (room, bound) = (room - choice.row.weight, lower);
            if !Arc::ptr_eq(&choice.set, &self.chosen) {
                let set = Arc::clone(&choice.set);
                self.select_large(problem, set);
            }
        }
        let small = problem.cut(Side::Unmarked, self.margin.shrink(room));
        self.move_cutoff(problem, small.break_item);
        self.filler.top_up(problem, room - small.prefix.weight);
        bound
    }

    fn draw_threshold(&mut self, problem: &mut Problem, fractional_optimum: u128) {
        let max_value = problem.tree.total().extremes.max_value;
        let low = self
            .constants
            .least_threshold(fractional_optimum, max_value);
        let old = self.large.scale;
        let mut scale = old;
        if !self.threshold.is_some_and(|c| c.holds_for(low)) {
            let c = self.threshold.insert(Threshold::draw(self.seed, low));
            scale = self.constants.scale(c.value);
        }
        self.large.rescale(scale, problem.capacity);
        if scale.least_large > old.least_large {
            for slot in self.large.outgrown(problem) {
                self.remove_large(problem, slot);
                problem.tree.set_mark(&problem.items, slot, false);
                self.follow_cutoff(problem, slot);
            }
        } else if scale.least_large < old.least_large {
            self.promote(problem);
        }
    }

    /// Makes large the items that c has fallen past.
    fn promote(&mut self, problem: &mut Problem) {
        let least_large = self.large.scale.least_large;
        let is_large = |sums: &Sums| sums.extremes.max_unmarked_value >= least_large;
        let mut past = None;
        while let Some(slot) = problem.seek(past, Direction::Forward, is_large) {
            problem.tree.set_mark(&problem.items, slot, true);
            self.filler.choose(problem, slot, false);
            self.large.insert_large(problem, slot);
            past = Some(slot);
        }
    }

    fn remove_large(&mut self, problem: &Problem, slot: Slot) {
        self.large.remove_large(problem, slot);
        if let Some(is_chosen) = self.is_chosen.get_mut(slot.index()) {
            *is_chosen = false;
        }
    }

    /// Goes from the chosen large items to `set`.
    fn select_large(&mut self, problem: &mut Problem, set: Arc<[Slot]>) {
        self.is_chosen.resize(problem.items.slot_count(), false);
        let flags = &mut self.is_chosen[..];
        for &slot in set.iter().filter(|slot| !take(&mut flags[slot.index()])) {
            self.filler.choose(problem, slot, true);
        }
        // Only those that `set` lacks are still flagged.
        for &slot in (self.chosen.iter()).filter(|slot| take(&mut flags[slot.index()])) {
            self.filler.choose(problem, slot, false);
        }
        set.iter().for_each(|slot| flags[slot.index()] = true);
        self.chosen = set;
    }

    fn follow_cutoff(&mut self, problem: &mut Problem, slot: Slot) {
        let is_chosen = match &self.cutoff {
            Cutoff::Before(first_out) => problem.items[slot].efficiency_order(first_out).is_lt(),
            Cutoff::Unknown | Cutoff::End => true,
        };
        self.filler.choose(problem, slot, is_chosen);
    }

    /// Chooses the small items before `first_out`, or all of them.
    fn move_cutoff(&mut self, problem: &mut Problem, first_out: Option<Slot>) {
        match (&self.cutoff, first_out) {
            (Cutoff::Before(old), Some(slot)) if *old == problem.items[slot] => return,
            (Cutoff::End, None) => return,
            (Cutoff::Unknown, _) => choose_afresh(problem, first_out),
            _ => self.walk_to_old_cutoff(problem, first_out),
        }
        let before = |slot| Cutoff::Before(problem.items[slot].clone());
        self.cutoff = first_out.map_or(Cutoff::End, before);
    }

    /// The work is the size of the diff.
    fn walk_to_old_cutoff(&mut self, problem: &mut Problem, first_out: Option<Slot>) {
        let mut next = first_out;
        while let Some(slot) = next.filter(|&slot| self.filler.is_chosen(problem, slot)) {
            self.filler.choose(problem, slot, false);
            next = problem.seek(next, Direction::Forward, Sums::has_unmarked);
        }
        let mut past = first_out;
        while let Some(slot) = problem.seek(past, Direction::Backward, Sums::has_unmarked)
            && !self.filler.is_chosen(problem, slot)
        {
            self.filler.choose(problem, slot, true);
            past = Some(slot);
        }
    }
}

/// Decides every small item of a newly built tree, which has no filler yet.
fn choose_afresh(problem: &mut Problem, first_out: Option<Slot>) {
    let (mut is_before, mut by_slot) = (true, vec![None; problem.items.slot_count()]);
    problem.tree.for_each(|slot, is_large| {
        is_before &= Some(slot) != first_out;
        by_slot[slot.index()] = (!is_large).then_some(is_before);
    });
    // In the tree's order, each item would be a cache miss.
    for slot in problem.items.slots() {
        if let Some(is_chosen) = by_slot[slot.index()] {
            problem.selection.set(&problem.items, slot, is_chosen);
        }
    }
}
