//! Prices a row at once, from its own few items, where a price of 0 would spoil the bound.
//!
//! A job of value 9 that is offered on 200 machines would add 1,800 to the bound. Once its one-of
//! row has a price of 9, it adds 9.

use super::Packing;
use super::contenders::Contenders;
use super::row::RowId;
use crate::engine::index::Instance;
use crate::engine::model::wide::approximate;
use crate::engine::policy::sticky::bound;
use crate::engine::policy::sticky::solver::float;
use crate::engine::policy::sticky::solver::tuning::LONGEST_PRICED_ROW;

impl Packing {
    /// Prices the unpriced rows that this write has opened, and those of which an arrival that is
    /// worth its cost takes over half.
    pub(super) fn price_new_rows(&mut self, instance: &mut Instance, mut rows: Vec<RowId>) {
        // A write that brings most of the items is better served by pricing all the rows together.
        if 2 * self.arrivals.len() > instance.items.len() {
            return;
        }
        let (contenders, ledger) = (&self.contenders, &self.contenders.ledger);
        let wants_a_price = |id: RowId| {
            let row = &ledger[id];
            row.price == 0.0 && row.is_crowded() && row.members.len() <= LONGEST_PRICED_ROW
        };
        rows.retain(|&row| wants_a_price(row));
        for &slot in &self.arrivals {
            for it in ledger.uses(slot) {
                let takes_most = it.amount.units() > ledger[it.row].free() / 2;
                if takes_most && wants_a_price(it.row) && !contenders.is_poor(instance, slot) {
                    rows.push(it.row);
                }
            }
        }
        rows.sort_by_key(|&row| &ledger[row].name);
        rows.dedup();
        for row in rows {
            let price = self.contenders.clearing_price(instance, row);
            self.contenders.change_prices(instance, vec![(row, price)]);
        }
    }
}

impl Contenders {
    /// The lowest price at which those members of an unpriced row that are worth their cost fit.
    fn clearing_price(&self, instance: &Instance, id: RowId) -> f64 {
        let mut bids = Vec::new();
        for &slot in &self.ledger[id].members {
            let amount = self.ledger.amount(slot, id);
            if amount > 0 && self.status(slot).competes() {
                let worth = bound::worth(&instance.items[slot], self.is_selected(slot));
                let costs = self
                    .ledger
                    .priced(slot)
                    .map(|(price, amount)| price * float(amount));
                let margin = approximate(worth) - costs.sum::<f64>();
                bids.push((margin / approximate(amount), amount));
            }
        }
        bids.sort_unstable_by(|(mine, _), (theirs, _)| theirs.total_cmp(mine));
        let mut load = 0;
        for (bid, amount) in bids {
            load += amount;
            if load > self.ledger[id].free() {
                return bound::sane(bid.max(0.0));
            }
        }
        0.0
    }

    /// Sets prices that this knapsack has worked out, here and in the table.
    pub fn change_prices(&mut self, instance: &mut Instance, mut prices: Vec<(RowId, f64)>) {
        prices.retain(|&(row, price)| self.ledger[row].price != price);
        for &(row, price) in &prices {
            self.ledger.store_price(&mut instance.limits, row, price);
        }
        self.reprice(instance, &prices);
    }
}
