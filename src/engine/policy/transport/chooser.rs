//! Keeps the large items and the last draw among them, and draws again only if it must.
//!
//! Most updates leave the draw alone. If the winning row does not use an item, deleting it can
//! only lower the other rows. A new item matters only if it could lift some row past the winner.

use super::choice::{Choice, Noise, Standings};
use super::constants::{Constants, Scale};
use super::core::LargeItems;
use super::flips::Flips;
use super::mechanism::Mechanism;
use super::near_greedy::{Hurdle, NearGreedy};
use super::relaxation::TOLERANCE;
use super::table::Table;
use crate::engine::index::{Cut, Load, Problem, Slot, ValueClasses};

#[derive(Clone)]
pub(super) struct LargeChooser {
    seed: u64,
    constants: Constants,
    pub scale: Scale,
    /// The capacity that the draw and the table were worked out for.
    capacity: u128,
    classes: ValueClasses,
    /// Drawn when the first large item needs it.
    noise: Option<Noise>,
    /// The last draw, until an update could change it.
    choice: Option<Choice>,
    last_t: usize,
    /// Set if the last draw was made without the table, which is then empty.
    hurdle: Option<Hurdle>,
    /// The item of the latest change if that was an insert, and the draw before it. A dry run or a
    /// short-lived item comes back to that draw.
    before_insert: Option<(Slot, Choice, Hurdle)>,
    /// A draw after a change to the small items can often use them again.
    flips: Flips,
    table: Table,
    /// How many draws in a row have needed the table.
    table_draws: usize,
}

impl LargeChooser {
    pub fn new(seed: u64, constants: Constants) -> Self {
        Self {
            seed,
            constants,
            scale: constants.scale(f64::MAX),
            capacity: 0,
            classes: ValueClasses::default(),
            noise: None,
            choice: None,
            last_t: 0,
            hurdle: None,
            before_insert: None,
            flips: Flips::default(),
            table: Table::default(),
            table_draws: 0,
        }
    }

    /// Forgets what does not hold for this scale and capacity.
    pub fn rescale(&mut self, scale: Scale, capacity: u128) {
        if (scale, capacity) != (self.scale, self.capacity) {
            (self.scale, self.capacity, self.choice) = (scale, capacity, None);
            self.before_insert = None;
            self.flips.forget();
            self.table.clear();
        }
    }

    /// The large items that the threshold has risen past.
    pub fn outgrown(&self, problem: &Problem) -> Vec<Slot> {
        let least_large = self.scale.least_large;
        // One class more, in case the float logarithm is not monotone at a class's edge.
        let near = self.classes.up_to(self.constants.class(least_large) + 1);
        let is_small = |&slot: &Slot| problem.items[slot].value.units() < least_large;
        near.filter(is_small).collect()
    }

    pub fn insert_small(&mut self, slot: Slot, load: Load) {
        let is_beyond = |hurdle: Hurdle| is_below(load, hurdle.small_efficiency);
        self.gain(slot, !self.hurdle.is_some_and(is_beyond));
    }

    pub fn remove_small(&mut self, slot: Slot, load: Load) {
        self.lose(slot, |choice| !is_below(load, choice.row.last_efficiency));
    }

    pub fn insert_large(&mut self, problem: &Problem, slot: Slot) {
        let item = &problem.items[slot];
        let class = self.constants.class(item.value.units());
        let value = self.constants.class_value(class);
        self.classes.insert(class, value, slot, item);
        self.flips.forget();
        let (weight, points) = (item.weight.units(), self.scale.points(value));
        let matters = match self.hurdle {
            Some(hurdle) => !hurdle.stops_large(weight, self.scale.value_of(points)),
            None => {
                let large = LargeItems::new(problem, &self.classes, &self.scale);
                let bucket = self.classes.bucket(class);
                let fits = || bucket.fitting(problem.capacity).any(|(_, it)| it == slot);
                self.table.insert(large, weight, points, fits)
            }
        };
        self.gain(slot, matters);
    }

    pub fn remove_large(&mut self, problem: &Problem, slot: Slot) {
        let item = &problem.items[slot];
        let class = self.constants.class(item.value.units());
        let points = self.scale.points(self.classes.remove(class, slot, item));
        self.flips.forget();
        if self.table.remove(slot, item.weight.units(), points) {
            self.lose(slot, |choice| choice.set.contains(&slot));
        } else {
            self.before_insert = None;
        }
    }

    /// Notes a new item, and whether it could change the draw.
    fn gain(&mut self, slot: Slot, matters: bool) {
        let before = self.choice.take_if(|_| matters).zip(self.hurdle);
        self.before_insert = before.map(|(choice, hurdle)| (slot, choice, hurdle));
    }

    /// Notes that an item is gone, which rows may have used.
    fn lose(&mut self, slot: Slot, winner_used_it: impl Fn(&Choice) -> bool) {
        if let Some((_, choice, hurdle)) = self.before_insert.take().filter(|it| it.0 == slot) {
            (self.choice, self.hurdle) = (Some(choice), Some(hurdle));
            return self.table.clear();
        }
        self.choice.take_if(|choice| winner_used_it(choice));
        if let Some(choice) = &mut self.choice {
            choice.doubt_other_rows(&self.scale);
        }
    }

    /// The draw for the items as they are, and the upper bound. Without large items there is
    /// nothing to draw. `greedy` is the cut of all the contenders.
    pub fn choose(
        &mut self,
        problem: &Problem,
        greedy: &Cut,
        fractional_optimum: u128,
    ) -> Option<(&Choice, u128)> {
        if self.classes.is_empty() {
            return None;
        }
        let bound = |choice: &Choice| choice.bound(fractional_optimum);
        if self.choice.as_ref().and_then(bound).is_none() {
            self.choice = Some(self.draw(problem, greedy, fractional_optimum));
        }
        let choice = self.choice.as_ref()?;
        Some((choice, bound(choice).expect("a new draw looks far enough")))
    }

    fn draw(&mut self, problem: &Problem, greedy: &Cut, fractional_optimum: u128) -> Choice {
        let large = LargeItems::new(problem, &self.classes, &self.scale);
        let noise = (self.noise).get_or_insert_with(|| Noise::new(self.seed, &self.scale));
        let standings = Standings::new(&self.scale, noise, fractional_optimum);
        // Where the search near greedy keeps giving up, it is tried ever more seldom.
        let is_due = (self.table_draws + 1).is_power_of_two();
        let near = is_due
            .then(|| NearGreedy::draw(large, standings, greedy, self.hurdle, &mut self.flips));
        let choice = if let Some((choice, hurdle)) = near.flatten() {
            (self.hurdle, self.table_draws) = (Some(hurdle), 0);
            self.table.clear();
            choice
        } else {
            (self.hurdle, self.table_draws) = (None, self.table_draws + 1);
            Mechanism::draw(large, standings, &mut self.table, self.last_t)
        };
        self.last_t = choice.row.t;
        choice
    }
}

fn is_below(load: Load, efficiency: f64) -> bool {
    load.efficiency() * (1.0 + TOLERANCE) < efficiency
}
