//! What a reader is told of the limits.

use std::ops::Bound;

use hashbrown::{HashMap, HashSet};

use super::contenders::Status;
use super::row::{Row, RowId, UNLIMITED};
use super::{Ledger, Packing};
use crate::engine::index::{Instance, Slot};
use crate::engine::model::{Amount, LimitName, Reason, Usage};
use crate::engine::policy::sticky::solver::Relaxation;
use crate::engine::policy::sticky::solver::tuning::{FEW_ITEMS, MOST_SWEEPS, READ_WORK};

impl Packing {
    /// Why a valuable item is not selected.
    pub fn why_out(&self, instance: &Instance, slot: Slot) -> Reason {
        let is_selected = |slot| instance.selection.contains(slot);
        let is_granted = |slot| is_selected(slot) && self.contenders.status(slot) == Status::Aside;
        if self.fits_with_requirements(instance, slot, is_selected, Row::room) == Some(true) {
            Reason::HeldBack
        } else if self.fits_with_requirements(instance, slot, is_granted, Row::free) == Some(false)
        {
            Reason::TooHeavy
        } else {
            Reason::Outcompeted
        }
    }

    /// Whether an item fits in what is `available`, with all that it requires and that is not paid
    /// for. A list of all the items shares the work of one read, so a very long walk has no answer.
    fn fits_with_requirements(
        &self,
        instance: &Instance,
        slot: Slot,
        is_paid_for: impl Fn(Slot) -> bool,
        available: fn(&Row) -> u128,
    ) -> Option<bool> {
        let ledger = self.ledger();
        if instance.items[slot].requires().is_empty() {
            return Some(ledger.short(slot, available).next().is_none());
        }
        let (mut stack, mut seen) = (vec![slot], HashSet::<Slot>::from_iter([slot]));
        let mut loads = HashMap::<RowId, u128>::new();
        while let Some(next) = stack.pop() {
            for usage in ledger.uses(next) {
                let load = loads.entry(usage.row).or_default();
                *load += usage.amount.units();
                if *load > available(&ledger[usage.row]) {
                    return Some(false);
                }
            }
            if seen.len() > FEW_ITEMS.max(READ_WORK / instance.items.len()) {
                return None;
            }
            let required = instance.required_by(next);
            stack.extend(required.filter(|&slot| !is_paid_for(slot) && seen.insert(slot)));
        }
        Some(true)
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
        let is_small = instance.items.len() * MOST_SWEEPS <= READ_WORK;
        let mut fresh = HashMap::new();
        if is_small {
            let subproblem = self.subproblem(instance);
            let sweeps = (READ_WORK / subproblem.listing.program.size()).min(16 * MOST_SWEEPS);
            let tolerance = |bound| 1e-10 * bound;
            let relaxation = Relaxation::solve(
                &subproblem.listing.program,
                &subproblem.prices(ledger),
                sweeps,
                tolerance,
            );
            fresh.extend(subproblem.prices_by_name(ledger, &relaxation.prices));
        }
        ledger.usage_after(after, fresh)
    }
}

impl Ledger {
    #[cfg(feature = "cli")]
    pub fn unpriced_usage(&self) -> impl Iterator<Item = Usage> {
        self.usage_after(None, HashMap::new())
    }

    /// A row that has no `fresh` price reports the one that it holds.
    fn usage_after(
        &self,
        after: Option<&str>,
        fresh: HashMap<RowId, f64>,
    ) -> impl Iterator<Item = Usage> + use<'_> {
        let rows = self.rows_from(after.map_or(Bound::Unbounded, Bound::Excluded));
        rows.map(move |id| {
            let row = &self[id];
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
