//! The search for fewer evictions, with a capacity alone.
//!
//! One price often shows at once that no fewer come near enough to the optimum. If not, the search takes
//! a *window* of the tree: the least efficient of the selected items and the most efficient of the
//! others. The rest, if there are any, stay as they are.

use super::draft::Draft;
use super::{contends, costs};
use crate::engine::index::{Direction, Instance, Load, Side, Slot, Sums};
use crate::engine::model::wide::mul_div;
use crate::engine::policy::sticky::listing::Listing;
use crate::engine::policy::sticky::solver::tuning::{
    READS_PER_EVICTION, WIDEST_WINDOW, WINDOW_PER_EVICTION,
};
use crate::engine::policy::sticky::solver::{Aim, Count, Effort, Steadiness};

/// These contenders as a program of one row, in the room that the other selected ones leave.
pub(super) fn listing(instance: &Instance, slots: Vec<Slot>) -> Listing {
    let mut listing = Listing::default();
    let mut room = instance.capacity - instance.tree.total().marked.weight;
    for (item, slot) in slots.into_iter().enumerate() {
        let load = instance.items.worth(slot);
        if instance.selection.contains(slot) {
            room += load.weight;
        }
        let count = Count::of(instance.selection.was_published(slot));
        listing
            .program
            .push(load.value, count, [(0, load.weight as i128)]);
        listing.members.push((item, slot));
    }
    listing.program.add_row(room as i128);
    listing.at_stake = costs::at_stake(instance);
    listing
}

/// The price of the one row, at which greedy stops.
pub(super) fn prices(instance: &Instance) -> [f64; 1] {
    let greedy = instance.cut(Side::All, instance.capacity);
    [greedy.break_efficiency(&instance.items)]
}

/// The contenders that this write has selected or dropped so far.
fn changed(instance: &Instance) -> Vec<Slot> {
    let selection = &instance.selection;
    let mut slots = selection.flipped().to_vec();
    slots.retain(|&slot| {
        selection.contains(slot) != selection.was_published(slot) && contends(instance, slot)
    });
    slots.sort_unstable();
    slots.dedup();
    slots
}

/// No set that evicts fewer is worth more. It is the bound of one price: the efficiency of the first
/// item that would not fit if the lightest of the `evicted` had stayed.
fn bound_on_fewer(instance: &Instance, evicted: &[Slot], admitted: &[Slot]) -> u128 {
    let load = |slot: Slot| instance.items.worth(slot);
    let was_held = |&slot: &Slot| instance.selection.was_published(slot);
    let (most, mut held) = (evicted.len() - 1, instance.tree.total().marked);
    evicted.iter().for_each(|&slot| held += load(slot));
    admitted.iter().for_each(|&slot| held -= load(slot));
    let Some(room) = instance.capacity.checked_sub(held.weight) else {
        return if most == 0 { 0 } else { u128::MAX };
    };

    // Without an eviction, only what fits in the room can come in.
    let heaviest = if most == 0 { room } else { instance.capacity };
    let mut outsiders = Vec::from_iter(admitted.iter().map(|&slot| load(slot)));
    outsiders.retain(|item| item.weight <= heaviest);
    let freed = evicted.iter().map(|&slot| load(slot).weight);
    let available = room + freed.clone().sum::<u128>() - freed.min().unwrap_or(0);
    let mut wanted: u128 = outsiders.iter().map(|item| item.weight).sum();
    let may_come = |sums: &Sums| sums.extremes.min_unmarked_weight <= heaviest;
    let waiting = instance.scan(None, Direction::Forward, may_come);
    let mut rate = Load {
        weight: 1,
        value: 0,
    };
    for item in waiting.filter(|slot| !was_held(slot)).map(load) {
        wanted += item.weight;
        if wanted > available {
            rate = item;
            break;
        }
        outsiders.push(item);
    }

    let charge = |weight| mul_div(weight, rate.value, rate.weight);
    let selected = instance.scan(None, Direction::Backward, Sums::has_marked);
    let poorer = selected.take_while(|&slot| most > 0 && rate.is_more_efficient_than(load(slot)));
    let poorer = poorer
        .filter(was_held)
        .chain(evicted.iter().copied())
        .map(load);
    let saving = |item: Load| {
        charge(item.weight)
            .saturating_add(1)
            .saturating_sub(item.value)
    };
    let mut savings = Vec::from_iter(poorer.map(saving));
    savings.sort_unstable();
    let gains = outsiders
        .iter()
        .map(|item| item.value.saturating_sub(charge(item.weight)));
    let terms = gains.chain(savings.into_iter().rev().take(most));
    terms.fold(
        held.value.saturating_add(charge(room)),
        u128::saturating_add,
    )
}

/// Moves from the draft to a set that evicts fewer, or to the best that the cap allows. The draft
/// began with a feasible selection. `least` and `promise` are as for [`Steadiness`].
pub(super) fn steady(
    draft: &mut Draft<'_>,
    (least, promise): (u128, u128),
    max_evictions: usize,
    effort: &mut Effort<'_>,
) {
    let instance = &*draft.instance;
    let mut slots = changed(instance);
    let (admitted, evicted): (Vec<Slot>, Vec<Slot>) = slots
        .iter()
        .partition(|&&slot| instance.selection.contains(slot));
    if evicted.is_empty() {
        return;
    }
    let is_over_the_cap =
        max_evictions < usize::MAX && instance.selection.evicted().len() > max_evictions;
    if !is_over_the_cap && bound_on_fewer(instance, &evicted, &admitted) < promise {
        return;
    }
    let reads_all = instance.items.len() <= READS_PER_EVICTION * evicted.len();
    let width = if reads_all {
        usize::MAX
    } else {
        WINDOW_PER_EVICTION * evicted.len()
    };
    let width = width.min(WIDEST_WINDOW);
    slots.extend(
        instance
            .scan(None, Direction::Backward, Sums::has_marked)
            .take(width),
    );
    slots.extend(
        instance
            .scan(None, Direction::Forward, Sums::has_unmarked)
            .take(width),
    );
    slots.extend(draft.flips());
    instance.sort(&mut slots);
    slots.dedup();
    let (listing, prices) = (listing(instance, slots), prices(instance));
    let reached = listing.draft(instance);
    let outside = draft.value() - reached.worth;
    let least = least.saturating_sub(outside).min(reached.worth);

    draft.rewind(0);
    let start = listing.draft(draft.instance);
    let steadiness = Steadiness {
        prices: &prices,
        aim: Aim { least, goal: least },
        promise: promise.saturating_sub(outside),
        selected: draft.instance.selection.count(),
        max_evictions: listing.allowance(draft.instance, &start, max_evictions),
    };
    let chosen = steadiness.choose(reached, start, effort);
    for (slot, _) in listing.flips(draft.instance, &chosen.set()) {
        draft.flip(slot);
    }
}
