//! The table of limits and minimums by name, just as a store keeps it.
//!
//! With `district/*` at 40 and `district/North` at 55, the name `district/East` has a limit of 40
//! all to itself. An exact name wins over a pattern, and a longer pattern over a shorter one.

use std::collections::BTreeMap;
use std::ops::Bound;

use compact_str::format_compact;

use crate::engine::model::{Amount, LimitName, LimitRecord, pattern_prefix};

#[derive(Clone, Default)]
pub(in crate::engine) struct Limits {
    entries: BTreeMap<LimitName, Entry>,
    declared: usize,
    minimums: usize,
    /// The entries changed by the write in progress, as they were before it.
    journal: BTreeMap<LimitName, Entry>,
}

/// A [`LimitRecord`] without its name.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Entry {
    amount: Option<Amount>,
    minimum: Option<Amount>,
    price: u64,
}

impl Entry {
    fn named(self, name: LimitName) -> LimitRecord {
        LimitRecord::new(name, self.amount, self.price).with_minimum(self.minimum)
    }

    fn declared(self) -> usize {
        usize::from(self.amount.is_some()) + usize::from(self.minimum.is_some())
    }
}

/// The amount that holds for `name`, where `declared` looks up an exact name or a pattern.
pub(in crate::engine) fn resolve(
    name: &str,
    declared: impl Fn(&str) -> Option<Amount>,
) -> Option<Amount> {
    let by_pattern = |(slash, _)| declared(&format_compact!("{}/*", &name[..slash]));
    declared(name).or_else(|| name.rmatch_indices('/').find_map(by_pattern))
}

impl Limits {
    /// How many limits and minimums are declared. A pattern counts once.
    pub fn len(&self) -> usize {
        self.declared
    }

    pub fn has_minimums(&self) -> bool {
        self.minimums > 0
    }

    /// The declared limits, in order of name.
    pub fn declared(&self) -> impl Iterator<Item = (&LimitName, Amount)> {
        let entries = self.entries.iter();
        entries.filter_map(|(name, entry)| Some((name, entry.amount?)))
    }

    /// The declared minimums, in order of name.
    pub fn minimums(&self) -> impl Iterator<Item = (&LimitName, Amount)> {
        let entries = self.entries.iter();
        entries.filter_map(|(name, entry)| Some((name, entry.minimum?)))
    }

    /// Every record, in order of name.
    #[cfg(feature = "serde")]
    pub fn records(&self) -> impl Iterator<Item = LimitRecord> {
        let entries = self.entries.iter();
        entries.map(|(name, entry)| entry.named(name.clone()))
    }

    /// The names in the table that fall under a pattern. An exact name covers no other.
    pub fn covered(&self, pattern: &LimitName) -> impl Iterator<Item = &LimitName> {
        pattern_prefix(pattern.as_str())
            .into_iter()
            .flat_map(|prefix| {
                let entries = self
                    .entries
                    .range::<str, _>((Bound::Included(prefix), Bound::Unbounded));
                entries
                    .map(|(name, _)| name)
                    .take_while(move |name| name.as_str().starts_with(prefix))
            })
    }

    /// The limit declared under this very name.
    pub fn amount(&self, name: &str) -> Option<Amount> {
        self.entries.get(name)?.amount
    }

    /// The minimum declared under this very name.
    pub fn minimum(&self, name: &str) -> Option<Amount> {
        self.entries.get(name)?.minimum
    }

    pub fn record(&self, name: &LimitName) -> LimitRecord {
        let entry = self.entries.get(name).copied().unwrap_or_default();
        entry.named(name.clone())
    }

    pub fn set(&mut self, record: &LimitRecord) {
        let new = Entry {
            amount: record.amount,
            minimum: record.minimum,
            price: record.price,
        };
        let old = if record.is_empty() {
            self.entries.remove(&record.name)
        } else {
            self.entries.insert(record.name.clone(), new)
        };
        let old = old.unwrap_or_default();
        self.declared = self.declared + new.declared() - old.declared();
        self.minimums += usize::from(new.minimum.is_some());
        self.minimums -= usize::from(old.minimum.is_some());
        self.journal.entry(record.name.clone()).or_insert(old);
    }

    /// Forgets everything, prices included.
    pub fn clear(&mut self) {
        for (name, entry) in std::mem::take(&mut self.entries) {
            self.journal.entry(name).or_insert(entry);
        }
        self.declared = 0;
        self.minimums = 0;
    }

    /// Ends a write: the records that it changed, as they were and as they are.
    pub fn publish(&mut self) -> (Vec<LimitRecord>, Vec<LimitRecord>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some((name, old)) = self.journal.pop_first() {
            let new = self.entries.get(&name).copied().unwrap_or_default();
            if old != new {
                before.push(old.named(name.clone()));
                after.push(new.named(name));
            }
        }
        (before, after)
    }
}
