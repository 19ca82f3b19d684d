//! The answers that are kept for writes with an `Idempotency-Key`.
//!
//! Each knows how many bytes its knapsack's answers came to before it. So the first and the last
//! that are still held tell what all of them take, and no count needs to be kept up.

use serde::Serialize;

/// What an answer counts for beside its texts: its row and its two index entries.
const ROW_BYTES: usize = 160;

/// The fields are in the order of the table's columns.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct KeptAnswer {
    pub key: String,
    /// Tells a repeat from another request with the same key.
    pub fingerprint: String,
    pub answer: String,
    /// In milliseconds since 1970.
    pub expires_at: i64,
    pub position: i64,
}

impl KeptAnswer {
    /// The position of the answer after it.
    pub fn end(&self) -> i64 {
        self.position + (ROW_BYTES + 2 * self.key.len() + self.answer.len()) as i64
    }
}

/// What a knapsack holds that has not expired.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Recalled {
    /// The answers to the keys that were asked after.
    pub found: Vec<KeptAnswer>,
    /// The position of its oldest answer, and that of the next one to be kept.
    pub start: i64,
    pub end: i64,
}

impl Recalled {
    pub(super) fn new(
        found: Vec<KeptAnswer>,
        oldest: Option<&KeptAnswer>,
        newest: Option<&KeptAnswer>,
    ) -> Self {
        Self {
            found,
            start: oldest.map_or(0, |answer| answer.position),
            end: newest.map_or(0, KeptAnswer::end),
        }
    }
}
