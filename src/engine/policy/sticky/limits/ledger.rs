//! The accounts of the limits and minimums: a row for each name, with what uses it and how full it is.
//!
//! The capacity is a row like any other. A name under a pattern has a row only while an item uses
//! it.

use std::collections::{BTreeSet, btree_set};
use std::ops::{Bound, Index};

use ethnum::I256;
use hashbrown::HashMap;

use super::row::{Row, RowId, UNLIMITED};
use crate::engine::index::{Limits, Slot, resolve};
use crate::engine::model::wide::approximate;
use crate::engine::model::{Amount, CAPACITY, Item, LimitName, LimitRecord, pattern_prefix};
use crate::engine::policy::sticky::bound;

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
    /// The rows with a minimum that the write in progress has changed.
    touched: Vec<RowId>,
    /// The rows whose price in the table the write in progress has changed.
    repriced: Vec<RowId>,
    unmet: BTreeSet<LimitName>,
    crowded: usize,
    /// λ·b, as [`bound`] counts it.
    charge: I256,
}

impl Index<RowId> for Ledger {
    type Output = Row;

    fn index(&self, row: RowId) -> &Row {
        &self.rows[row.index()]
    }
}

fn is_declared(limits: &Limits, name: &str) -> bool {
    limits.amount(name).is_some() || limits.minimum(name).is_some()
}

impl Ledger {
    pub fn find(&self, name: &str) -> Option<&Row> {
        Some(&self[*self.by_name.get(name)?])
    }

    /// The rows that a limit of this name, or this pattern, has a say in.
    pub fn covered<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Row> {
        let prefix = pattern_prefix(name);
        let rows = self.rows_from(Bound::Included(prefix.unwrap_or(name)));
        rows.map(|row| &self[row])
            .take_while(move |row| match prefix {
                Some(prefix) => row.name.as_str().starts_with(prefix),
                None => row.name == name,
            })
    }

    /// The minimums that are not met, as of the last [review](Self::review_minimums).
    pub fn unmet(&self) -> btree_set::Iter<'_, LimitName> {
        self.unmet.iter()
    }

    pub(super) fn was_unmet(&self, row: &Row) -> bool {
        self.unmet.contains(&row.name)
    }

    pub(super) fn id_of(&self, name: &LimitName) -> RowId {
        self.by_name[name]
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

    /// What an item takes of a row.
    pub(super) fn amount(&self, slot: Slot, row: RowId) -> u128 {
        let entry = self.uses(slot).iter().find(|it| it.row == row);
        entry.map_or(0, |it| it.amount.units())
    }

    /// Whether an item counts towards a minimum that the pins do not meet.
    pub(super) fn helps_a_minimum(&self, slot: Slot) -> bool {
        let mut uses = self.uses(slot).iter();
        uses.any(|it| self[it.row].need() > 0 && it.amount > Amount::ZERO)
    }

    /// Whether a minimum cannot spare this selected contender.
    pub(super) fn upholds_a_minimum(&self, slot: Slot) -> bool {
        let mut uses = self.uses(slot).iter();
        uses.any(|it| self[it.row].cannot_spare(it.amount.units()))
    }

    /// The price and the amount of each use of an item.
    pub(super) fn priced(&self, slot: Slot) -> impl Iterator<Item = (f64, i128)> {
        let uses = self.uses(slot).iter();
        uses.map(|it| (self[it.row].price, it.amount.units() as i128))
    }

    /// An item's [efficiency](bound::efficiency) at the held prices.
    pub(super) fn efficiency(&self, slot: Slot, worth: u128) -> f64 {
        let cost = |it: &Use| self[it.row].price * approximate(it.amount.units());
        bound::efficiency(worth, self.uses(slot).iter().map(cost))
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.crowded > 0
    }

    pub(super) fn charge(&self) -> I256 {
        self.charge
    }

    /// Changes what is used or wanted of each of an item's rows.
    pub(super) fn post(&mut self, slot: Slot, change: impl Fn(&mut Row, u128)) {
        for place in 0..self.uses(slot).len() {
            let Use {
                row: id, amount, ..
            } = self.uses(slot)[place];
            let row = &mut self.rows[id.index()];
            if row.minimum.is_some() {
                self.edit(id, |row| change(row, amount.units()));
            } else {
                // Without a minimum, what is used has no bearing on the charge.
                self.crowded -= usize::from(row.is_crowded());
                change(row, amount.units());
                self.crowded += usize::from(row.is_crowded());
            }
        }
    }

    /// Changes a row's limit, minimum or pins.
    pub(super) fn resize(&mut self, id: RowId, change: impl FnOnce(&mut Row)) {
        let row = &mut self.rows[id.index()];
        if row.free_before.is_none() {
            row.free_before = Some(row.free());
            self.resized.push(id);
        }
        self.edit(id, change);
    }

    /// Changes a row, and keeps the totals in step.
    fn edit(&mut self, id: RowId, change: impl FnOnce(&mut Row)) {
        let row = &mut self.rows[id.index()];
        self.crowded -= usize::from(row.is_crowded());
        self.charge -= row.charge();
        change(row);
        self.crowded += usize::from(row.is_crowded());
        self.charge += row.charge();
        if let Some(minimum) = &mut row.minimum
            && !minimum.is_touched
        {
            minimum.is_touched = true;
            self.touched.push(id);
        }
    }

    pub(super) fn touched_minimums(&self) -> impl Iterator<Item = &Row> {
        self.touched.iter().map(|&id| &self[id])
    }

    /// Tells a row's minimum, if it has one, which of its selected members have no value.
    pub(super) fn set_fillers(&mut self, id: RowId, fillers: BTreeSet<Slot>) {
        if let Some(minimum) = &mut self.rows[id.index()].minimum {
            minimum.fillers = fillers;
        }
    }

    /// Brings the names of the unmet minimums up to date.
    pub(super) fn review_minimums(&mut self) {
        for &id in &self.touched {
            let row = &self.rows[id.index()];
            if row.is_unmet() {
                self.unmet.insert(row.name.clone());
            } else {
                self.unmet.remove(&row.name);
            }
        }
    }

    /// Ends a write.
    pub(super) fn settle_minimums(&mut self) {
        self.review_minimums();
        for id in self.touched.drain(..) {
            let row = &mut self.rows[id.index()];
            let floor = row.floor();
            if let Some(minimum) = &mut row.minimum {
                (minimum.settled_floor, minimum.is_touched) = (floor, false);
            }
        }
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
        self.set_price(id, self.stored_price(limits, id));
        // No earlier bound knew of this row, so to none of them has it grown.
        self.rows[id.index()].free_before = Some(u128::MAX);
        id
    }

    /// Reads a row's limit and minimum from the table.
    fn reread(&mut self, limits: &Limits, id: RowId) {
        let name = self[id].name.as_str();
        let limit = match resolve(name, |name| limits.amount(name)) {
            Some(limit) => limit.units(),
            // The capacity's limit is among the settings, and not in the table.
            None if id == RowId::CAPACITY => self[id].limit,
            None => UNLIMITED,
        };
        let minimum = resolve(name, |name| limits.minimum(name));
        let is_from_pattern = limits.minimum(name).is_none();
        if minimum.is_none() && self[id].minimum.is_some() {
            self.unmet.remove(&self.rows[id.index()].name);
        }
        self.resize(id, |row| {
            row.limit = limit;
            let Some(amount) = minimum else {
                row.minimum = None;
                return;
            };
            let kept = row.minimum.get_or_insert_default();
            (kept.amount, kept.is_from_pattern) = (amount.units(), is_from_pattern);
        });
    }

    /// Follows a change of the table. The prices follow once [`Self::take_repriced`] is called.
    /// Returns the rows that have gained or lost their minimum.
    pub(super) fn revise(&mut self, limits: &Limits, record: &LimitRecord) -> Vec<RowId> {
        let name = record.name.as_str();
        if is_declared(limits, name) && pattern_prefix(name).is_none() {
            self.open(limits, &record.name);
        }
        let mut switched = Vec::new();
        for id in Vec::from_iter(self.covered(name).map(|row| self.id_of(&row.name))) {
            let had_a_minimum = self[id].minimum.is_some();
            self.reread(limits, id);
            self.repriced.push(id);
            if self[id].minimum.is_some() != had_a_minimum {
                switched.push(id);
            }
        }
        switched
    }

    /// The rows whose price is not that of the table, each with that price.
    pub(super) fn take_repriced(&mut self, limits: &Limits) -> Vec<(RowId, f64)> {
        let rows = std::mem::take(&mut self.repriced).into_iter();
        let prices = rows.map(|id| (id, self.stored_price(limits, id)));
        prices
            .filter(|&(id, price)| self[id].price != price)
            .collect()
    }

    /// A price counts only while the limit or the minimum that it is for stands.
    fn stored_price(&self, limits: &Limits, id: RowId) -> f64 {
        let row = &self[id];
        let price = bound::sane(f64::from_bits(limits.record(&row.name).price));
        let stands = if price < 0.0 {
            row.minimum.is_some()
        } else {
            row.limit != UNLIMITED
        };
        if stands { price } else { 0.0 }
    }

    /// Sets a price here. The caller sees to all that was worked out from the old one.
    pub(super) fn set_price(&mut self, id: RowId, price: f64) {
        let row = &mut self.rows[id.index()];
        self.charge -= row.charge();
        row.price = price;
        self.charge += row.charge();
    }

    /// Sets a price in the table.
    pub(super) fn store_price(&self, limits: &mut Limits, id: RowId, price: f64) {
        let mut record = limits.record(&self[id].name);
        if record.price != price.to_bits() {
            record.price = price.to_bits();
            limits.set(&record);
        }
    }

    /// Enters a live item as a member of its rows.
    pub(super) fn attach(&mut self, limits: &Limits, slot: Slot, item: &Item, is_pinned: bool) {
        let mut uses = Vec::with_capacity(1 + item.uses().len());
        let named = item
            .uses()
            .iter()
            .map(|(name, amount)| (Some(name), *amount));
        for (name, amount) in [(None, item.weight)].into_iter().chain(named) {
            let id = name.map_or(RowId::CAPACITY, |name| self.open(limits, name));
            if is_pinned {
                self.resize(id, |row| row.pinned += amount.units());
            } else if self[id].members.is_empty() {
                // A minimum from a pattern begins to bind.
                self.resize(id, |_| {});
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

    pub(super) fn detach(&mut self, slot: Slot, is_pinned: bool) {
        for gone in std::mem::take(&mut self.uses[slot.index()]) {
            let members = &mut self.rows[gone.row.index()].members;
            members.swap_remove(gone.position as usize);
            if let Some(moved) = members.get(gone.position as usize) {
                let mut uses = self.uses[moved.index()].iter_mut();
                let moved = uses.find(|it| it.row == gone.row);
                moved.expect("a member uses its row").position = gone.position;
            }
            if is_pinned {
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
                self.store_price(limits, id, 0.0);
                self.set_price(id, 0.0);
            }
            let row = &mut self.rows[id.index()];
            let before = row.free_before.take().expect("the row was resized");
            if !row.members.is_empty() {
                if before != row.free() {
                    changed.push((id, before));
                }
            } else if row.name != CAPACITY && !is_declared(limits, row.name.as_str()) {
                self.by_name.remove(&row.name);
                self.names.remove(&row.name);
                self.vacant.push(id);
            }
        }
        changed
    }
}
