//! Items that others can stand in for.
//!
//! A *substitute* for an item is no heavier, and worth almost as much. If an item has more of them
//! than fit beside it, then any set that holds the item lacks one, and can take that one in its
//! place.
//!
//! Take a capacity of 10, and (weight 4, value 100) twice. Only one of them fits beside a newcomer
//! of (5, 101), so the newcomer raises the optimum by 1 at most, and a search can do without it.

use super::SetAside;
use crate::engine::index::{Direction, Instance, Load, Side, Slot, Sums};

/// How many items one look for a newcomer's substitutes reads.
const MOST_READ: usize = 4096;

/// By how much `newcomer` can have raised the optimum, if substitutes show it to be `slack` at
/// most.
pub(in crate::engine::policy) fn rise(
    instance: &Instance,
    newcomer: Slot,
    slack: u128,
) -> Option<u128> {
    // Close substitutes first: what this insert leaves of the slack serves the next ones.
    let losses = [slack / 64, slack / 8, slack];
    losses
        .into_iter()
        .find_map(|loss| rise_within(instance, newcomer, loss))
}

fn rise_within(instance: &Instance, newcomer: Slot, loss: u128) -> Option<u128> {
    let item = instance.items.worth(newcomer);
    let poorest = Load {
        value: item.value.saturating_sub(loss),
        ..item
    };
    // The items that are more efficient than greedy's break item all fit together.
    let break_item = instance.cut(Side::All, instance.capacity).break_item?;
    if poorest.is_more_efficient_than(instance.items.worth(break_item)) {
        return None;
    }
    let valuable = |sums: &Sums| sums.extremes.max_value >= poorest.value;
    let substitutes = instance
        .scan(None, Direction::Forward, valuable)
        .take(MOST_READ)
        .filter(|&slot| slot != newcomer)
        .map(|slot| instance.items.worth(slot))
        .take_while(|&other| !poorest.is_more_efficient_than(other))
        .filter(|other| other.weight <= item.weight);
    let (mut weight, mut least) = (item.weight, item.value);
    for other in substitutes {
        weight += other.weight;
        least = least.min(other.value);
        if weight > instance.capacity {
            return Some(item.value - least);
        }
    }
    None
}

/// Keeps the lightest of each class of near-equal values, as many as fit together, in their order.
/// The classes are so narrow that a set worth up to `bound` loses at most `loss`.
pub(super) fn set_aside(
    instance: &Instance,
    mut contenders: Vec<Slot>,
    bound: u128,
    loss: u128,
) -> (Vec<Slot>, SetAside) {
    // The values of a class agree in their leading bit and this many more.
    let bits = bound
        .checked_div(loss)
        .map_or(127, |it| (it.ilog2() + 1).min(127));
    let key = |(position, &slot): (usize, &Slot)| {
        let Load { weight, value } = instance.items.worth(slot);
        let rest = value.ilog2().saturating_sub(bits);
        (value >> rest << rest, weight, position)
    };
    let mut by_class = Vec::from_iter(contenders.iter().enumerate().map(key));
    by_class.sort_unstable();
    let mut is_spare = vec![false; contenders.len()];
    for class in by_class.chunk_by(|(a, ..), (b, ..)| a == b) {
        let mut total = 0;
        for &(_, weight, position) in class {
            total += weight;
            is_spare[position] = total > instance.capacity;
        }
    }
    let mut is_spare = is_spare.into_iter();
    let slots = Vec::from_iter(contenders.extract_if(.., |_| is_spare.next() == Some(true)));
    let loss = if slots.is_empty() { 0 } else { bound >> bits };
    (contenders, SetAside { slots, loss })
}
