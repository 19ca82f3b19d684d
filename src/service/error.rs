//! Why the service refuses a request.

use super::Name;
use crate::{ItemId, store};

/// Each message names the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Engine(#[from] crate::Error),
    #[error(transparent)]
    Store(#[from] store::Error),
    #[error("there is no knapsack \"{0}\"; create it with PUT /knapsacks/{0}")]
    UnknownKnapsack(Name),
    #[error(
        "the knapsack \"{0}\" has other settings; change them with PATCH /knapsacks/{0}/config"
    )]
    KnapsackExists(Name),
    #[error(
        "the knapsack \"default\" cannot be deleted; to empty it, POST [] to /import?replace=true"
    )]
    DefaultIsPermanent,
    #[error("the item {0:?} exists with other content; replace it with PUT, or choose another id")]
    ItemExists(ItemId),
    #[error(
        "the knapsack is at revision {0}, which If-Match or If-None-Match rules out; read it \
         again, then retry"
    )]
    StaleRevision(u64),
    #[error("it exists already; to write all the same, leave out If-None-Match")]
    AlreadyExists,
    #[error("it does not exist; to create it, leave out If-Match")]
    DoesNotExist,
    #[error(
        "the changes after revision {after} are not held: the log runs from {oldest} to \
         {revision}; read /solution again, and follow from its cursor"
    )]
    HistoryGone {
        after: u64,
        oldest: u64,
        revision: u64,
    },
    #[error(
        "the history has changed since that cursor: the knapsack was made anew, or its database \
         was restored or failed over; read /solution again, and follow from its cursor"
    )]
    OtherHistory { oldest: u64, revision: u64 },
    #[error("a knapsack may hold {0} items; delete some, or raise --max-items")]
    TooManyItems(usize),
    #[error("there may be {0} knapsacks; delete one, or raise --max-knapsacks")]
    TooManyKnapsacks(usize),
    #[error("{0} feeds are open already; poll instead, or raise --max-feeds")]
    TooManyFeeds(usize),
    #[error("{0} requests are waiting for this knapsack; retry shortly, or send them as a batch")]
    QueueFull(usize),
    #[error(
        "this Idempotency-Key came with another request before; give each write a key of its own"
    )]
    KeyReused,
    #[error(
        "the answers kept for this knapsack's keys take {0} bytes; retry as they expire, write \
         without a key, or raise --max-key-bytes"
    )]
    TooManyKeys(usize),
    #[error(
        "the write with this key was made, as revision {0}, but its answer was too long to keep and \
         has left the log; read /solution"
    )]
    AnswerGone(u64),
    #[error("the server is shutting down; send the request to another, or after the restart")]
    ShuttingDown,
    #[error("the knapsack's writer hit a bug; the server's log has the cause")]
    Panicked,
}

impl Error {
    pub fn unknown_item(id: &ItemId) -> Self {
        crate::Error::UnknownItem(id.to_string()).into()
    }
}

pub type Result<T> = std::result::Result<T, Error>;
