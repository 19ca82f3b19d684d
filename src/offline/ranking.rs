//! Items in greedy order, and what section 2 of the paper reads off that order.
//!
//! Take a capacity of 10 and, as (weight, value), the items (6, 60), (5, 40) and (3, 15). The prefix
//! is the first, greedy adds the third for 75, and the fractional optimum is 60 + 4/5 · 40 = 92.

use crate::Item;
use crate::engine::model::wide::{compare_products, mul_div};

/// An item that competes for the capacity. An algorithm may have rescaled its amounts.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub item: &'a Item,
    /// Positive.
    pub weight: u128,
    pub value: u128,
}

/// Entries by falling value per weight, ties by id.
pub(super) struct Ranking<'a> {
    pub entries: Vec<Entry<'a>>,
    /// The weight and value of the first k entries, from k = 0.
    sums: Vec<(u128, u128)>,
}

impl<'a> Ranking<'a> {
    /// Linear if the entries are in order already.
    pub fn new(entries: impl IntoIterator<Item = Entry<'a>>) -> Self {
        let mut entries: Vec<Entry<'a>> = entries.into_iter().collect();
        entries.sort_by(|a, b| {
            compare_products(b.value, a.weight, a.value, b.weight)
                .then_with(|| a.item.id.cmp(&b.item.id))
        });
        let mut sums = vec![(0, 0)];
        sums.extend(entries.iter().scan((0, 0), |sum, entry| {
            *sum = (sum.0 + entry.weight, sum.1 + entry.value);
            Some(*sum)
        }));
        Self { entries, sums }
    }

    /// The longest prefix that fits.
    pub fn prefix(&self, capacity: u128) -> &[Entry<'a>] {
        &self.entries[..self.sums.partition_point(|sum| sum.0 <= capacity) - 1]
    }

    /// The baseline: past the first entry that does not fit, it goes on taking those that do.
    pub fn greedy(&self, mut room: u128, admits: impl Fn(&Entry<'a>) -> bool) -> Vec<Entry<'a>> {
        let take = |entry: &Entry<'a>| {
            room.checked_sub(entry.weight)
                .map(|left| room = left)
                .is_some()
        };
        self.entries
            .iter()
            .copied()
            .filter(admits)
            .filter(take)
            .collect()
    }

    /// The fractional optimum, rounded down: the prefix, and what fits of the next entry.
    pub fn fopt(&self, capacity: u128) -> u128 {
        let (value, spare, next) = self.cut(capacity);
        value + next.map_or(0, |next| mul_div(spare, next.value, next.weight))
    }

    /// The same, not rounded to whole units.
    pub fn fopt_f64(&self, capacity: u128) -> f64 {
        let (value, spare, next) = self.cut(capacity);
        value as f64
            + next.map_or(0.0, |next| {
                spare as f64 / next.weight as f64 * next.value as f64
            })
    }

    fn cut(&self, capacity: u128) -> (u128, u128, Option<&Entry<'a>>) {
        let count = self.prefix(capacity).len();
        let (weight, value) = self.sums[count];
        (value, capacity - weight, self.entries.get(count))
    }

    pub fn max_value(&self) -> u128 {
        self.entries
            .iter()
            .map(|entry| entry.value)
            .max()
            .unwrap_or(0)
    }

    /// The large entries, and the ranking of the small ones.
    pub fn split(&self, is_large: impl Fn(&Entry<'a>) -> bool) -> (Vec<Entry<'a>>, Self) {
        let (large, small): (Vec<_>, Vec<_>) = self.entries.iter().copied().partition(is_large);
        (large, Self::new(small))
    }
}
