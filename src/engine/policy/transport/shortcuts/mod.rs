//! Steps 2 and 3 for the large items, with as little work as gives the same answer.
//!
//! Nothing here changes what is selected. `plain.rs` beside this folder works the whole table out,
//! and the tests hold the two equal.
//!
//! - [`LargeChooser`] keeps the last draw until an update could change it. If the winning row does
//!   not use an item, deleting it can only lower the other rows. A new item matters only if it could
//!   lift some row past the winner.
//! - A new draw first looks at the sets [`near_greedy`].
//! - If those are too many, the [`mechanism`] asks the [`table`] for the few rows that could win.

mod choice;
mod core;
mod flips;
mod floors;
mod mechanism;
mod near_greedy;
mod pareto;
mod relaxation;
mod row;
mod table;

use std::sync::Arc;

use self::choice::{Choice, Noise, Standings};
use self::core::LargeItems;
use self::mechanism::Mechanism;
use self::near_greedy::{Hurdle, NearGreedy};
use self::relaxation::TOLERANCE;
use self::table::Table;
use super::constants::{Constants, Scale};
use crate::engine::index::{Cut, Instance, Load, Slot, ValueClasses};

/// What steps 2 and 3 come to.
pub(super) struct LargeDraw<'a> {
    /// A_t. It is the same allocation for as long as the draw is kept.
    pub set: &'a Arc<[Slot]>,
    pub weight: u128,
    pub upper_bound: u128,
}

/// How the last draw was made, with what that tells of the updates which could change it.
#[derive(Clone)]
enum Method {
    NearGreedy(Hurdle),
    Table {
        table: Box<Table>,
        /// How many draws in a row have needed it.
        draws: usize,
    },
}

#[derive(Clone)]
pub(super) struct LargeChooser {
    seed: u64,
    constants: Constants,
    pub scale: Scale,
    /// The capacity that the draw and the table were worked out for.
    capacity: u128,
    classes: ValueClasses,
    /// It is drawn when the first large item needs it.
    noise: Option<Noise>,
    /// The last draw, until an update could change it.
    choice: Option<Choice>,
    method: Method,
    /// The last row to win, where the next search starts.
    last_t: usize,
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
            method: Method::Table {
                table: Box::default(),
                draws: 0,
            },
            last_t: 0,
        }
    }

    /// Forgets what does not hold for this scale and capacity.
    pub fn rescale(&mut self, scale: Scale, capacity: u128) {
        if scale == self.scale && capacity == self.capacity {
            return;
        }
        self.scale = scale;
        self.capacity = capacity;
        self.choice = None;
        if let Method::Table { table, .. } = &mut self.method {
            table.clear();
        }
    }

    /// The large items that the threshold has risen past.
    pub fn outgrown(&self, instance: &Instance) -> Vec<Slot> {
        let least_large = self.scale.least_large;
        // It reads one class more, in case the float logarithm is not monotone at a class's edge.
        let near = self.classes.up_to(self.constants.class(least_large) + 1);
        let is_small = |&slot: &Slot| instance.items[slot].value.units() < least_large;
        near.filter(is_small).collect()
    }

    pub fn insert_small(&mut self, load: Load) {
        let could_matter = match &self.method {
            Method::NearGreedy(hurdle) => !is_below(load, hurdle.small_efficiency),
            Method::Table { .. } => true,
        };
        if could_matter {
            self.choice = None;
        }
    }

    pub fn remove_small(&mut self, load: Load) {
        self.note_loss(|choice| !is_below(load, choice.row.last_efficiency));
    }

    pub fn insert_large(&mut self, instance: &Instance, slot: Slot) {
        let item = &instance.items[slot];
        let class = self.constants.class(item.value.units());
        let value = self.constants.class_value(class);
        self.classes.insert(class, value, slot, item);
        let (weight, points) = (item.weight.units(), self.scale.points(value));
        let could_matter = match &mut self.method {
            Method::NearGreedy(hurdle) => !hurdle.stops_large(weight, self.scale.value_of(points)),
            Method::Table { table, .. } => {
                let large = LargeItems::new(instance, &self.classes, &self.scale);
                let bucket = self.classes.bucket(class);
                let fits = || bucket.fitting(instance.capacity).any(|(_, it)| it == slot);
                table.insert(large, weight, points, fits)
            }
        };
        if could_matter {
            self.choice = None;
        }
    }

    pub fn remove_large(&mut self, instance: &Instance, slot: Slot) {
        let item = &instance.items[slot];
        let class = self.constants.class(item.value.units());
        let points = self.scale.points(self.classes.remove(class, slot, item));
        let could_matter = match &mut self.method {
            Method::NearGreedy(_) => true,
            Method::Table { table, .. } => table.remove(slot, item.weight.units(), points),
        };
        if could_matter {
            self.note_loss(|choice| choice.set.contains(&slot));
        }
    }

    /// Notes that an item is gone, which rows may have used.
    fn note_loss(&mut self, winner_used_it: impl Fn(&Choice) -> bool) {
        match &mut self.choice {
            Some(choice) if winner_used_it(choice) => self.choice = None,
            Some(choice) => choice.doubt_other_rows(&self.scale),
            None => {}
        }
    }

    /// The draw for the items as they are. Without large items there is
    /// nothing to draw. `greedy` is the cut of all the contenders.
    pub fn choose(
        &mut self,
        instance: &Instance,
        greedy: &Cut,
        fractional_optimum: u128,
    ) -> Option<LargeDraw<'_>> {
        if self.classes.is_empty() {
            return None;
        }
        let bound = |choice: &Choice| choice.bound(fractional_optimum);
        if self.choice.as_ref().and_then(bound).is_none() {
            let choice = self.draw(instance, greedy, fractional_optimum);
            self.last_t = choice.row.t;
            self.choice = Some(choice);
        }
        let choice = self.choice.as_ref()?;
        Some(LargeDraw {
            set: &choice.set,
            weight: choice.row.weight,
            upper_bound: bound(choice).expect("a new draw looks far enough"),
        })
    }

    fn draw(&mut self, instance: &Instance, greedy: &Cut, fractional_optimum: u128) -> Choice {
        let large = LargeItems::new(instance, &self.classes, &self.scale);
        let noise = self
            .noise
            .get_or_insert_with(|| Noise::new(self.seed, &self.scale));
        let standings = Standings::new(&self.scale, noise, fractional_optimum);
        let (last_hurdle, table_draws) = match self.method {
            Method::NearGreedy(hurdle) => (Some(hurdle), 0),
            Method::Table { draws, .. } => (None, draws),
        };
        // Where the search near greedy keeps giving up, it is tried ever more seldom.
        if (table_draws + 1).is_power_of_two()
            && let Some((choice, hurdle)) = NearGreedy::draw(large, standings, greedy, last_hurdle)
        {
            self.method = Method::NearGreedy(hurdle);
            return choice;
        }
        if let Method::Table { table, draws } = &mut self.method {
            *draws += 1;
            return Mechanism::draw(large, standings, table, self.last_t);
        }
        let mut table = Box::default();
        let choice = Mechanism::draw(large, standings, &mut table, self.last_t);
        self.method = Method::Table { table, draws: 1 };
        choice
    }
}

fn is_below(load: Load, efficiency: f64) -> bool {
    load.efficiency() * (1.0 + TOLERANCE) < efficiency
}
