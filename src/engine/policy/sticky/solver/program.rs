//! A program in plain arrays: maximize worth·x subject to Ax ≤ limits, with x in {0, 1}.
//!
//! Every rule is a row. "At most 10 cores" is 6a + 5b ≤ 10, "at least two goalkeepers" is
//! −a − b − c ≤ −2, and "a requires b" is a − b ≤ 0.

use std::borrow::Borrow;
use std::cell::OnceCell;

use super::lists::Lists;
use crate::engine::model::wide::{approximate, gcd};
use crate::engine::policy::sticky::bound::{self, Cost};

/// How many of the knapsack's items an item of the program stands for.
#[derive(Clone, Copy, Default)]
pub struct Count {
    /// Those that were selected before this write. To leave it out evicts them.
    pub held: usize,
    /// The others. To put it in admits them.
    pub new: usize,
}

impl Count {
    pub fn of(was_selected: bool) -> Self {
        Self {
            held: usize::from(was_selected),
            new: usize::from(!was_selected),
        }
    }
}

impl std::ops::AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        self.held += other.held;
        self.new += other.new;
    }
}

/// The (item, amount) of each member of a row, and its limit.
pub type Rule = (Vec<(usize, i128)>, i128);

/// Items and rows are numbered from 0.
#[derive(Clone, Default)]
pub struct Program {
    pub limits: Vec<i128>,
    pub worth: Vec<u128>,
    pub counts: Vec<Count>,
    by_item: Lists<i128>,
    by_row: OnceCell<Lists<i128>>,
}

impl Program {
    /// Adds a row with no members yet, and returns its number.
    pub fn add_row(&mut self, limit: i128) -> usize {
        self.limits.push(limit);
        self.by_row.take();
        self.limits.len() - 1
    }

    /// Adds an item, with its (row, amount) in each row that it has a part in.
    pub fn push(
        &mut self,
        worth: u128,
        count: Count,
        uses: impl IntoIterator<Item = (usize, i128)>,
    ) {
        self.worth.push(worth);
        self.counts.push(count);
        self.by_item
            .push(uses.into_iter().filter(|&(_, amount)| amount != 0));
        self.by_row.take();
    }

    /// The rule that an item requires another. With `None` for that, it stays out.
    pub fn requirement((item, required): (usize, Option<usize>)) -> Rule {
        let required = required.map(|required| (required, -1));
        (Vec::from_iter([(item, 1)].into_iter().chain(required)), 0)
    }

    /// The same items under more rules.
    pub fn with_rules(&self, rules: impl IntoIterator<Item = impl Borrow<Rule>>) -> Self {
        let (mut by_row, mut limits) = (self.by_row().clone(), self.limits.clone());
        for rule in rules {
            let (members, limit) = rule.borrow();
            by_row.push(members.iter().copied().filter(|&(_, amount)| amount != 0));
            limits.push(*limit);
        }
        Self {
            limits,
            worth: self.worth.clone(),
            counts: self.counts.clone(),
            by_item: by_row.transposed(self.len()),
            by_row: by_row.into(),
        }
    }

    pub fn len(&self) -> usize {
        self.worth.len()
    }

    /// What one pass over it costs, in units of work.
    pub fn size(&self) -> usize {
        1 + self.len() + self.by_item.entry_count()
    }

    /// The (row, amount) of each of an item's entries.
    pub fn uses(&self, item: usize) -> &[(usize, i128)] {
        self.by_item.get(item)
    }

    /// The (item, amount) of each of a row's entries.
    pub fn members(&self, row: usize) -> &[(usize, i128)] {
        self.by_row().get(row)
    }

    fn by_row(&self) -> &Lists<i128> {
        self.by_row
            .get_or_init(|| self.by_item.transposed(self.limits.len()))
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

    /// An item's worth, less what its uses cost. Rows past the end of `prices` are free.
    pub fn reduced_cost(&self, item: usize, prices: &[f64]) -> f64 {
        let cost = |&(row, amount): &(usize, i128)| Some(prices.get(row)? * float(amount));
        approximate(self.worth[item]) - self.uses(item).iter().filter_map(cost).sum::<f64>()
    }

    /// An item's [efficiency](bound::efficiency) at these prices.
    pub fn efficiency(&self, item: usize, prices: &[f64]) -> f64 {
        let cost = |&(row, amount): &(usize, i128)| prices[row] * float(amount);
        bound::efficiency(self.worth[item], self.uses(item).iter().map(cost))
    }

    /// The upper bound that these prices prove.
    pub fn bound(&self, prices: &[f64]) -> u128 {
        let rows = prices.iter().zip(&self.limits);
        let charges = rows.map(|(&price, &limit)| bound::charge(price, limit));
        let margins = (0..self.len()).map(|item| {
            let uses = self.uses(item).iter();
            Cost::of(uses.map(|&(row, amount)| (prices[row], amount))).margin(self.worth[item])
        });
        // Every set is worth a multiple of the values' common divisor.
        let grain = self
            .worth
            .iter()
            .fold(0, |so_far, &worth| gcd(worth, so_far))
            .max(1);
        bound::whole(charges.chain(margins).sum()) / grain * grain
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

    /// What a set leaves of each row. It is negative where the set breaks the row.
    pub fn room_after(&self, set: &[usize]) -> Vec<i128> {
        let mut room = self.limits.clone();
        for &(row, amount) in set.iter().flat_map(|&item| self.uses(item)) {
            room[row] -= amount;
        }
        room
    }

    pub fn holds(&self, set: &[usize]) -> bool {
        self.room_after(set).iter().all(|&room| room >= 0)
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
