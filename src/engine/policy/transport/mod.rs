//! The `transport` policy: the paper's Algorithm 2, kept up to date as items come and go.
//!
//! 1. Draw a threshold c of about ε/3 of the optimum. Items worth c or more are *large*.
//! 2. For each t, let A_t be the lightest set of large items worth t·c/4, and x_t that worth plus
//!    the fractional optimum of the small items in the room left.
//! 3. Draw t with probability ∝ exp(x_t/d).
//! 4. Select A_t and the greedy prefix of the small items within a random share u of that room.
//! 5. With `fill`, which is not the paper's, add what still fits ([`filler`]).
//!
//! The draws come from the seed alone ([`draws`]), so the selection does not depend on history.
//! `plain.rs` has steps 1 to 4 as the paper states them. This file keeps their result up to date:
//! large items are marked in the efficiency tree, and [`shortcuts`] does steps 2 and 3 for them.
//!
//! Take a capacity of 10, c = 4, a large item of (weight 6, value 12) and ten small ones of (1, 1).
//! Row 0 holds nothing, so x_0 = 10. Rows 1 to 11 hold the large item, whose value rounds down, and
//! x_t = t + 4. Row 11 all but surely wins. Beside it go three small items, as u is under 1.
//!
//! Kumabe and Yoshida, *Average Sensitivity of the Knapsack Problem*, sections 4 and 8.

pub(crate) mod constants;
pub(crate) mod draws;
mod filler;
#[cfg(test)]
pub(in crate::engine) mod plain;
mod shortcuts;

use std::sync::Arc;

use self::constants::{Constants, Margin};
use self::draws::Threshold;
use self::filler::Filler;
use self::shortcuts::LargeChooser;
use crate::engine::index::{Direction, Instance, Side, Slot, Sums};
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
    /// Takes over an instance, whatever its marks and selection, and adds these contenders to it.
    pub fn new(instance: &mut Instance, settings: &Settings, added: &[Slot]) -> Self {
        instance.tree.rebuild(&instance.items, added, |_| false);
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
    pub fn enter(&mut self, instance: &mut Instance, slot: Slot) {
        let load = instance.items.worth(slot);
        let is_large = load.value >= self.large.scale.least_large;
        instance.tree.insert(&instance.items, slot, is_large);
        if is_large {
            self.filler.choose(instance, slot, false);
            self.large.insert_large(instance, slot);
        } else {
            self.large.insert_small(load);
            self.follow_cutoff(instance, slot);
        }
    }

    pub fn leave(&mut self, instance: &mut Instance, slot: Slot) {
        self.filler.choose(instance, slot, false);
        let was_large = instance.tree.remove(&instance.items, slot);
        if was_large {
            self.remove_large(instance, slot);
        } else {
            self.large.remove_small(instance.items.worth(slot));
        }
    }

    /// Brings the selection up to date, and returns an upper bound for the contenders.
    pub fn settle(&mut self, instance: &mut Instance) -> u128 {
        let greedy = instance.cut(Side::All, instance.capacity);
        let fractional_optimum = greedy.fractional(&instance.items);
        if fractional_optimum == 0 {
            return 0;
        }
        self.draw_threshold(instance, fractional_optimum);
        let (mut room, mut bound) = (instance.capacity, fractional_optimum);
        if let Some(draw) = self.large.choose(instance, &greedy, fractional_optimum) {
            room -= draw.weight;
            bound = draw.upper_bound;
            if !Arc::ptr_eq(draw.set, &self.chosen) {
                let set = Arc::clone(draw.set);
                self.select_large(instance, set);
            }
        }
        let small = instance.cut(Side::Unmarked, self.margin.shrink(room));
        self.move_cutoff(instance, small.break_item);
        self.filler.top_up(instance, room - small.prefix.weight);
        bound
    }

    fn draw_threshold(&mut self, instance: &mut Instance, fractional_optimum: u128) {
        let max_value = instance.tree.total().extremes.max_value;
        let low = self
            .constants
            .least_threshold(fractional_optimum, max_value);
        let old = self.large.scale;
        let mut scale = old;
        if !self.threshold.is_some_and(|c| c.holds_for(low)) {
            let c = self.threshold.insert(Threshold::draw(self.seed, low));
            scale = self.constants.scale(c.value);
        }
        self.large.rescale(scale, instance.capacity);
        if scale.least_large > old.least_large {
            for slot in self.large.outgrown(instance) {
                self.remove_large(instance, slot);
                instance.tree.set_mark(&instance.items, slot, false);
                self.follow_cutoff(instance, slot);
            }
        } else if scale.least_large < old.least_large {
            self.promote(instance);
        }
    }

    /// Makes large the items that c has fallen past.
    fn promote(&mut self, instance: &mut Instance) {
        let least_large = self.large.scale.least_large;
        let is_large = |sums: &Sums| sums.extremes.max_unmarked_value >= least_large;
        let mut past = None;
        while let Some(slot) = instance.seek(past, Direction::Forward, is_large) {
            instance.tree.set_mark(&instance.items, slot, true);
            self.filler.choose(instance, slot, false);
            self.large.insert_large(instance, slot);
            past = Some(slot);
        }
    }

    fn remove_large(&mut self, instance: &Instance, slot: Slot) {
        self.large.remove_large(instance, slot);
        if let Some(is_chosen) = self.is_chosen.get_mut(slot.index()) {
            *is_chosen = false;
        }
    }

    /// Goes from the chosen large items to `set`.
    fn select_large(&mut self, instance: &mut Instance, set: Arc<[Slot]>) {
        self.is_chosen.resize(instance.items.slot_count(), false);
        for &slot in set.iter() {
            if self.is_chosen[slot.index()] {
                self.is_chosen[slot.index()] = false;
            } else {
                self.filler.choose(instance, slot, true);
            }
        }
        // Only those that `set` lacks are still flagged.
        for &slot in self.chosen.iter() {
            if self.is_chosen[slot.index()] {
                self.is_chosen[slot.index()] = false;
                self.filler.choose(instance, slot, false);
            }
        }
        for &slot in set.iter() {
            self.is_chosen[slot.index()] = true;
        }
        self.chosen = set;
    }

    fn follow_cutoff(&mut self, instance: &mut Instance, slot: Slot) {
        let is_chosen = match &self.cutoff {
            Cutoff::Before(first_out) => instance.items[slot].efficiency_order(first_out).is_lt(),
            Cutoff::Unknown | Cutoff::End => true,
        };
        self.filler.choose(instance, slot, is_chosen);
    }

    /// Chooses the small items before `first_out`, or all of them.
    fn move_cutoff(&mut self, instance: &mut Instance, first_out: Option<Slot>) {
        match (&self.cutoff, first_out) {
            (Cutoff::Before(old), Some(slot)) if *old == instance.items[slot] => return,
            (Cutoff::End, None) => return,
            (Cutoff::Unknown, _) => choose_afresh(instance, first_out),
            _ => self.walk_to_old_cutoff(instance, first_out),
        }
        let before = |slot| Cutoff::Before(instance.items[slot].clone());
        self.cutoff = first_out.map_or(Cutoff::End, before);
    }

    /// The work is the size of the diff.
    fn walk_to_old_cutoff(&mut self, instance: &mut Instance, first_out: Option<Slot>) {
        let mut next = first_out;
        while let Some(slot) = next
            && self.filler.is_chosen(instance, slot)
        {
            self.filler.choose(instance, slot, false);
            next = instance.seek(next, Direction::Forward, Sums::has_unmarked);
        }
        let mut past = first_out;
        while let Some(slot) = instance.seek(past, Direction::Backward, Sums::has_unmarked)
            && !self.filler.is_chosen(instance, slot)
        {
            self.filler.choose(instance, slot, true);
            past = Some(slot);
        }
    }
}

/// Decides every small item of a newly built tree, which has no filler yet.
fn choose_afresh(instance: &mut Instance, first_out: Option<Slot>) {
    let (mut is_before, mut by_slot) = (true, vec![None; instance.items.slot_count()]);
    instance.tree.for_each(|slot, is_large| {
        if Some(slot) == first_out {
            is_before = false;
        }
        if !is_large {
            by_slot[slot.index()] = Some(is_before);
        }
    });
    // In the tree's order, each item would be a cache miss.
    for slot in instance.items.slots() {
        if let Some(is_chosen) = by_slot[slot.index()] {
            instance.selection.set(&instance.items, slot, is_chosen);
        }
    }
}
