//! Puts each item where it belongs: with the policy, or on one of the sidelines.

use std::collections::BTreeSet;

use super::amount::Amount;
use super::catalog::Slot;
use super::index::{Direction, Sums};
use super::item::Item;
use super::pool::Pool;
use super::settings::{Policy, Settings};
use super::sticky::Sticky;
use super::transport::Transport;

/// An item's role, which follows from the item and the free capacity alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Pinned, or valuable and weightless: always selected.
    Granted,
    Worthless,
    TooHeavy,
    Contender,
}

#[derive(Clone)]
enum Chooser {
    Transport(Box<Transport>),
    Sticky(Sticky),
}

impl Chooser {
    fn new(pool: &mut Pool, settings: &Settings) -> Self {
        match settings.policy {
            Policy::Transport => Self::Transport(Box::new(Transport::new(pool, settings))),
            Policy::Sticky => Self::Sticky(Sticky::new(pool)),
        }
    }
}

#[derive(Clone)]
pub(super) struct Roster {
    pub pool: Pool,
    chooser: Chooser,
    /// By weight, so that a larger capacity finds the ones that now fit.
    too_heavy: BTreeSet<(u128, Slot)>,
}

impl Roster {
    pub fn new(settings: &Settings) -> Self {
        let mut pool = Pool {
            capacity: settings.capacity.units(),
            ..Pool::default()
        };
        Self {
            chooser: Chooser::new(&mut pool, settings),
            pool,
            too_heavy: BTreeSet::new(),
        }
    }

    pub fn role(&self, item: &Item) -> Role {
        if item.pinned {
            Role::Granted
        } else if item.value == Amount::ZERO {
            Role::Worthless
        } else if item.weight == Amount::ZERO {
            Role::Granted
        } else if item.weight.units() > self.pool.capacity {
            Role::TooHeavy
        } else {
            Role::Contender
        }
    }

    /// Gives a catalogued item its role.
    pub fn place(&mut self, slot: Slot) {
        let item = &self.pool.items[slot];
        match (self.role(item), &mut self.chooser) {
            (Role::Granted, _) => {
                self.pool.granted += item.value.units();
                self.pool.select(slot, true);
            }
            (Role::Worthless, _) => {}
            (Role::TooHeavy, _) => drop(self.too_heavy.insert((item.weight.units(), slot))),
            (Role::Contender, Chooser::Transport(policy)) => policy.enter(&mut self.pool, slot),
            (Role::Contender, Chooser::Sticky(policy)) => policy.enter(&mut self.pool, slot),
        }
    }

    /// Takes an item out of its role and the selection, so that it can be changed.
    pub fn withdraw(&mut self, slot: Slot) {
        let item = &self.pool.items[slot];
        match (self.role(item), &mut self.chooser) {
            (Role::Granted, _) => self.pool.granted -= item.value.units(),
            (Role::Worthless, _) => {}
            (Role::TooHeavy, _) => drop(self.too_heavy.remove(&(item.weight.units(), slot))),
            (Role::Contender, Chooser::Transport(policy)) => policy.leave(&mut self.pool, slot),
            (Role::Contender, Chooser::Sticky(_)) => Sticky::leave(&mut self.pool, slot),
        }
        self.pool.select(slot, false);
    }

    /// Sets the free capacity, and moves the items whose role that changes.
    pub fn resize(&mut self, capacity: u128) {
        if capacity == self.pool.capacity {
            return;
        }
        let moving: Vec<Slot> = if capacity < self.pool.capacity {
            let heavier = |sums: &Sums| sums.extremes.max_weight > capacity;
            self.pool.scan(None, Direction::Forward, heavier).collect()
        } else {
            if let Chooser::Sticky(policy) = &mut self.chooser {
                policy.forget_bound();
            }
            let fitting = self.too_heavy.iter().take_while(|it| it.0 <= capacity);
            fitting.map(|&(_, slot)| slot).collect()
        };
        moving.iter().for_each(|&slot| self.withdraw(slot));
        self.pool.capacity = capacity;
        moving.iter().for_each(|&slot| self.place(slot));
    }

    /// Starts the policy afresh if its state does not carry over to the new settings.
    pub fn reconfigure(&mut self, old: &Settings, new: &Settings) {
        let carries_over = match (old.policy, new.policy) {
            (Policy::Sticky, Policy::Sticky) => true,
            _ => old.with_capacity(new.capacity) == *new,
        };
        if !carries_over {
            self.chooser = Chooser::new(&mut self.pool, new);
        }
    }

    /// Offers a recorded outcome to the policy. `transport` has no use for one.
    pub fn adopt(&mut self, mut outcome: Vec<(Slot, bool)>, upper_bound: Amount) {
        outcome.retain(|&(slot, _)| self.role(&self.pool.items[slot]) == Role::Contender);
        if let Chooser::Sticky(policy) = &mut self.chooser {
            let bound = upper_bound.units().saturating_sub(self.pool.granted);
            policy.adopt(&mut self.pool, outcome.into_iter(), bound);
        }
    }

    /// Lets the policy bring the selection up to date, and returns the upper bound.
    pub fn settle(&mut self, epsilon: Amount) -> Amount {
        let bound = match &mut self.chooser {
            Chooser::Transport(policy) => policy.settle(&mut self.pool),
            Chooser::Sticky(policy) => policy.settle(&mut self.pool, epsilon),
        };
        Amount::from_units(self.pool.granted + bound)
    }
}
