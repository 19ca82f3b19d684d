//! Who competes under the rules, who is selected, and what that proves. Each change to one item
//! costs O(its uses + log n).

use std::collections::BTreeSet;

use super::ledger::Ledger;
use super::parking::Parking;
use super::queues::{Queues, Rank};
use super::row::{Row, RowId};
use crate::engine::index::{Instance, Slot};
use crate::engine::model::{Amount, ItemId, capacity_name};
use crate::engine::policy::sticky::bound::{Cost, Margins, stake, worth};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Status {
    /// Granted, blocked, or not yet judged by the write in progress.
    #[default]
    Aside,
    /// It needs more of some limit than the pins leave.
    TooHeavy,
    /// A contender that this write brought, and that is in no queue yet.
    Arrived,
    Waiting,
    Selected,
}

impl Status {
    pub fn of(is_selected: bool) -> Self {
        if is_selected {
            Self::Selected
        } else {
            Self::Waiting
        }
    }

    pub fn competes(self) -> bool {
        !matches!(self, Self::Aside | Self::TooHeavy)
    }
}

#[derive(Clone)]
pub(super) struct Contenders {
    pub ledger: Ledger,
    status: Vec<Status>,
    /// The waiting ones that have a value and are not parked.
    pub queues: Queues,
    pub parking: Parking,
    /// The selected ones, best first.
    pub selected: BTreeSet<Rank>,
    margins: Margins,
    /// The last bound that was proven, adjusted for every change since.
    pub carried_bound: u128,
    /// The items that may be selected although they have no value and nothing needs them.
    pub maybe_needless: BTreeSet<ItemId>,
}

impl Contenders {
    pub fn new(instance: &Instance) -> Self {
        let mut ledger = Ledger::default();
        ledger.open(&instance.limits, &capacity_name());
        Self {
            queues: Queues::new(&ledger),
            ledger,
            status: Vec::new(),
            parking: Parking::default(),
            selected: BTreeSet::new(),
            margins: Margins::default(),
            carried_bound: u128::MAX,
            maybe_needless: BTreeSet::new(),
        }
    }

    pub fn status(&self, slot: Slot) -> Status {
        self.status.get(slot.index()).copied().unwrap_or_default()
    }

    pub fn is_selected(&self, slot: Slot) -> bool {
        self.status(slot) == Status::Selected
    }

    pub fn is_queued(&self, instance: &Instance, slot: Slot) -> bool {
        self.status(slot) == Status::Waiting
            && instance.items[slot].value > Amount::ZERO
            && !self.parking.holds(slot)
    }

    /// The bound that the held prices prove.
    pub fn held_bound(&self) -> u128 {
        self.margins.bound(self.ledger.charge())
    }

    /// Gives up the carried bound, after a change that may have made a better set feasible.
    pub fn forget_bound(&mut self) {
        self.carried_bound = u128::MAX;
    }

    pub fn rank(&self, instance: &Instance, slot: Slot) -> Rank {
        let worth = worth(&instance.items[slot], self.is_selected(slot));
        Rank::new(&instance.items, slot, self.ledger.efficiency(slot, worth))
    }

    /// Whether an item is worth less than its uses cost at the held prices.
    pub fn is_poor(&self, instance: &Instance, slot: Slot) -> bool {
        let value = instance.items[slot].value.units();
        self.ledger.efficiency(slot, value) < 1.0
    }

    /// Moves an item, and keeps every account in step.
    pub fn set(&mut self, instance: &mut Instance, slot: Slot, new: Status) {
        let old = self.status(slot);
        if old == new {
            return;
        }
        let (item, cost) = (&instance.items[slot], Cost::of(self.ledger.priced(slot)));
        let is_worthless = item.value == Amount::ZERO;
        if old.competes() {
            self.unindex(instance, slot, cost);
        }
        if old.competes() != new.competes() {
            self.ledger.post(slot, |row, amount| {
                let demand = if is_worthless {
                    &mut row.worthless_demand
                } else {
                    &mut row.demand
                };
                *demand = if new.competes() {
                    *demand + amount
                } else {
                    *demand - amount
                };
            });
        }
        if old == Status::Selected {
            self.release_room(instance, slot);
        } else if new == Status::Selected {
            self.take_room(instance, slot);
        }

        if self.status.len() <= slot.index() {
            self.status.resize(slot.index() + 1, Status::Aside);
        }
        self.status[slot.index()] = new;
        if new != Status::Waiting {
            self.parking.release(slot);
        }
        if new.competes() {
            self.index(instance, slot, cost);
        }
        instance.select(slot, new == Status::Selected);
    }

    fn take_room(&mut self, instance: &Instance, slot: Slot) {
        let item = &instance.items[slot];
        let is_worthless = item.value == Amount::ZERO;
        self.ledger.post(slot, |row, amount| {
            row.used += amount;
            if is_worthless && let Some(minimum) = &mut row.minimum {
                minimum.fillers.insert(slot);
            }
        });
        if is_worthless {
            self.maybe_needless.insert(item.id.clone());
        }
    }

    fn release_room(&mut self, instance: &Instance, slot: Slot) {
        let item = &instance.items[slot];
        self.ledger.post(slot, |row, amount| {
            row.used -= amount;
            if let Some(minimum) = &mut row.minimum {
                minimum.fillers.remove(&slot);
            }
        });
        for it in self.ledger.uses(slot) {
            self.queues.stir(it.row);
        }
        self.parking.expire();
        self.maybe_needless.extend(item.requires().iter().cloned());
        // Sets without it no longer pay for its eviction.
        self.carried_bound = self.carried_bound.saturating_add(stake(item));
    }

    /// Enters a contender in all that depends on the prices.
    fn index(&mut self, instance: &Instance, slot: Slot, cost: Cost) {
        self.margins
            .add(&instance.items[slot], self.is_selected(slot), cost);
        if self.is_queued(instance, slot) {
            self.queues.insert(&instance.items, &self.ledger, slot);
        } else if self.is_selected(slot) {
            self.selected.insert(self.rank(instance, slot));
        }
    }

    fn unindex(&mut self, instance: &Instance, slot: Slot, cost: Cost) {
        self.margins
            .remove(&instance.items[slot], self.is_selected(slot), cost);
        if self.is_queued(instance, slot) {
            self.queues.remove(&instance.items, slot);
        } else if self.is_selected(slot) {
            self.selected.remove(&self.rank(instance, slot));
        }
    }

    /// Changes some prices. It reads the members of their rows, or every item if that is quicker.
    pub fn reprice(&mut self, instance: &Instance, prices: &[(RowId, f64)]) {
        let members = |&(row, _): &(RowId, f64)| &self.ledger[row].members;
        let starts_over =
            2 * prices.iter().map(|it| members(it).len()).sum::<usize>() > instance.items.len();
        let mut slots = if starts_over {
            Vec::from_iter(instance.items.slots())
        } else {
            Vec::from_iter(prices.iter().flat_map(members).copied())
        };
        slots.sort_unstable();
        slots.dedup();
        slots.retain(|&slot| self.status(slot).competes());
        if starts_over {
            self.queues = Queues::new(&self.ledger);
            self.selected.clear();
            self.margins = Margins::default();
        } else {
            for &slot in &slots {
                self.unindex(instance, slot, Cost::of(self.ledger.priced(slot)));
            }
        }
        for &(row, price) in prices {
            self.ledger.set_price(row, price);
        }
        // In order, each insert finds the path of the one before it still in the cache.
        slots.sort_by_cached_key(|&slot| self.rank(instance, slot));
        for slot in slots {
            self.index(instance, slot, Cost::of(self.ledger.priced(slot)));
        }
    }

    /// Decides whether an item competes, and returns true if it has only now begun to.
    /// It has an `old_value` if it is the write's only item, and competed before with the same needs.
    pub fn judge(
        &mut self,
        instance: &mut Instance,
        slot: Slot,
        old_value: Option<Amount>,
    ) -> bool {
        if self.ledger.short(slot, Row::free).next().is_some() {
            self.set(instance, slot, Status::TooHeavy);
            return false;
        }
        if self.status(slot).competes() {
            return false;
        }
        self.set(instance, slot, Status::Arrived);
        // A set that holds it must pay for its uses. Unless it opens a way for others, it is also an
        // old set plus the value that it adds.
        let value = instance.items[slot].value.units();
        let deficit = Cost::of(self.ledger.priced(slot)).deficit(value);
        let mut with_it = self.margins.bound(self.ledger.charge() - deficit);
        let is_required = instance
            .dependants(slot)
            .any(|it| self.status(it).competes());
        if old_value.is_some() || !is_required && !self.ledger.helps_a_minimum(slot) {
            let gain = value.saturating_sub(old_value.map_or(0, Amount::units));
            with_it = with_it.min(self.carried_bound.saturating_add(gain));
        }
        self.carried_bound = self.carried_bound.max(with_it);
        true
    }

    /// Follows a change in what the pins leave of a limit, and returns the items to judge again.
    pub fn resized(&mut self, id: RowId, free_before: u128) -> Vec<Slot> {
        if self.ledger[id].free() > free_before {
            self.forget_bound();
            self.queues.stir(id);
            self.parking.expire();
        }
        let row = &self.ledger[id];
        if row.largest <= row.free().min(free_before) {
            return Vec::new();
        }
        let crosses = |&slot: &Slot| {
            let amount = self.ledger.amount(slot, id);
            self.status(slot) != Status::Aside && (amount > free_before) != (amount > row.free())
        };
        row.members.iter().copied().filter(crosses).collect()
    }
}
