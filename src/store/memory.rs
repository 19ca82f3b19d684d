//! The store that outlives nothing. The items and the prices are in the engine alone.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::SystemTime;

use async_trait::async_trait;
use hashbrown::HashMap;
use parking_lot::Mutex;

use super::answers::{KeptAnswer, Recalled};
use super::backend::{Backend, Precondition, Snapshot};
use super::deeds::{Claim, Deed};
use super::error::{Error, Result};
use super::record::{Commit, Creation, Declared, Detail, Excerpt, Head, PageSize, Point};
use crate::{Layout, LimitName, LimitRecord};

/// The most bytes of changes held for a knapsack, whatever the retention.
const MAX_LOG_BYTES: usize = 128 << 20;

#[derive(Default)]
pub(super) struct Memory {
    shelf: Mutex<Shelf>,
}

#[derive(Default)]
struct Shelf {
    last_id: i64,
    knapsacks: BTreeMap<String, Kept>,
    by_expiry: BTreeSet<(SystemTime, String)>,
    /// By name and key.
    deeds: HashMap<(String, String), Deed>,
}

/// There can be a million, so they have a lock of their own, which is taken before the shelf's.
type Limits = Arc<tokio::sync::Mutex<BTreeMap<LimitName, LimitRecord>>>;

struct Kept {
    head: Head,
    limits: Limits,
    layout: Layout,
    /// The point before the first change in the log.
    start: Point,
    log: VecDeque<(Point, Arc<str>)>,
    log_bytes: usize,
    /// Oldest first.
    answers: VecDeque<Arc<KeptAnswer>>,
    by_key: HashMap<String, Arc<KeptAnswer>>,
}

impl Memory {
    fn look<T>(&self, name: &str, at: impl FnOnce(&Kept) -> T) -> Option<T> {
        self.shelf.lock().knapsacks.get(name).map(at)
    }
}

#[async_trait]
impl Backend for Memory {
    async fn head(&self, name: &str) -> Result<Option<Head>> {
        Ok(self.look(name, |kept| kept.head.clone()))
    }

    async fn heads(&self) -> Result<Vec<Head>> {
        let shelf = self.shelf.lock();
        let heads = shelf.knapsacks.values().map(|kept| kept.head.clone());
        Ok(heads.collect())
    }

    async fn config(&self, name: &str, detail: Detail) -> Result<Option<(Head, Declared)>> {
        let outline = || self.look(name, |kept| (kept.head.clone(), kept.layout.clone()));
        if detail == Detail::LayoutOnly {
            return Ok(outline().map(|(head, layout)| (head, Declared::from_records([], layout))));
        }
        let Some((id, limits)) = self.look(name, |kept| (kept.head.id, kept.limits.clone())) else {
            return Ok(None);
        };
        let limits = limits.lock().await;
        let Some((head, layout)) = outline().filter(|(head, _)| head.id == id) else {
            return Ok(None);
        };
        Ok(Some((
            head,
            Declared::from_records(limits.values().cloned(), layout),
        )))
    }

    async fn due(&self, by: SystemTime, most: usize) -> Result<Vec<Head>> {
        let shelf = self.shelf.lock();
        let due = shelf.by_expiry.iter().take_while(|(time, _)| *time <= by);
        let heads = due.map(|(_, name)| shelf.knapsacks[name].head.clone());
        Ok(heads.take(most).collect())
    }

    async fn changes(&self, head: &Head, after: u64, size: PageSize) -> Result<Option<Excerpt>> {
        let excerpt = self.look(&head.name, |kept| kept.excerpt(head, after, size));
        Ok(excerpt.flatten())
    }

    async fn snapshot(&self, name: &str) -> Result<Option<Snapshot>> {
        let Some((head, declared)) = self.config(name, Detail::Whole).await? else {
            return Ok(None);
        };
        if head.stats.items > 0 {
            let cause = "its items were only in memory, and were lost when its writer failed";
            return Err(Error::damaged(cause));
        }
        let (snapshot, _) = Snapshot::new(head, declared.records(), declared.layout);
        Ok(Some(snapshot))
    }

    async fn recall(&self, head: &Head, keys: Vec<String>, now: i64) -> Result<Recalled> {
        let recalled = self.look(&head.name, |kept| kept.recall(&keys, now));
        Ok(recalled.unwrap_or_default())
    }

    async fn deed(&self, claim: &Claim) -> Result<Option<Deed>> {
        Ok(self.shelf.lock().deed(claim).cloned())
    }

    async fn create(
        &self,
        mut head: Head,
        declared: &Declared,
        most: usize,
        claim: Option<&Claim>,
    ) -> Result<Creation> {
        let limits = BTreeMap::from_iter(
            declared
                .records()
                .into_iter()
                .map(|it| (it.name.clone(), it)),
        );
        let mut shelf = self.shelf.lock();
        if let Some(kept) = shelf.knapsacks.get(&head.name) {
            return Ok(Creation::Exists(kept.head.clone()));
        }
        if shelf.knapsacks.len() >= most {
            return Ok(Creation::Full);
        }
        shelf.record(claim)?;
        shelf.last_id += 1;
        head.id = shelf.last_id;
        let mut kept = Kept::new(head.clone(), Arc::new(limits.into()));
        kept.layout = declared.layout.clone();
        shelf.knapsacks.insert(head.name.clone(), kept);
        Ok(Creation::Created(head))
    }

    async fn commit(&self, commit: Commit<'_>) -> Result<Head> {
        let limits = self.look(&commit.base.name, |kept| kept.limits.clone());
        let mut limits = limits.ok_or(Error::Stale)?.lock_owned().await;
        let head = self.shelf.lock().append(&commit)?;
        for record in commit
            .entries
            .iter()
            .flat_map(|entry| &entry.transition.limits)
        {
            if record.is_declared() {
                limits.insert(record.name.clone(), record.clone());
            } else {
                limits.remove(&record.name);
            }
        }
        Ok(head)
    }

    async fn remove(
        &self,
        name: &str,
        agrees: Precondition<'_>,
        claim: Option<&Claim>,
    ) -> Result<Option<Head>> {
        let head = self.head(name).await?;
        if let Some(head) = head.as_ref().filter(|head| agrees(head)) {
            self.shelf.lock().record(claim)?;
            self.shelf.lock().reschedule(name, head.next_expiry, None);
            // Named, so that the log is freed after the lock.
            let _kept = self.shelf.lock().knapsacks.remove(name);
        }
        Ok(head)
    }

    async fn prune_keys(&self, now: i64) -> Result<bool> {
        let mut shelf = self.shelf.lock();
        shelf.deeds.retain(|_, deed| deed.expires_at > now);
        for kept in shelf.knapsacks.values_mut() {
            kept.keep_answers(&[], now);
        }
        Ok(false)
    }

    async fn close(&self) {}
}

impl Shelf {
    fn deed(&self, claim: &Claim) -> Option<&Deed> {
        let deed = self.deeds.get(&(claim.name.clone(), claim.key.clone()));
        deed.filter(|deed| deed.expires_at > claim.now)
    }

    fn record(&mut self, claim: Option<&Claim>) -> Result<()> {
        let Some(claim) = claim else {
            return Ok(());
        };
        if self.deed(claim).is_some() {
            return Err(Error::Stale);
        }
        let place = (claim.name.clone(), claim.key.clone());
        self.deeds.insert(place, claim.deed.clone());
        Ok(())
    }

    fn append(&mut self, commit: &Commit) -> Result<Head> {
        let base = commit.base;
        let kept = self.knapsacks.get_mut(&base.name);
        let kept = kept.filter(|kept| kept.head.stamp == base.stamp);
        let kept = kept.ok_or(Error::Stale)?;
        kept.head = commit.head.clone();
        if let Some(layout) = commit.layout() {
            kept.layout = layout.clone();
        }
        for (point, entry) in commit.log() {
            kept.log_bytes += entry.change.len();
            kept.log.push_back((point, entry.change.clone()));
        }
        kept.trim(MAX_LOG_BYTES);
        kept.keep_answers(commit.answers, commit.now);
        let head = kept.head.clone();
        self.reschedule(&base.name, base.next_expiry, head.next_expiry);
        Ok(head)
    }

    fn reschedule(&mut self, name: &str, old: Option<SystemTime>, new: Option<SystemTime>) {
        if let Some(old) = old {
            self.by_expiry.remove(&(old, name.to_owned()));
        }
        self.by_expiry.extend(new.map(|new| (new, name.to_owned())));
    }
}

impl Kept {
    fn new(head: Head, limits: Limits) -> Self {
        Self {
            start: head.point(),
            head,
            limits,
            layout: Layout::default(),
            log: VecDeque::new(),
            log_bytes: 0,
            answers: VecDeque::new(),
            by_key: HashMap::new(),
        }
    }

    fn keep_answers(&mut self, answers: &[KeptAnswer], now: i64) {
        while let Some(expired) = self.answers.pop_front_if(|it| it.expires_at <= now) {
            if self.by_key.get(&expired.key) == Some(&expired) {
                self.by_key.remove(&expired.key);
            }
        }
        for answer in answers.iter().cloned().map(Arc::new) {
            self.by_key.insert(answer.key.clone(), answer.clone());
            self.answers.push_back(answer);
        }
    }

    fn recall(&self, keys: &[String], now: i64) -> Recalled {
        let found = keys.iter().filter_map(|key| self.by_key.get(key));
        let found = found
            .filter(|it| it.expires_at > now)
            .map(|it| (**it).clone());
        let expired = self.answers.partition_point(|it| it.expires_at <= now);
        let mut held = self.answers.range(expired..).map(|it| &**it);
        Recalled::new(found.collect(), held.clone().next(), held.next_back())
    }

    fn trim(&mut self, max_bytes: usize) {
        let retained = (self.head.revision + 1 - self.head.oldest) as usize;
        while (self.log.len() > retained || (self.log_bytes > max_bytes && self.log.len() > 1))
            && let Some((point, change)) = self.log.pop_front()
        {
            self.start = point;
            self.log_bytes -= change.len();
        }
        self.head.oldest = self.start.revision + 1;
    }

    fn excerpt(&self, head: &Head, after: u64, size: PageSize) -> Option<Excerpt> {
        let skipped = after.checked_sub(self.start.revision)? as usize;
        let start = match skipped {
            _ if self.head.id != head.id => return None,
            0 => self.start,
            _ => self.log.get(skipped - 1)?.0,
        };
        let (last, mut bytes) = (size.last(head, after), 0);
        let page = self.log.range(skipped..).take_while(|(point, change)| {
            let has_room = point.revision <= last && bytes < size.bytes;
            bytes += change.len() as u64;
            has_room
        });
        let changes = page.cloned().collect();
        Some(Excerpt { start, changes })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;

    #[test]
    fn large_changes_shorten_the_log_but_never_empty_it() {
        let mut kept = Kept::new(Head::new("a", Settings::new(1.into())), Limits::default());
        for change in ["1111", "2222", "3333"] {
            kept.head.revision += 1;
            kept.log.push_back((kept.head.point(), change.into()));
            kept.log_bytes += change.len();
        }
        kept.trim(8);
        assert_eq!((kept.head.oldest, kept.log.len()), (2, 2));
        kept.trim(1);
        assert_eq!((kept.head.oldest, &*kept.log[0].1), (3, "3333"));
    }
}
