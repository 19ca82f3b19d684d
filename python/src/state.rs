//! A knapsack with a revision, which gives its writes the terms that a server gives them.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use steadypack::{Diff, ItemId, Knapsack, Reason, SettingsPatch, Snapshot, Write};

use crate::refusal::{Refusal, Result};

pub struct State {
    pub knapsack: Knapsack,
    pub revision: u64,
}

pub struct Request {
    pub write: Write,
    /// In a write of one item, which it is.
    pub id: Option<ItemId>,
    pub dry_run: bool,
    pub if_match: Option<String>,
}

pub struct Change {
    pub revision: u64,
    pub diff: Diff,
    pub id: Option<ItemId>,
    /// Why that item is in or out afterwards, if it is live.
    pub reason: Option<Reason>,
}

impl State {
    pub fn new(settings: SettingsPatch) -> Result<Self> {
        let Some(capacity) = settings.capacity else {
            return Err(Refusal::invalid("a knapsack needs a `capacity`"));
        };
        let mut knapsack = Knapsack::new(settings.for_new(capacity))?;
        knapsack.apply(settings.into())?;
        Ok(Self {
            knapsack,
            revision: 0,
        })
    }

    /// If this release selects otherwise than the one that saved it, that counts as a revision.
    pub fn from_snapshot(snapshot: &Snapshot, revision: u64) -> Result<Self> {
        let (knapsack, correction) = Knapsack::from_snapshot(snapshot)
            .map_err(|cause| Refusal::new(422, "invalid_snapshot", cause))?;
        let revision = revision.saturating_add(u64::from(correction.recourse() > 0));
        Ok(Self { knapsack, revision })
    }

    /// An interrupted write stops its search, and like a dry run it keeps nothing.
    pub fn apply(&mut self, request: Request, is_interrupted: &AtomicBool) -> Result<Change> {
        if let Some(expected) = request.if_match
            && expected != self.revision.to_string()
        {
            let detail = format_args!("the knapsack is at revision {}", self.revision);
            return Err(Refusal::new(412, "stale_revision", detail));
        }
        let receipt = self.knapsack.apply_with_progress(request.write, |_| {
            if is_interrupted.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        let revision = self.revision + u64::from(receipt.changed_anything());
        let id = request.id;
        let found = id.as_ref().and_then(|id| self.knapsack.get(id.as_str()));
        let reason = found.map(|(_, reason)| reason);
        let diff = if request.dry_run || is_interrupted.load(Ordering::Relaxed) {
            let diff = receipt.transition().diff.clone();
            self.knapsack.undo(receipt);
            diff
        } else {
            self.revision = revision;
            receipt.into_transition().diff
        };
        Ok(Change {
            revision,
            diff,
            id,
            reason,
        })
    }
}
