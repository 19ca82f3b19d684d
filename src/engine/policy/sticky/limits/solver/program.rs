//! A packing program in plain arrays: maximize worth·x subject to Ax ≤ limits, with x in {0, 1}.

use crate::engine::model::wide::{approximate, gcd};
use crate::engine::policy::sticky::limits::bound::{self, Cost};

/// Items and rows are numbered from 0. Every item fits on its own.
#[derive(Default)]
pub struct Program {
    pub limits: Vec<u128>,
    pub worth: Vec<u128>,
    /// Where each item's entries end.
    ends: Vec<usize>,
    /// (row, positive amount)
    entries: Vec<(usize, u128)>,
}

impl Program {
    pub fn push(&mut self, worth: u128, uses: impl IntoIterator<Item = (usize, u128)>) {
        self.worth.push(worth);
        self.entries.extend(uses.into_iter().filter(|it| it.1 > 0));
        self.ends.push(self.entries.len());
    }

    pub fn len(&self) -> usize {
        self.worth.len()
    }

    /// What one pass over it costs, in units of work.
    pub fn size(&self) -> usize {
        self.len() + self.entries.len()
    }

    pub fn uses(&self, item: usize) -> &[(usize, u128)] {
        let start = item.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.entries[start..self.ends[item]]
    }

    /// For each row, what `entry` makes of each (item, row, amount) in it.
    pub fn by_row<T>(&self, entry: impl Fn(usize, usize, u128) -> T) -> Vec<Vec<T>> {
        let mut counts = vec![0; self.limits.len()];
        self.entries.iter().for_each(|&(row, _)| counts[row] += 1);
        let mut rows: Vec<Vec<T>> = counts.into_iter().map(Vec::with_capacity).collect();
        for item in 0..self.len() {
            for &(row, amount) in self.uses(item) {
                rows[row].push(entry(item, row, amount));
            }
        }
        rows
    }

    /// What an item's uses cost. Rows past the end of `prices` are free.
    pub fn cost(&self, item: usize, prices: &[f64]) -> f64 {
        let cost = |&(row, amount): &(usize, u128)| Some(prices.get(row)? * approximate(amount));
        self.uses(item).iter().filter_map(cost).sum()
    }

    pub fn margin(&self, item: usize, prices: &[f64]) -> f64 {
        approximate(self.worth[item]) - self.cost(item, prices)
    }

    /// The upper bound that these prices prove.
    pub fn bound(&self, prices: &[f64]) -> u128 {
        let charges = (prices.iter().zip(&self.limits)).map(|(&at, &b)| bound::charge(at, b));
        let margins = (0..self.len()).map(|item| {
            let uses = self.uses(item).iter();
            Cost::of(uses.map(|&(row, amount)| (prices[row], amount))).margin(self.worth[item])
        });
        bound::whole(charges.chain(margins).sum())
    }

    /// Every set is worth a multiple of this.
    pub fn grain(&self) -> u128 {
        (self.worth.iter().fold(0, |grain, &worth| gcd(worth, grain))).max(1)
    }

    pub fn fits(&self, item: usize, room: &[u128]) -> bool {
        (self.uses(item).iter()).all(|&(row, amount)| amount <= room[row])
    }

    /// Takes an item's uses out of `room`, if it fits there.
    pub fn take(&self, item: usize, room: &mut [u128]) -> bool {
        let fits = self.fits(item, room);
        if fits {
            (self.uses(item).iter()).for_each(|&(row, amount)| room[row] -= amount);
        }
        fits
    }

    pub fn release(&self, item: usize, room: &mut [u128]) {
        (self.uses(item).iter()).for_each(|&(row, amount)| room[row] += amount);
    }

    pub fn worth_of(&self, set: &[usize]) -> u128 {
        set.iter().map(|&item| self.worth[item]).sum()
    }

    /// Whether each item is in a set.
    pub fn flags(&self, set: &[usize]) -> Vec<bool> {
        let mut flags = vec![false; self.len()];
        set.iter().for_each(|&item| flags[item] = true);
        flags
    }
}

/// The items by falling merit, ties in the order given.
pub fn ranked(items: impl Iterator<Item = usize>, merit: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut scored: Vec<(f64, usize)> = items.map(|item| (merit(item), item)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, item)| item).collect()
}
