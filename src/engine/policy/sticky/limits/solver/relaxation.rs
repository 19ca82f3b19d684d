//! The prices that prove the lowest bound: the duals of the program in which items may be split.
//!
//! One row at a time, the price moves until the items that are worth their cost just fill the row.
//! With 10 cores and jobs of (6 cores, value 30) and (5 cores, value 15), that is a price of 3.
//!
//! On its own this stalls where rows share items. So an item's share does not jump from 0 to 1 as
//! its margin turns positive, but slides from where the last sweep left it:
//!
//! ```text
//! share = clamp(last share + STIFFNESS · margin / worth, 0, 1).
//! ```
//!
//! That is the method of multipliers, with one sweep of coordinate descent for each step. A sweep
//! reads each use once, so 10⁵ groups cost no more than their items do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::program::{Program, ranked};
use crate::engine::model::wide::approximate;
use crate::engine::policy::sticky::limits::bound::sane;

const STIFFNESS: f64 = 8.0;
const SWEEPS_PER_CHECK: usize = 4;

#[derive(Clone)]
pub struct Relaxation {
    pub prices: Vec<f64>,
    /// How much of each item the relaxed optimum takes, roughly.
    pub shares: Vec<f64>,
}

impl Relaxation {
    /// Improves on `prices`, until their bound is within its `tolerance` of the lowest.
    pub fn solve(
        program: &Program,
        prices: &[f64],
        sweeps: usize,
        tolerance: impl Fn(f64) -> f64,
    ) -> Self {
        let mut descent = Descent::new(program, prices);
        descent.balance();
        let share = |margin: &f64| (0.5 + STIFFNESS * margin).clamp(0.0, 1.0);
        descent.shares = descent.margins.iter().map(share).collect();
        let (mut lowest, mut charges) = (descent.bound(), descent.charges.clone());
        let mut reached = 0.0;
        for _ in 0..sweeps / SWEEPS_PER_CHECK {
            let start = descent.charges.clone();
            (0..SWEEPS_PER_CHECK).for_each(|_| descent.sweep());
            descent.leap(&start);
            let bound = descent.bound();
            if bound < lowest {
                lowest = bound;
                charges.clone_from(&descent.charges);
            }
            reached = descent.feasible_worth().max(reached);
            if lowest - reached <= tolerance(lowest) {
                break;
            }
        }
        descent.move_to(&charges);
        descent.balance();
        let price = |(charge, &limit)| sane(charge / approximate(limit));
        Self {
            prices: descent
                .charges
                .iter()
                .zip(&program.limits)
                .map(price)
                .collect(),
            shares: descent.shares,
        }
    }

    /// Worth over cost. Items that cost nothing come first, by worth.
    pub fn efficiency(&self, program: &Program, item: usize) -> f64 {
        approximate(program.worth[item]) / program.cost(item, &self.prices).max(1e-200)
    }

    /// A feasible set near the relaxed optimum.
    ///
    /// Items go by falling share. But of ten items with a share of 0.3 only three belong in the
    /// set, so a second try holds back those that their shares do not add up to.
    pub fn round(&self, program: &Program) -> Vec<usize> {
        let by_efficiency = ranked(0..program.len(), |item| self.efficiency(program, item));
        let by_share = ranked(by_efficiency.into_iter(), |item| self.shares[item]);
        let mut total = 0.5;
        let (mut due, held_back): (Vec<usize>, Vec<usize>) = by_share.iter().partition(|&&item| {
            total = f64::fract(total) + self.shares[item];
            total >= 1.0
        });
        due.extend(held_back);
        let sets = [due, by_share].map(|mut set| {
            let mut room = program.limits.clone();
            set.retain(|&item| program.take(item, &mut room));
            set
        });
        (sets.into_iter().max_by_key(|set| program.worth_of(set))).expect("there are two")
    }
}

/// An item's entry in a row. Both numbers are ratios, so that no magnitude is special.
struct Entry {
    item: usize,
    /// Its share of the row's limit.
    load: f64,
    /// The load over the item's worth: what a unit of the row's charge takes off its margin.
    rate: f64,
}

struct Descent {
    rows: Vec<Vec<Entry>>,
    worth: Vec<f64>,
    /// Each row's price times its limit.
    charges: Vec<f64>,
    /// As shares of each item's worth.
    margins: Vec<f64>,
    shares: Vec<f64>,
}

impl Descent {
    fn new(program: &Program, prices: &[f64]) -> Self {
        let worth: Vec<f64> = program.worth.iter().copied().map(approximate).collect();
        let limits: Vec<f64> = program.limits.iter().copied().map(approximate).collect();
        let mut descent = Self {
            rows: program.by_row(|item, row, amount| {
                let load = approximate(amount) / limits[row];
                let rate = load / worth[item];
                Entry { item, load, rate }
            }),
            charges: Vec::new(),
            margins: vec![1.0; worth.len()],
            shares: Vec::new(),
            worth,
        };
        // A charge above all the worth there is would only drown the margins in rounding error.
        let total: f64 = descent.worth.iter().sum();
        let charge = |(price, limit): (&f64, f64)| total.min(price * limit);
        descent.move_to(&prices.iter().zip(limits).map(charge).collect::<Vec<_>>());
        descent
    }

    fn move_to(&mut self, charges: &[f64]) {
        self.charges = vec![0.0; charges.len()];
        self.margins.fill(1.0);
        (charges.iter().enumerate()).for_each(|(row, &charge)| self.raise(row, charge));
    }

    fn raise(&mut self, row: usize, step: f64) {
        if step != 0.0 {
            self.charges[row] += step;
            (self.rows[row].iter()).for_each(|it| self.margins[it.item] -= step * it.rate);
        }
    }

    fn bound(&self) -> f64 {
        let margins = self.margins.iter().zip(&self.worth);
        let gains = margins.map(|(margin, worth)| margin.max(0.0) * worth);
        self.charges.iter().sum::<f64>() + gains.sum::<f64>()
    }

    /// The worth of the shares, once each is cut by as much as its fullest row is over.
    fn feasible_worth(&self) -> f64 {
        let mut fullest = vec![1.0f64; self.worth.len()];
        for row in &self.rows {
            let load: f64 = row.iter().map(|it| it.load * self.shares[it.item]).sum();
            (row.iter()).for_each(|it| fullest[it.item] = fullest[it.item].max(load));
        }
        let items = self.worth.iter().zip(&self.shares).zip(fullest);
        items.map(|((worth, share), cut)| worth * share / cut).sum()
    }

    /// Gives each row the lowest price at which the items that are worth their cost fit in it.
    fn balance(&mut self) {
        let mut bids = Vec::new();
        for row in 0..self.rows.len() {
            let charge = self.charges[row];
            let bid = |it: &Entry| (charge + self.margins[it.item] / it.rate, it.load);
            bids.clear();
            bids.extend(self.rows[row].iter().map(bid).filter(|bid| bid.0 > 0.0));
            bids.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            let mut load = 0.0;
            let first_out = bids.iter().find(|bid| {
                load += bid.1;
                load > 1.0 + 1e-12
            });
            self.raise(row, first_out.map_or(0.0, |bid| bid.0) - charge);
        }
    }

    /// Goes on in the direction of the last sweeps, in doubling strides, while the bound falls. Where
    /// rows rise and fall together, as cores and memory do, sweeps alone creep.
    fn leap(&mut self, start: &[f64]) {
        let mut lowest = self.bound();
        loop {
            let reached = self.charges.clone();
            let further = |(now, start): (&f64, &f64)| (2.0 * now - start).max(0.0);
            self.move_to(&reached.iter().zip(start).map(further).collect::<Vec<_>>());
            match self.bound() {
                bound if bound < lowest => lowest = bound,
                _ => return self.move_to(&reached),
            }
        }
    }

    fn sweep(&mut self) {
        let mut kinks = BinaryHeap::new();
        for row in 0..self.rows.len() {
            let step = self.step(row, &mut kinks);
            self.raise(row, step);
        }
        for (share, margin) in self.shares.iter_mut().zip(&self.margins) {
            *share = (*share + STIFFNESS * margin).clamp(0.0, 1.0);
        }
    }

    /// The change of a row's charge at which the sliding shares just fill it. Their load is linear
    /// in the charge, but for a kink wherever a share reaches or leaves 0 or 1.
    fn step(&self, row: usize, kinks: &mut BinaryHeap<(Reverse<u64>, u64)>) -> f64 {
        let unclamped = |it: &Entry| self.shares[it.item] + STIFFNESS * self.margins[it.item];
        let (mut excess, mut slope) = (-1.0, 0.0);
        for it in &self.rows[row] {
            let share = unclamped(it);
            excess += it.load * share.clamp(0.0, 1.0);
            slope += f64::from(u8::from(0.0 < share && share < 1.0)) * it.load * it.rate;
        }
        let rising = excess > 0.0;
        let (mut excess, mut slope) = (excess.abs(), slope * STIFFNESS);
        // Kinks far past Newton's step are not worth sorting. The next sweep will get there.
        let reach = (2.0 * excess / slope).min(if rising { f64::MAX } else { self.charges[row] });
        if reach <= 0.0 || excess < 1e-12 {
            return 0.0;
        }

        kinks.clear();
        kinks.extend(self.rows[row].iter().flat_map(|it| {
            // How far the share can move this way, and how fast.
            let travel = if rising {
                unclamped(it)
            } else {
                1.0 - unclamped(it)
            };
            let speed = STIFFNESS * it.rate;
            let kink = move |travel: f64, passed: bool, sign: f64| {
                let change = (sign * it.load * speed).to_bits();
                (!passed && travel < reach * speed)
                    .then(|| (Reverse((travel / speed).to_bits()), change))
            };
            let (starts, stops) = (
                kink(travel - 1.0, travel < 1.0, 1.0),
                kink(travel, travel <= 0.0, -1.0),
            );
            starts.into_iter().chain(stops)
        }));
        let mut at = 0.0;
        while let Some((Reverse(next), change)) = kinks.pop()
            && let next = f64::from_bits(next)
            && slope * (next - at) < excess
        {
            excess -= slope * (next - at);
            (at, slope) = (next, (slope + f64::from_bits(change)).max(0.0));
        }
        match (at + excess / slope).min(reach) {
            f64::MAX => at,
            step if rising => step,
            step => -step,
        }
    }
}
