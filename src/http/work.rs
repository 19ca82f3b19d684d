//! The memory and the threads that files, plans and searches may take, and stopping such work when
//! its client has gone.
//!
//! A few hundred bytes of a workbook can stand for a gigabyte of cells. So a request is charged for
//! what it builds, just before it builds it, and waits while the budget is full.
//!
//! Requests that each hold part of the budget could wait for one another for ever, and one large
//! file may need more than all of it. So there is one overdraft. The request that holds it gives
//! its part back, and goes on without waiting. The memory in use is thus at most the budget and
//! one request.
//!
//! A request takes its place in a [`FairQueue`] before it takes any memory, and keeps it for all its
//! steps. So whoever holds memory never waits for a place.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use axum::body::Bytes;
use parking_lot::Mutex;
use tokio::runtime::Handle;
use tokio::sync::{OnceCell, OwnedSemaphorePermit, Semaphore};
use tokio::time::sleep;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::fair_queue::{FairQueue, Place};
use super::problem::{ApiError, Code, Result};
use crate::service::Name;

/// Work is charged by the whole block, so that a small file never waits for a large one.
const BLOCK: usize = 1 << 20;

/// A request waits for memory on its thread, and the writers and the store need threads too.
const THREADS: usize = 64;
const THREADS_EACH: usize = 4;

#[derive(Clone)]
pub struct Budget {
    total_blocks: usize,
    blocks: Arc<Semaphore>,
    overdraft: Arc<Semaphore>,
    threads: Arc<FairQueue>,
    /// They can take long, so they have a queue of their own.
    searches: Arc<FairQueue>,
    patience: Duration,
}

/// One request's work. Dropping it, as happens when the client hangs up, tells the work to stop.
pub struct Work {
    meter: Meter,
    knapsack: Name,
    queue: Arc<FairQueue>,
    /// It is taken at the first step, so an upload that is still arriving holds none.
    place: OnceCell<Arc<Place>>,
    _stop_on_drop: DropGuard,
}

/// Counts what one request builds. The charge lasts until every clone has been dropped.
#[derive(Clone)]
pub struct Meter(Arc<Account>);

struct Account {
    budget: Budget,
    abandoned: CancellationToken,
    bytes: AtomicUsize,
    credit: Mutex<Credit>,
}

/// What covers a request's charge.
enum Credit {
    None,
    Blocks(OwnedSemaphorePermit),
    Overdraft { _permit: OwnedSemaphorePermit },
}

/// Why work must not go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halted {
    #[error("the client has gone")]
    Abandoned,
    #[error("other files fill the memory set aside for them; retry shortly, or raise --max-body")]
    BudgetFull,
}

impl From<Halted> for ApiError {
    fn from(halted: Halted) -> Self {
        // Nobody reads the answer to an abandoned request, so it needs no code of its own.
        Self::new(Code::TooManyUploads, halted)
    }
}

impl Budget {
    /// A request that has waited `patience` for memory is refused.
    pub fn new(bytes: usize, max_searches: usize, patience: Duration) -> Self {
        let total_blocks = (bytes / BLOCK).min(u32::MAX as usize);
        Self {
            total_blocks,
            blocks: Arc::new(Semaphore::new(total_blocks)),
            overdraft: Arc::new(Semaphore::new(1)),
            threads: Arc::new(FairQueue::new(THREADS, THREADS_EACH)),
            searches: Arc::new(FairQueue::new(max_searches, 1)),
            patience,
        }
    }

    pub fn begin(&self, knapsack: &Name) -> Work {
        self.begin_in(&self.threads, knapsack)
    }

    /// For work that ends in a write that optimizes.
    pub fn begin_search(&self, knapsack: &Name) -> Work {
        self.begin_in(&self.searches, knapsack)
    }

    fn begin_in(&self, queue: &Arc<FairQueue>, knapsack: &Name) -> Work {
        let abandoned = CancellationToken::new();
        Work {
            knapsack: knapsack.clone(),
            queue: queue.clone(),
            place: OnceCell::new(),
            _stop_on_drop: abandoned.clone().drop_guard(),
            meter: Meter(Arc::new(Account {
                budget: self.clone(),
                abandoned,
                bytes: AtomicUsize::new(0),
                credit: Mutex::new(Credit::None),
            })),
        }
    }
}

impl Work {
    pub fn meter(&self) -> Meter {
        self.meter.clone()
    }

    /// Runs a step of the work off the async threads.
    pub async fn run<T: Send + 'static>(
        &self,
        step: impl FnOnce(&Meter) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        // The step may outlast a request whose client has gone, so it holds the place too.
        let place = self.place().await;
        let meter = self.meter();
        let running = tokio::task::spawn_blocking(move || {
            let _place = place;
            meter.check()?;
            step(&meter)
        });
        running.await.map_err(|_| ApiError::bug())?
    }

    /// As [`Meter::charge`], for async code.
    pub async fn charge(&self, bytes: usize) -> std::result::Result<(), Halted> {
        self.place().await;
        let account = &self.meter.0;
        match account.add(bytes) {
            0 => Ok(()),
            blocks => account.cover(blocks).await,
        }
    }

    async fn place(&self) -> Arc<Place> {
        let enter = async || Arc::new(self.queue.enter(&self.knapsack).await);
        self.place.get_or_init(enter).await.clone()
    }

    /// Ends the work. Only its answer stays charged, until that has been sent.
    pub fn into_body(self, answer: Vec<u8>) -> Bytes {
        struct Charged {
            answer: Vec<u8>,
            _meter: Meter,
        }

        impl AsRef<[u8]> for Charged {
            fn as_ref(&self) -> &[u8] {
                &self.answer
            }
        }

        self.meter.0.shrink_to(answer.len() / BLOCK);
        Bytes::from_owner(Charged {
            answer,
            _meter: self.meter,
        })
    }
}

impl Meter {
    /// Call this before building so many more bytes. It blocks while the budget is full.
    pub fn charge(&self, bytes: usize) -> std::result::Result<(), Halted> {
        self.check()?;
        match self.0.add(bytes) {
            0 => Ok(()),
            blocks => Handle::current().block_on(self.0.cover(blocks)),
        }
    }

    /// Fails once the client has gone.
    pub fn check(&self) -> std::result::Result<(), Halted> {
        if self.0.abandoned.is_cancelled() {
            return Err(Halted::Abandoned);
        }
        Ok(())
    }
}

impl Account {
    /// Returns how many more whole blocks the charge now fills.
    fn add(&self, bytes: usize) -> usize {
        let before = self.bytes.fetch_add(bytes, Ordering::Relaxed);
        before.saturating_add(bytes) / BLOCK - before / BLOCK
    }

    /// Waits for so many more blocks, or for the overdraft.
    async fn cover(&self, blocks: usize) -> std::result::Result<(), Halted> {
        let held = match &*self.credit.lock() {
            Credit::None => 0,
            Credit::Blocks(permit) => permit.num_permits(),
            Credit::Overdraft { .. } => return Ok(()),
        };
        let budget = &self.budget;
        let could_fit = blocks <= budget.total_blocks - held;
        tokio::select! {
            biased;
            () = self.abandoned.cancelled() => return Err(Halted::Abandoned),
            Ok(more) = budget.blocks.clone().acquire_many_owned(blocks as u32), if could_fit => {
                match &mut *self.credit.lock() {
                    Credit::Blocks(permit) => permit.merge(more),
                    credit => *credit = Credit::Blocks(more),
                }
            }
            Ok(permit) = budget.overdraft.clone().acquire_owned() => {
                *self.credit.lock() = Credit::Overdraft { _permit: permit };
            }
            () = sleep(budget.patience) => return Err(Halted::BudgetFull),
        }
        Ok(())
    }

    /// Gives back all but so many blocks. The overdraft is kept only if they are not to be had.
    fn shrink_to(&self, blocks: usize) {
        let mut credit = self.credit.lock();
        match &mut *credit {
            Credit::None => {}
            Credit::Blocks(permit) => {
                let excess = permit.num_permits().saturating_sub(blocks);
                drop(permit.split(excess));
            }
            Credit::Overdraft { .. } => {
                let budget = self.budget.blocks.clone();
                if let Ok(permit) = budget.try_acquire_many_owned(blocks as u32) {
                    *credit = Credit::Blocks(permit);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::pin::pin;

    use futures_util::FutureExt;
    use tokio::sync::oneshot;

    use super::*;

    const FOR_EVER: Duration = Duration::from_secs(3600);

    async fn charged(budget: &Budget, blocks: usize) -> Work {
        let work = budget.begin(&Name::DEFAULT);
        let charge = work.charge(blocks * BLOCK).now_or_never();
        assert_eq!(charge, Some(Ok(())));
        work
    }

    #[tokio::test]
    async fn one_request_may_pass_the_budget_and_the_next_waits() {
        let budget = Budget::new(4 * BLOCK, 1, FOR_EVER);
        let within = charged(&budget, 3).await;
        let _beyond = charged(&budget, 100).await;

        let third = budget.begin(&Name::DEFAULT);
        let mut waiting = pin!(third.charge(2 * BLOCK));
        assert_eq!((&mut waiting).now_or_never(), None);
        let small = budget.begin(&Name::DEFAULT);
        assert_eq!(small.charge(BLOCK - 1).now_or_never(), Some(Ok(())));
        drop(within);
        assert_eq!(waiting.await, Ok(()));
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn requests_that_each_outgrow_the_budget_all_finish() {
        let budget = Budget::new(4 * BLOCK, 1, FOR_EVER);
        let grow = |meter: &Meter| {
            for _ in 0..20 {
                meter.charge(BLOCK / 2)?;
            }
            Ok(())
        };
        let request = async |number: usize| {
            let work = budget.begin(&number.to_string().parse().unwrap());
            work.run(grow).await.unwrap();
            work.run(grow).await.unwrap();
        };
        futures_util::future::join_all((0..2 * THREADS).map(request)).await;
        assert_eq!(budget.blocks.available_permits(), 4);
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn a_crowd_that_waits_for_memory_leaves_threads_for_another_knapsack() {
        let budget = Budget::new(BLOCK, 1, FOR_EVER);
        let _beyond = charged(&budget, 2).await;
        let crowd: Vec<Work> = (0..200).map(|_| budget.begin(&Name::DEFAULT)).collect();
        let grow = |meter: &Meter| Ok(meter.charge(2 * BLOCK)?);
        let mut steps: Vec<_> = crowd.iter().map(|work| Box::pin(work.run(grow))).collect();
        for step in &mut steps {
            assert!(tokio::task::unconstrained(step).now_or_never().is_none());
        }
        let other = budget.begin(&"other".parse().unwrap());
        assert!(other.place().now_or_never().is_some());
        other.run(|_| Ok(())).await.unwrap();
    }

    #[tokio::test]
    async fn only_so_many_searches_run_at_once_and_they_hold_up_no_file() {
        let budget = Budget::new(BLOCK, 2, FOR_EVER);
        let names = ["a", "a", "b", "c"].map(|name| name.parse::<Name>().unwrap());
        let searches = names.each_ref().map(|name| budget.begin_search(name));
        let starts = |work: &Work| work.charge(1).now_or_never().is_some();
        assert_eq!(searches.each_ref().map(starts), [true, false, true, false]);
        assert!(starts(&budget.begin(&names[0])));
    }

    #[tokio::test]
    async fn a_long_wait_ends_in_a_refusal() {
        let budget = Budget::new(BLOCK, 1, Duration::from_millis(1));
        let _beyond = charged(&budget, 2).await;
        let refused = budget.begin(&Name::DEFAULT).charge(2 * BLOCK).await;
        assert_eq!(refused, Err(Halted::BudgetFull));
    }

    #[tokio::test]
    async fn an_answer_is_charged_for_its_own_size_until_it_is_sent() {
        let budget = Budget::new(4 * BLOCK, 1, FOR_EVER);
        for built in [3, 100] {
            let body = charged(&budget, built).await.into_body(vec![0; BLOCK]);
            assert_eq!(budget.blocks.available_permits(), 3);
            assert_eq!(budget.overdraft.available_permits(), 1);
            drop(body);
            assert_eq!(budget.blocks.available_permits(), 4);
        }
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn work_that_waits_for_memory_stops_when_its_client_goes() {
        let budget = Budget::new(BLOCK, 1, FOR_EVER);
        let _beyond = charged(&budget, 2).await;
        let work = budget.begin(&Name::DEFAULT);
        let (meter, (tell, told)) = (work.meter(), oneshot::channel());
        tokio::task::spawn_blocking(move || tell.send(meter.charge(2 * BLOCK)));
        drop(work);
        assert_eq!(told.await, Ok(Err(Halted::Abandoned)));
    }
}
