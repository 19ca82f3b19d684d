//! The terms on which a write is made.

use super::{Error, Position, Result};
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
}

impl Terms {
    /// For a write whose target is a knapsack that exists.
    pub(super) fn check(&self, at: Point) -> Result<()> {
        self.check_position(at)?;
        self.check_presence(|| Ok(true))
    }

    pub(super) fn check_position(&self, at: Point) -> Result<()> {
        let is_among = |positions: &Vec<Position>| positions.iter().any(|it| it.names(at));
        match self.only_at.as_ref().is_none_or(is_among) && !is_among(&self.not_at) {
            true => Ok(()),
            false => Err(Error::StaleRevision(at.revision)),
        }
    }

    pub(super) fn check_presence(&self, exists: impl FnOnce() -> Result<bool>) -> Result<()> {
        if !self.if_present && !self.if_absent {
            return Ok(());
        }
        match exists()? {
            true if self.if_absent => Err(Error::AlreadyExists),
            false if self.if_present => Err(Error::DoesNotExist),
            _ => Ok(()),
        }
    }
}
