//! The work that a write may spend. It is counted and never timed, so that replicas agree.

use std::ops::ControlFlow;

use super::tuning::WORK_PER_REPORT;

/// It is told how much has been spent, and can end the work.
type Watcher<'a> = &'a mut dyn FnMut(usize) -> ControlFlow<()>;

#[derive(Default)]
pub struct Effort<'a> {
    limit: usize,
    spent: usize,
    reported_at: usize,
    watcher: Option<Watcher<'a>>,
    is_stopped: bool,
}

impl<'a> Effort<'a> {
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            ..Self::default()
        }
    }

    pub fn watched_by(self, watcher: Watcher<'a>) -> Self {
        let watcher = Some(watcher);
        Self { watcher, ..self }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    pub fn left(&self) -> usize {
        if self.is_stopped {
            0
        } else {
            self.limit.saturating_sub(self.spent)
        }
    }

    pub fn spend(&mut self, work: usize) {
        self.spent += work;
        if self.spent - self.reported_at >= WORK_PER_REPORT {
            self.report();
        }
    }

    pub fn report(&mut self) {
        self.reported_at = self.spent;
        if let Some(watcher) = &mut self.watcher {
            self.is_stopped |= watcher(self.spent).is_break();
        }
    }

    /// Gives a task a part of what is left.
    pub fn at_most<T>(&mut self, work: usize, task: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.limit;
        self.limit = whole.min(self.spent.saturating_add(work));
        let outcome = task(self);
        self.limit = whole;
        outcome
    }
}
