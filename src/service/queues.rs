//! The queue in front of each knapsack's writer.
//!
//! The job that finds a writer parked starts it on a blocking thread. The writer then takes all
//! that is waiting, again and again, and parks when nothing is. So a busy knapsack pays for one
//! hop between threads for many writes, and an idle one holds no thread. Nor does one that is
//! waiting for its turn behind another server.

use std::mem;
use std::sync::Arc;
use std::time::{Duration, Instant};

use dashmap::{DashMap, Entry};
use tokio::sync::Semaphore;
use tokio_util::task::TaskTracker;

use super::gauges::{Gauges, Loaded};
use super::jobs::Jobs;
use super::writer::{Progress, Writer};
use super::{Context, Error, Name, Result};
use crate::store::Span;

/// How many writers may run at once. They wait for the store, which needs blocking threads too, to
/// read a file or to look up a host name. So they get only half of tokio's 512.
const WRITER_THREADS: usize = 256;

#[derive(Clone)]
pub(super) struct Queues {
    by_name: Arc<DashMap<Name, Queue>>,
    context: Arc<Context>,
    running: TaskTracker,
    threads: Arc<Semaphore>,
}

struct Queue {
    jobs: Jobs,
    /// It is `None` while the writer runs.
    parked: Option<Parked>,
    gauges: Arc<Gauges>,
}

struct Parked {
    writer: Box<Writer>,
    since: Instant,
}

impl Parked {
    fn now(writer: Box<Writer>) -> Self {
        let since = Instant::now();
        Self { writer, since }
    }
}

impl Queues {
    pub fn new(context: Arc<Context>) -> Self {
        Self {
            by_name: Arc::default(),
            context,
            running: TaskTracker::new(),
            threads: Arc::new(Semaphore::new(WRITER_THREADS)),
        }
    }

    /// Lets `add` queue a job, unless the queue is full, and starts the writer if it is parked.
    pub fn push(&self, name: &Name, add: impl FnOnce(&mut Jobs)) -> Result<()> {
        self.push_within(self.context.caps.max_queue, name, add)
    }

    /// As [`Self::push`], for a job that was let in before. It is never turned away.
    pub fn resume(&self, name: &Name, add: impl FnOnce(&mut Jobs)) {
        self.push_within(usize::MAX, name, add).ok();
    }

    fn push_within(&self, most: usize, name: &Name, add: impl FnOnce(&mut Jobs)) -> Result<()> {
        let parked = {
            let entry = self.by_name.entry(name.clone());
            let mut queue = entry.or_insert_with(|| self.new_queue(name));
            if queue.jobs.len() >= most {
                return Err(Error::QueueFull(queue.jobs.len()));
            }
            add(&mut queue.jobs);
            queue.parked.take()
        };
        if let Some(parked) = parked {
            self.start(parked.writer);
        }
        Ok(())
    }

    fn new_queue(&self, name: &Name) -> Queue {
        let gauges = Arc::new(Gauges::new());
        let writer = Writer::new(name.clone(), self.context.clone(), gauges.clone());
        Queue {
            jobs: Jobs::default(),
            parked: Some(Parked::now(Box::new(writer))),
            gauges,
        }
    }

    fn start(&self, writer: Box<Writer>) {
        let queues = self.clone();
        self.running.spawn(async move {
            // The requests that are ready to run get to queue their jobs first, and share the group.
            tokio::task::yield_now().await;
            let thread = queues.threads.clone().acquire_owned().await;
            queues.running.clone().spawn_blocking(move || {
                queues.drain(writer);
                drop(thread);
            });
        });
    }

    /// Runs a writer on this thread, until it has no jobs or must wait.
    fn drain(&self, mut writer: Box<Writer>) {
        loop {
            if !writer.has_jobs() {
                let Entry::Occupied(mut queue) = self.by_name.entry(writer.name().clone()) else {
                    unreachable!("nobody else removes a queue whose writer is running");
                };
                if queue.get().jobs.is_empty() {
                    if writer.is_loaded() {
                        queue.get_mut().parked = Some(Parked::now(writer));
                    } else {
                        queue.remove();
                    }
                    return;
                }
                writer.accept(mem::take(&mut queue.get_mut().jobs));
            }
            if let Progress::NeedsTurn(span) = writer.run() {
                return self.write_in_turn(writer, span);
            }
            if self.threads.available_permits() == 0 {
                // Other writers may be waiting for a thread, so this one goes behind them.
                return self.start(writer);
            }
        }
    }

    /// Waits for the knapsack's turn without a thread, makes one commit in it, and then goes on.
    fn write_in_turn(&self, mut writer: Box<Writer>, span: Span) {
        let queues = self.clone();
        self.running.spawn(async move {
            let store = &queues.context.store;
            let shared = store.shared().expect("only a shared store has turns");
            let turn = shared.turn(writer.name(), span).await;
            // Other servers wait for this turn, so it does not queue for a thread. The store's
            // connections bound how many turns there are.
            tokio::task::block_in_place(|| writer.write_in_turn(turn));
            queues.start(writer);
        });
    }

    /// Drops from memory the knapsacks that have had no job for this long.
    pub fn unload_idle(&self, idle: Duration) {
        let mut unloaded = Vec::new();
        self.by_name.retain(|_, queue| {
            let is_idle = |parked: &mut Parked| parked.since.elapsed() >= idle;
            let Some(parked) = queue.parked.take_if(is_idle) else {
                return true;
            };
            unloaded.push(parked.writer);
            false
        });
        if !unloaded.is_empty() {
            self.running.spawn_blocking(move || drop(unloaded));
        }
    }

    pub fn loaded(&self) -> Vec<Loaded> {
        let queues = self.by_name.iter();
        let loaded = queues.map(|queue| Loaded {
            name: queue.key().clone(),
            recourse: queue.gauges.recourse.clone(),
            levels: queue.gauges.levels(),
            is_busy: queue.parked.is_none(),
        });
        loaded.collect()
    }

    pub async fn until_all_parked(&self) {
        self.running.close();
        self.running.wait().await;
    }
}
