//! The contenders as a [`Program`], numbered so that history leaves no trace in it.

use std::ops::Bound;

use super::contenders::{Contenders, Status};
use super::ledger::Ledger;
use super::row::RowId;
use super::units::Units;
use crate::engine::index::{Instance, Slot};
use crate::engine::model::Amount;
use crate::engine::policy::sticky::bound::{sane, stake, worth};
use crate::engine::policy::sticky::listing::Listing;
use crate::engine::policy::sticky::solver::{Count, Debt, Program};

/// What a row of the program stands for. The rows after these are requirements.
#[derive(Clone, Copy)]
enum Side {
    Limit(RowId),
    Minimum(RowId),
}

#[derive(Default)]
pub(super) struct Subproblem {
    /// Its items are the [`Units`] in id order, and its rows are in order of first use.
    pub listing: Listing,
    sides: Vec<Side>,
    /// The eviction costs of the selected items that this write has admitted.
    fresh_stake: u128,
}

impl Subproblem {
    /// It reads every item. With `refunds`, one that this write has evicted still counts its cost.
    pub fn new(contenders: &Contenders, instance: &Instance, refunds: bool) -> Self {
        let (ledger, items) = (&contenders.ledger, &instance.items);
        let is_means =
            |slot: Slot| items[slot].value == Amount::ZERO && !ledger.helps_a_minimum(slot);
        let matters = |&slot: &Slot| {
            contenders.status(slot).competes()
                && (!is_means(slot)
                    || contenders.is_selected(slot)
                    || instance.requirements.is_required(&items[slot].id))
        };
        let mut slots = Vec::from_iter(items.slots().filter(matters));
        slots.sort_by_cached_key(|&slot| items[slot].id.as_str());
        let units = Units::new(instance, &slots, is_means);
        let mut members = Vec::from_iter(units.of_item.into_iter().zip(slots));
        members.sort_by_key(|&(unit, _)| unit);

        let mut subproblem = Self::default();
        let (mut program, mut entries) = (Program::default(), Vec::new());
        // For each row of the ledger, the numbers of its limit and of its minimum.
        let mut numbers = vec![(None, None); ledger.rows().len()];
        for unit in members.chunk_by(|(unit, _), (next, _)| unit == next) {
            let (mut total, mut count) = (0, Count::default());
            for &(_, slot) in unit {
                for usage in ledger
                    .uses(slot)
                    .iter()
                    .filter(|usage| usage.amount > Amount::ZERO)
                {
                    let (row, amount) = (&ledger[usage.row], usage.amount.units() as i128);
                    let (limit, minimum) = &mut numbers[usage.row.index()];
                    let mut add = |side, limit: i128| {
                        subproblem.sides.push(side);
                        program.add_row(limit)
                    };
                    if row.can_overflow() {
                        let add = || add(Side::Limit(usage.row), row.free() as i128);
                        entries.push((*limit.get_or_insert_with(add), amount));
                    }
                    if row.need() > 0 {
                        let add = || add(Side::Minimum(usage.row), -(row.floor() as i128));
                        entries.push((*minimum.get_or_insert_with(add), -amount));
                    }
                }
                let was_selected = instance.selection.was_published(slot);
                let is_selected = contenders.is_selected(slot);
                match (was_selected, is_selected) {
                    (true, true) => subproblem.listing.at_stake += stake(&items[slot]),
                    (false, true) => subproblem.fresh_stake += stake(&items[slot]),
                    (_, false) => {}
                }
                total += worth(&items[slot], was_selected && (is_selected || refunds));
                count += Count::of(was_selected);
            }
            if unit.len() > 1 {
                add_up(&mut entries);
            }
            program.push(total, count, entries.drain(..));
        }
        if !units.links.is_empty() {
            program = program.with_rules(units.links.into_iter().map(Program::requirement));
        }
        subproblem.listing.program = program;
        subproblem.listing.members = members;
        subproblem
    }

    /// The held price of each row. A requirement holds none.
    pub fn prices(&self, ledger: &Ledger) -> Vec<f64> {
        let mut prices = Vec::from_iter(self.sides.iter().map(|&side| match side {
            Side::Limit(id) => ledger[id].price.max(0.0),
            Side::Minimum(id) => (-ledger[id].price).max(0.0),
        }));
        prices.resize(self.listing.program.limits.len(), 0.0);
        prices
    }

    /// What a live bound says of the program. That bound charges for evicting the fresh items too,
    /// and the program does not.
    pub fn gross(&self, bound: u128) -> u128 {
        bound + self.listing.at_stake + self.fresh_stake
    }

    /// The minimums that are not met.
    pub fn debts(&self, ledger: &Ledger) -> Vec<Debt> {
        let mut debts = Vec::new();
        for (row, &side) in self.sides.iter().enumerate() {
            if let Side::Minimum(id) = side
                && ledger[id].is_unmet()
            {
                let limit = -(ledger[id].need() as i128);
                debts.push(Debt { row, limit });
            }
        }
        debts
    }

    /// The price of each name, in their order: that of its limit less that of its minimum.
    pub fn prices_by_name(&self, ledger: &Ledger, prices: &[f64]) -> Vec<(RowId, f64)> {
        let mut by_row = vec![0.0; ledger.rows().len()];
        for (&side, price) in self.sides.iter().zip(prices) {
            match side {
                Side::Limit(id) => by_row[id.index()] += price,
                Side::Minimum(id) => by_row[id.index()] -= price,
            }
        }
        ledger
            .rows_from(Bound::Unbounded)
            .map(|id| (id, sane(by_row[id.index()])))
            .collect()
    }

    /// Makes a set the selection. `proven` is a new net bound on the program, if there is one.
    pub fn select(
        &self,
        contenders: &mut Contenders,
        instance: &mut Instance,
        set: &[usize],
        proven: Option<u128>,
    ) {
        let (incoming, outgoing): (Vec<_>, Vec<_>) = self
            .listing
            .flips(instance, set)
            .into_iter()
            .partition(|&(_, is_in)| is_in);
        // The proven bound does not charge for the fresh items, so those leave before it counts.
        for &(slot, _) in &outgoing {
            if !instance.selection.was_published(slot) {
                contenders.set(instance, slot, Status::Waiting);
            }
        }
        if let Some(bound) = proven {
            contenders.carried_bound = bound;
        }
        for (slot, is_in) in outgoing.into_iter().chain(incoming) {
            contenders.set(instance, slot, Status::of(is_in));
        }
    }
}

/// Leaves one (row, amount) for each row.
fn add_up(entries: &mut Vec<(usize, i128)>) {
    entries.sort_unstable();
    entries.dedup_by(|(row, amount), (earlier, total)| {
        if row == earlier {
            *total += *amount;
        }
        row == earlier
    });
}
