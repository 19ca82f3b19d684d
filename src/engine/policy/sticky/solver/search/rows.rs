//! The rows of the linear relaxation, in small whole numbers, and the bound that prices prove of them.
//!
//! Every set that keeps a rule keeps the row that is made of it, but the row may be tighter for
//! items that are split. 6a + 6b + 6c ≤ 10 becomes a + b + c ≤ 1.
//!
//! Floats steer the search, and these integers prove. The bound is that of
//! [`bound`](crate::engine::policy::sticky::bound), which is true for any prices at all (Neumaier and
//! Shcherbina, Mathematical Programming 99, 2004). So bad numerics cost time and never truth.

use super::super::lists::Lists;
use super::super::program::{Program, float};
use super::cliques;
use crate::engine::model::wide::gcd;

/// No amount in a row has more bits, so that its product with a price fits in 128 with room to add.
const AMOUNT_BITS: u32 = 32;
const PRICE_BITS: i32 = 62;
const TOTAL_BITS: i32 = 120;

#[derive(Clone, Default)]
pub struct Rows {
    pub members: Lists<i64>,
    pub limits: Vec<i64>,
}

/// What some prices prove of the sets that agree with some fixed items.
#[derive(Clone, Default)]
pub struct Proof {
    /// This and the reduced costs are in units of 2^−`shift`.
    total: i128,
    shift: i32,
    /// Each item's worth, less the price of its uses.
    reduced_costs: Vec<i128>,
}

impl Rows {
    pub fn new(program: &Program) -> Self {
        let (mut rows, mut pairs) = (Self::default(), Vec::new());
        for (row, &limit) in program.limits.iter().enumerate() {
            match *program.members(row) {
                [(a, mine), (b, theirs)]
                    if mine.max(theirs).max(0) <= limit && limit < mine + theirs =>
                {
                    pairs.push([a, b]);
                }
                _ => rows.push(program.members(row).to_vec(), limit),
            }
        }
        for clique in cliques::cover(&pairs, program.len()) {
            rows.push(clique.into_iter().map(|item| (item, 1)).collect(), 1);
        }
        rows
    }

    pub fn len(&self) -> usize {
        self.limits.len()
    }

    /// Adds a row that these (item, amount) and this limit imply, unless it could never be broken.
    pub fn push(&mut self, mut members: Vec<(usize, i128)>, mut limit: i128) {
        let amounts = members.iter().map(|&(_, amount)| amount.unsigned_abs());
        let divisor = amounts.fold(0, |so_far, amount| gcd(amount, so_far)) as i128;
        if divisor > 1 {
            members
                .iter_mut()
                .for_each(|(_, amount)| *amount /= divisor);
            limit = limit.div_euclid(divisor);
        }
        let most: i128 = members.iter().map(|&(_, amount)| amount.max(0)).sum();
        let least: i128 = members.iter().map(|&(_, amount)| amount.min(0)).sum();
        if limit >= most {
            return;
        }
        // An item that can end the whole excess on its own need not count for more than that.
        limit = limit.max(least - 1);
        let (excess, mut largest) = (most - limit, 0);
        for (_, amount) in &mut members {
            limit -= (*amount).max(excess) - excess;
            *amount = (*amount).clamp(-excess, excess);
            largest = largest.max(amount.abs());
        }
        // Rounding both sides down keeps a row true of whole items.
        let shift = bits(largest as u128).saturating_sub(AMOUNT_BITS);
        let rounded = members
            .iter()
            .map(|&(item, amount)| (item, (amount >> shift) as i64));
        self.members
            .push(rounded.filter(|&(_, amount)| amount != 0));
        self.limits.push((limit >> shift) as i64);
    }

    /// Adds a row of other rows, as it is.
    pub fn copy(&mut self, from: &Self, row: usize) {
        self.members.push(from.members.get(row).iter().copied());
        self.limits.push(from.limits[row]);
    }

    /// Bounds the worth of the sets that agree with `fixed`. Prices that are no positive number count
    /// as 0. Returns how many entries it has read.
    pub fn prove(
        &self,
        proof: &mut Proof,
        worth: &[u128],
        prices: &[f64],
        fixed: &[Option<bool>],
    ) -> usize {
        let highest = prices
            .iter()
            .copied()
            .fold(1.0, f64::max)
            .min((1u128 << TOTAL_BITS) as f64);
        let total_bits = bits(worth.iter().sum()) as i32;
        let shift = (PRICE_BITS - libm::ilogb(highest) - 1).min(TOTAL_BITS - total_bits);
        let (scale, mut read) = (libm::scalbn(1.0, shift), 2 * worth.len());
        proof.shift = shift;
        proof.total = 0;
        proof.reduced_costs.clear();
        proof
            .reduced_costs
            .extend(worth.iter().map(|&worth| scaled_up(worth, shift)));
        for (row, &price) in prices.iter().enumerate() {
            let price = i128::from((price * scale) as i64);
            if price > 0 {
                proof.total += price * i128::from(self.limits[row]);
                for &(item, amount) in self.members.get(row) {
                    proof.reduced_costs[item] -= price * i128::from(amount);
                }
                read += self.members.get(row).len();
            }
        }
        for (&reduced_cost, fixed) in proof.reduced_costs.iter().zip(fixed) {
            if fixed.unwrap_or(reduced_cost > 0) {
                proof.total += reduced_cost;
            }
        }
        read
    }
}

impl Proof {
    /// No set is worth more. There is no set at all if it is `None`.
    pub fn bound(&self) -> Option<u128> {
        let total = u128::try_from(self.total).ok()?;
        Some(match self.shift {
            0.. => total >> self.shift,
            _ => total.saturating_mul(1 << -self.shift),
        })
    }

    /// How far the bound falls if an item goes against its reduced cost, in a unit of its own.
    pub fn cost_of_flipping(&self, item: usize) -> f64 {
        float(self.reduced_costs[item].abs())
    }

    /// The items on which all sets worth `least` or more agree, among those that were free: to go
    /// against an item's reduced cost takes that much off the bound.
    pub fn fixings(&self, least: u128) -> impl Iterator<Item = (usize, bool)> {
        let spare = match self.shift {
            0.. => self.total - (least << self.shift) as i128,
            _ => self.total - (least >> -self.shift) as i128,
        };
        let items = self.reduced_costs.iter().enumerate();
        let decided = items.filter(move |(_, reduced_cost)| reduced_cost.abs() > spare);
        decided.map(|(item, &reduced_cost)| (item, reduced_cost > 0))
    }
}

fn bits(number: u128) -> u32 {
    u128::BITS - number.leading_zeros()
}

/// `worth` × 2^`shift`, rounded up.
fn scaled_up(worth: u128, shift: i32) -> i128 {
    match shift {
        0.. => (worth << shift) as i128,
        _ => worth.div_ceil(1 << -shift) as i128,
    }
}
