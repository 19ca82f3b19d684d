//! The store that outlives nothing. It holds heads and changes: the items are in the engine alone.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Commit, Creation, Error, Head, PageSize, Result};

/// The most bytes of changes held for a knapsack, whatever the retention.
const MAX_LOG_BYTES: usize = 128 << 20;

#[derive(Default)]
pub(super) struct Memory(Mutex<Shelf>);

#[derive(Default)]
struct Shelf {
    last_id: i64,
    knapsacks: BTreeMap<String, Kept>,
}

struct Kept {
    head: Head,
    /// The changes from `head.oldest` to `head.revision`.
    log: VecDeque<Arc<str>>,
    log_bytes: usize,
}

impl Memory {
    fn shelf(&self) -> MutexGuard<'_, Shelf> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn head(&self, name: &str) -> Option<Head> {
        Some(self.shelf().knapsacks.get(name)?.head.clone())
    }

    pub fn heads(&self) -> Vec<Head> {
        let shelf = self.shelf();
        let heads = shelf.knapsacks.values().map(|kept| kept.head.clone());
        heads.collect()
    }

    pub fn create(&self, mut head: Head, most: usize) -> Creation {
        let mut shelf = self.shelf();
        if let Some(kept) = shelf.knapsacks.get(&head.name) {
            return Creation::Exists(kept.head.clone());
        }
        if shelf.knapsacks.len() >= most {
            return Creation::Full;
        }
        shelf.last_id += 1;
        head.id = shelf.last_id;
        let kept = Kept {
            head: head.clone(),
            log: VecDeque::new(),
            log_bytes: 0,
        };
        shelf.knapsacks.insert(head.name.clone(), kept);
        Creation::Created(head)
    }

    pub fn remove(&self, head: &Head) {
        // Named, so that the log is freed after the lock.
        let _kept = self.shelf().knapsacks.remove(&head.name);
    }

    pub fn commit(&self, commit: Commit) -> Result<Head> {
        let mut shelf = self.shelf();
        let kept = shelf.knapsacks.get_mut(&commit.base.name);
        let kept = kept.filter(|kept| kept.head.stamp == commit.base.stamp);
        let kept = kept.ok_or(Error::Stale)?;
        kept.head = commit.head;
        for entry in commit.entries {
            kept.log_bytes += entry.change.len();
            kept.log.push_back(entry.change);
        }
        kept.trim(MAX_LOG_BYTES);
        Ok(kept.head.clone())
    }

    pub fn changes(&self, head: &Head, after: u64, size: PageSize) -> Vec<Arc<str>> {
        let shelf = self.shelf();
        let kept = shelf.knapsacks.get(&head.name);
        let Some(kept) = kept.filter(|kept| kept.head.id == head.id) else {
            return Vec::new();
        };
        let Some(start) = (after + 1).checked_sub(kept.head.oldest) else {
            return Vec::new();
        };
        let mut bytes = 0;
        let page = (kept.log.iter().skip(start as usize))
            .take(size.changes.min(head.revision - after) as usize)
            .take_while(|change| {
                let has_room = bytes < size.bytes;
                bytes += change.len() as u64;
                has_room
            });
        page.cloned().collect()
    }
}

impl Kept {
    fn trim(&mut self, max_bytes: usize) {
        let retained = (self.head.revision + 1 - self.head.oldest) as usize;
        while self.log.len() > retained || (self.log_bytes > max_bytes && self.log.len() > 1) {
            self.log_bytes -= self.log.pop_front().map_or(0, |change| change.len());
        }
        self.head.oldest = self.head.revision + 1 - self.log.len() as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;

    #[test]
    fn large_changes_shorten_the_log_but_never_empty_it() {
        let mut head = Head::new("a", Settings::new(1.into()));
        head.revision = 3;
        let log = ["1111", "2222", "3333"].map(Arc::from).into();
        let log_bytes = 12;
        let mut kept = Kept {
            head,
            log,
            log_bytes,
        };
        kept.trim(8);
        assert_eq!((kept.head.oldest, kept.log.len()), (2, 2));
        kept.trim(1);
        assert_eq!((kept.head.oldest, &*kept.log[0]), (3, "3333"));
    }
}
