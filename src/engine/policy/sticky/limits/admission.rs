//! Admits an item with its *bundle*: all that it requires, directly or not, and that is still out.

use hashbrown::{HashMap, HashSet};

use super::contenders::{Contenders, Status};
use super::queues::Rank;
use super::row::RowId;
use crate::engine::index::{Instance, Slot};

/// An item on the path of the walk through the requirements.
struct Visit {
    slot: Slot,
    /// How many of its requirements have been seen to.
    done: usize,
    /// Whether the walk had gathered nothing before it, so that all that it has is in its bundle.
    owns_all: bool,
}

impl Contenders {
    /// Selects a contender with its bundle if they fit, and tells whether it is selected now.
    pub fn admit(&mut self, instance: &mut Instance, slot: Slot) -> bool {
        if self.is_selected(slot) {
            return true;
        } else if !self.ledger.fits(slot) {
            return false;
        } else if instance.items[slot].requires().is_empty() {
            self.set(instance, slot, Status::Selected);
            return true;
        }
        self.unpark(instance);
        let Some(bundle) = self.bundle_or_park(instance, slot) else {
            return false;
        };
        for member in bundle {
            self.set(instance, member, Status::Selected);
        }
        true
    }

    /// The most efficient waiting item of any value that fits with its bundle.
    pub fn best_that_fits(&mut self, instance: &Instance) -> Option<Rank> {
        self.unpark(instance);
        loop {
            let best = self.queues.best_that_fits(&instance.items, &self.ledger)?;
            let stands_alone = instance.items[best.slot].requires().is_empty();
            if stands_alone || self.bundle_or_park(instance, best.slot).is_some() {
                return Some(best);
            }
        }
    }

    fn unpark(&mut self, instance: &Instance) {
        for slot in self.parking.take_expired() {
            if self.is_queued(instance, slot) {
                self.queues.insert(&instance.items, &self.ledger, slot);
            }
        }
    }

    fn bundle_or_park(&mut self, instance: &Instance, slot: Slot) -> Option<Vec<Slot>> {
        let doomed = match self.bundle(instance, slot) {
            Ok(bundle) => return Some(bundle),
            Err(doomed) => doomed,
        };
        for slot in doomed {
            if self.is_queued(instance, slot) {
                self.queues.remove(&instance.items, slot);
            }
            self.parking.park(slot);
        }
        None
    }

    /// An item and its bundle, if they fit. If they do not fit, it returns
    /// the items that it has found not to: under a long chain, that is all that it walked past.
    fn bundle(&self, instance: &Instance, slot: Slot) -> Result<Vec<Slot>, Vec<Slot>> {
        let (mut gathered, mut seen) = (Vec::new(), HashSet::<Slot>::from_iter([slot]));
        let mut load: HashMap<RowId, u128> = HashMap::new();
        let mut path = vec![Visit {
            slot,
            done: 0,
            owns_all: true,
        }];
        while let Some(visit) = path.last_mut() {
            let Some(id) = instance.items[visit.slot].requires().get(visit.done) else {
                for it in self.ledger.uses(visit.slot) {
                    let load = load.entry(it.row).or_default();
                    *load += it.amount.units();
                    if *load > self.ledger[it.row].room() {
                        return Err(path
                            .iter()
                            .filter(|it| it.owns_all)
                            .map(|it| it.slot)
                            .collect());
                    }
                }
                gathered.extend(path.pop().map(|visit| visit.slot));
                continue;
            };
            visit.done += 1;
            let slot = instance
                .items
                .find(id.as_str())
                .expect("a contender is not blocked");
            if instance.selection.contains(slot) || !seen.insert(slot) {
                continue;
            }
            if self.parking.rules_out(slot) || !self.ledger.fits(slot) {
                return Err(path.iter().map(|it| it.slot).collect());
            }
            path.push(Visit {
                slot,
                done: 0,
                owns_all: gathered.is_empty(),
            });
        }
        Ok(gathered)
    }
}
