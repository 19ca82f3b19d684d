//! What a reader is told of the limits.

use std::ops::Bound;

use super::Packing;
use super::contenders::Status;
use super::row::Row;
use super::snapshot::Snapshot;
use super::solver::Relaxation;
use crate::engine::index::{Problem, Slot};
use crate::engine::model::{Amount, LimitName, Reason, Usage};

/// The work that a read may spend on fresh prices, and the fewest sweeps that are worth starting.
const PRICING_WORK: usize = 1 << 22;
const FEWEST_SWEEPS: usize = 128;

impl Packing {
    /// Why a valuable item is not selected.
    pub fn why_out(&self, slot: Slot) -> Reason {
        match self.contenders.status(slot) {
            Status::TooHeavy => Reason::TooHeavy,
            _ if self.ledger().fits(slot) => Reason::HeldBack,
            _ => Reason::Outcompeted,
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
        problem: &Problem,
        after: Option<&str>,
    ) -> impl Iterator<Item = Usage> + use<'_> {
        let ledger = self.ledger();
        let is_small = problem.items.len() * FEWEST_SWEEPS * 2 <= PRICING_WORK;
        let fresh = is_small.then(|| {
            let Snapshot {
                program,
                rows,
                prices,
                ..
            } = self.snapshot(problem);
            let sweeps = (PRICING_WORK / (program.size() + 1)).min(FEWEST_SWEEPS * 32);
            let relaxation = Relaxation::solve(&program, &prices, sweeps, |bound| 1e-10 * bound);
            let rows = rows.into_iter().map(|row| row.index());
            rows.zip(relaxation.prices)
                .collect::<hashbrown::HashMap<_, _>>()
        });
        let rows = ledger.rows_from(after.map_or(Bound::Unbounded, Bound::Excluded));
        rows.map(move |id| {
            let row = &ledger[id];
            let price = match &fresh {
                _ if !row.is_crowded() => 0.0,
                Some(prices) => prices[&id.index()],
                None => row.price,
            };
            Usage {
                name: row.name.clone(),
                limit: Amount::from_units(row.limit),
                has_limit: true,
                minimum: None,
                used: Amount::from_units(row.pinned + row.used),
                price,
            }
        })
    }
}
