//! What a reader is told of the limits.

use std::ops::Bound;

use hashbrown::HashMap;

use super::Packing;
use super::contenders::Status;
use super::row::{Row, UNLIMITED};
use super::solver::Relaxation;
use crate::engine::index::{Instance, Slot};
use crate::engine::model::{Amount, LimitName, Reason, Usage};

/// The work that a read may spend on fresh prices, and the fewest sweeps that are worth starting.
const PRICING_WORK: usize = 1 << 22;
const FEWEST_SWEEPS: usize = 128;
/// A read walks through at most this many requirements to tell whether an item would fit.
const LARGEST_BUNDLE: usize = 64;

impl Packing {
    /// Why a valuable item is not selected.
    pub fn why_out(&self, instance: &Instance, slot: Slot) -> Reason {
        let stands_alone = instance.items[slot].requires().is_empty();
        let bundle_fits = || {
            stands_alone
                || self
                    .contenders
                    .bundle(instance, slot, LARGEST_BUNDLE)
                    .is_ok()
        };
        if self.contenders.status(slot) == Status::TooHeavy {
            Reason::TooHeavy
        } else if self.ledger().fits(slot) && bundle_fits() {
            Reason::HeldBack
        } else {
            Reason::Outcompeted
        }
    }

    /// The limits that have no room for an item, in order of name.
    pub fn blocked_by(&self, slot: Slot) -> Vec<LimitName> {
        let short = self.ledger().short(slot, Row::room);
        let mut names: Vec<_> = short.map(|it| self.ledger()[it.row].name.clone()).collect();
        names.sort_unstable();
        names
    }

    /// The held prices may be old, so a knapsack that is small enough is priced afresh.
    pub fn usage_after(
        &self,
        instance: &Instance,
        after: Option<&str>,
    ) -> impl Iterator<Item = Usage> + use<'_> {
        let ledger = self.ledger();
        let is_small = instance.items.len() * FEWEST_SWEEPS * 2 <= PRICING_WORK;
        let mut fresh = HashMap::new();
        if is_small {
            let subproblem = self.subproblem(instance);
            let sweeps = (PRICING_WORK / subproblem.program.size()).min(FEWEST_SWEEPS * 32);
            let tolerance = |bound| 1e-10 * bound;
            let relaxation =
                Relaxation::solve(&subproblem.program, &subproblem.prices, sweeps, tolerance);
            fresh.extend(subproblem.prices_by_name(ledger, &relaxation.prices));
        }
        let rows = ledger.rows_from(after.map_or(Bound::Unbounded, Bound::Excluded));
        rows.map(move |id| {
            let row = &ledger[id];
            let can_bind = row.can_overflow() || row.need() > 0;
            let held_price = if can_bind { row.price } else { 0.0 };
            Usage {
                name: row.name.clone(),
                limit: Amount::from_units(row.limit).min(Amount::MAX),
                has_limit: row.limit != UNLIMITED,
                minimum: row.binding_minimum().map(Amount::from_units),
                used: Amount::from_units(row.pinned + row.used),
                price: fresh.get(&id).copied().unwrap_or(held_price),
            }
        })
    }
}
