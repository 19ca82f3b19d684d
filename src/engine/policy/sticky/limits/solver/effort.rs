//! How near the optimum a solver has to come, and the work that it may spend on that.
//!
//! Work is counted and never timed, so that replicas agree. A unit is about one entry of a row read.

use std::ops::ControlFlow;

/// A watcher hears of the search after about this much work.
const WORK_PER_REPORT: usize = 1 << 20;

/// How far a search has come.
#[derive(Clone, Copy, Default)]
pub struct Standing {
    pub worth: u128,
    pub bound: u128,
    pub spent: usize,
}

type Watcher<'a> = &'a mut dyn FnMut(Standing) -> ControlFlow<()>;

pub struct Effort<'a> {
    /// By how much the bound may stay above a set of this worth.
    pub slack: &'a dyn Fn(u128) -> u128,
    limit: usize,
    standing: Standing,
    reported_at: usize,
    watcher: Option<Watcher<'a>>,
}

impl<'a> Effort<'a> {
    pub fn new(slack: &'a dyn Fn(u128) -> u128, limit: usize) -> Self {
        Self {
            slack,
            limit,
            standing: Standing::default(),
            reported_at: 0,
            watcher: None,
        }
    }

    /// The same effort, with someone who is told of its progress and can end it.
    pub fn watched_by(self, watcher: Watcher<'a>) -> Self {
        let watcher = Some(watcher);
        Self { watcher, ..self }
    }

    pub fn spent(&self) -> usize {
        self.standing.spent
    }

    pub fn left(&self) -> usize {
        self.limit.saturating_sub(self.spent())
    }

    pub fn spend(&mut self, work: usize) {
        self.standing.spent += work;
        if self.spent() - self.reported_at >= WORK_PER_REPORT {
            self.tell_watcher();
        }
    }

    /// Notes the best set's worth and the bound so far.
    pub fn report(&mut self, worth: u128, bound: u128) {
        (self.standing.worth, self.standing.bound) = (worth, bound);
        self.tell_watcher();
    }

    fn tell_watcher(&mut self) {
        self.reported_at = self.spent();
        if let Some(watcher) = &mut self.watcher
            && watcher(self.standing).is_break()
        {
            (self.limit, self.watcher) = (0, None);
        }
    }
}
