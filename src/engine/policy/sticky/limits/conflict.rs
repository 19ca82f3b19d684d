//! Which minimums, limits and pins cannot hold together.
//!
//! Any of them may be dropped in the search for that. So here a pin is a row like the others, and an
//! item that is too heavy for a limit still takes part.

use std::ops::Bound;

use super::Packing;
use super::row::{RowId, UNLIMITED};
use crate::engine::index::{Instance, Slot};
use crate::engine::model::{Conflict, ItemId};
use crate::engine::policy::sticky::solver::{self, Count, Effort, Program, Rule};

#[derive(Clone, Copy)]
enum Kind {
    Pin,
    Limit,
    Minimum,
}

impl Packing {
    /// There is none unless it is proven.
    pub(super) fn conflict(
        &self,
        instance: &Instance,
        effort: &mut Effort<'_>,
    ) -> Option<Conflict> {
        let (ledger, items) = (self.ledger(), &instance.items);
        let is_open = |&slot: &Slot| {
            instance.selection.contains(slot) || !instance.requirements.is_blocked(&items[slot])
        };
        let mut slots = Vec::from_iter(items.slots().filter(is_open));
        slots.sort_by_cached_key(|&slot| items[slot].id.as_str());
        let mut numbers = vec![None; items.slot_count()];
        let mut program = Program::default();
        let mut rules: Vec<(Kind, &ItemId, Rule)> = Vec::new();
        for (item, &slot) in slots.iter().enumerate() {
            numbers[slot.index()] = Some(item);
            program.push(items[slot].value.units(), Count::default(), []);
            if items[slot].pinned {
                rules.push((Kind::Pin, &items[slot].id, (vec![(item, -1)], -1)));
            }
        }
        let mut links = Vec::new();
        for (item, &slot) in slots.iter().enumerate() {
            let others = instance
                .required_by(slot)
                .filter(|&required| required != slot);
            links.extend(
                others.filter_map(|required| Some((item, Some(numbers[required.index()]?)))),
            );
        }
        let program = program.with_rules(links.into_iter().map(Program::requirement));

        let members = |id: RowId, sign: i128| {
            let entry = |&slot: &Slot| {
                Some((
                    numbers[slot.index()]?,
                    sign * ledger.amount(slot, id) as i128,
                ))
            };
            let mut members = Vec::from_iter(ledger[id].members.iter().filter_map(entry));
            members.sort_unstable();
            members
        };
        for id in ledger.rows_from(Bound::Unbounded) {
            let row = &ledger[id];
            if row.limit != UNLIMITED {
                rules.push((Kind::Limit, &row.name, (members(id, 1), row.limit as i128)));
            }
            if let Some(minimum) = row.binding_minimum() {
                rules.push((
                    Kind::Minimum,
                    &row.name,
                    (members(id, -1), -(minimum as i128)),
                ));
            }
        }

        let selected = (0..slots.len()).filter(|&item| instance.selection.contains(slots[item]));
        let rows = Vec::from_iter(rules.iter().map(|(.., rule)| rule));
        let mut conflict = Conflict::default();
        for number in solver::conflict(&program, &rows, &Vec::from_iter(selected), effort)? {
            let (kind, name, _) = rules[number];
            match kind {
                Kind::Pin => conflict.pins.push(name.clone()),
                Kind::Limit => conflict.limits.push(name.clone()),
                Kind::Minimum => conflict.minimums.push(name.clone()),
            }
        }
        Some(conflict)
    }
}
