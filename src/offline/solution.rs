//! What an algorithm answers.

use crate::{Amount, Item, ItemId, Knapsack, Reason, Summary};

/// A selection of borrowed items.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution<'a> {
    /// In id order.
    pub selected: Vec<&'a Item>,
    /// Its totals, and a proven upper bound on the optimum.
    pub summary: Summary,
    /// An item of value that is left out though it would fit. With [`Solver::fill`] there is none.
    pub held_back: Option<&'a Item>,
}

impl<'a> Solution<'a> {
    pub(super) fn new(
        mut selected: Vec<&'a Item>,
        held_back: Option<&'a Item>,
        capacity: Amount,
        upper_bound: Amount,
    ) -> Self {
        let summary = Summary {
            capacity,
            weight: selected.iter().map(|item| item.weight).sum(),
            value: selected.iter().map(|item| item.value).sum(),
            count: selected.len(),
            upper_bound,
        };
        // With the ids' first bytes at hand, a comparison seldom has to follow a pointer.
        selected.sort_by_cached_key(|item| (first_bytes(&item.id), &item.id));
        Self {
            selected,
            summary,
            held_back,
        }
    }

    /// The selection of a knapsack that holds these items.
    pub(super) fn of(knapsack: &Knapsack, items: impl Iterator<Item = &'a Item>) -> Self {
        let (mut selected, mut held_back) = (Vec::new(), Vec::new());
        // A new knapsack tends to list its items as they came, which saves looking each one up.
        let mut listed = knapsack.items();
        for item in items {
            let next = listed.next().filter(|it| it.0.id == item.id);
            match next
                .or_else(|| knapsack.get(item.id.as_str()))
                .map(|it| it.1)
            {
                Some(Reason::HeldBack) => held_back.push(item),
                Some(reason) if reason.is_selected() => selected.push(item),
                _ => {}
            }
        }
        let held_back = held_back.into_iter().min_by(|a, b| a.efficiency_order(b));
        let Summary {
            capacity,
            upper_bound,
            ..
        } = knapsack.summary();
        Self::new(selected, held_back, capacity, upper_bound)
    }
}

/// They order as the ids do, where they differ.
fn first_bytes(id: &ItemId) -> u128 {
    let mut bytes = [0; 16];
    bytes
        .iter_mut()
        .zip(id.as_str().bytes())
        .for_each(|(to, from)| *to = from);
    u128::from_be_bytes(bytes)
}

/// The elements of one sorted list that another lacks.
pub(super) fn difference<'l, T: Ord>(list: &'l [T], other: &'l [T]) -> impl Iterator<Item = &'l T> {
    let mut other = other.iter().peekable();
    list.iter().filter(move |&element| {
        while other.next_if(|&next| next < element).is_some() {}
        other.peek() != Some(&element)
    })
}
