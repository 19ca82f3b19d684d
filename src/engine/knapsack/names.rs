//! Checks the names that a write would leave in use, against their limits and minimums.

use std::collections::BTreeMap;

use super::Knapsack;
use super::check::Passage;
use crate::engine::index::{Limits, resolve};
use crate::engine::model::{Amount, CAPACITY, Error, LimitName, LimitRecord, pattern_prefix};

/// The table of limits as a write would leave it.
struct Table<'a> {
    stored: &'a Limits,
    /// The records in which more than a price would change.
    revised: BTreeMap<&'a str, &'a LimitRecord>,
}

/// What the live items would have under one name.
#[derive(Default)]
struct Standing {
    members: usize,
    pinned: u128,
}

impl Table<'_> {
    fn limit(&self, name: &str) -> Option<Amount> {
        resolve(name, |name| match self.revised.get(name) {
            Some(record) => record.amount,
            None => self.stored.amount(name),
        })
    }

    fn minimum(&self, name: &str) -> Option<Amount> {
        resolve(name, |name| match self.revised.get(name) {
            Some(record) => record.minimum,
            None => self.stored.minimum(name),
        })
    }

    fn knows(&self, name: &LimitName) -> bool {
        self.limit(name.as_str()).is_some() || self.minimum(name.as_str()).is_some()
    }

    /// Any name gets its limit and its minimum from two declared names, and shares both with the
    /// narrower of these. So it is enough to check the declared names that a change covers.
    fn check_minimums(&self) -> Result<(), Error> {
        for record in self.revised.values() {
            for name in self.stored.covered(&record.name).chain([&record.name]) {
                if let Some(minimum) = self.minimum(name.as_str())
                    && let Some(limit) = self.limit(name.as_str())
                    && minimum > limit
                {
                    let name = name.clone();
                    return Err(Error::MinimumExceedsLimit {
                        name,
                        minimum,
                        limit,
                    });
                }
            }
        }
        Ok(())
    }
}

impl Knapsack {
    /// Every name that an item would use must have a limit or a minimum, and a limit must hold both
    /// its pins and its minimum.
    pub(super) fn check_names<'a>(
        &'a self,
        leaving: impl Iterator<Item = Passage<'a>>,
        entering: impl Iterator<Item = Passage<'a>>,
        records: &[LimitRecord],
    ) -> Result<(), Error> {
        let (stored, ledger) = (&self.instance.limits, self.selector.ledger());
        let mut table = Table {
            stored,
            revised: BTreeMap::new(),
        };
        for record in records {
            let name = record.name.as_str();
            if (record.amount, record.minimum) != (stored.amount(name), stored.minimum(name)) {
                table.revised.insert(name, record);
            }
        }
        table.check_minimums()?;

        let row = |name: &LimitName| ledger?.find(name.as_str());
        let standing = |name: &LimitName| match row(name) {
            Some(row) => Standing {
                members: row.members.len(),
                pinned: row.pinned,
            },
            None => Standing::default(),
        };
        // These are the names that could be left undeclared, or over their limit.
        let mut at_risk: BTreeMap<&LimitName, Standing> = BTreeMap::new();
        for name in table.revised.keys() {
            for row in ledger.into_iter().flat_map(|ledger| ledger.covered(name)) {
                at_risk.insert(&row.name, standing(&row.name));
            }
        }
        for Passage { item, is_pinned } in entering {
            for (name, amount) in item.uses() {
                if *name == CAPACITY || pattern_prefix(name.as_str()).is_some() {
                    return Err(Error::ReservedLimit(name.clone()));
                }
                let has_a_row = table.revised.is_empty() && row(name).is_some();
                if !has_a_row && !table.knows(name) {
                    return Err(Error::UnknownLimit(name.clone()));
                }
                if is_pinned {
                    let standing = at_risk.entry(name).or_insert_with(|| standing(name));
                    standing.members += 1;
                    standing.pinned += amount.units();
                }
            }
        }
        for Passage { item, is_pinned } in leaving {
            for (name, amount) in item.uses() {
                if let Some(standing) = at_risk.get_mut(name) {
                    standing.members -= 1;
                    if is_pinned {
                        standing.pinned -= amount.units();
                    }
                }
            }
        }

        for (name, standing) in at_risk {
            let pinned = Amount::from_units(standing.pinned);
            if standing.members > 0 && !table.knows(name) {
                return Err(Error::LimitInUse(name.clone()));
            } else if let Some(limit) = table.limit(name.as_str()).filter(|&limit| pinned > limit) {
                let name = name.clone();
                return Err(Error::PinsExceedLimit {
                    name,
                    pinned,
                    limit,
                });
            }
        }
        Ok(())
    }
}
