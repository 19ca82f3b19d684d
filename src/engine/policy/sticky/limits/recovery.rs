//! The writes that read every item: recovering a lost certificate, a rebalance, and an optimum.
//!
//! If the work of a recovery runs out, the selection is still feasible and the bound still true, but
//! the two are more than ε apart.

use std::ops::ControlFlow;

use super::Packing;
use super::contenders::Status;
use super::solver::{self, Aim, Demands, Effort, Relaxation, Repair, Solution, Standing};
use super::subproblem::Subproblem;
use super::work::{self, Attempt, MANY_ITEMS};
use crate::engine::index::{Instance, Slot};
use crate::engine::model::{Amount, Progress, Settings};
use crate::engine::policy::sticky::{Certificate, Keeper};

/// How far a selection is from its certificate, in steps of ε/4. It is 0 if that holds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shortfall(u32);

impl Shortfall {
    const NONE: Self = Self(0);

    pub fn of(certificate: Certificate, value: u128, bound: u128) -> Self {
        if certificate.holds(value, bound) {
            return Self::NONE;
        }
        let allowed = bound - certificate.within((1, 1), bound);
        Self((4.0 * (bound - value) as f64 / allowed as f64) as u32)
    }
}

/// A set to move to, and the net bound that was proven on the way to it.
pub(in crate::engine::policy) struct Better {
    subproblem: Subproblem,
    set: Vec<usize>,
    bound: u128,
}

/// The certificate, in terms of a subproblem's worth.
struct Terms<'a> {
    certificate: Certificate,
    subproblem: &'a Subproblem,
    /// Many items must end ε/32 clear of the certificate, so that the next recovery is far off.
    has_many_items: bool,
}

impl Terms<'_> {
    /// The least worth that is within a share of ε of another.
    fn within(&self, share: (u128, u128), worth: u128) -> u128 {
        self.subproblem.at_stake + self.certificate.within(share, self.subproblem.net(worth))
    }
}

impl Demands for Terms<'_> {
    fn aim(&self, bound: u128) -> Aim {
        let share = if self.has_many_items {
            (31, 32)
        } else {
            (1, 1)
        };
        Aim {
            least: self.within(share, bound),
            goal: self.within((3, 4), bound),
        }
    }

    /// Where the proof is out of reach, the selection is kept within ε/8 of the best set found. The
    /// next search starts from the selection, so a gain that is not taken is lost.
    fn settle_for(&self, best: u128, bound: u128) -> Aim {
        let aim = self.aim(bound);
        if best >= self.within((1, 1), bound) {
            return Aim {
                least: aim.least.min(best),
                goal: aim.goal.min(best),
            };
        }
        Aim {
            least: self.within((1, 8), best),
            goal: best,
        }
    }
}

impl Packing {
    /// Lowers the bound, and returns a better set if the certificate needs one.
    pub(super) fn solve(
        &mut self,
        instance: &mut Instance,
        certificate: Certificate,
    ) -> Option<Better> {
        let live_bound = self.bound(instance);
        let shortfall = Shortfall::of(certificate, instance.contended_value(), live_bound);
        let attempt = if shortfall == Shortfall::NONE {
            return None;
        } else if self.shortfall == Shortfall::NONE {
            Attempt::First
        } else if shortfall > self.shortfall || self.is_retry_due(instance) {
            Attempt::Retry
        } else {
            return None;
        };

        let subproblem = self.subproblem(instance);
        let (program, held, start) = (&subproblem.program, &subproblem.held, subproblem.draft());
        let slack = |worth| subproblem.slack(certificate.epsilon, worth);
        let mut effort = Effort::new(&slack, attempt.work(program));
        let relaxation = Relaxation::within(program, &subproblem.prices, &mut effort);
        let solution = Solution::new(&start, held, &relaxation, subproblem.gross(live_bound));
        let terms = Terms {
            certificate,
            subproblem: &subproblem,
            has_many_items: instance.items.len() > MANY_ITEMS,
        };
        let worth = start.worth;
        let mut repair = Repair {
            held,
            relaxation: &relaxation,
            solution,
            demands: &terms,
            effort,
        };
        let set = repair.run(start);

        let bound = subproblem.net(repair.solution.bound);
        let prices = subproblem.prices_by_name(&self.contenders.ledger, &relaxation.prices);
        self.contenders.change_prices(instance, prices);
        self.contenders.carried_bound = bound;
        (program.worth_of(&set) > worth).then_some(Better {
            subproblem,
            set,
            bound,
        })
    }

    pub(super) fn is_retry_due(&self, instance: &Instance) -> bool {
        let state = instance.contended_value() ^ self.contenders.held_bound().rotate_left(32);
        work::is_retry_due(self.changed, instance.items.len(), state)
    }

    pub(super) fn subproblem(&self, instance: &Instance) -> Subproblem {
        Subproblem::new(&self.contenders, instance, self.refund > 0)
    }

    pub(super) fn move_to(&mut self, instance: &mut Instance, better: &Better) {
        let Better {
            subproblem,
            set,
            bound,
        } = better;
        subproblem.select(&mut self.contenders, instance, set, Some(*bound));
        self.contenders.drop_needless(instance);
    }

    /// Gains what value it can in at most `changes`. The prices stay as they are.
    pub fn rebalance(&mut self, instance: &mut Instance, settings: &Settings, changes: usize) {
        let (subproblem, live_bound) = (self.subproblem(instance), self.bound(instance));
        let (program, held, start) = (&subproblem.program, &subproblem.held, subproblem.draft());
        let slack = |worth| subproblem.slack(settings.epsilon, worth);
        let mut effort = Effort::new(&slack, Attempt::First.work(program));
        let relaxation = Relaxation::within(program, &subproblem.prices, &mut effort);
        let mut solution = Solution::new(&start, held, &relaxation, subproblem.gross(live_bound));
        let set = solver::rebalance(
            &start,
            &relaxation,
            &mut solution,
            (changes, settings.fill),
            &mut effort,
        );
        if program.worth_of(&set) == start.worth {
            return;
        }
        let (bound, was_held) = (subproblem.net(solution.bound), program.flags(held));
        let better = Better {
            subproblem,
            set,
            bound,
        };
        self.move_to(instance, &better);
        if settings.fill || self.everything_fits(instance) {
            self.fill(instance);
        }

        // The solver does not see every item that becomes needless, such as those of a cycle.
        let before = Vec::from_iter(better.subproblem.slots.iter().copied().zip(was_held));
        let changed = before
            .iter()
            .filter(|&&(slot, was)| self.contenders.is_selected(slot) != was);
        if changed.count() > changes {
            for (slot, was_selected) in before {
                self.contenders
                    .set(instance, slot, Status::of(was_selected));
            }
            self.contenders.carried_bound = live_bound;
        }
    }

    /// The best set that can be found, as an outcome to adopt. `progress` can stop the search.
    pub fn optimum(
        &mut self,
        instance: &mut Instance,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> (Vec<(Slot, bool)>, Amount) {
        self.raise_minimums(instance, Attempt::First);
        self.count_refund(instance);
        let subproblem = self.subproblem(instance);
        let (program, held, start) = (&subproblem.program, &subproblem.held, subproblem.draft());
        let total = |worth| {
            let whole = instance.granted + subproblem.net(worth);
            Amount::from_units(whole.saturating_sub(self.refund))
        };
        let mut watcher = |so_far: Standing| {
            progress(Progress {
                value: total(so_far.worth),
                upper_bound: total(so_far.bound),
                work: so_far.spent,
            })
        };
        let mut effort = Effort::new(&|_| 0, Attempt::Optimum.work(program));
        let relaxation = Relaxation::within(program, &subproblem.prices, &mut effort);
        let mut solution = Solution::new(
            &start,
            held,
            &relaxation,
            subproblem.gross(self.bound(instance)),
        );
        let mut effort = effort.watched_by(&mut watcher);
        solution.improve(&mut effort, |_, _| false);

        // The bound is in terms of the new selection, which has paid for its evictions.
        let value = |&item: &usize| instance.items[subproblem.slots[item]].value.units();
        let bound = instance.granted
            + solution.set.iter().map(value).sum::<u128>()
            + (solution.bound - solution.worth);
        let outcome = subproblem
            .slots
            .iter()
            .copied()
            .zip(program.flags(&solution.set));
        (outcome.collect(), Amount::from_units(bound))
    }
}
