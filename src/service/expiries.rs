//! The items of a knapsack that have a time of expiry, in order of that time.

use std::collections::BTreeSet;
use std::time::SystemTime;

use hashbrown::HashMap;

use crate::{ItemId, Operation};

/// An item that never expires takes no room here.
#[derive(Default)]
pub(super) struct Expiries {
    by_id: HashMap<ItemId, SystemTime>,
    by_time: BTreeSet<(SystemTime, ItemId)>,
}

impl Expiries {
    pub fn of(timed: Vec<(SystemTime, ItemId)>) -> Self {
        let by_time = BTreeSet::from_iter(timed);
        Self {
            by_id: (by_time.iter().map(|(time, id)| (id.clone(), *time))).collect(),
            by_time,
        }
    }

    pub fn record(&mut self, operations: &[Operation]) {
        for operation in operations {
            match operation {
                Operation::Put(item) => self.set(&item.id, item.expires_at()),
                Operation::Delete(id) => self.set(id, None),
            }
        }
    }

    pub fn set(&mut self, id: &ItemId, time: Option<SystemTime>) {
        if !self.by_id.is_empty()
            && let Some((id, before)) = self.by_id.remove_entry(id)
        {
            self.by_time.remove(&(before, id));
        }
        if let Some(time) = time {
            self.by_id.insert(id.clone(), time);
            self.by_time.insert((time, id.clone()));
        }
    }

    pub fn next(&self) -> Option<SystemTime> {
        self.by_time.first().map(|&(time, _)| time)
    }

    pub fn due(&self, now: SystemTime) -> impl Iterator<Item = &ItemId> {
        let due = self
            .by_time
            .iter()
            .take_while(move |&&(time, _)| time <= now);
        due.map(|(_, id)| id)
    }
}
