//! The table of limits by name, just as a store keeps it.
//!
//! With `district/*` at 40 and `district/North` at 55, the name `district/East` has a limit of 40
//! all to itself. An exact name wins over a pattern, and a longer pattern over a shorter one.

use std::collections::BTreeMap;

use compact_str::format_compact;

use crate::engine::model::{Amount, LimitName, LimitRecord};

#[derive(Clone, Default)]
pub(in crate::engine) struct Limits {
    entries: BTreeMap<LimitName, Entry>,
    declared: usize,
    /// The entries changed by the write in progress, as they were before it.
    journal: BTreeMap<LimitName, Entry>,
}

/// The declared amount, and the price's bits.
type Entry = (Option<Amount>, u64);

/// The limit that holds for `name`, where `declared` looks up an exact name or a pattern.
pub(in crate::engine) fn resolve(
    name: &str,
    declared: impl Fn(&str) -> Option<Amount>,
) -> Option<Amount> {
    let by_pattern = |(slash, _)| declared(&format_compact!("{}/*", &name[..slash]));
    declared(name).or_else(|| name.rmatch_indices('/').find_map(by_pattern))
}

impl Limits {
    /// How many limits are declared. A pattern counts once.
    pub fn len(&self) -> usize {
        self.declared
    }

    pub fn declared(&self) -> impl Iterator<Item = (&LimitName, Amount)> {
        (self.entries.iter()).filter_map(|(name, entry)| Some((name, entry.0?)))
    }

    /// The amount declared under this very name.
    pub fn amount(&self, name: &str) -> Option<Amount> {
        self.entries.get(name)?.0
    }

    pub fn record(&self, name: &LimitName) -> LimitRecord {
        let (amount, price) = self.entries.get(name).copied().unwrap_or_default();
        LimitRecord::new(name.clone(), amount, price)
    }

    pub fn set(&mut self, record: &LimitRecord) {
        let name = record.name.clone();
        let old = match record.is_empty() {
            true => self.entries.remove(&name),
            false => (self.entries).insert(name.clone(), (record.amount, record.price)),
        };
        let old = old.unwrap_or_default();
        self.declared += usize::from(record.amount.is_some());
        self.declared -= usize::from(old.0.is_some());
        self.journal.entry(name).or_insert(old);
    }

    /// Forgets everything, prices included.
    pub fn clear(&mut self) {
        for (name, entry) in std::mem::take(&mut self.entries) {
            self.journal.entry(name).or_insert(entry);
        }
        self.declared = 0;
    }

    /// Ends a write: the records that it changed, as they were and as they are.
    pub fn publish(&mut self) -> (Vec<LimitRecord>, Vec<LimitRecord>) {
        if self.journal.is_empty() {
            return Default::default();
        }
        let journal = std::mem::take(&mut self.journal).into_iter();
        let pairs = journal.map(|(name, (amount, price))| {
            let now = self.record(&name);
            (LimitRecord::new(name, amount, price), now)
        });
        pairs.filter(|(before, now)| before != now).unzip()
    }
}
