//! Contenders that are written out as a program, and the way back from its sets to the selection.

use hashbrown::HashSet;

use super::solver::{Draft, Program};
use crate::engine::index::{Instance, Slot};

#[derive(Default)]
pub(in crate::engine) struct Listing {
    pub(super) program: Program,
    /// Each contender, with the item of the program that stands for it.
    pub(super) members: Vec<(usize, Slot)>,
    /// The eviction costs of the items that were selected before this write and still are. A set's
    /// worth is this much more than its net value.
    pub(super) at_stake: u128,
}

impl Listing {
    /// The selection as it is.
    pub(super) fn draft(&self, instance: &Instance) -> Draft<'_> {
        Draft::new(&self.program, &self.set_after(instance, &[]))
    }

    /// The set that the selection would be once these contenders were selected or dropped.
    pub(super) fn set_after(&self, instance: &Instance, flips: &[(Slot, bool)]) -> Vec<usize> {
        let flipped = HashSet::<Slot>::from_iter(flips.iter().map(|&(slot, _)| slot));
        let is_in = |&(_, slot): &(usize, Slot)| {
            instance.selection.contains(slot) != flipped.contains(&slot)
        };
        let units = self.members.chunk_by(|(item, _), (next, _)| item == next);
        Vec::from_iter(
            units
                .filter(|unit| unit.iter().all(is_in))
                .map(|unit| unit[0].0),
        )
    }

    /// The contenders that a move to this set selects or drops.
    pub(super) fn flips(&self, instance: &Instance, set: &[usize]) -> Vec<(Slot, bool)> {
        let is_in = self.program.flags(set);
        let outcome = self.members.iter().map(|&(item, slot)| (slot, is_in[item]));
        Vec::from_iter(outcome.filter(|&(slot, is_in)| instance.selection.contains(slot) != is_in))
    }

    pub(super) fn net(&self, worth: u128) -> u128 {
        worth.saturating_sub(self.at_stake)
    }

    /// What a cap on this write's evictions leaves for the program, whose draft this is.
    pub(super) fn allowance(&self, instance: &Instance, draft: &Draft<'_>, cap: usize) -> usize {
        let elsewhere = instance
            .selection
            .evicted()
            .len()
            .saturating_sub(draft.evictions);
        cap.saturating_sub(elsewhere)
    }
}
