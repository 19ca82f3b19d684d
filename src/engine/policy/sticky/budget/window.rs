//! The search for fewer evictions, with a capacity alone.
//!
//! It takes a *window* of the tree: the least efficient of the selected items and the most efficient
//! of the others, some thousands for each eviction that might be saved. The rest stay as they are.

use super::draft::Draft;
use super::solver::Solver;
use super::{contends, costs};
use crate::engine::index::{Direction, Instance, Side, Slot, Sums};
use crate::engine::policy::sticky::certificate::Share;
use crate::engine::policy::sticky::listing::Listing;
use crate::engine::policy::sticky::solver::tuning::{
    READS_PER_EVICTION, STEADINESS_PARTS, WIDEST_WINDOW,
};
use crate::engine::policy::sticky::solver::{Aim, Count, Effort, Steadiness};
use crate::engine::policy::sticky::{Certificate, work};

/// These contenders as a program of one row, in the room that the other selected ones leave.
pub(super) fn listing(instance: &Instance, slots: Vec<Slot>) -> Listing {
    let mut listing = Listing::default();
    let mut room = instance.capacity as i128 - instance.tree.total().marked.weight as i128;
    for (item, slot) in slots.into_iter().enumerate() {
        let (load, count) = (
            instance.items.worth(slot),
            Count::of(instance.selection.was_published(slot)),
        );
        if instance.selection.contains(slot) {
            room += load.weight as i128;
        }
        listing
            .program
            .push(load.value, count, [(0, load.weight as i128)]);
        listing.members.push((item, slot));
    }
    listing.program.add_row(room);
    listing.at_stake = costs::at_stake(instance);
    listing
}

/// The price of the one row, at which greedy stops.
pub(super) fn prices(instance: &Instance) -> [f64; 1] {
    [instance
        .cut(Side::All, instance.capacity)
        .break_efficiency(&instance.items)]
}

/// The contenders that a set with at most so many evictions is looked for among.
fn window(instance: &Instance, evicted: &[Slot], most: usize) -> Vec<Slot> {
    let width = (READS_PER_EVICTION / 2 * most.max(1)).min(WIDEST_WINDOW);
    let mut slots = Vec::from_iter(instance.selection.flipped().iter().copied());
    slots.retain(|&slot| {
        instance.selection.contains(slot) != instance.selection.was_published(slot)
    });
    slots.retain(|&slot| contends(instance, slot));
    let mut room = instance.capacity;
    if most == 0 {
        // Only what fits beside all the items that were selected can come in.
        let weight = |slot: &Slot| instance.items.worth(*slot).weight;
        let admitted = slots
            .iter()
            .filter(|slot| instance.selection.contains(**slot));
        let freed = instance.capacity + admitted.map(weight).sum::<u128>();
        let taken = instance.tree.total().marked.weight + evicted.iter().map(weight).sum::<u128>();
        room = freed.saturating_sub(taken);
    } else {
        slots.extend(
            instance
                .scan(None, Direction::Backward, Sums::has_marked)
                .take(width),
        );
    }
    let fits = |sums: &Sums| sums.extremes.min_unmarked_weight <= room;
    slots.extend(instance.scan(None, Direction::Forward, fits).take(width));
    slots
}

/// Moves from the draft to a set that evicts fewer, or to the best that the cap allows. The draft
/// began with a feasible selection, under which the net `bound` held with these costs at stake.
pub(super) fn steady(
    draft: &mut Draft<'_>,
    solver: &Solver,
    (bound, at_stake): (u128, u128),
    certificate: Certificate,
) {
    let instance = &*draft.instance;
    let mut evicted = instance.selection.evicted();
    evicted.retain(|&slot| contends(instance, slot));
    if evicted.is_empty() {
        return;
    }
    let mut slots = window(instance, &evicted, evicted.len() - 1);
    slots.extend(draft.flips());
    instance.sort(&mut slots);
    slots.dedup();
    let listing = listing(instance, slots);
    let reached = listing.draft(instance);
    let outside = draft.value() - reached.worth;
    let within = |share, net| (at_stake + certificate.within(share, net)).saturating_sub(outside);
    let least = within(Share::GOAL, bound).min(reached.worth);

    let prices = prices(instance);
    draft.rewind(0);
    let cautious = listing.draft(draft.instance);
    let steadiness = Steadiness {
        prices: &prices,
        aim: Aim { least, goal: least },
        promise: within(Share::PROMISE, solver.best_worth() - at_stake),
        max_evictions: listing.allowance(draft.instance, &cautious, certificate.max_evictions),
    };
    let mut effort = Effort::new(work::limit(listing.program.size()) / STEADINESS_PARTS);
    let chosen = steadiness.choose(reached, cautious, &mut effort);
    for (slot, _) in listing.flips(draft.instance, &chosen.set()) {
        draft.flip(slot);
    }
}
