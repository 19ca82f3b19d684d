//! Checks the state that a write would leave, before anything is changed.

use std::collections::BTreeMap;

use super::Knapsack;
use super::netting::Edit;
use crate::engine::index::resolve;
use crate::engine::model::{
    Amount, CAPACITY, Error, Item, LimitName, LimitRecord, Operation, Policy, Settings,
    pattern_prefix,
};

/// What a write that passes will leave.
pub(super) struct Checked {
    /// The capacity less the pinned weight.
    pub free_capacity: u128,
    pub has_limits: bool,
    /// How many items are live.
    pub len: usize,
}

impl Knapsack {
    #[inline(always)] // Most callers have one edit and no records, and most of this then folds away.
    pub(super) fn check(
        &self,
        edits: &[Edit],
        settings: &Settings,
        records: &[LimitRecord],
    ) -> Result<Checked, Error> {
        settings.validate()?;
        let pinned_weight = |item: &Item| if item.pinned { item.weight.units() } else { 0 };
        let mut pinned = self.settings.capacity.units() - self.problem.capacity;
        let (mut len, mut names_limits) = (self.len(), !records.is_empty());
        for edit in edits {
            if let Some(slot) = edit.slot {
                pinned -= pinned_weight(&self.catalog()[slot]);
                len -= 1;
            }
            if let Operation::Put(item) = &edit.operation {
                pinned = pinned.saturating_add(pinned_weight(item));
                len += 1;
                names_limits |= !item.uses().is_empty();
            }
        }
        if len > Self::MAX_ITEMS {
            return Err(Error::TooManyItems(Self::MAX_ITEMS));
        }
        let has_limits = self.count_limits(records)? > 0;
        if has_limits && settings.policy != Policy::Sticky {
            return Err(Error::LimitsNeedSticky);
        }
        if names_limits {
            self.check_uses(edits, records)?;
        }
        match settings.capacity.units().checked_sub(pinned) {
            Some(free_capacity) => Ok(Checked {
                free_capacity,
                has_limits,
                len,
            }),
            None => Err(Error::PinsExceedCapacity {
                pinned: Amount::from_units(pinned),
                capacity: settings.capacity,
            }),
        }
    }

    /// How many limits would be declared. The records' names differ.
    #[inline]
    fn count_limits(&self, records: &[LimitRecord]) -> Result<usize, Error> {
        let mut count = self.problem.limits.len();
        for record in records {
            for amount in [record.amount, record.minimum].into_iter().flatten() {
                if record.name == CAPACITY {
                    return Err(Error::ReservedLimit(record.name.clone()));
                } else if amount > Amount::MAX {
                    return Err(Error::AmountTooLarge(amount));
                }
                count += 1;
            }
            let old = self.problem.limits.record(&record.name);
            count -= usize::from(old.amount.is_some()) + usize::from(old.minimum.is_some());
        }
        (count <= Self::MAX_LIMITS)
            .then_some(count)
            .ok_or(Error::TooManyLimits(Self::MAX_LIMITS))
    }

    /// Every name that an item would use must have a limit, and one that holds its pins.
    fn check_uses(&self, edits: &[Edit], records: &[LimitRecord]) -> Result<(), Error> {
        let (limits, ledger) = (&self.problem.limits, self.selector.ledger());
        let revised: BTreeMap<&str, Option<Amount>> = (records.iter())
            .map(|record| (record.name.as_str(), record.amount))
            .filter(|&(name, amount)| amount != limits.amount(name))
            .collect();
        let declared = |name: &str| {
            revised
                .get(name)
                .copied()
                .unwrap_or_else(|| limits.amount(name))
        };
        let row = |name: &LimitName| ledger?.find(name.as_str());

        // The members and the pinned amount of each limit that could be left without, or over.
        let mut at_risk: BTreeMap<&LimitName, (usize, u128)> = BTreeMap::new();
        let standing = |name| row(name).map_or((0, 0), |row| (row.members.len(), row.pinned));
        for name in revised.keys() {
            let covered = ledger.into_iter().flat_map(|it| it.covered(name));
            at_risk.extend(covered.map(|row| (&row.name, standing(&row.name))));
        }
        let puts = edits.iter().filter_map(|edit| match &edit.operation {
            Operation::Put(item) => Some(item),
            Operation::Delete(_) => None,
        });
        for item in puts {
            for (name, amount) in item.uses() {
                if *name == CAPACITY || pattern_prefix(name.as_str()).is_some() {
                    return Err(Error::ReservedLimit(name.clone()));
                }
                let is_known = revised.is_empty() && row(name).is_some();
                if !is_known && resolve(name.as_str(), declared).is_none() {
                    return Err(Error::UnknownLimit(name.clone()));
                }
                if item.pinned {
                    let (members, pinned) = at_risk.entry(name).or_insert_with(|| standing(name));
                    (*members, *pinned) = (*members + 1, *pinned + amount.units());
                }
            }
        }
        for old in edits
            .iter()
            .filter_map(|edit| Some(&self.catalog()[edit.slot?]))
        {
            for (name, amount) in old.uses() {
                if let Some((members, pinned)) = at_risk.get_mut(name) {
                    *members -= 1;
                    *pinned -= u128::from(old.pinned) * amount.units();
                }
            }
        }
        for (name, (members, pinned)) in at_risk {
            let pinned = Amount::from_units(pinned);
            match resolve(name.as_str(), declared) {
                None if members > 0 => return Err(Error::LimitInUse(name.clone())),
                Some(limit) if pinned > limit => {
                    let name = name.clone();
                    return Err(Error::PinsExceedLimit {
                        name,
                        pinned,
                        limit,
                    });
                }
                _ => {}
            }
        }
        Ok(())
    }
}
