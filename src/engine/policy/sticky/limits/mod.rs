//! `sticky` with named limits: cores beside memory, a budget for each district, one of a group.
//!
//! The problem is a packing program: maximize v·x subject to Ax ≤ b, with a row of A for each limit
//! and one for the capacity. The certificate rests on a price for each row ([`bound`]). While the
//! held prices certify the selection, a write touches only its own item ([`contenders`]). When they
//! do not, the work goes no further than it must ([`recovery`]).
//!
//! The selection, the prices and the published bound are the whole state, so a knapsack restored
//! from them goes on exactly as the original would.

mod bound;
mod contenders;
mod ledger;
mod queues;
mod recovery;
mod report;
mod row;
mod snapshot;
mod solver;

pub(in crate::engine) use ledger::Ledger;
#[cfg(test)]
pub(in crate::engine) use recovery::WORK_LIMIT_IN_TEST;

use self::contenders::{Contenders, Status};
use self::recovery::{Better, Shortfall};
use self::row::RowId;
use super::{Certificate, Keeper};
use crate::engine::index::{Problem, Slot};
use crate::engine::model::{Amount, Item, LimitRecord, Settings};

#[derive(Clone)]
pub(in crate::engine) struct Packing {
    contenders: Contenders,
    /// Items to judge once the whole write is in, when it is known what its pins leave.
    pending: Vec<Slot>,
    arrivals: Vec<Slot>,
    /// The rows that this write may have overfilled.
    strained: Vec<RowId>,
    /// The eviction costs of the items that this write has shed, until it has weighed taking them
    /// back. Meanwhile they count towards the bound.
    refund: u128,
    prices_changed: bool,
    /// Whether nothing is new since the last decision, be it this knapsack's or a recorded one.
    is_decided: bool,
    /// As of the last write.
    shortfall: Shortfall,
}

/// Pinned, or valuable and of no burden to any limit: always selected.
fn is_granted(item: &Item) -> bool {
    let is_free = item.weight == Amount::ZERO && item.uses().iter().all(|it| it.1 == Amount::ZERO);
    item.pinned || is_free && item.value > Amount::ZERO
}

impl Packing {
    /// For a problem in which no item is placed yet.
    pub fn new(problem: &Problem) -> Self {
        Self {
            refund: 0,
            contenders: Contenders::new(problem),
            pending: Vec::new(),
            arrivals: Vec::new(),
            strained: Vec::new(),
            prices_changed: false,
            is_decided: false,
            shortfall: Shortfall::default(),
        }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.contenders.ledger
    }

    pub fn place(&mut self, problem: &mut Problem, slot: Slot) {
        let item = &problem.items[slot];
        self.is_decided = false;
        self.contenders.ledger.attach(&problem.limits, slot, item);
        if is_granted(item) {
            problem.granted += item.value.units();
            problem.select(slot, true);
        } else if item.value > Amount::ZERO {
            self.pending.push(slot);
        }
    }

    pub fn withdraw(&mut self, problem: &mut Problem, slot: Slot) {
        self.is_decided = false;
        self.contenders.set(problem, slot, Status::Aside);
        let item = &problem.items[slot];
        self.contenders.ledger.detach(slot, item);
        if is_granted(item) {
            problem.granted -= item.value.units();
            problem.select(slot, false);
        }
    }

    /// Follows new settings, and the records that have just changed in the table of limits.
    pub fn revise(&mut self, problem: &Problem, settings: &Settings, records: &[LimitRecord]) {
        let ledger = &mut self.contenders.ledger;
        self.is_decided = false;
        ledger.resize(RowId::CAPACITY, |row| row.limit = settings.capacity.units());
        for record in records {
            self.prices_changed |= ledger.revise(&problem.limits, record);
        }
    }

    /// Judges the items of this write, and those that its pins or limits bear on.
    fn take_in(&mut self, problem: &mut Problem) {
        let contenders = &mut self.contenders;
        let resized = contenders.ledger.take_resized(&mut problem.limits);
        if std::mem::take(&mut self.prices_changed) {
            contenders.reindex(problem);
        }
        for (row, free_before) in resized {
            self.pending.extend(contenders.resized(row, free_before));
            self.strained.push(row);
        }
        // The carried bound depends on the order, which history must not decide.
        self.pending.sort_by_key(|&slot| &problem.items[slot].id);
        for slot in self.pending.drain(..) {
            if !contenders.judge(problem, slot) {
                continue;
            }
            // An item that was selected before this write keeps its place, even if it has grown.
            if problem.selection.was_published(slot) {
                contenders.set(problem, slot, Status::Selected);
                (self.strained).extend(contenders.ledger.uses(slot).iter().map(|it| it.row));
            } else {
                self.arrivals.push(slot);
            }
        }
    }

    /// Takes a recorded outcome in place of deciding: who is selected, and the bound.
    pub fn adopt(&mut self, problem: &mut Problem, outcome: Vec<(Slot, bool)>, bound: Amount) {
        let bound = bound.units().saturating_sub(problem.granted);
        self.take_in(problem);
        for (slot, selected) in outcome {
            if self.contenders.status(slot).competes() {
                let status = [Status::Waiting, Status::Selected][usize::from(selected)];
                self.contenders.set(problem, slot, status);
                let uses = self.contenders.ledger.uses(slot).iter();
                self.strained.extend(uses.map(|it| it.row));
            }
        }
        self.queue_arrivals(problem);
        // A bound outside this range was not published for these items and prices.
        let plausible = problem.contended_value()..=self.contenders.held_bound();
        self.is_decided = plausible.contains(&bound);
        self.contenders.carried_bound = if self.is_decided { bound } else { u128::MAX };
    }

    /// Makes the selection feasible and, work permitting, certified. Returns the upper bound.
    pub fn settle(&mut self, problem: &mut Problem, settings: &Settings) -> Amount {
        self.take_in(problem);
        let bound = super::settle(self, problem, settings);
        let certificate = Certificate::new(problem, settings.epsilon);
        self.shortfall = Shortfall::of(certificate, problem.contended_value(), bound);
        Amount::from_units(problem.granted + bound)
    }

    fn queue_arrivals(&mut self, problem: &mut Problem) {
        for slot in self.arrivals.drain(..) {
            if self.contenders.status(slot) == Status::Arrived {
                self.contenders.set(problem, slot, Status::Waiting);
            }
        }
    }
}

impl Keeper for Packing {
    type Better = Better;

    /// Drops the least efficient users of each overfull limit, and takes back what fits again.
    fn shed(&mut self, problem: &mut Problem) {
        let (contenders, mut dropped) = (&mut self.contenders, Vec::new());
        let ledger = &contenders.ledger;
        (self.strained).retain(|&row| ledger[row].used > ledger[row].free());
        self.strained.sort_by_key(|&row| &ledger[row].name);
        for row in self.strained.drain(..) {
            for slot in contenders.overflow(problem, row) {
                dropped.push(contenders.rank(problem, slot));
                contenders.set(problem, slot, Status::Waiting);
            }
        }
        dropped.sort_unstable();
        for rank in dropped {
            if contenders.ledger.fits(rank.slot) {
                contenders.set(problem, rank.slot, Status::Selected);
            } else {
                self.refund += problem.items[rank.slot].eviction_cost().units();
            }
        }
    }

    fn everything_fits(&self, _: &Problem) -> bool {
        !self.ledger().is_crowded()
    }

    fn fill(&mut self, problem: &mut Problem) {
        self.queue_arrivals(problem);
        while let Some(best) = self.contenders.best_that_fits(problem) {
            self.contenders.set(problem, best.slot, Status::Selected);
        }
    }

    /// An arrival jumps the queue if it is poor, and a better item that fits is waiting.
    fn admit_arrivals(&mut self, problem: &mut Problem) {
        let contenders = &mut self.contenders;
        (self.arrivals).sort_by_cached_key(|&slot| contenders.rank(problem, slot));
        for slot in self.arrivals.drain(..) {
            let admitted = contenders.ledger.fits(slot)
                && !(contenders.is_poor(problem, slot)
                    && (contenders.best_that_fits(problem))
                        .is_some_and(|best| best < contenders.rank(problem, slot)));
            let status = [Status::Waiting, Status::Selected][usize::from(admitted)];
            contenders.set(problem, slot, status);
        }
    }

    fn bound(&self, _: &Problem) -> u128 {
        (self.contenders.held_bound()).min(self.contenders.carried_bound) + self.refund
    }

    fn tighten(&mut self, problem: &mut Problem, certificate: Certificate) -> Option<Better> {
        if self.is_decided {
            return None;
        }
        // Poor items are not let in on the strength of prices that may be out of date.
        let goal = certificate.goal(self.bound(problem));
        while problem.contended_value() < goal
            && let Some(best) = self.contenders.best_that_fits(problem)
            && !self.contenders.is_poor(problem, best.slot)
        {
            self.contenders.set(problem, best.slot, Status::Selected);
        }
        self.solve(problem, certificate)
    }

    fn repair(&mut self, problem: &mut Problem, better: Better, certificate: Certificate) {
        self.move_towards(problem, better);
        // A shed item that came back has cost value, which a second repair may have to make up.
        if std::mem::take(&mut self.refund) > 0
            && let Some(better) = self.solve(problem, certificate)
        {
            self.move_towards(problem, better);
        }
    }

    fn finish(&mut self, problem: &mut Problem) -> u128 {
        (self.is_decided, self.refund) = (true, 0);
        self.contenders.carried_bound = self.bound(problem);
        self.contenders.carried_bound
    }
}
