//! The exponential mechanism over the rows of the table, without working out most of them.
//!
//! Two rows are wanted: the one of highest score, which wins the draw, and the one of highest
//! value x_t, which gives the upper bound. The relaxation puts a concave ceiling over all the
//! x_t. The search spreads outward from the last winner, always takes up the highest ceiling, and
//! stops on each side once the ceiling has sunk too far for any noise to make up.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::draws;
use super::front::Large;
use super::recipe::Recipe;
use super::relaxation::TOLERANCE;
use super::table::Table;
use crate::engine::catalog::Slot;
use crate::engine::index::Side;
use crate::engine::pool::Pool;

/// The Gumbel noise of every row.
#[derive(Clone)]
pub(super) struct Noise {
    rows: Vec<f64>,
    highest: f64,
}

impl Noise {
    pub fn new(seed: u64, recipe: &Recipe) -> Self {
        let rows: Vec<f64> = draws::gumbels(seed).take(recipe.row_count()).collect();
        let highest = rows.iter().copied().fold(0.0, f64::max);
        Self { rows, highest }
    }
}

/// The result of the draw.
#[derive(Clone)]
pub(super) struct Choice {
    pub t: usize,
    /// A_t, in slot order.
    pub set: Arc<[Slot]>,
    pub weight: u128,
    score: f64,
    /// The highest x_t of any row.
    pub best_value: f64,
}

/// A row in the queue, with a ceiling on its x_t.
struct Lead {
    ceiling: f64,
    t: usize,
    stage: Stage,
}

#[derive(PartialEq)]
enum Stage {
    /// The ceiling is the relaxation's, and the rows further this way are still unseen.
    Frontier(isize),
    /// The ceiling also takes in that A_t weighs at least this much.
    AtLeast(u128),
}

impl Ord for Lead {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.total_cmp(&other.ceiling)
    }
}

impl PartialOrd for Lead {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Lead {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Lead {}

/// Rows this near the ones seen are recorded too, as the next updates are likely to want them.
const NEARBY: usize = 2;

pub(super) struct Mechanism<'a> {
    pool: &'a Pool,
    large: Large<'a>,
    noise: &'a Noise,
    table: &'a mut Table,
    queue: BinaryHeap<Lead>,
    seen: (usize, usize),
    best: Option<Choice>,
}

impl<'a> Mechanism<'a> {
    /// Draws t. There must be a large item. `start` changes the work, never the result.
    pub fn draw(
        pool: &'a Pool,
        large: Large<'a>,
        noise: &'a Noise,
        table: &'a mut Table,
        mut start: usize,
    ) -> Choice {
        let mut search = Self {
            pool,
            large,
            noise,
            table,
            queue: BinaryHeap::with_capacity(32),
            seen: (usize::MAX, 0),
            best: None,
        };
        while !search.reach(start, -1) {
            start -= 1;
        }
        search.reach(start + 1, 1);
        while let Some(lead) = search.queue.pop() {
            search.follow(lead);
        }
        search.best.expect("row 0 is always feasible")
    }

    /// x_t if A_t has this weight, or `None` if that is over the capacity.
    fn value(&self, t: usize, weight: u128) -> Option<f64> {
        let room = self.large.capacity.checked_sub(weight)?;
        let small = self.pool.cut(Side::Unmarked, room);
        let small_value = small.fractional_f64(&self.pool.items);
        Some(self.large.scale.row_value(t, small_value))
    }

    /// Queues row t as the frontier on one side, unless even the relaxation cannot fill it.
    fn reach(&mut self, t: usize, heading: isize) -> bool {
        let points = t as f64 * self.large.scale.points_per_row();
        let tangent = self.table.relaxation(self.large).at(points);
        let ceiling = tangent.and_then(|tangent| self.value(t, tangent.weight as u128));
        if let Some(ceiling) = ceiling {
            let stage = Stage::Frontier(heading);
            self.queue.push(Lead { ceiling, t, stage });
        }
        ceiling.is_some()
    }

    /// Whether a row with this ceiling and noise could have the best value or the best score.
    fn contends(&self, ceiling: f64, gumbel: f64) -> bool {
        let ceiling = ceiling * (1.0 + TOLERANCE);
        self.best.as_ref().is_none_or(|best| {
            ceiling >= best.best_value || self.large.scale.score(ceiling, gumbel) >= best.score
        })
    }

    fn follow(&mut self, lead: Lead) {
        let t = lead.t;
        // A frontier under the best value lies past the ceiling's peak: all beyond it is lower.
        if let Stage::Frontier(heading) = lead.stage
            && self.contends(lead.ceiling, self.noise.highest)
            && let Some(next) = t.checked_add_signed(heading)
        {
            self.reach(next, heading);
        }
        if !self.contends(lead.ceiling, self.noise.rows[t]) {
            return;
        }
        self.seen = (self.seen.0.min(t), self.seen.1.max(t));
        let row = self.table.row(t);
        let weight = row.map_or(0, |row| row.weight);
        if let Some(set) = row.and_then(|row| row.set.clone()) {
            let value = self.value(t, weight).expect("a row's set is feasible");
            self.enter(t, value, set, weight);
        } else if lead.stage == Stage::AtLeast(weight) {
            // Nothing cheaper is left to learn of this row, and it still leads.
            let nearby = self.seen.0.saturating_sub(NEARBY)..=self.seen.1 + NEARBY;
            self.table.solve(self.large, t, nearby);
            self.queue.push(lead);
        } else if let Some(value) = self.value(t, weight) {
            self.queue.push(Lead {
                ceiling: value.min(lead.ceiling),
                t,
                stage: Stage::AtLeast(weight),
            });
        }
    }

    /// Enters a solved row in the draw. Equal scores go to the lower t.
    fn enter(&mut self, t: usize, value: f64, set: Arc<[Slot]>, weight: u128) {
        let score = self.large.scale.score(value, self.noise.rows[t]);
        let best_value = (self.best.as_ref()).map_or(value, |best| best.best_value.max(value));
        match &mut self.best {
            Some(best) if (best.score, t) > (score, best.t) => best.best_value = best_value,
            best => {
                *best = Some(Choice {
                    t,
                    set,
                    weight,
                    score,
                    best_value,
                });
            }
        }
    }
}
