//! What a database must do to be a store.

use std::time::SystemTime;

use async_trait::async_trait;
use tokio::sync::mpsc;

use super::answers::Recalled;
use super::deeds::{Claim, Deed};
use super::error::Result;
use super::record::{Commit, Creation, Declared, Detail, Excerpt, Head, PageSize};
use crate::{Item, Layout, LimitRecord, Transition};

/// Each method is described at its namesake on [`Store`](super::Store).
#[async_trait]
pub(super) trait Backend: Send + Sync {
    async fn head(&self, name: &str) -> Result<Option<Head>>;
    async fn heads(&self) -> Result<Vec<Head>>;
    async fn config(&self, name: &str, detail: Detail) -> Result<Option<(Head, Declared)>>;
    async fn due(&self, by: SystemTime, most: usize) -> Result<Vec<Head>>;
    async fn changes(&self, head: &Head, after: u64, size: PageSize) -> Result<Option<Excerpt>>;
    async fn snapshot(&self, name: &str) -> Result<Option<Snapshot>>;
    async fn recall(&self, head: &Head, keys: Vec<String>, now: i64) -> Result<Recalled>;
    async fn deed(&self, claim: &Claim) -> Result<Option<Deed>>;

    async fn create(
        &self,
        head: Head,
        declared: &Declared,
        most: usize,
        claim: Option<&Claim>,
    ) -> Result<Creation>;
    async fn commit(&self, commit: Commit<'_>) -> Result<Head>;
    async fn remove(
        &self,
        name: &str,
        agrees: Precondition<'_>,
        claim: Option<&Claim>,
    ) -> Result<Option<Head>>;
    async fn prune_keys(&self, now: i64) -> Result<bool>;
    async fn close(&self);

    /// What it can do besides, if other servers use it too.
    fn shared(&self) -> Option<&dyn Shared> {
        None
    }
}

/// Whether to go ahead, given the head as it then stands.
pub type Precondition<'a> = &'a (dyn Fn(&Head) -> bool + Sync);

/// What servers need in order to share a database.
#[async_trait]
pub trait Shared: Send + Sync {
    /// The time on the database's clock.
    async fn time(&self) -> Result<SystemTime>;

    async fn is_writable(&self) -> Result<bool>;

    /// The steps between two heads, if all are held and they are not too large.
    async fn steps(&self, from: &Head, to: &Head) -> Result<Option<Vec<Transition>>>;

    /// Waits for the sole right to write to a knapsack. Servers get it in the order they asked.
    /// Long turns may use only some of the connections, so that brief ones always find one.
    async fn turn<'a>(&'a self, name: &str, span: Span) -> Result<Box<dyn Turn + 'a>>;
}

/// How long a turn is expected to last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    Brief,
    Long,
}

impl Span {
    /// For a write of this many rows.
    pub fn of(rows: usize) -> Self {
        match rows {
            ..=1000 => Self::Brief,
            _ => Self::Long,
        }
    }
}

/// Dropping a turn ends it, at the price of a connection.
#[async_trait]
pub trait Turn: Send {
    /// The head, which no other server can move during this turn.
    fn head(&self) -> Option<&Head>;
    /// For [`Store::commit`](super::Store::commit) to call.
    async fn commit(self: Box<Self>, commit: Commit<'_>) -> Result<Head>;
}

/// A knapsack as of one moment.
pub struct Snapshot {
    pub head: Head,
    pub limits: Vec<LimitRecord>,
    pub layout: Layout,
    /// They are read in the background, a few pages ahead. An error is the last message.
    pub items: mpsc::Receiver<Result<ItemPage>>,
}

/// Items, each with whether it is selected.
pub type ItemPage = Vec<(Item, bool)>;

impl Snapshot {
    /// How many snapshots may be open. Each holds a connection for long, and other reads need some.
    pub(super) const AT_ONCE: usize = 3;
    pub(super) const PAGE_ITEMS: usize = 2000;
    const PAGES_AHEAD: usize = 4;

    /// Also returns where to send the items.
    pub(super) fn new(
        head: Head,
        limits: Vec<LimitRecord>,
        layout: Layout,
    ) -> (Self, mpsc::Sender<Result<ItemPage>>) {
        let (sender, items) = mpsc::channel(Self::PAGES_AHEAD);
        let snapshot = Self {
            head,
            limits,
            layout,
            items,
        };
        (snapshot, sender)
    }
}
