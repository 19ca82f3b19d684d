//! Eviction costs, as a part of what an item is worth.
//!
//! A published item is *protected*: the tree reads its value plus its eviction cost as its *worth*.
//! A set's worth is then its net value plus a constant, the costs of the selection. So the solver
//! and the repairs, which see only worth, weigh every eviction at its price.
//!
//! Take a capacity of 10, and a selected (weight 10, value 100) with a cost of 50. It is worth 150.
//! Beside a newcomer of (10, 140) the best worth is 150, so the best net is 150 − 50 = 100, and
//! nothing moves. With one of (10, 200) the best net is 150, and the newcomer takes the place.
//!
//! Worth stays fixed during a write, so an item that is dropped and taken back costs nothing.

use crate::engine::index::{Instance, Slot};
use crate::engine::model::Amount;

/// The costs of the protected items that are selected. Worth less this is net value.
pub(super) fn at_stake(instance: &Instance) -> u128 {
    instance.tree.total().marked.value - instance.contended_value()
}

/// Protects the contenders that this write selected, and no longer those that it dropped.
///
/// If that moved an item in the tree, returns the costs that began to count: no set's worth has
/// risen by more.
pub(super) fn protect_selection(instance: &mut Instance) -> Option<u128> {
    let mut gained = None;
    for position in 0..instance.selection.flipped().len() {
        let slot = instance.selection.flipped()[position];
        let selected = instance.selection.contains(slot);
        if let Some(cost) = protect(instance, slot, selected) {
            let total = gained.get_or_insert(0);
            if selected {
                *total += cost;
            }
        }
    }
    gained
}

/// Undoes [`protect_selection`], for a write that goes on after it has settled. Returns the costs of
/// the contenders that it has evicted.
pub(super) fn protect_published(instance: &mut Instance) -> u128 {
    for slot in instance.selection.flipped().to_vec() {
        let is_held = instance.selection.was_published(slot) && super::contends(instance, slot);
        protect(instance, slot, is_held);
    }
    let evicted = instance.selection.evicted().into_iter();
    let protected = evicted.filter(|&slot| instance.items.is_protected(slot));
    protected
        .map(|slot| instance.items[slot].eviction_cost().units())
        .sum()
}

/// Protects just the contenders for which `wanted` holds.
pub(super) fn protect_only(instance: &mut Instance, wanted: impl Fn(&Instance, Slot) -> bool) {
    let has_cost = |&slot: &Slot| instance.items[slot].eviction_cost() > Amount::ZERO;
    for slot in Vec::from_iter(instance.items.slots().filter(has_cost)) {
        protect(instance, slot, wanted(instance, slot));
    }
}

/// If this changes an item's worth, moves it to its new place in the tree and returns its cost.
fn protect(instance: &mut Instance, slot: Slot, protected: bool) -> Option<u128> {
    // This also passes over the slot of a deleted item.
    if protected == instance.items.is_protected(slot) {
        return None;
    }
    let item = &instance.items[slot];
    let cost = item.eviction_cost().units();
    // What is granted is selected too, but it is not in the tree.
    if cost == 0 || item.pinned || item.weight == Amount::ZERO {
        return None;
    }
    let marked = instance.tree.remove(&instance.items, slot);
    instance.items.protect(slot, protected);
    instance.tree.insert(&instance.items, slot, marked);
    Some(cost)
}
