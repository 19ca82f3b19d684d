//! How much work a write may spend on reading every item, and when.
//!
//! A write that has just lost the certificate, or a minimum, gets the whole work limit. If that
//! fails, later writes try again with a small share of it.

use super::solver::Program;

/// The work that one write may spend on its search. A unit is about one entry of a row read.
const WORK_LIMIT: usize = 1 << 24;
/// A large program gets this many passes over it instead.
const PASSES: usize = 1024;
/// With more items than this, reading them all is too dear to repeat on every write.
pub(super) const MANY_ITEMS: usize = 1000;

#[cfg(test)]
thread_local! {
    pub(in crate::engine) static WORK_LIMIT_IN_TEST: std::cell::Cell<usize> = const { std::cell::Cell::new(WORK_LIMIT) };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Attempt {
    Retry,
    First,
    Optimum,
}

impl Attempt {
    pub fn work(self, program: &Program) -> usize {
        #[cfg(test)]
        if WORK_LIMIT_IN_TEST.get() != WORK_LIMIT {
            return WORK_LIMIT_IN_TEST.get();
        }
        let (fixed, passes) = match self {
            Self::Retry => (WORK_LIMIT / 64, PASSES / 8),
            Self::First => (WORK_LIMIT, PASSES),
            Self::Optimum => (WORK_LIMIT * 128, PASSES * 2),
        };
        fixed.max(passes * program.size())
    }
}

/// Whether a write that changed so many items retries. Among many items that goes by lot, so that
/// each change pays for reading [`MANY_ITEMS`] of them. The lot is drawn from the state alone.
pub(super) fn is_retry_due(changed: usize, items: usize, state: u128) -> bool {
    let folded = (state ^ state >> 64) as u64 ^ items as u64;
    scramble(folded) % (items.max(1) as u64) < changed.saturating_mul(MANY_ITEMS) as u64
}

/// A number that looks random, and is the same on every machine.
pub(super) fn scramble(number: u64) -> u64 {
    let mixed = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    mixed ^ mixed >> 32
}
