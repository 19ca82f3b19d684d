//! The writes that read every item: recovering a lost certificate, a rebalance, and an optimum.
//!
//! A recovery finds new prices, then searches for a lower bound, and only then evicts. Its work is
//! limited by a count, so that replicas agree. If that runs out, the selection is still feasible
//! and the bound still true, but the two are more than ε apart.

use std::ops::{Bound, ControlFlow};

use super::Packing;
use super::contenders::Status;
use super::snapshot::Snapshot;
use super::solver::{Aim, Effort, Relaxation, Solution, Trades};
use crate::engine::index::{Problem, Slot};
use crate::engine::model::{Amount, Settings};
use crate::engine::policy::sticky::{Certificate, Keeper};

/// The work that one write may spend on its search. A unit is one row of one state.
const WORK_LIMIT: usize = 1 << 26;
/// The work that a write spends to avoid a repair that it could make.
const PATIENCE: usize = 1 << 13;
/// While the certificate is lost, a write gets one part in this many of the limit.
const RETRY_SHARE: usize = 1 << 10;
/// An optimum gets this many times the limit.
const OPTIMUM_SHARE: usize = 32;
/// With more items than this, reading them all is too dear to repeat soon.
const MANY_ITEMS: usize = 1000;

#[cfg(test)]
thread_local! {
    pub(in crate::engine) static WORK_LIMIT_IN_TEST: std::cell::Cell<usize> = const { std::cell::Cell::new(WORK_LIMIT) };
}

fn work_limit() -> usize {
    #[cfg(test)]
    return WORK_LIMIT_IN_TEST.get();
    #[cfg(not(test))]
    WORK_LIMIT
}

/// How far a selection is from its certificate, in steps of ε/4. It is 0 if that holds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shortfall(u32);

impl Shortfall {
    pub fn of(certificate: Certificate, value: u128, bound: u128) -> Self {
        let allowed = bound - certificate.within((1, 1), bound);
        match certificate.holds(value, bound) {
            true => Self(0),
            false => Self((4.0 * (bound - value) as f64 / allowed as f64) as u32),
        }
    }
}

/// A set that a repair can move towards.
pub(in crate::engine::policy) struct Better {
    snapshot: Snapshot,
    relaxation: Relaxation,
    solution: Solution,
    aim: Aim,
}

impl Packing {
    /// Lowers the bound, and returns a better set if the certificate needs one.
    pub(super) fn solve(
        &mut self,
        problem: &mut Problem,
        certificate: Certificate,
    ) -> Option<Better> {
        let (value, bound) = (problem.contended_value(), self.bound(problem));
        let has_many = problem.items.len() > MANY_ITEMS;
        let work = match (self.shortfall, Shortfall::of(certificate, value, bound)) {
            (_, Shortfall(0)) => return None,
            (Shortfall(0), _) => work_limit(),
            (before, now) if has_many && now <= before => return None,
            _ => work_limit() / RETRY_SHARE,
        };
        // Many items must end ε/16 clear of the certificate, so that the next recovery is far off.
        let least = |bound| certificate.within((16 - u128::from(has_many), 16), bound);

        let snapshot = self.snapshot(problem);
        let slack = &|worth| snapshot.slack(certificate.epsilon, worth);
        let effort = Effort { slack, work };
        let relaxation = effort.relax(&snapshot.program, &snapshot.prices);
        let mut solution = snapshot.solution(problem, bound);
        solution.improve(&snapshot.program, &relaxation, &effort, |it, spent| {
            let needed = least(snapshot.net(it.bound));
            value >= needed || spent >= PATIENCE && snapshot.net(it.worth) >= needed
        });
        self.reprice(problem, &snapshot, &relaxation.prices);
        let (best, bound) = (snapshot.net(solution.worth), snapshot.net(solution.bound));
        self.contenders.carried_bound = bound;

        // Short of work, it evicts only to restore the certificate or to gain more than ε.
        let pays = certificate.holds(best, bound) || !certificate.holds(value, best);
        let reachable = |net: u128| snapshot.at_stake + net.min(best);
        let aim = Aim {
            least: reachable(least(bound)),
            goal: reachable(certificate.goal(bound)),
        };
        (value < least(bound).min(best) && pays).then_some(Better {
            aim,
            snapshot,
            relaxation,
            solution,
        })
    }

    pub(super) fn snapshot(&self, problem: &Problem) -> Snapshot {
        Snapshot::new(&self.contenders, problem, self.refund > 0)
    }

    fn reprice(&mut self, problem: &mut Problem, snapshot: &Snapshot, prices: &[f64]) {
        let ledger = &mut self.contenders.ledger;
        let mut by_row = vec![0.0; ledger.rows().len()];
        (snapshot.rows.iter().zip(prices)).for_each(|(row, &price)| by_row[row.index()] = price);
        for row in Vec::from_iter(ledger.rows_from(Bound::Unbounded)) {
            ledger.set_price(&mut problem.limits, row, by_row[row.index()]);
        }
        ledger.take_resized(&mut problem.limits);
        self.contenders.reindex(problem);
    }

    pub(super) fn move_towards(&mut self, problem: &mut Problem, better: Better) {
        let Better {
            snapshot, solution, ..
        } = &better;
        let trades = Trades::new(
            &snapshot.program,
            &better.relaxation,
            &snapshot.held,
            &solution.set,
        );
        let trade = trades.fewest_evictions(better.aim, &snapshot.fresh);
        let bound = self.contenders.carried_bound;
        self.shift(problem, snapshot, &snapshot.fresh, Status::Waiting);
        self.contenders.carried_bound = bound;
        self.shift(problem, snapshot, &trade.evicted, Status::Waiting);
        self.shift(problem, snapshot, &trade.admitted, Status::Selected);
    }

    fn shift(&mut self, problem: &mut Problem, snapshot: &Snapshot, items: &[usize], to: Status) {
        (items.iter()).for_each(|&item| self.contenders.set(problem, snapshot.slots[item], to));
    }

    /// Gains what value it can in at most `changes`. The prices stay as they are.
    pub fn rebalance(&mut self, problem: &mut Problem, settings: &Settings, changes: usize) {
        let snapshot = self.snapshot(problem);
        let slack = &|worth| snapshot.slack(settings.epsilon, worth);
        let (program, work) = (&snapshot.program, work_limit());
        let effort = Effort { slack, work };
        let relaxation = effort.relax(program, &snapshot.prices);
        let mut solution = snapshot.solution(problem, self.bound(problem));
        solution.improve(program, &relaxation, &effort, |_, _| false);
        let trades = Trades::new(program, &relaxation, &snapshot.held, &solution.set);
        if let Some(trade) = trades.most_worth(changes, settings.fill) {
            self.contenders.carried_bound = snapshot.net(solution.bound);
            self.shift(problem, &snapshot, &trade.evicted, Status::Waiting);
            self.shift(problem, &snapshot, &trade.admitted, Status::Selected);
        }
    }

    /// The best set that can be found, as an outcome to adopt. `progress` gets each value and
    /// bound on the way, and can stop the search.
    pub fn optimum(
        &mut self,
        problem: &mut Problem,
        mut progress: impl FnMut(Amount, Amount) -> ControlFlow<()>,
    ) -> (Vec<(Slot, bool)>, Amount) {
        self.take_in(problem);
        let snapshot = self.snapshot(problem);
        let (slack, work) = (&|_| 0, work_limit() * OPTIMUM_SHARE);
        let (program, effort) = (&snapshot.program, Effort { slack, work });
        let relaxation = effort.relax(program, &snapshot.prices);
        let mut solution = snapshot.solution(problem, self.bound(problem));
        let total = |worth| Amount::from_units(problem.granted + snapshot.net(worth));
        solution.improve(program, &relaxation, &effort, |it, _| {
            progress(total(it.worth), total(it.bound)).is_break()
        });
        let outcome = snapshot
            .slots
            .iter()
            .copied()
            .zip(program.flags(&solution.set));
        // The bound is in terms of the new selection, which has paid for its evictions.
        let values = solution
            .set
            .iter()
            .map(|&it| problem.items[snapshot.slots[it]].value.units());
        let bound = problem.granted + values.sum::<u128>() + (solution.bound - solution.worth);
        (outcome.collect(), Amount::from_units(bound))
    }
}
