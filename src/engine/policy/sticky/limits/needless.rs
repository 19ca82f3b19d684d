//! An item of no value stays selected only while a requirement or a minimum needs it.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::contenders::{Contenders, Status};
use super::row::RowId;
use crate::engine::index::{Instance, Slot};
use crate::engine::model::Amount;

impl Contenders {
    /// Follows a row that has gained or lost its minimum.
    pub fn review_fillers(&mut self, instance: &Instance, row: RowId) {
        let mut fillers = BTreeSet::new();
        for &slot in &self.ledger[row].members {
            if self.is_selected(slot) && instance.items[slot].value == Amount::ZERO {
                fillers.insert(slot);
                self.maybe_needless.insert(instance.items[slot].id.clone());
            }
        }
        self.ledger.set_fillers(row, fillers);
    }

    /// Drops the items that nothing needs any more, in id order, and tells whether there were any.
    pub fn drop_needless(&mut self, instance: &mut Instance) -> bool {
        for row in self.ledger.touched_minimums() {
            if let Some(minimum) = row.minimum.as_ref().filter(|_| row.used > row.need()) {
                let ids = minimum
                    .fillers
                    .iter()
                    .map(|&slot| instance.items[slot].id.clone());
                self.maybe_needless.extend(ids);
            }
        }
        let (mut needed, mut has_dropped) = (HashSet::new(), false);
        while let Some(id) = self.maybe_needless.pop_first() {
            if let Some(slot) = instance.items.find(id.as_str())
                && self.is_selected(slot)
                && instance.items[slot].value == Amount::ZERO
                && let Some(together) = self.needless_with(instance, slot, &mut needed)
            {
                for slot in together {
                    self.set(instance, slot, Status::Waiting);
                }
                has_dropped = true;
            }
        }
        has_dropped
    }

    /// An item and its selected dependants, if they can all go. They may form a cycle. The items that
    /// it finds to be needed go into `needed`, so that a long chain is walked only once.
    fn needless_with(
        &self,
        instance: &Instance,
        slot: Slot,
        needed: &mut HashSet<Slot>,
    ) -> Option<Vec<Slot>> {
        let is_anchor = |slot: Slot, needed: &HashSet<Slot>| {
            needed.contains(&slot)
                || instance.items[slot].value > Amount::ZERO
                || self.ledger.upholds_a_minimum(slot)
        };
        if is_anchor(slot, needed) {
            return None;
        }
        let mut reached_from = HashMap::<Slot, Option<Slot>>::from_iter([(slot, None)]);
        let (mut together, mut next) = (vec![slot], 0);
        while let Some(&current) = together.get(next) {
            next += 1;
            for dependant in instance
                .dependants(current)
                .filter(|&it| self.is_selected(it))
            {
                if is_anchor(dependant, needed) {
                    needed.extend(std::iter::successors(Some(current), |slot| {
                        reached_from[slot]
                    }));
                    return None;
                } else if !reached_from.contains_key(&dependant) {
                    reached_from.insert(dependant, Some(current));
                    together.push(dependant);
                }
            }
        }
        let mut load: HashMap<RowId, u128> = HashMap::new();
        for it in together.iter().flat_map(|&slot| self.ledger.uses(slot)) {
            *load.entry(it.row).or_default() += it.amount.units();
        }
        if load
            .into_iter()
            .any(|(row, amount)| self.ledger[row].cannot_spare(amount))
        {
            needed.insert(slot);
            return None;
        }
        Some(together)
    }
}
