//! The `sticky` policy: keep the selection for as long as it is provably good enough.
//!
//! The proof is a [`Certificate`]: the selection is worth at least (1 − ε)·U, for an upper bound U
//! on the optimum. When a write breaks it, U is first tightened, and only if that is not enough is
//! the selection repaired.
//!
//! Take a capacity of 10, ε = 0.05, and a selected item of (weight 10, value 100). A newcomer of
//! (10, 104) raises U to 104, and waits, since 100 ≥ 0.95·104. One of (10, 110) takes its place.
//!
//! [`settle`] is that outline. [`budget`] fills it in for a capacity alone, and [`limits`] for a
//! capacity with named limits.

mod bound;
mod budget;
mod certificate;
mod limits;
mod listing;
mod optimum;
mod preemption;
pub(in crate::engine) mod solver;
mod work;

pub(super) use budget::Sticky;
pub(super) use limits::{Ledger, Packing};
pub(super) use listing::Listing;
pub(in crate::engine) use optimum::{Outcome, Request};
#[cfg(test)]
pub(in crate::engine) use work::WORK_LIMIT_IN_TEST;

use self::certificate::Certificate;
use self::preemption::{Account, Preemption};
use crate::engine::index::{Instance, Slot};
use crate::engine::model::Settings;

/// The steps of [`settle`]. Values and bounds count the contenders alone.
pub(super) trait Keeper {
    /// What [`Self::tighten`] learns of a better selection.
    type Better;

    /// Drops items until the selection is feasible, and admits those that a minimum needs.
    fn make_feasible(&mut self, instance: &mut Instance);

    /// Whether all the contenders fit together.
    fn everything_fits(&self, instance: &Instance) -> bool;

    /// Selects the best item that fits, until none does.
    fn fill(&mut self, instance: &mut Instance);

    /// Selects those of this write's new items that fit and do not jump the queue.
    fn admit_arrivals(&mut self, instance: &mut Instance);

    /// The best upper bound at hand, in O(log n).
    fn bound(&self, instance: &Instance) -> u128;

    /// Whether nothing is new since the last decision, be it this knapsack's or a recorded one.
    fn is_decided(&self) -> bool;

    /// Whether a search might make the selection feasible with fewer evictions than were made.
    fn may_evict_fewer(&mut self, instance: &Instance, certificate: Certificate) -> bool;

    /// Works for a lower bound, and returns a better selection if a repair is still due.
    fn tighten(
        &mut self,
        instance: &mut Instance,
        certificate: Certificate,
    ) -> Option<Self::Better>;

    /// Restores the certificate with the fewest evictions.
    fn repair(&mut self, instance: &mut Instance, better: Self::Better, certificate: Certificate);

    /// The number of each row that an item uses, and how much.
    fn uses(&self, instance: &Instance, slot: Slot) -> impl Iterator<Item = (usize, u128)>;

    fn account(&self, instance: &Instance, row: usize) -> Account;

    /// Selects or drops one contender, whatever that breaks.
    fn select(&mut self, instance: &mut Instance, slot: Slot, is_selected: bool);

    /// Selects each of these dropped items that fits again, and drops what nothing needs.
    fn take_back(&mut self, instance: &mut Instance, slots: impl Iterator<Item = Slot>);

    /// Where the state of preemption is kept from one write to the next.
    fn preemption(&mut self) -> &mut Option<Box<Preemption>>;

    /// Ends the write, and returns the bound to publish.
    fn finish(&mut self, instance: &mut Instance) -> u128;
}

/// Makes the selection feasible and certified, and returns the contenders' upper bound.
pub(super) fn settle(
    keeper: &mut impl Keeper,
    instance: &mut Instance,
    settings: &Settings,
) -> u128 {
    keeper.make_feasible(instance);
    let fills = settings.fills() || keeper.everything_fits(instance);
    if fills {
        keeper.fill(instance);
    } else {
        keeper.admit_arrivals(instance);
    }
    let mut preemption =
        Preemption::resume(keeper.preemption().take(), instance, settings.preempt_ratio);
    if !keeper.is_decided() {
        let certificate = Certificate::new(instance, settings);
        let may_evict_fewer = keeper.may_evict_fewer(instance, certificate);
        if let Some(preemption) = &mut preemption {
            preemption.run(keeper, instance, certificate.max_evictions);
        }
        let holds = certificate.holds(instance.contended_value(), keeper.bound(instance));
        if (may_evict_fewer || !holds)
            && let Some(better) = keeper.tighten(instance, certificate)
        {
            keeper.repair(instance, better, certificate);
            if fills {
                keeper.fill(instance);
            }
            if let Some(preemption) = &mut preemption {
                preemption.run(keeper, instance, certificate.max_evictions);
            }
        }
    }
    if let Some(preemption) = &mut preemption {
        preemption.follow(keeper, instance);
    }
    *keeper.preemption() = preemption;
    keeper.finish(instance)
}
