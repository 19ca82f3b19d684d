//! The draw without the table, where few sets of large items come close to greedy's.
//!
//! Let λ be the efficiency at which greedy stops. An item's *gain* is its value, rounded if it is
//! large, less λ times its weight. No x_t is over U = λ·capacity + the positive gains. A set that
//! flips some large items in or out of greedy's has an x_t of at most U less its *loss*, the sum
//! of their absolute gains ([`super::flips`]).
//!
//! So this tries the flips from the cheapest up, and stops once the loss leaves no chance against
//! the best set so far. Say U = 100, and there are flips that lose 1, 3 and 10. If greedy's own set
//! scores 98, only the first flip is still worth a look.
//!
//! On correlated items a great many sets lose next to nothing. Then this gives up, and the table
//! takes over. Both give the same answer.

use super::choice::{Choice, Solved, Standings};
use super::core::LargeItems;
use super::flips::{Flips, Set};
use crate::engine::index::{Cut, Side};
use crate::engine::model::wide::{approximate, nearest};

/// Past this many sets the table is quicker.
const MOST_STEPS: usize = 600;

/// What a new item must beat to change the draw.
#[derive(Clone, Copy)]
pub(super) struct Hurdle {
    /// λ.
    efficiency: f64,
    /// A set that loses more cannot contend.
    loss: f64,
    /// No set that contends has room for a small item of a lower efficiency.
    pub small_efficiency: f64,
}

impl Hurdle {
    pub fn stops_large(&self, weight: u128, rounded_value: f64) -> bool {
        self.efficiency * approximate(weight) - rounded_value > self.loss
    }
}

/// A line over the small items' fractional optimum, which is concave in their room.
#[derive(Clone, Copy)]
struct Ceiling {
    value: f64,
    room: f64,
    efficiency: f64,
}

impl Ceiling {
    fn at(&self, room: f64) -> f64 {
        self.value + self.efficiency * (room - self.room)
    }
}

pub(super) struct NearGreedy<'a> {
    large: LargeItems<'a>,
    standings: Standings<'a>,
    flips: &'a Flips,
    /// U.
    best_possible: f64,
    /// No set that loses more is tried.
    most_loss: f64,
    /// No row of a lower x_t can still win.
    least_value: f64,
    steps_left: usize,
    /// The ceiling of slope λ, and the latest ones found that are flatter and steeper.
    tangent: Ceiling,
    flatter: Ceiling,
    steeper: Ceiling,
    least_efficiency: f64,
    /// The best set so far of each row that has contended.
    rows: Vec<(Solved, Set)>,
}

impl<'a> NearGreedy<'a> {
    /// Draws t, unless that takes too long. `greedy` is the cut of all the contenders, and the
    /// `last` hurdle changes the work, never the result.
    pub fn draw(
        large: LargeItems<'a>,
        mut standings: Standings<'a>,
        greedy: &Cut,
        last: Option<Hurdle>,
    ) -> Option<(Choice, Hurdle)> {
        let (instance, items) = (large.instance, &large.instance.items);
        let efficiency = greedy.break_efficiency(items);
        let small = instance
            .tree
            .load_before(items, greedy.break_item, Side::Unmarked);
        let ceiling = Ceiling {
            value: approximate(small.value),
            room: approximate(small.weight),
            efficiency,
        };
        let mut allowed = large.scale.row_value(1, last.map_or(0.0, |it| it.loss));
        loop {
            let flips = &Flips::gather(large, efficiency, allowed)?;
            let best_possible = ceiling.at(approximate(instance.capacity)) + flips.base_gain;
            let mut search = NearGreedy {
                large,
                standings,
                flips,
                best_possible,
                most_loss: allowed,
                least_value: f64::NEG_INFINITY,
                steps_left: MOST_STEPS,
                tangent: ceiling,
                flatter: ceiling,
                steeper: ceiling,
                least_efficiency: efficiency,
                rows: Vec::with_capacity(8),
            };
            search.try_drops(&flips.base, flips.drops.heads)?;
            let loss = search.best_possible - search.least_value;
            if loss > allowed {
                allowed = loss.min(allowed * 4.0);
                continue;
            }
            let (rows, small_efficiency) = (search.rows, search.least_efficiency);
            // They are entered afresh, since float error can give a row's lighter set the lower x_t.
            for &(row, _) in &rows {
                standings.enter(row);
            }
            let (_, set) = rows.iter().find(|(row, _)| row.t == standings.winner.t)?;
            let hurdle = Hurdle {
                efficiency,
                loss,
                small_efficiency,
            };
            return Some((standings.choice(flips.members(set).into()), hurdle));
        }
    }

    /// Tries `set` with any of the `open` drops, and then any adds.
    fn try_drops(&mut self, set: &Set, open: u64) -> Option<()> {
        if set.room >= 0 {
            self.try_adds(set, self.flips.adds.heads)?;
        }
        self.steps_left = self.steps_left.checked_sub(1)?;
        for (flip, open) in self.flips.drops.among(open) {
            if set.loss + flip.loss > self.most_loss {
                break;
            }
            self.try_drops(&set.with(flip), open)?;
        }
        Some(())
    }

    /// Tries `set`, which fits, with any of the `open` adds that fit too. The fullest sets go first.
    #[inline(always)]
    fn try_adds(&mut self, set: &Set, open: u64) -> Option<()> {
        let cheapest = self.flips.adds.among(open).next();
        if cheapest.is_some_and(|(flip, _)| set.loss + flip.loss <= self.most_loss)
            && set.room >= self.flips.lightest_add
        {
            self.try_heavier(set, open)?;
        }
        let (scale, room) = (self.large.scale, nearest(set.room as u128));
        let t = scale.last_row_within(set.points);
        let least = self.least_value - scale.row_value(t, 0.0);
        if self.flatter.at(room) >= least
            && self.steeper.at(room) >= least
            && self.tangent.at(room) >= least
        {
            self.evaluate(t, set);
        }
        Some(())
    }

    fn try_heavier(&mut self, set: &Set, open: u64) -> Option<()> {
        for (flip, open) in self.flips.adds.among(open) {
            let heavier = set.with(flip);
            if heavier.loss > self.most_loss {
                break;
            } else if heavier.room >= 0 {
                self.steps_left = self.steps_left.checked_sub(1)?;
                self.try_adds(&heavier, open)?;
            }
        }
        Some(())
    }

    /// Offers a set to its row, and to the lower ones whose noise could make up for their worth.
    #[inline(never)]
    fn evaluate(&mut self, last_row: usize, set: &Set) {
        let (instance, room) = (self.large.instance, set.room as u128);
        let small = self.large.solved(0, instance.capacity - room);
        let efficiency = small.last_efficiency;
        self.least_efficiency = self.least_efficiency.min(efficiency);
        let ceiling = Ceiling {
            value: small.value,
            room: approximate(room),
            efficiency,
        };
        if efficiency > self.tangent.efficiency {
            self.steeper = ceiling;
        } else {
            self.flatter = ceiling;
        }
        for t in (0..=last_row).rev() {
            let value = self.large.scale.row_value(t, small.value);
            if value < self.least_value {
                break;
            }
            if let Some(held) = self.rows.iter().position(|(row, _)| row.t == t) {
                let (_, rival) = &self.rows[held];
                if self.flips.rank(&instance.items, set, rival).is_gt() {
                    break;
                }
                self.rows.swap_remove(held);
            }
            let row = Solved { t, value, ..small };
            self.standings.enter(row);
            self.least_value = self.standings.least_value();
            self.rows.push((row, *set));
        }
        self.most_loss = self.most_loss.min(self.best_possible - self.least_value);
    }
}
