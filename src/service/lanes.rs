//! The queue in front of each knapsack's writer.
//!
//! The job that finds a writer parked starts it on a blocking thread. The writer then takes all
//! that is waiting, again and again, and parks when nothing is. So a busy knapsack pays for one
//! hop between threads for many writes, and an idle one holds no thread.

use std::mem;
use std::sync::Arc;
use std::time::{Duration, Instant};

use dashmap::{DashMap, Entry};
use prometheus_client::metrics::histogram::Histogram;
use tokio::sync::{Semaphore, oneshot};
use tokio_util::task::TaskTracker;

use super::waiting::Reply;
use super::writer::{Jobs, Writer};
use super::{Context, Error, Name, Result};

const RECOURSE_BUCKETS: [f64; 11] = [0., 1., 2., 3., 5., 10., 30., 100., 1e3, 1e4, 1e5];

/// How many writers may run at once. They wait for the store, which needs blocking threads too, to
/// read a file or to look up a host name. So they get only half of tokio's 512.
const WRITER_THREADS: usize = 256;

#[derive(Clone)]
pub(super) struct Lanes {
    by_name: Arc<DashMap<Name, Lane>>,
    context: Arc<Context>,
    running: TaskTracker,
    threads: Arc<Semaphore>,
}

struct Lane {
    jobs: Jobs,
    /// The writer, and since when, unless it is running.
    parked: Option<(Box<Writer>, Instant)>,
    recourse: Histogram,
}

impl Lanes {
    pub fn new(context: Arc<Context>) -> Self {
        Self {
            by_name: Arc::default(),
            context,
            running: TaskTracker::new(),
            threads: Arc::new(Semaphore::new(WRITER_THREADS)),
        }
    }

    /// Queues a job and waits for its answer. Once queued, it runs whether or not anybody waits.
    pub async fn ask<T>(&self, name: &Name, job: impl FnOnce(&mut Jobs, Reply<T>)) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        let parked = {
            let lane = self.by_name.entry(name.clone());
            let mut lane = lane.or_insert_with(|| self.new_lane(name));
            if lane.jobs.len() >= self.context.limits.max_queue {
                return Err(Error::QueueFull(lane.jobs.len()));
            }
            job(&mut lane.jobs, reply);
            lane.parked.take()
        };
        if let Some((writer, _)) = parked {
            self.running.spawn(self.clone().start(name.clone(), writer));
        }
        answer.await.unwrap_or(Err(Error::Panicked))
    }

    fn new_lane(&self, name: &Name) -> Lane {
        let recourse = Histogram::new(RECOURSE_BUCKETS);
        let writer = Writer::new(name.clone(), self.context.clone(), recourse.clone());
        Lane {
            jobs: Jobs::default(),
            parked: Some((Box::new(writer), Instant::now())),
            recourse,
        }
    }

    async fn start(self, name: Name, writer: Box<Writer>) {
        // The requests that are ready to run get to queue their jobs first, and share the group.
        tokio::task::yield_now().await;
        let thread = self.threads.clone().acquire_owned().await;
        self.running.clone().spawn_blocking(move || {
            self.drain(name, writer);
            drop(thread);
        });
    }

    fn drain(&self, name: Name, mut writer: Box<Writer>) {
        // Nobody else removes a lane whose writer is running.
        while let Entry::Occupied(mut lane) = self.by_name.entry(name.clone()) {
            if lane.get().jobs.len() == 0 {
                match writer.is_loaded() {
                    true => lane.get_mut().parked = Some((writer, Instant::now())),
                    false => drop(lane.remove()),
                }
                return;
            }
            let jobs = mem::take(&mut lane.get_mut().jobs);
            drop(lane);
            writer.run(jobs);
            if self.threads.available_permits() == 0 {
                // Other writers may be waiting for a thread, so this one goes behind them.
                self.running.spawn(self.clone().start(name, writer));
                return;
            }
        }
    }

    /// Drops from memory the knapsacks that have had no job for this long.
    pub fn unload_idle(&self, idle: Duration) {
        let mut unloaded = Vec::new();
        self.by_name.retain(|_, lane| {
            let writer = lane.parked.take_if(|(_, since)| since.elapsed() >= idle);
            let keep = writer.is_none();
            unloaded.extend(writer);
            keep
        });
        if !unloaded.is_empty() {
            self.running.spawn_blocking(move || drop(unloaded));
        }
    }

    /// The knapsacks in memory, each with the recourse of the revisions that it made there.
    pub fn recourse(&self) -> Vec<(Name, Histogram)> {
        let lanes = self.by_name.iter();
        lanes
            .map(|lane| (lane.key().clone(), lane.recourse.clone()))
            .collect()
    }

    /// Waits until every writer is parked.
    pub async fn finish(&self) {
        self.running.close();
        self.running.wait().await;
    }
}
