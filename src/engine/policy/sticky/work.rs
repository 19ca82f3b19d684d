//! The one budget of work that a write has for all its searches.
//!
//! A write that has just lost the certificate, or a minimum, may spend all of it on that. What is
//! less urgent gets a part, in proportion to how many of the items the write has changed: looking for
//! fewer evictions, and trying again what an earlier write failed at. So a first load gets the whole.

use super::solver::Effort;
use super::solver::tuning::{FEWEST_PASSES, MOST_WORK, PASSES, WORK_LIMIT};
use crate::engine::model::wide::scramble;

#[cfg(test)]
thread_local! {
    pub(in crate::engine) static WORK_LIMIT_IN_TEST: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

/// The account of the write in progress.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    /// How many items it has withdrawn or placed. New settings count as all of them.
    pub changed: usize,
    pub spent: usize,
}

/// What a write may spend in all, if one pass over its program costs `size`.
pub(super) fn limit(size: usize) -> usize {
    #[cfg(test)]
    if let Some(limit) = WORK_LIMIT_IN_TEST.get() {
        return limit;
    }
    (PASSES * size)
        .clamp(WORK_LIMIT, MOST_WORK)
        .max(FEWEST_PASSES * size)
}

impl Work {
    /// What is left, once a program of this size has been written out.
    pub fn effort<'a>(self, size: usize) -> Effort<'a> {
        let mut effort = Effort::new(limit(size));
        effort.spend(self.spent + 4 * size);
        effort
    }

    /// One of so many `parts` of the limit, or the share of the `items` that has changed.
    pub fn part(self, size: usize, parts: usize, items: usize) -> usize {
        let whole = limit(size);
        (whole / parts).max(whole / items.max(1) * self.changed.min(items))
    }

    /// Draws a lot, such that each change pays for reading `reads` of the items. The lot is drawn
    /// from the state alone.
    pub fn is_due(self, reads: usize, items: usize, state: u128) -> bool {
        let folded = (state ^ state >> 64) as u64 ^ items as u64;
        scramble(folded) % (items.max(1) as u64) < self.changed.saturating_mul(reads) as u64
    }
}
