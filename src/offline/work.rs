//! The count of work, which can be why an algorithm gives no answer.

use super::error::{Error, MAX_STATES};

/// Counts partial solutions, so that a limit means the same on every machine.
pub(super) struct Work {
    pub done: u64,
    limit: u64,
}

impl Work {
    pub fn new(limit: u64) -> Self {
        Self { done: 0, limit }
    }

    /// Accounts for one round of a search, which left this many states.
    pub fn spend(&mut self, states: usize) -> Result<(), Error> {
        self.done += states as u64;
        if states > MAX_STATES {
            Err(Error::SizeLimit)
        } else if self.done > self.limit {
            Err(Error::WorkLimit(self.limit))
        } else {
            Ok(())
        }
    }
}
