//! The exponential mechanism over the rows of the table, without working out most of them.
//!
//! Two rows are wanted: the one of highest score, which wins the draw, and the one of highest
//! value x_t, which gives the upper bound. The relaxation puts a concave ceiling over all the
//! x_t. The search spreads outward from the last winner, always takes up the highest ceiling, and
//! stops on each side once the ceiling has sunk too far for any noise to make up.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::constants::Scale;
use super::core::LargeItems;
use super::draws;
use super::relaxation::TOLERANCE;
use super::table::Table;
use crate::engine::index::{Problem, Side, Slot};

/// The Gumbel noise of every row.
#[derive(Clone)]
pub(super) struct Noise {
    rows: Vec<f64>,
    highest: f64,
}

impl Noise {
    pub fn new(seed: u64, scale: &Scale) -> Self {
        let rows: Vec<f64> = draws::gumbels(seed).take(scale.row_count()).collect();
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
    /// The highest x_t met, and the upper bound from it. That x_t is the highest of all unless
    /// the bound is no better than the fractional optimum.
    best_value: f64,
    pub upper_bound: u128,
    saw_best_value: bool,
}

/// A row in the queue, with a ceiling on its x_t.
struct Candidate {
    ceiling: f64,
    t: usize,
    stage: Stage,
}

enum Stage {
    /// The ceiling is the relaxation's, and the rows further this way are still unseen.
    Frontier(isize),
    /// The ceiling also takes in that A_t weighs at least this much.
    AtLeast(u128),
}

impl Choice {
    /// Whether the draw looked far enough to bound the optimum beside this fractional one.
    pub fn bound_holds_for(&self, fractional_optimum: u128) -> bool {
        self.saw_best_value || self.upper_bound >= fractional_optimum
    }
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.total_cmp(&other.ceiling)
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

pub(super) struct Mechanism<'a> {
    problem: &'a Problem,
    large: LargeItems<'a>,
    noise: &'a Noise,
    table: &'a mut Table,
    queue: BinaryHeap<Candidate>,
    fractional_optimum: u128,
    best: Option<Choice>,
}

impl<'a> Mechanism<'a> {
    /// Draws t. There must be a large item. `start` changes the work, never the result.
    pub fn draw(
        problem: &'a Problem,
        large: LargeItems<'a>,
        noise: &'a Noise,
        table: &'a mut Table,
        fractional_optimum: u128,
        mut start: usize,
    ) -> Choice {
        let mut search = Self {
            problem,
            large,
            noise,
            table,
            queue: BinaryHeap::with_capacity(32),
            fractional_optimum,
            best: None,
        };
        while !search.reach(start, -1) {
            start -= 1;
        }
        search.reach(start + 1, 1);
        while let Some(row) = search.queue.pop() {
            search.follow(row);
        }
        let mut choice = search.best.expect("row 0 is always feasible");
        choice.saw_best_value = choice.upper_bound < fractional_optimum;
        choice
    }

    /// x_t if A_t has this weight, or `None` if that is over the capacity.
    fn value(&self, t: usize, weight: u128) -> Option<f64> {
        let room = self.large.capacity.checked_sub(weight)?;
        let small = self.problem.cut(Side::Unmarked, room);
        let small_value = small.fractional_f64(&self.problem.items);
        Some(self.large.scale.row_value(t, small_value))
    }

    /// Queues row t as the frontier on one side, unless even the relaxation cannot fill it.
    fn reach(&mut self, t: usize, heading: isize) -> bool {
        let points = t as f64 * self.large.scale.points_per_row();
        let tangent = self.table.relaxation(self.large).at(points);
        let tangent = tangent.filter(|_| t < self.noise.rows.len());
        let ceiling = tangent.and_then(|tangent| self.value(t, tangent.weight as u128));
        if let Some(ceiling) = ceiling {
            let stage = Stage::Frontier(heading);
            self.queue.push(Candidate { ceiling, t, stage });
        }
        ceiling.is_some()
    }

    /// Whether a row with this ceiling and noise could have the best value or the best score.
    fn contends(&self, ceiling: f64, gumbel: f64) -> bool {
        let ceiling = ceiling * (1.0 + TOLERANCE);
        self.best.as_ref().is_none_or(|best| {
            let sets_the_bound =
                best.upper_bound < self.fractional_optimum && ceiling >= best.best_value;
            sets_the_bound || self.large.scale.score(ceiling, gumbel) >= best.score
        })
    }

    /// The next row past a frontier that is worth a look.
    fn next_row(&self, frontier: &Candidate, heading: isize) -> Option<usize> {
        let step = |t: &usize| t.checked_add_signed(heading);
        let mut beyond = std::iter::successors(step(&frontier.t), step);
        let is_under = |best: &Choice| frontier.ceiling * (1.0 + TOLERANCE) < best.best_value;
        if !self.best.as_ref().is_some_and(is_under) {
            return beyond.next();
        }
        // The ceiling is concave and was higher further in, so it only falls from here.
        let in_reach = self.contends(frontier.ceiling, self.noise.highest);
        beyond
            .map_while(|t| Some((t, *self.noise.rows.get(t).filter(|_| in_reach)?)))
            .find_map(|(t, gumbel)| self.contends(frontier.ceiling, gumbel).then_some(t))
    }

    fn follow(&mut self, row: Candidate) {
        let t = row.t;
        if let Stage::Frontier(heading) = row.stage
            && let Some(next) = self.next_row(&row, heading)
        {
            self.reach(next, heading);
        }
        if !self.contends(row.ceiling, self.noise.rows[t]) {
            return;
        }
        if let Some((set, weight)) = self.table.set(t) {
            let value = self.value(t, weight).expect("a row's set is feasible");
            return self.enter(t, value, Arc::clone(set), weight);
        }
        let weight = self.table.floor(self.large, t);
        if matches!(row.stage, Stage::AtLeast(assumed) if assumed >= weight) {
            // Nothing cheaper is left to learn of this row, and it still leads.
            self.table.solve(self.large, t);
            self.queue.push(row);
        } else if let Some(value) = self.value(t, weight) {
            self.queue.push(Candidate {
                ceiling: value.min(row.ceiling),
                t,
                stage: Stage::AtLeast(weight),
            });
        }
    }

    /// Enters a solved row in the draw. Equal scores go to the lower t.
    fn enter(&mut self, t: usize, value: f64, set: Arc<[Slot]>, weight: u128) {
        let score = self.large.scale.score(value, self.noise.rows[t]);
        let best_value = (self.best.as_ref()).map_or(value, |best| best.best_value.max(value));
        let upper_bound = self.large.scale.upper_bound(best_value);
        match &mut self.best {
            Some(best) if (best.score, t) > (score, best.t) => {
                (best.best_value, best.upper_bound) = (best_value, upper_bound)
            }
            best => {
                *best = Some(Choice {
                    t,
                    set,
                    weight,
                    score,
                    best_value,
                    upper_bound,
                    saw_best_value: false,
                });
            }
        }
    }
}
