//! A knapsack in memory, and keeping it equal to the stored one.

use super::expiries::Expiries;
use super::wait;
use crate::store::{self, Head, Snapshot, Store};
use crate::{Knapsack, Transition};

/// A replica that is behind by no more updates than this catches up, however small it is.
const ALWAYS_FOLLOW: u64 = 10_000;

pub(super) struct Replica {
    pub head: Head,
    pub knapsack: Knapsack,
    pub expiries: Expiries,
    /// The way from the stored selection to the engine's, if this release chooses differently
    /// from the one that stored it. It must be committed before anybody sees the engine.
    pub correction: Option<Transition>,
    /// For the next commit. It is drawn ahead, so that a dry run can show the cursor to come.
    pub next_stamp: i64,
}

impl Replica {
    /// A copy to try a command on, which nothing expires from.
    pub fn copy_of(head: &Head, knapsack: &Knapsack) -> Self {
        Self {
            head: head.clone(),
            knapsack: knapsack.clone(),
            expiries: Expiries::default(),
            correction: None,
            next_stamp: head.stamp,
        }
    }
}

/// These block, so they are for a writer's thread.
impl Replica {
    pub fn load(store: &Store, name: &str) -> store::Result<Option<Self>> {
        let Some(snapshot) = wait(store.snapshot(name))? else {
            return Ok(None);
        };
        let Snapshot {
            head,
            limits,
            layout,
            mut items,
        } = snapshot;
        let mut failure = None;
        let pages = std::iter::from_fn(|| {
            let page = items.blocking_recv()?;
            page.map_err(|error| failure = Some(error)).ok()
        });
        let mut timed = Vec::new();
        let items = pages.flatten().inspect(|(item, _)| {
            timed.extend(item.expires_at().map(|time| (time, item.id.clone())));
        });
        let (settings, bound) = (head.settings, head.summary.upper_bound);
        let restored = Knapsack::restore_with_limits(settings, limits, items, bound);
        if let Some(error) = failure {
            return Err(error);
        }
        let (mut knapsack, diff) = restored.map_err(store::Error::damaged)?;
        knapsack
            .restore_layout(layout)
            .map_err(store::Error::damaged)?;
        if knapsack.len() as u64 != head.stats.items {
            let (found, expected) = (knapsack.len(), head.stats.items);
            let cause = format_args!("it has {found} items where {expected} were stored");
            return Err(store::Error::damaged(cause));
        }
        let differs = diff.recourse() > 0;
        Ok(Some(Self {
            correction: differs.then(|| Transition::new(Vec::new(), head.settings, diff)),
            head,
            expiries: Expiries::of(timed),
            knapsack,
            next_stamp: store::new_stamp(),
        }))
    }

    /// The steps to `latest`, unless loading afresh is the only way there, or the quicker.
    pub fn steps_to(&self, store: &Store, latest: &Head) -> store::Result<Option<Vec<Transition>>> {
        let is_in_log = self.head.id == latest.id
            && (latest.oldest - 1..latest.revision).contains(&self.head.revision);
        let behind = latest.stats.updates.saturating_sub(self.head.stats.updates);
        let is_near = behind <= latest.stats.items.max(ALWAYS_FOLLOW);
        match store.shared() {
            Some(shared) if is_in_log && is_near && self.correction.is_none() => {
                wait(shared.steps(&self.head, latest))
            }
            _ => Ok(None),
        }
    }

    /// Repeats other servers' steps. It gives up on one that this release would not have taken.
    pub fn follow(mut self, steps: Vec<Transition>, latest: Head) -> Option<Self> {
        for step in steps {
            self.expiries.record(&step.operations);
            let disagreement = self.knapsack.follow(step).ok()?;
            if disagreement.recourse() > 0 {
                return None;
            }
        }
        self.head = latest;
        Some(self)
    }
}
