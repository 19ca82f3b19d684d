//! The keys with which knapsacks were created and deleted.
//!
//! They are kept by the knapsack's name and not with its answers, because a repeat may come after
//! the knapsack has gone, or after another has taken its name.

/// A creation or a deletion that had an `Idempotency-Key`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deed {
    /// Tells a repeat from another request with the same key.
    pub fingerprint: String,
    /// Of the knapsack that it created. The rest of the answer follows from the request.
    pub stamp: i64,
    /// In milliseconds since 1970.
    pub expires_at: i64,
}

/// A deed to record in the transaction that does it. If its key has one already that has not
/// expired by `now`, nothing is done, and the error is [`Stale`](super::Error::Stale).
#[derive(Clone, Debug)]
pub struct Claim {
    pub name: String,
    pub key: String,
    pub now: i64,
    pub deed: Deed,
}
