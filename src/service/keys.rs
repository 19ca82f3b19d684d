//! Idempotency keys: a write that has one is made once, and a repeat gets the first answer.
//!
//! The answer is stored by the write's own commit, and that lands only on the head that the keys
//! were looked up at or before. So two servers cannot both make the write. A refusal has changed
//! nothing, and is not kept.
//!
//! Creating or deleting a knapsack is no commit. Its key is a [`Claim`] in its own transaction.

use std::time::{Duration, SystemTime};

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};
use tokio::time::sleep;

use super::{Error, Imported, Name, Outcome, Result, Service, wait};
use crate::store::{self, Claim, Deed, Head, KeptAnswer, PageSize, Store, to_millis};

/// How long an answer is kept.
pub const KEY_LIFETIME: Duration = Duration::from_secs(15 * 60);

/// How often the keys of knapsacks that nobody writes to are pruned.
const PRUNING_INTERVAL: Duration = Duration::from_secs(60);

/// A longer change is not stored a second time, but read from the log.
const LONGEST_CHANGE: usize = 256 << 10;

#[derive(Clone, Debug)]
pub struct Key {
    pub text: String,
    /// Of the request that came with it.
    pub fingerprint: String,
}

impl Key {
    /// `stamp` is that of the knapsack to create, if there is one.
    pub(super) fn claim(&self, name: &Name, stamp: i64, now: SystemTime) -> Claim {
        Claim {
            name: name.to_string(),
            key: self.text.clone(),
            now: to_millis(now),
            deed: Deed {
                fingerprint: self.fingerprint.clone(),
                stamp,
                expires_at: to_millis(now + KEY_LIFETIME),
            },
        }
    }
}

impl Service {
    /// After an attempt that did not do its deed: the one that was done with its key before, if any.
    pub(super) async fn earlier_deed(
        &self,
        claim: Option<&Claim>,
        failure: Option<&Error>,
    ) -> Result<Option<Deed>> {
        // Asking a store that has failed could hide that the outcome is unknown.
        let has_failed =
            matches!(failure, Some(Error::Store(error)) if *error != store::Error::Stale);
        let Some(claim) = claim.filter(|_| !has_failed) else {
            return Ok(None);
        };
        match self.context.store.deed(claim).await? {
            Some(deed) if deed.fingerprint != claim.deed.fingerprint => Err(Error::KeyReused),
            deed => Ok(deed),
        }
    }

    /// A keyed write prunes its own knapsack's answers, and this all the others. What fails here is
    /// left for the next round.
    pub(super) async fn prune_keys(&self) {
        loop {
            while self.context.store.prune_keys().await == Ok(true) {}
            sleep(PRUNING_INTERVAL).await;
        }
    }
}

/// An [`Outcome`], as it is stored.
#[derive(Serialize, Deserialize)]
struct StoredOutcome {
    change: Option<String>,
    revision: u64,
    created: bool,
    imported: Option<Imported>,
}

/// What one group of writes knows of its keys.
#[derive(Default)]
pub(super) struct Keys {
    known: HashMap<String, KeptAnswer>,
    /// The answers for the group's commit to keep.
    pub new: Vec<KeptAnswer>,
    /// The positions between which the answers that have not expired lie.
    start: i64,
    end: i64,
}

impl Keys {
    /// It blocks, so it is for a writer's thread. Without keys it asks nothing of the store.
    pub fn recall(
        store: &Store,
        head: &Head,
        keys: Vec<String>,
        now: SystemTime,
    ) -> store::Result<Self> {
        if keys.is_empty() {
            return Ok(Self::default());
        }
        let recalled = wait(store.recall(head, keys, now))?;
        let found = recalled.found.into_iter();
        Ok(Self {
            known: found.map(|answer| (answer.key.clone(), answer)).collect(),
            new: Vec::new(),
            start: recalled.start,
            end: recalled.end,
        })
    }

    /// The first answer to a key, if it has had one. `head` is the stored one.
    pub fn replay(&self, key: &Key, store: &Store, head: &Head) -> Option<Result<Outcome>> {
        let kept = self.known.get(&key.text)?;
        if kept.fingerprint != key.fingerprint {
            return Some(Err(Error::KeyReused));
        }
        Some(decode(kept, store, head))
    }

    /// No answer is dropped before its time, so a new key is refused when they take too much.
    pub fn check_room(&self, most_bytes: usize) -> Result<()> {
        if self.end - self.start >= most_bytes as i64 {
            return Err(Error::TooManyKeys(most_bytes));
        }
        Ok(())
    }

    /// Returns whether the answer can be given again before the group is stored.
    pub fn keep(&mut self, key: &Key, outcome: &Outcome, now: SystemTime) -> bool {
        let is_whole = outcome.change.len() <= LONGEST_CHANGE;
        let stored = StoredOutcome {
            change: is_whole.then(|| outcome.change.to_string()),
            revision: outcome.revision,
            created: outcome.created,
            imported: outcome.imported.clone(),
        };
        let answer = KeptAnswer {
            key: key.text.clone(),
            fingerprint: key.fingerprint.clone(),
            answer: serde_json::to_string(&stored).expect("an outcome is plain data"),
            expires_at: to_millis(now + KEY_LIFETIME),
            position: self.end,
        };
        self.end = answer.end();
        self.known.insert(key.text.clone(), answer.clone());
        self.new.push(answer);
        is_whole
    }
}

fn decode(kept: &KeptAnswer, store: &Store, head: &Head) -> Result<Outcome> {
    let stored: StoredOutcome =
        serde_json::from_str(&kept.answer).map_err(store::Error::damaged)?;
    let change = match stored.change {
        Some(change) => change.into(),
        None => {
            let one = PageSize {
                changes: 1,
                bytes: 1,
            };
            let excerpt = wait(store.changes(head, stored.revision.saturating_sub(1), one))?;
            let logged = excerpt.and_then(|mut excerpt| excerpt.changes.pop());
            logged.ok_or(Error::AnswerGone(stored.revision))?.1
        }
    };
    Ok(Outcome {
        change,
        revision: stored.revision,
        created: stored.created,
        imported: stored.imported,
        is_replayed: true,
    })
}
