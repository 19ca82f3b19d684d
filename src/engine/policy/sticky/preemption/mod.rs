//! `preempt_ratio`: no item waits behind items that are together worth far less.
//!
//! Take a capacity of 2 with jobs worth 10⁶ and 1 running, and a ratio of 10. A job worth 1,000 is
//! nothing beside 10⁶, so the certificate would let it wait. But it fits once the least valuable job
//! has left, and 1 is under a tenth of 1,000. So it takes that place.
//!
//! Each such exchange gains value, so it cannot break the certificate or go round in circles. A
//! [`watchlist`] finds the few waiting items that a write may have given such a chance.

mod watchlist;

use std::cmp::Reverse;

use self::watchlist::Watchlist;
use super::Keeper;
use super::bound::worth;
use crate::engine::index::{Instance, Slot};
use crate::engine::model::Amount;

/// How full the capacity or a limit is.
#[derive(Clone, Copy)]
pub(in crate::engine::policy) struct Account {
    /// What the pins leave, and what the selection leaves of that.
    pub free: u128,
    pub room: u128,
    /// How much may leave before its minimum is broken.
    pub spare: u128,
}

#[derive(Clone)]
pub(in crate::engine::policy) struct Preemption {
    watchlist: Watchlist,
}

/// The items that are to come in, and those that are to make way for them, the least valuable first.
struct Exchange {
    incoming: Vec<Slot>,
    outgoing: Vec<Slot>,
}

/// By how much an exchange changes what is used of each row.
#[derive(Clone, Default)]
struct Loads(Vec<(usize, i128)>);

impl Preemption {
    /// Carries over that of the last write, if the ratio is the same.
    pub fn resume(
        last: Option<Box<Self>>,
        instance: &mut Instance,
        ratio: Option<Amount>,
    ) -> Option<Box<Self>> {
        instance.selection.is_watched = ratio.is_some();
        let ratio = ratio?;
        let mut kept = last.filter(|last| last.watchlist.ratio == ratio);
        if let Some(kept) = &mut kept {
            kept.watchlist.read = 0;
        }
        Some(kept.unwrap_or_else(|| {
            let watchlist = Watchlist::new(instance, ratio);
            Box::new(Self { watchlist })
        }))
    }

    /// Takes in what the write has changed so far.
    pub fn follow(&mut self, keeper: &impl Keeper, instance: &Instance) {
        self.watchlist.follow(keeper, instance);
    }

    /// Makes every exchange that is due and that the cap allows, for the most valuable item first.
    pub fn run(&mut self, keeper: &mut impl Keeper, instance: &mut Instance, max_evictions: usize) {
        let selection = &instance.selection;
        let is_fresh = |&slot: &Slot| selection.contains(slot) && !selection.was_published(slot);
        if max_evictions == 0 && !selection.flipped().iter().any(is_fresh) {
            return;
        }
        loop {
            self.follow(keeper, instance);
            let mut due = self.watchlist.candidates(keeper, instance);
            due.retain(|&slot| self.exchange_for(keeper, instance, slot).is_some());
            due.sort_by_key(|&slot| {
                (
                    Reverse(instance.items[slot].value),
                    &instance.items[slot].id,
                )
            });
            let mut has_changed = false;
            for slot in due {
                self.follow(keeper, instance);
                if let Some(exchange) = self.exchange_for(keeper, instance, slot) {
                    has_changed |= exchange.make(keeper, instance, max_evictions);
                }
            }
            if !has_changed {
                return;
            }
            keeper.fill(instance);
        }
    }

    /// Takes the least valuable user of any limit that still blocks an item, again and again. One that a
    /// minimum or the item itself needs is passed over, and one that others require takes them along.
    fn exchange_for(
        &self,
        keeper: &impl Keeper,
        instance: &Instance,
        slot: Slot,
    ) -> Option<Exchange> {
        let is_selected = |slot| instance.selection.contains(slot);
        if is_selected(slot) {
            return None;
        }
        let incoming = closure(slot, |next| {
            instance
                .required_by(next)
                .filter(|&slot| !is_selected(slot))
        });
        let mut loads = Loads::default().with(keeper, instance, &incoming, 1);
        let blocks =
            |loads: &Loads, row| loads.of(row) > keeper.account(instance, row).room as i128;
        let rows = loads
            .0
            .iter()
            .map(|&(row, _)| row)
            .filter(|&row| blocks(&loads, row));
        let mut lines = Vec::from_iter(rows.map(|row| (row, self.watchlist.users(row).peekable())));
        let (mut outgoing, mut budget) = (Vec::new(), self.watchlist.budget(&instance.items[slot]));
        while !lines.is_empty() {
            let fronts: Option<Vec<_>> = lines
                .iter_mut()
                .map(|(_, line)| line.peek().copied())
                .collect();
            let (place, user) = fronts?
                .into_iter()
                .enumerate()
                .min_by_key(|&(_, user)| (user.worth, &user.id))?;
            lines[place].1.next();
            if outgoing.contains(&user.slot) {
                continue;
            }
            budget.checked_sub(user.worth)?;
            let is_in = |slot: &Slot| {
                incoming.contains(slot) || is_selected(*slot) && !outgoing.contains(slot)
            };
            let group = closure(user.slot, |next| instance.dependants(next).filter(is_in));
            let after = loads.clone().with(keeper, instance, &group, -1);
            let is_spared = |&(row, load): &(usize, i128)| {
                load >= 0 || load.unsigned_abs() <= keeper.account(instance, row).spare
            };
            if after.0.iter().all(is_spared) && !group.iter().any(|slot| incoming.contains(slot)) {
                budget = budget.checked_sub(
                    group
                        .iter()
                        .map(|&slot| worth(&instance.items[slot], true))
                        .sum(),
                )?;
                outgoing.extend(group);
                loads = after;
                lines.retain(|&(row, _)| blocks(&loads, row));
            }
        }
        Some(Exchange { incoming, outgoing })
    }
}

impl Exchange {
    /// Returns false, and changes nothing, if the write would then evict more than its cap.
    fn make(self, keeper: &mut impl Keeper, instance: &mut Instance, max_evictions: usize) -> bool {
        let start = instance.selection.flipped().len();
        let evictions = |instance: &Instance| instance.selection.evicted().len();
        let allowed = (max_evictions < usize::MAX).then(|| max_evictions.max(evictions(instance)));
        self.outgoing
            .iter()
            .for_each(|&slot| keeper.select(instance, slot, false));
        self.incoming
            .iter()
            .for_each(|&slot| keeper.select(instance, slot, true));
        keeper.take_back(instance, self.outgoing.into_iter().rev());
        let is_allowed = allowed.is_none_or(|allowed| evictions(instance) <= allowed);
        if !is_allowed {
            for place in (start..instance.selection.flipped().len()).rev() {
                let slot = instance.selection.flipped()[place];
                keeper.select(instance, slot, !instance.selection.contains(slot));
            }
        }
        is_allowed
    }
}

impl Loads {
    fn of(&self, row: usize) -> i128 {
        self.0
            .iter()
            .find(|&&(other, _)| other == row)
            .map_or(0, |&(_, load)| load)
    }

    fn with(
        mut self,
        keeper: &impl Keeper,
        instance: &Instance,
        slots: &[Slot],
        sign: i128,
    ) -> Self {
        for (row, amount) in slots.iter().flat_map(|&slot| keeper.uses(instance, slot)) {
            match self.0.iter_mut().find(|(other, _)| *other == row) {
                Some((_, load)) => *load += sign * amount as i128,
                None => self.0.push((row, sign * amount as i128)),
            }
        }
        self
    }
}

/// An item, and all that can be reached from it.
fn closure<I: Iterator<Item = Slot>>(slot: Slot, neighbours: impl Fn(Slot) -> I) -> Vec<Slot> {
    let (mut reached, mut seen, mut next) = (vec![slot], hashbrown::HashSet::new(), 0);
    while let Some(&current) = reached.get(next) {
        reached.extend(neighbours(current).filter(|&other| other != slot && seen.insert(other)));
        next += 1;
    }
    reached
}
