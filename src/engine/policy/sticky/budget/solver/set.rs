//! A set that the solver found, told by how it differs from greedy's.
//!
//! Take a to e in order of efficiency. With b and e decided, e taken and d as the break item, the
//! set is a, c and e. So a set of a million items is a few words, and is never listed.

use crate::engine::index::{Direction, Instance, Side, Slot, Sums};

pub(super) struct Set {
    pub value: u128,
    /// The items that are in it only if they are `taken`.
    pub decided: Vec<Slot>,
    pub taken: Vec<Slot>,
    /// Of the other items it holds those before this one, or all if there is none.
    pub break_item: Option<Slot>,
}

/// How the solver's set differs from the selection. Both lists have the most efficient first.
pub(in crate::engine::policy) struct Target {
    pub incoming: Vec<Slot>,
    pub outgoing: Vec<Slot>,
}

impl Set {
    pub fn greedy(instance: &Instance) -> Self {
        let cut = instance.cut(Side::All, instance.capacity);
        Self {
            value: cut.prefix.value,
            decided: Vec::new(),
            taken: Vec::new(),
            break_item: cut.break_item,
        }
    }

    /// The way here from the selection. It visits only the decided items and those that differ.
    pub fn target(&self, instance: &Instance) -> Target {
        let (mut decided, mut taken) = (self.decided.clone(), self.taken.clone());
        decided.sort_unstable();
        taken.sort_unstable();
        let undecided = |slot: &Slot| decided.binary_search(slot).is_err();
        let selected = |slot: &Slot| instance.selection.contains(*slot);
        let before_break = instance.scan(self.break_item, Direction::Backward, Sums::has_unmarked);
        let from_break = self.break_item.into_iter().flat_map(|slot| {
            let rest = instance.scan(Some(slot), Direction::Forward, Sums::has_marked);
            Some(slot).filter(selected).into_iter().chain(rest)
        });
        let mut target = Target {
            incoming: before_break.filter(undecided).collect(),
            outgoing: from_break.filter(undecided).collect(),
        };
        for slot in &decided {
            match (selected(slot), taken.binary_search(slot).is_ok()) {
                (false, true) => target.incoming.push(*slot),
                (true, false) => target.outgoing.push(*slot),
                _ => {}
            }
        }
        instance.sort(&mut target.incoming);
        instance.sort(&mut target.outgoing);
        target
    }
}
