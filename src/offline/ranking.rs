//! Items in greedy order, and what section 2 of the paper reads off that order.
//!
//! Take a capacity of 10 and, as (weight, value), the items (6, 60), (5, 40) and (3, 15). The prefix
//! is the first, greedy adds the third for 75, and the fractional optimum is 60 + 4/5 · 40 = 92.

use std::borrow::Cow;
use std::cmp::{Ordering, Reverse};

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

impl Entry<'_> {
    fn order(&self, other: &Self) -> Ordering {
        compare_products(other.value, self.weight, self.value, other.weight)
            .then_with(|| self.item.id.cmp(&other.item.id))
    }
}

/// Sorts by floats, which is quick, and then exactly wherever they are too close to tell.
fn sorted<'a>(entries: &[Entry<'a>]) -> Vec<Entry<'a>> {
    /// A quotient of two rounded floats is off by three steps at most.
    const DOUBT: u64 = 16;
    // Floats that are not negative order as their bits do.
    let key = |entry: &Entry<'_>| Reverse((entry.value as f64 / entry.weight as f64).to_bits());
    let mut keys: Vec<_> = entries.iter().map(key).zip(0..).collect();
    keys.sort_unstable_by_key(|it| it.0);
    let mut sorted: Vec<_> = keys
        .iter()
        .map(|&(_, at): &(_, usize)| entries[at])
        .collect();
    let mut rest = &mut sorted[..];
    for run in keys.chunk_by(|a, b| a.0.0 - b.0.0 <= DOUBT) {
        let run = rest
            .split_off_mut(..run.len())
            .expect("there is an entry for each key");
        run.sort_unstable_by(Entry::order);
    }
    sorted
}

/// Entries by falling value per weight, ties by id.
#[derive(Clone)]
pub(super) struct Ranking<'a> {
    pub entries: Vec<Entry<'a>>,
    /// The weight and value of the first k entries, from k = 0.
    sums: Vec<(u128, u128)>,
}

impl<'a> Ranking<'a> {
    /// Linear if the entries are in order already.
    pub fn new(entries: impl IntoIterator<Item = Entry<'a>>) -> Self {
        let mut entries: Vec<Entry<'a>> = entries.into_iter().collect();
        if !entries.is_sorted_by(|a, b| a.order(b).is_le()) {
            entries = sorted(&entries);
        }
        let mut sums = Vec::with_capacity(entries.len() + 1);
        sums.push((0, 0));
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
    pub fn split(&self, is_large: impl Fn(&Entry<'a>) -> bool) -> (Vec<Entry<'a>>, Cow<'_, Self>) {
        if !self.entries.iter().any(&is_large) {
            return (Vec::new(), Cow::Borrowed(self));
        }
        let (large, small): (Vec<_>, Vec<_>) = self.entries.iter().copied().partition(is_large);
        (large, Cow::Owned(Self::new(small)))
    }
}

/// The baseline: past the first entry that does not fit, it goes on taking those that do.
pub(super) fn greedy<'a>(
    entries: impl Iterator<Item = Entry<'a>>,
    mut room: u128,
) -> Vec<Entry<'a>> {
    let take = |entry: &Entry<'a>| {
        room.checked_sub(entry.weight)
            .map(|left| room = left)
            .is_some()
    };
    entries.filter(take).collect()
}
