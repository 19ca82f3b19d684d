//! Who competes under named limits, who is selected, and what that proves. Each change to one item
//! costs O(its uses + log n).

use std::collections::BTreeSet;

use super::bound::{Cost, Margins, worth};
use super::ledger::Ledger;
use super::queues::{Queues, Rank};
use super::row::{Row, RowId};
use crate::engine::index::{Problem, Slot};
use crate::engine::model::{Amount, capacity_name};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Status {
    /// Granted, worthless, or not yet judged by the write in progress.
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
    pub fn competes(self) -> bool {
        !matches!(self, Self::Aside | Self::TooHeavy)
    }
}

#[derive(Clone)]
pub(super) struct Contenders {
    pub ledger: Ledger,
    status: Vec<Status>,
    queues: Queues,
    /// The selected ones, best first.
    selected: BTreeSet<Rank>,
    margins: Margins,
    /// The last bound that was proven, adjusted for every change since.
    pub carried_bound: u128,
}

impl Contenders {
    pub fn new(problem: &Problem) -> Self {
        let mut ledger = Ledger::default();
        ledger.open(&problem.limits, &capacity_name());
        Self {
            queues: Queues::new(&ledger),
            ledger,
            status: Vec::new(),
            selected: BTreeSet::new(),
            margins: Margins::default(),
            carried_bound: u128::MAX,
        }
    }

    pub fn status(&self, slot: Slot) -> Status {
        self.status.get(slot.index()).copied().unwrap_or_default()
    }

    /// The bound that the held prices prove.
    pub fn held_bound(&self) -> u128 {
        self.margins.bound(self.ledger.charge())
    }

    pub fn rank(&self, problem: &Problem, slot: Slot) -> Rank {
        let worth = worth(&problem.items[slot], self.status(slot) == Status::Selected);
        Rank::new(&problem.items, slot, self.ledger.efficiency(slot, worth))
    }

    /// Whether an item is worth less than its uses cost at the held prices.
    pub fn is_poor(&self, problem: &Problem, slot: Slot) -> bool {
        (self.ledger).efficiency(slot, problem.items[slot].value.units()) < 1.0
    }

    pub fn best_that_fits(&mut self, problem: &Problem) -> Option<Rank> {
        self.queues.best_that_fits(&problem.items, &self.ledger)
    }

    /// Moves an item, and keeps every account in step.
    pub fn set(&mut self, problem: &mut Problem, slot: Slot, new: Status) {
        let old = self.status(slot);
        if old == new {
            return;
        }
        let (item, cost) = (&problem.items[slot], Cost::of(self.ledger.priced(slot)));
        if old.competes() {
            self.margins.remove(item, old == Status::Selected, cost);
            self.ledger.post(slot, |row, amount| row.demand -= amount);
        }
        if old == Status::Waiting {
            self.queues.remove(&problem.items, slot);
        } else if old == Status::Selected {
            self.selected.remove(&self.rank(problem, slot));
            self.ledger.post(slot, |row, amount| row.used -= amount);
            (self.ledger.uses(slot).iter()).for_each(|it| self.queues.stir(it.row));
            // Sets without it no longer pay for its eviction.
            self.carried_bound = (self.carried_bound).saturating_add(item.eviction_cost().units());
        }

        if self.status.len() <= slot.index() {
            self.status.resize(slot.index() + 1, Status::Aside);
        }
        self.status[slot.index()] = new;
        if new.competes() {
            self.ledger.post(slot, |row, amount| row.demand += amount);
            self.index(problem, slot, cost);
        }
        if new == Status::Selected {
            self.ledger.post(slot, |row, amount| row.used += amount);
        }
        problem.select(slot, new == Status::Selected);
    }

    /// Enters a contender in all that depends on the prices.
    fn index(&mut self, problem: &Problem, slot: Slot, cost: Cost) {
        let status = self.status(slot);
        (self.margins).add(&problem.items[slot], status == Status::Selected, cost);
        if status == Status::Waiting {
            self.queues.insert(&problem.items, &self.ledger, slot);
        } else if status == Status::Selected {
            self.selected.insert(self.rank(problem, slot));
        }
    }

    /// Starts over after a change of the prices. It reads every item.
    pub fn reindex(&mut self, problem: &Problem) {
        self.queues = Queues::new(&self.ledger);
        self.selected.clear();
        self.margins = Margins::default();
        let slots = problem
            .items
            .slots()
            .filter(|&it| self.status(it).competes());
        let mut ranks: Vec<Rank> = slots.map(|slot| self.rank(problem, slot)).collect();
        // In order, each insert finds the path of the one before it still in the cache.
        ranks.sort_unstable();
        for Rank { slot, .. } in ranks {
            self.index(problem, slot, Cost::of(self.ledger.priced(slot)));
        }
    }

    /// Decides whether an item competes, and returns true if it has only now begun to.
    pub fn judge(&mut self, problem: &mut Problem, slot: Slot) -> bool {
        if self.ledger.short(slot, Row::free).next().is_some() {
            self.set(problem, slot, Status::TooHeavy);
            return false;
        }
        if self.status(slot).competes() {
            return false;
        }
        self.set(problem, slot, Status::Arrived);
        // A set that holds it is an old set plus its value, and must pay for its uses.
        let value = problem.items[slot].value.units();
        let deficit = Cost::of(self.ledger.priced(slot)).deficit(value);
        let by_prices = self.margins.bound(self.ledger.charge() - deficit);
        let with_it = by_prices.min(self.carried_bound.saturating_add(value));
        self.carried_bound = self.carried_bound.max(with_it);
        true
    }

    /// Follows a change in what the pins leave of a limit, and returns the items to judge again.
    pub fn resized(&mut self, id: RowId, free_before: u128) -> Vec<Slot> {
        let row = &self.ledger[id];
        if row.free() > free_before {
            self.carried_bound = u128::MAX;
            self.queues.stir(id);
        }
        let crosses = |slot: &Slot| {
            let uses = self.ledger.uses(*slot).iter();
            let mut amounts = uses.filter(|it| it.row == id).map(|it| it.amount.units());
            self.status(*slot) != Status::Aside
                && amounts.any(|amount| (amount > free_before) != (amount > row.free()))
        };
        match row.largest > row.free().min(free_before) {
            true => row.members.iter().copied().filter(crosses).collect(),
            false => Vec::new(),
        }
    }

    /// The least efficient selected users of a limit, as many as must go for the rest to fit it.
    pub fn overflow(&self, problem: &Problem, row: RowId) -> Vec<Slot> {
        let amount = |slot: Slot| {
            let mut uses = self.ledger.uses(slot).iter();
            uses.find(|it| it.row == row)
                .map_or(Amount::ZERO, |it| it.amount)
        };
        let Row { members, used, .. } = &self.ledger[row];
        let own: BTreeSet<Rank>;
        // A narrow limit sorts its own members, and a wide one soon meets them among all.
        let ranks = if members.len() < self.selected.len().isqrt() {
            let selected = members
                .iter()
                .filter(|&&it| self.status(it) == Status::Selected);
            own = selected.map(|&slot| self.rank(problem, slot)).collect();
            &own
        } else {
            &self.selected
        };
        let mut excess = used.saturating_sub(self.ledger[row].free());
        let mut worst = ranks.iter().rev().map(|rank| rank.slot);
        let mut dropped = Vec::new();
        while excess > 0 {
            let slot = worst.find(|&slot| amount(slot) > Amount::ZERO);
            let slot = slot.expect("an overfull limit has a user");
            excess = excess.saturating_sub(amount(slot).units());
            dropped.push(slot);
        }
        dropped
    }
}
