//! A program in plain arrays: maximize worth·x subject to Ax ≤ limits, with x in {0, 1}.
//!
//! Every rule is a row. "At most 10 cores" is 6a + 5b ≤ 10, "at least two goalkeepers" is
//! −a − b − c ≤ −2, and "a requires b" is a − b ≤ 0.

use std::cell::OnceCell;

use crate::engine::model::wide::{approximate, gcd};
use crate::engine::policy::sticky::limits::bound::{self, Cost};

/// Lists of (number, amount), one after another in one array.
#[derive(Clone, Default)]
struct Lists {
    ends: Vec<usize>,
    entries: Vec<(usize, i128)>,
}

impl Lists {
    fn get(&self, list: usize) -> &[(usize, i128)] {
        let start = if list == 0 { 0 } else { self.ends[list - 1] };
        &self.entries[start..self.ends[list]]
    }

    /// For each of `count` numbers, the lists that hold it.
    fn transposed(&self, count: usize) -> Self {
        let mut next = vec![0; count + 1];
        for &(number, _) in &self.entries {
            next[number + 1] += 1;
        }
        for number in 0..count {
            next[number + 1] += next[number];
        }
        let mut entries = vec![(0, 0); self.entries.len()];
        for list in 0..self.ends.len() {
            for &(number, amount) in self.get(list) {
                entries[next[number]] = (list, amount);
                next[number] += 1;
            }
        }
        next.pop();
        Self {
            ends: next,
            entries,
        }
    }
}

/// Items and rows are numbered from 0.
#[derive(Clone, Default)]
pub struct Program {
    pub limits: Vec<i128>,
    pub worth: Vec<u128>,
    by_item: Lists,
    by_row: OnceCell<Lists>,
}

impl Program {
    /// Adds an item, with its (row, amount) in each row that it has a part in.
    pub fn push(&mut self, worth: u128, uses: impl IntoIterator<Item = (usize, i128)>) {
        let uses = uses.into_iter().filter(|&(_, amount)| amount != 0);
        self.worth.push(worth);
        self.by_item.entries.extend(uses);
        self.by_item.ends.push(self.by_item.entries.len());
        self.by_row.take();
    }

    pub fn len(&self) -> usize {
        self.worth.len()
    }

    /// What one pass over it costs, in units of work.
    pub fn size(&self) -> usize {
        1 + self.len() + self.by_item.entries.len()
    }

    /// The (row, amount) of each of an item's entries.
    pub fn uses(&self, item: usize) -> &[(usize, i128)] {
        self.by_item.get(item)
    }

    /// The (item, amount) of each of a row's entries.
    pub fn members(&self, row: usize) -> &[(usize, i128)] {
        let transpose = || self.by_item.transposed(self.limits.len());
        self.by_row.get_or_init(transpose).get(row)
    }

    /// The other member of a row of two, such as a conflict or a requirement.
    pub fn partner(&self, row: usize, item: usize) -> Option<(usize, i128)> {
        match *self.members(row) {
            [first, second] if first.0 == item => Some(second),
            [first, _] => Some(first),
            _ => None,
        }
    }

    /// A positive amount by which a row's numbers can be made ratios.
    pub fn scale(&self, row: usize) -> f64 {
        let amounts = self.members(row).iter().map(|&(_, amount)| amount.abs());
        float(amounts.fold(self.limits[row].abs().max(1), i128::max))
    }

    /// What an item's uses cost. Rows past the end of `prices` are free.
    pub fn cost(&self, item: usize, prices: &[f64]) -> f64 {
        let cost = |&(row, amount): &(usize, i128)| Some(prices.get(row)? * float(amount));
        self.uses(item).iter().filter_map(cost).sum()
    }

    pub fn margin(&self, item: usize, prices: &[f64]) -> f64 {
        approximate(self.worth[item]) - self.cost(item, prices)
    }

    /// The upper bound that these prices prove.
    pub fn bound(&self, prices: &[f64]) -> u128 {
        let rows = prices.iter().zip(&self.limits);
        let charges = rows.map(|(&price, &limit)| bound::charge(price, limit));
        let margins = (0..self.len()).map(|item| {
            let uses = self.uses(item).iter();
            Cost::of(uses.map(|&(row, amount)| (prices[row], amount))).margin(self.worth[item])
        });
        bound::whole(charges.chain(margins).sum())
    }

    /// The sum of all that goes into a bound at these prices, by which its float error is judged.
    pub fn magnitude(&self, prices: &[f64]) -> f64 {
        let limits = self.limits.iter().copied().enumerate();
        let amounts = limits.chain(self.by_item.entries.iter().copied());
        let priced: f64 = amounts
            .map(|(row, amount)| prices[row] * float(amount.abs()))
            .sum();
        priced + approximate(self.worth.iter().sum())
    }

    /// Every set is worth a multiple of this.
    pub fn grain(&self) -> u128 {
        let divisor = self.worth.iter().fold(0, |so_far, &it| gcd(it, so_far));
        divisor.max(1)
    }

    /// The mean worth of the items that have any.
    pub fn typical_worth(&self) -> f64 {
        let valuable = self.worth.iter().filter(|&&worth| worth > 0).count();
        approximate(self.worth.iter().sum::<u128>().max(1)) / valuable.max(1) as f64
    }

    pub fn worth_of(&self, set: &[usize]) -> u128 {
        set.iter().map(|&item| self.worth[item]).sum()
    }

    /// Whether each item is in a set.
    pub fn flags(&self, set: &[usize]) -> Vec<bool> {
        let mut flags = vec![false; self.len()];
        for &item in set {
            flags[item] = true;
        }
        flags
    }

    /// The program of `items` alone, in their order, with all others as they are in `set`. It keeps
    /// the rows' numbers.
    pub fn restricted(&self, items: &[usize], set: &[usize]) -> Self {
        let mut part = Self {
            limits: self.limits.clone(),
            ..Self::default()
        };
        for &item in items {
            part.push(self.worth[item], self.uses(item).iter().copied());
        }
        let is_kept = self.flags(items);
        for &item in set.iter().filter(|&&item| !is_kept[item]) {
            for &(row, amount) in self.uses(item) {
                part.limits[row] -= amount;
            }
        }
        part
    }
}

/// An amount as a float.
pub fn float(amount: i128) -> f64 {
    approximate(amount.unsigned_abs()).copysign(if amount < 0 { -1.0 } else { 1.0 })
}

/// The items by falling merit, ties in the order given.
pub fn ranked(items: impl Iterator<Item = usize>, merit: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut scored: Vec<(f64, usize)> = items.map(|item| (merit(item), item)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, item)| item).collect()
}
