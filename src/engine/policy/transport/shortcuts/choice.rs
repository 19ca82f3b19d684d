//! The draw of a row: who leads it so far, and what it comes to.
//!
//! Two rows are wanted. The one of highest score x_t + d·G_t wins the draw, and the one of highest
//! value x_t gives the upper bound. With d = 2, rows of value 100 and 99 and noise of 0 and 1, the
//! second wins with a score of 101, and the first sets the bound.

use std::sync::Arc;

use super::relaxation::TOLERANCE;
use crate::engine::index::Slot;
use crate::engine::model::wide::approximate;
use crate::engine::policy::transport::constants::Scale;
use crate::engine::policy::transport::draws;

/// The Gumbel noise G_t of every row.
#[derive(Clone)]
pub(super) struct Noise {
    pub rows: Vec<f64>,
    pub highest: f64,
}

impl Noise {
    pub fn new(seed: u64, scale: &Scale) -> Self {
        let rows: Vec<f64> = draws::gumbels(seed).take(scale.row_count()).collect();
        let highest = rows.iter().copied().fold(0.0, f64::max);
        Self { rows, highest }
    }
}

/// A row whose set is known.
#[derive(Clone, Copy, Default)]
pub(super) struct Solved {
    pub t: usize,
    /// The weight of A_t.
    pub weight: u128,
    /// x_t.
    pub value: f64,
    /// The efficiency of the first small item that does not fit beside A_t, or 0 if all do.
    pub last_efficiency: f64,
}

/// The best of the rows entered so far.
#[derive(Clone, Copy)]
pub(super) struct Standings<'a> {
    scale: &'a Scale,
    pub noise: &'a Noise,
    pub winner: Solved,
    score: f64,
    pub best_value: f64,
    /// From this x_t up, the bound is no better than the fractional optimum.
    useless_from: f64,
}

impl<'a> Standings<'a> {
    pub fn new(scale: &'a Scale, noise: &'a Noise, fractional_optimum: u128) -> Self {
        let bound = (approximate(fractional_optimum) + 1.0) * (1.0 + TOLERANCE);
        Self {
            scale,
            noise,
            winner: Solved::default(),
            score: f64::NEG_INFINITY,
            best_value: f64::NEG_INFINITY,
            useless_from: scale.row_value_for_bound(bound),
        }
    }

    /// Whether a row with this ceiling on its x_t, and this noise, could win or set the bound.
    pub fn contends(&self, ceiling: f64, gumbel: f64) -> bool {
        let ceiling = ceiling * (1.0 + TOLERANCE);
        let could_win = self.scale.score(ceiling, gumbel) >= self.score;
        let could_set_the_bound = self.best_value < self.useless_from && ceiling >= self.best_value;
        could_win || could_set_the_bound
    }

    /// No row of a lower x_t contends, whatever its noise.
    pub fn least_value(&self) -> f64 {
        self.score * (1.0 - TOLERANCE) - self.scale.temperature * self.noise.highest
    }

    /// Equal scores go to the lower t.
    pub fn enter(&mut self, row: Solved) {
        let score = self.scale.score(row.value, self.noise.rows[row.t]);
        if score > self.score || (score == self.score && row.t <= self.winner.t) {
            self.winner = row;
            self.score = score;
        }
        self.best_value = self.best_value.max(row.value);
    }

    /// Ends the draw, given the winner's set.
    pub fn choice(&self, set: Arc<[Slot]>) -> Choice {
        Choice {
            row: self.winner,
            set,
            upper_bound: self.scale.upper_bound(self.best_value),
            saw_best_value: self.best_value < self.useless_from,
        }
    }
}

/// The result of the draw.
#[derive(Clone)]
pub(super) struct Choice {
    pub row: Solved,
    /// A_t, in any order.
    pub set: Arc<[Slot]>,
    /// From the highest x_t met, which is the highest of all if `saw_best_value`.
    upper_bound: u128,
    saw_best_value: bool,
}

impl Choice {
    /// The lesser of the table's bound and this one, if the draw looked far enough to tell.
    pub fn bound(&self, fractional_optimum: u128) -> Option<u128> {
        if self.upper_bound >= fractional_optimum {
            Some(fractional_optimum)
        } else if self.saw_best_value {
            Some(self.upper_bound)
        } else {
            None
        }
    }

    /// Notes that the other rows may have lost value. The winner is still the winner.
    pub fn doubt_other_rows(&mut self, scale: &Scale) {
        self.upper_bound = scale.upper_bound(self.row.value);
        self.saw_best_value = false;
    }
}
