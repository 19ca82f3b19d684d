//! The accounts of the limits: a row for each, with what uses it and how full it is.
//!
//! The capacity is a row like any other. A name under a pattern has a row only while an item uses
//! it.

use std::collections::BTreeSet;
use std::ops::{Bound, Index};

use ethnum::U256;
use hashbrown::HashMap;

use super::bound;
use super::row::{Row, RowId};
use crate::engine::index::{Limits, Slot, resolve};
use crate::engine::model::wide::approximate;
use crate::engine::model::{Amount, CAPACITY, Item, LimitName, LimitRecord, pattern_prefix};

/// What an item takes of one row.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub row: RowId,
    /// The item's place among the row's members.
    position: u32,
    pub amount: Amount,
}

#[derive(Clone, Default)]
pub(in crate::engine) struct Ledger {
    rows: Vec<Row>,
    vacant: Vec<RowId>,
    by_name: HashMap<LimitName, RowId>,
    names: BTreeSet<LimitName>,
    /// By slot: the weight, and then the uses in order of name.
    uses: Vec<Box<[Use]>>,
    resized: Vec<RowId>,
    crowded: usize,
    /// λ·b, as [`bound`] counts it.
    charge: U256,
}

impl Index<RowId> for Ledger {
    type Output = Row;

    fn index(&self, row: RowId) -> &Row {
        &self.rows[row.index()]
    }
}

fn price_of(record: &LimitRecord) -> f64 {
    bound::sane(f64::from_bits(record.price))
}

impl Ledger {
    pub fn find(&self, name: &str) -> Option<&Row> {
        Some(&self[*self.by_name.get(name)?])
    }

    /// The rows that a limit of this name, or this pattern, has a say in.
    pub fn covered<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Row> {
        let prefix = pattern_prefix(name);
        let rows = self.rows_from(Bound::Included(prefix.unwrap_or(name)));
        rows.map(|row| &self[row]).take_while(move |row| {
            prefix.map_or(row.name == name, |it| row.name.as_str().starts_with(it))
        })
    }

    /// In order of name.
    pub(super) fn rows_from(&self, start: Bound<&str>) -> impl Iterator<Item = RowId> + use<'_> {
        let names = self.names.range::<str, _>((start, Bound::Unbounded));
        names.map(|name| self.by_name[name])
    }

    /// In no promised order, vacant ones included.
    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = RowId> + use<> {
        (0..self.rows.len() as u32).map(RowId)
    }

    pub(super) fn uses(&self, slot: Slot) -> &[Use] {
        &self.uses[slot.index()]
    }

    /// The rows in which `available` is too little for an item.
    pub(super) fn short(
        &self,
        slot: Slot,
        available: impl Fn(&Row) -> u128,
    ) -> impl Iterator<Item = &Use> {
        let uses = self.uses(slot).iter();
        uses.filter(move |it| it.amount.units() > available(&self[it.row]))
    }

    pub(super) fn fits(&self, slot: Slot) -> bool {
        self.short(slot, Row::room).next().is_none()
    }

    /// The price and the amount of each use of an item.
    pub(super) fn priced(&self, slot: Slot) -> impl Iterator<Item = (f64, u128)> {
        (self.uses(slot).iter()).map(|it| (self[it.row].price, it.amount.units()))
    }

    /// `worth` over the priced use. Items that use nothing with a price come first, by worth.
    pub(super) fn efficiency(&self, slot: Slot, worth: u128) -> f64 {
        let costs = (self.priced(slot)).map(|(price, amount)| price * approximate(amount));
        approximate(worth) / costs.sum::<f64>().max(1e-200)
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.crowded > 0
    }

    pub(super) fn charge(&self) -> U256 {
        self.charge
    }

    /// Changes what is used or wanted of each of an item's rows.
    pub(super) fn post(&mut self, slot: Slot, change: impl Fn(&mut Row, u128)) {
        for it in &self.uses[slot.index()] {
            let row = &mut self.rows[it.row.index()];
            self.crowded -= usize::from(row.is_crowded());
            change(row, it.amount.units());
            self.crowded += usize::from(row.is_crowded());
        }
    }

    /// Changes a row's limit, pins or price.
    pub(super) fn resize(&mut self, id: RowId, change: impl FnOnce(&mut Row)) {
        let row = &mut self.rows[id.index()];
        if row.free_before.is_none() {
            row.free_before = Some(row.free());
            self.resized.push(id);
        }
        self.crowded -= usize::from(row.is_crowded());
        self.charge -= bound::charge(row.price, row.free());
        change(row);
        self.crowded += usize::from(row.is_crowded());
        self.charge += bound::charge(row.price, row.free());
    }

    /// The row of this name, which is opened if need be.
    pub(super) fn open(&mut self, limits: &Limits, name: &LimitName) -> RowId {
        if let Some(&id) = self.by_name.get(name) {
            return id;
        }
        let row = Row::new(name.clone());
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.rows.push(row.clone());
            RowId(self.rows.len() as u32 - 1)
        });
        self.rows[id.index()] = row;
        self.by_name.insert(name.clone(), id);
        self.names.insert(name.clone());
        self.reread(limits, id);
        // No earlier bound knew of this row, so to none of them has it grown.
        self.rows[id.index()].free_before = Some(u128::MAX);
        id
    }

    /// Reads a row's limit and price from the table. Returns whether an item's price changed.
    fn reread(&mut self, limits: &Limits, id: RowId) -> bool {
        let row = &self[id];
        let price = price_of(&limits.record(&row.name));
        let limit = resolve(row.name.as_str(), |name| limits.amount(name));
        let repriced = price != row.price && !row.members.is_empty();
        // The capacity has no limit in the table, and neither has a row that is about to close.
        let limit = limit.map_or(row.limit, Amount::units);
        self.resize(id, |row| (row.limit, row.price) = (limit, price));
        repriced
    }

    /// Follows a change of the table. Returns whether an item's price changed.
    pub(super) fn revise(&mut self, limits: &Limits, record: &LimitRecord) -> bool {
        let name = record.name.as_str();
        if record.amount.is_some() && pattern_prefix(name).is_none() {
            self.open(limits, &record.name);
        }
        let rows: Vec<RowId> = (self.covered(name).map(|row| self.by_name[&row.name])).collect();
        (rows.into_iter()).fold(false, |repriced, id| self.reread(limits, id) | repriced)
    }

    /// Sets a price, here and in the table.
    pub(super) fn set_price(&mut self, limits: &mut Limits, id: RowId, price: f64) {
        if self[id].price != price {
            let mut record = limits.record(&self[id].name);
            record.price = price.to_bits();
            limits.set(&record);
            self.resize(id, |row| row.price = price_of(&record));
        }
    }

    /// Enters a live item as a member of its rows.
    pub(super) fn attach(&mut self, limits: &Limits, slot: Slot, item: &Item) {
        let mut uses = Vec::with_capacity(1 + item.uses().len());
        let named = item
            .uses()
            .iter()
            .map(|(name, amount)| (Some(name), *amount));
        for (name, amount) in [(None, item.weight)].into_iter().chain(named) {
            let id = name.map_or(RowId::CAPACITY, |name| self.open(limits, name));
            if item.pinned {
                self.resize(id, |row| row.pinned += amount.units());
            }
            let row = &mut self.rows[id.index()];
            uses.push(Use {
                row: id,
                position: row.members.len() as u32,
                amount,
            });
            row.members.push(slot);
            row.largest = row.largest.max(amount.units());
        }
        if self.uses.len() <= slot.index() {
            self.uses.resize(slot.index() + 1, Box::default());
        }
        self.uses[slot.index()] = uses.into();
    }

    pub(super) fn detach(&mut self, slot: Slot, item: &Item) {
        for gone in std::mem::take(&mut self.uses[slot.index()]) {
            let members = &mut self.rows[gone.row.index()].members;
            members.swap_remove(gone.position as usize);
            if let Some(moved) = members.get(gone.position as usize) {
                let mut uses = self.uses[moved.index()].iter_mut();
                let moved = uses.find(|it| it.row == gone.row);
                moved.expect("a member uses its row").position = gone.position;
            }
            if item.pinned {
                self.resize(gone.row, |row| row.pinned -= gone.amount.units());
            } else if members.is_empty() {
                self.resize(gone.row, |_| {});
            }
        }
    }

    /// Closes the rows that nothing needs any more, and returns the others whose free amount has
    /// changed, each with what it was.
    pub(super) fn take_resized(&mut self, limits: &mut Limits) -> Vec<(RowId, u128)> {
        let mut changed = Vec::new();
        while let Some(id) = self.resized.pop() {
            if self[id].members.is_empty() {
                self.set_price(limits, id, 0.0);
            }
            let row = &mut self.rows[id.index()];
            let before = row.free_before.take().expect("the row was resized");
            if !row.members.is_empty() {
                changed.extend((before != row.free()).then_some((id, before)));
            } else if row.name != CAPACITY && limits.amount(row.name.as_str()).is_none() {
                self.by_name.remove(&row.name);
                self.names.remove(&row.name);
                self.vacant.push(id);
            }
        }
        changed
    }
}
