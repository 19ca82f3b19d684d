//! The terms on which a write is made.

use super::{Error, Key, Position, Result};
use crate::store::Point;

#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// Answer as the write would, and keep nothing.
    pub dry_run: bool,
    /// Write only if the knapsack is at one of these.
    pub only_at: Option<Vec<Position>>,
    /// Write only if it is at none of these.
    pub not_at: Vec<Position>,
    /// Write only if the target exists. That is the item in a write of one, and else the knapsack.
    pub if_present: bool,
    /// Write only if it does not.
    pub if_absent: bool,
    /// Write only if no write has had this key, and else answer as that one did.
    pub key: Option<Key>,
}

impl Terms {
    /// For a write whose target is a knapsack that exists.
    pub(super) fn check(&self, at: Point) -> Result<()> {
        self.check_position(at)?;
        self.check_presence(|| Ok(true))
    }

    pub(super) fn check_position(&self, at: Point) -> Result<()> {
        let is_among = |positions: &[Position]| positions.iter().any(|it| it.names(at));
        let is_allowed = self.only_at.as_deref().is_none_or(is_among);
        if !is_allowed || is_among(&self.not_at) {
            return Err(Error::StaleRevision(at.revision));
        }
        Ok(())
    }

    pub(super) fn check_presence(&self, exists: impl FnOnce() -> Result<bool>) -> Result<()> {
        if !self.if_present && !self.if_absent {
            return Ok(());
        }
        let exists = exists()?;
        if exists && self.if_absent {
            return Err(Error::AlreadyExists);
        }
        if !exists && self.if_present {
            return Err(Error::DoesNotExist);
        }
        Ok(())
    }
}
