//! What a plan comes to.

use super::net::Net;
use super::words::grouped;
use crate::{Amount, Summary};

#[derive(Clone, Copy)]
pub struct Totals {
    pub budget: Amount,
    pub spent: Amount,
    /// How many items are funded, and how many there are.
    pub funded: usize,
    pub listed: usize,
    pub value: Net,
    /// No plan is worth more.
    pub bound: Net,
    pub misses_a_minimum: bool,
}

impl Totals {
    /// Those of a selection in which nothing has a loss.
    pub fn new(summary: Summary, listed: usize) -> Self {
        Self {
            budget: summary.capacity,
            spent: summary.weight,
            funded: summary.count,
            listed,
            value: summary.value.into(),
            bound: summary.upper_bound.into(),
            misses_a_minimum: summary.unmet_count > 0,
        }
    }

    pub fn left(&self) -> Amount {
        self.budget - self.spent
    }

    /// The share of the optimum that the plan is proven to reach. A loss reaches none.
    pub fn certified_ratio(&self) -> f64 {
        if self.value >= self.bound {
            1.0
        } else if self.value <= Net::ZERO {
            0.0
        } else {
            self.value.size().units() as f64 / self.bound.size().units() as f64
        }
    }

    /// How near the plan is proven to be to the optimum.
    pub fn quality(&self) -> String {
        if self.misses_a_minimum {
            "short of a minimum".into()
        } else if self.value >= self.bound {
            "the optimum".into()
        } else if self.value < Net::ZERO {
            format!("within {} of the optimum", grouped(self.bound - self.value))
        } else {
            // The share is rounded down, since it is a promise.
            let percent = (self.certified_ratio() * 1000.0).floor().min(999.0) / 10.0;
            format!("at least {percent}% of the optimum")
        }
    }
}
