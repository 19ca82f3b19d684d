//! A knapsack with a capacity alone. Each item goes to the policy, or to one of the sidelines.

use std::collections::BTreeSet;

use super::sticky::Sticky;
use super::transport::Transport;
use crate::engine::index::{Direction, Instance, Slot, Sums};
use crate::engine::model::{Amount, Item, Policy, Settings};

/// An item's role, which follows from the item and the free capacity alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) enum Role {
    /// Pinned, or valuable and weightless: always selected.
    Granted,
    /// Of no value, or excluded: never selected.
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
    fn new(instance: &mut Instance, settings: &Settings) -> Self {
        match settings.policy {
            Policy::Transport => Self::Transport(Box::new(Transport::new(instance, settings, &[]))),
            Policy::Sticky => Self::Sticky(Sticky::new(instance)),
        }
    }
}

#[derive(Clone)]
pub(in crate::engine) struct OneBudget {
    chooser: Chooser,
    /// By weight, so that a larger capacity finds the ones that now fit.
    too_heavy: BTreeSet<(u128, Slot)>,
    /// The items that this write has placed. They get their roles together, at its end.
    newcomers: Vec<Slot>,
    /// How many items were withdrawn or placed since the last decision, be it this knapsack's or a
    /// recorded one. New settings count as all of them.
    pub changed: usize,
}

impl OneBudget {
    pub fn new(instance: &mut Instance, settings: &Settings) -> Self {
        Self {
            chooser: Chooser::new(instance, settings),
            too_heavy: BTreeSet::new(),
            newcomers: Vec::new(),
            changed: 0,
        }
    }

    pub fn role(instance: &Instance, item: &Item) -> Role {
        if item.pinned {
            Role::Granted
        } else if item.value == Amount::ZERO || item.excluded {
            Role::Worthless
        } else if item.weight == Amount::ZERO {
            Role::Granted
        } else if item.weight.units() > instance.capacity {
            Role::TooHeavy
        } else {
            Role::Contender
        }
    }

    /// Notes a catalogued item that has no role yet.
    pub fn place(&mut self, slot: Slot) {
        self.newcomers.push(slot);
        self.changed += 1;
    }

    /// Gives the newcomers their roles.
    #[inline]
    pub fn take_in(&mut self, instance: &mut Instance, settings: &Settings) {
        if self.newcomers.is_empty() {
            return;
        }
        self.newcomers.retain(|&slot| {
            let item = &instance.items[slot];
            let role = Self::role(instance, item);
            match role {
                Role::Granted => {
                    instance.granted += item.value.units();
                    instance.select(slot, true);
                }
                Role::TooHeavy => {
                    self.too_heavy.insert((item.weight.units(), slot));
                }
                Role::Worthless | Role::Contender => {}
            }
            role == Role::Contender
        });
        if instance.is_worth_a_rebuild(self.newcomers.len()) {
            let slots = std::mem::take(&mut self.newcomers);
            match &mut self.chooser {
                Chooser::Transport(policy) => **policy = Transport::new(instance, settings, &slots),
                Chooser::Sticky(policy) => policy.enter_all(instance, &slots),
            }
        }
        for slot in self.newcomers.drain(..) {
            match &mut self.chooser {
                Chooser::Transport(policy) => policy.enter(instance, slot),
                Chooser::Sticky(policy) => policy.enter(instance, slot),
            }
        }
    }

    /// Takes an item out of its role and the selection, so that it can be changed.
    pub fn withdraw(&mut self, instance: &mut Instance, slot: Slot) {
        let item = &instance.items[slot];
        match (Self::role(instance, item), &mut self.chooser) {
            (Role::Granted, _) => instance.granted -= item.value.units(),
            (Role::Worthless, _) => {}
            (Role::TooHeavy, _) => {
                self.too_heavy.remove(&(item.weight.units(), slot));
            }
            (Role::Contender, Chooser::Transport(policy)) => policy.leave(instance, slot),
            (Role::Contender, Chooser::Sticky(_)) => Sticky::leave(instance, slot),
        }
        instance.select(slot, false);
        self.changed += 1;
    }

    /// Sets the free capacity, and moves the items whose role that changes.
    pub fn resize(&mut self, instance: &mut Instance, capacity: u128) {
        if capacity == instance.capacity {
            return;
        }
        let moving: Vec<Slot> = if capacity < instance.capacity {
            let heavier = |sums: &Sums| sums.extremes.max_weight > capacity;
            instance.scan(None, Direction::Forward, heavier).collect()
        } else {
            if let Chooser::Sticky(policy) = &mut self.chooser {
                policy.forget_bound();
            }
            let fitting = self
                .too_heavy
                .iter()
                .take_while(|&&(weight, _)| weight <= capacity);
            fitting.map(|&(_, slot)| slot).collect()
        };
        for &slot in &moving {
            self.withdraw(instance, slot);
        }
        instance.capacity = capacity;
        self.changed += 1;
        for slot in moving {
            self.place(slot);
        }
    }

    /// Starts the policy afresh if its state does not carry over to the new settings.
    pub fn reconfigure(&mut self, instance: &mut Instance, old: &Settings, new: &Settings) {
        self.changed += 1 + instance.items.len();
        let carries_over = match (old.policy, new.policy) {
            (Policy::Sticky, Policy::Sticky) => true,
            _ => old.with_capacity(new.capacity) == *new,
        };
        if !carries_over {
            if let Chooser::Sticky(_) = self.chooser {
                Sticky::hand_over(instance);
            }
            self.chooser = Chooser::new(instance, new);
        }
    }

    /// Offers a recorded outcome to the policy. `transport` has no use for one.
    pub fn adopt(
        &mut self,
        instance: &mut Instance,
        settings: &Settings,
        mut outcome: Vec<(Slot, bool)>,
        upper_bound: Amount,
    ) {
        self.take_in(instance, settings);
        outcome.retain(|&(slot, _)| Self::role(instance, &instance.items[slot]) == Role::Contender);
        if let Chooser::Sticky(policy) = &mut self.chooser {
            let bound = upper_bound.units().saturating_sub(instance.granted);
            // Without a cap a record is certified, or else it is to be corrected.
            let stands = policy.adopt(instance, outcome, bound) && settings.max_evictions.is_some();
            self.changed = usize::from(!stands);
        }
    }

    /// Lets the policy bring the selection up to date, and returns the upper bound.
    pub fn settle(&mut self, instance: &mut Instance, settings: &Settings) -> Amount {
        self.take_in(instance, settings);
        let bound = match &mut self.chooser {
            Chooser::Transport(policy) => policy.settle(instance),
            Chooser::Sticky(policy) => policy.settle(instance, settings, self.changed),
        };
        self.changed = 0;
        Amount::from_units(instance.granted + bound)
    }
}
