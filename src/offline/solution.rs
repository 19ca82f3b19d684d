//! What an algorithm answers.

use crate::{Amount, Item, Knapsack, LimitName, Reason, Summary};

/// A selection of borrowed items.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution<'a> {
    /// In id order.
    pub selected: Vec<&'a Item>,
    /// Its totals, and a proven upper bound on the optimum.
    pub summary: Summary,
    /// An item of value that is left out though it would fit. With `fill` there is none.
    pub held_back: Option<&'a Item>,
    /// The minimums that it does not meet, in order of name.
    pub unmet: Vec<LimitName>,
}

impl<'a> Solution<'a> {
    pub(super) fn new(
        selected: Vec<&'a Item>,
        held_back: Option<&'a Item>,
        capacity: Amount,
        upper_bound: Amount,
    ) -> Self {
        let mut summary = Summary {
            capacity,
            count: selected.len(),
            upper_bound,
            ..Summary::default()
        };
        // With the ids' first bytes at hand, a comparison seldom has to follow a pointer.
        let mut keyed = Vec::with_capacity(selected.len());
        for item in selected {
            summary.weight += item.weight;
            summary.value += item.value;
            keyed.push((item.id.first_bytes(), item));
        }
        keyed.sort_unstable_by_key(|&(start, item)| (start, &item.id));
        Self {
            selected: keyed.into_iter().map(|(_, item)| item).collect(),
            summary,
            held_back,
            unmet: Vec::new(),
        }
    }

    /// The selection of a knapsack that holds these items.
    pub(super) fn of(knapsack: &Knapsack, items: impl Iterator<Item = &'a Item>) -> Self {
        let (mut selected, mut held_back) = (Vec::new(), Vec::new());
        // A new knapsack tends to list its items as they came, which saves looking each one up.
        let mut listed = knapsack.items();
        for item in items {
            let next = listed.next().filter(|(listed, _)| listed.id == item.id);
            let found = next.or_else(|| knapsack.get(item.id.as_str()));
            match found.map(|(_, reason)| reason) {
                Some(Reason::HeldBack) => held_back.push(item),
                Some(reason) if reason.is_selected() => selected.push(item),
                _ => {}
            }
        }
        let held_back = held_back.into_iter().min_by(|a, b| a.efficiency_order(b));
        let summary = knapsack.summary();
        Self {
            summary,
            unmet: knapsack.unmet().cloned().collect(),
            ..Self::new(selected, held_back, summary.capacity, summary.upper_bound)
        }
    }
}

/// The elements of one sorted list that another lacks.
pub(super) fn difference<'l, T: Ord>(list: &'l [T], other: &'l [T]) -> impl Iterator<Item = &'l T> {
    let mut other = other.iter().peekable();
    list.iter().filter(move |&element| {
        while other.next_if(|&next| next < element).is_some() {}
        other.peek() != Some(&element)
    })
}
