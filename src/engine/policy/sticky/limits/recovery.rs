//! The write that reads every item, to recover a lost certificate or to save evictions.
//!
//! If its work runs out, the selection is still feasible and the bound still true, but the two are
//! more than ε apart.

use super::Packing;
use super::subproblem::Subproblem;
use crate::engine::index::Instance;
use crate::engine::policy::sticky::certificate::Share;
use crate::engine::policy::sticky::solver::tuning::{
    FEW_ITEMS, MANY_ITEMS, RETRY_PARTS, STEADINESS_PARTS,
};
use crate::engine::policy::sticky::solver::{Aim, Demands, Effort, Relaxation, Repair, Solution};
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
        let allowed = bound - certificate.within(Share::WHOLE, bound);
        Self((4.0 * (bound - value) as f64 / allowed as f64) as u32)
    }
}

/// Whether a search is for something that an earlier write has failed at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Attempt {
    First,
    Retry,
}

/// A set to move to, and the net bound that was proven on the way to it.
pub(in crate::engine::policy) struct Better {
    subproblem: Subproblem,
    set: Vec<usize>,
    bound: u128,
}

/// The certificate, in terms of a subproblem's worth.
struct Terms {
    certificate: Certificate,
    at_stake: u128,
    has_many_items: bool,
}

impl Terms {
    /// The least worth that is within a share of ε of another.
    fn within(&self, share: Share, worth: u128) -> u128 {
        self.at_stake
            + self
                .certificate
                .within(share, worth.saturating_sub(self.at_stake))
    }
}

impl Demands for Terms {
    fn aim(&self, bound: u128) -> Aim {
        let share = if self.has_many_items {
            Share::CLEAR
        } else {
            Share::WHOLE
        };
        Aim {
            least: self.within(share, bound),
            goal: self.within(Share::GOAL, bound),
        }
    }

    /// Where the proof is out of reach, the selection is kept within ε/8 of the best set found. The
    /// next search starts from the selection, so a gain that is not taken is lost.
    fn settle_for(&self, best: u128, bound: u128) -> Aim {
        let aim = self.aim(bound);
        if best >= self.within(Share::WHOLE, bound) {
            return Aim {
                least: aim.least.min(best),
                goal: aim.goal.min(best),
            };
        }
        Aim {
            least: self.within(Share::GAP, best),
            goal: best,
        }
    }

    fn promise(&self, best: u128) -> u128 {
        self.within(Share::PROMISE, best)
    }

    fn slack(&self, worth: u128) -> u128 {
        worth.saturating_sub(self.within(Share::GAP, worth))
    }
}

impl Packing {
    /// Lowers the bound, and returns another set if the certificate needs one or it evicts less.
    pub(super) fn solve(
        &mut self,
        instance: &mut Instance,
        certificate: Certificate,
    ) -> Option<Better> {
        let attempt = self.attempt(instance, certificate)?;
        let (subproblem, items) = (self.subproblem(instance), instance.items.len());
        let (listing, program) = (&subproblem.listing, &subproblem.listing.program);
        let terms = Terms {
            certificate,
            at_stake: listing.at_stake,
            has_many_items: items > MANY_ITEMS,
        };
        let start = listing.draft(instance);
        let (prices, set, best) = self.search(instance, &subproblem, attempt, |packing, effort| {
            let (held_prices, slack) = (subproblem.prices(packing.ledger()), |worth| {
                terms.slack(worth)
            });
            let relaxation = Relaxation::within(program, &held_prices, &slack, effort);
            let live_bound = subproblem.gross(packing.bound(instance));
            let bound = live_bound.min(program.bound(&relaxation.prices));
            let mut repair = Repair {
                relaxation: &relaxation,
                solution: Solution::new(program, &start.set(), bound),
                demands: &terms,
                max_evictions: listing.allowance(instance, &start, certificate.max_evictions),
                steadiness_work: packing.work.part(program.size(), STEADINESS_PARTS, items),
            };
            let set = repair.run(start.clone(), effort).set();
            let best = repair.solution.standing;
            (relaxation.prices, set, best)
        });
        let (prices, bound) = (
            subproblem.prices_by_name(self.ledger(), &prices),
            listing.net(best.bound()),
        );
        self.has_found_no_way = !certificate.holds(listing.net(best.worth()), bound);
        self.contenders.change_prices(instance, prices);
        self.contenders.carried_bound = bound;
        (set != start.set()).then_some(Better {
            subproblem,
            set,
            bound,
        })
    }

    /// Whether this write is to read every item.
    fn attempt(&mut self, instance: &Instance, certificate: Certificate) -> Option<Attempt> {
        let shortfall = Shortfall::of(
            certificate,
            instance.contended_value(),
            self.bound(instance),
        );
        if std::mem::take(&mut self.has_evicted_hastily) {
            Some(Attempt::First)
        } else if shortfall == Shortfall::NONE || self.only_admits(instance, certificate) {
            None
        } else if self.shortfall == Shortfall::NONE {
            Some(Attempt::First)
        } else {
            (shortfall > self.shortfall || self.is_due(instance, MANY_ITEMS))
                .then_some(Attempt::Retry)
        }
    }

    /// Whether a write that may not evict does without a search. One could only lower the bound, which
    /// is tried once among few items, or price those that fit, which each change pays one read for.
    pub(super) fn only_admits(&mut self, instance: &Instance, certificate: Certificate) -> bool {
        if certificate.max_evictions > 0 {
            return false;
        }
        let tries_once = self.shortfall == Shortfall::NONE && instance.items.len() <= FEW_ITEMS;
        !(tries_once
            || self.is_due(instance, 1) && self.contenders.best_that_fits(instance).is_some())
    }

    /// Gives a search its part of this write's work.
    pub(super) fn search<T>(
        &mut self,
        instance: &Instance,
        subproblem: &Subproblem,
        attempt: Attempt,
        task: impl FnOnce(&Self, &mut Effort<'_>) -> T,
    ) -> T {
        let size = subproblem.listing.program.size();
        let mut effort = self.work.effort(size);
        let allowed = match attempt {
            Attempt::First => effort.left(),
            Attempt::Retry => self.work.part(size, RETRY_PARTS, instance.items.len()),
        };
        let outcome = effort.at_most(allowed, |effort| task(self, effort));
        self.work.spent = effort.spent();
        outcome
    }

    /// Whether the lot falls on this write, if each change pays for reading so many items.
    pub(super) fn is_due(&self, instance: &Instance, reads: usize) -> bool {
        let state = instance.contended_value() ^ self.contenders.held_bound().rotate_left(32);
        self.work.is_due(reads, instance.items.len(), state)
    }

    pub(super) fn subproblem(&self, instance: &Instance) -> Subproblem {
        Subproblem::new(&self.contenders, instance, self.refund > 0)
    }

    pub(super) fn move_to(&mut self, instance: &mut Instance, better: &Better) {
        better.subproblem.select(
            &mut self.contenders,
            instance,
            &better.set,
            Some(better.bound),
        );
        self.contenders.drop_needless(instance);
    }
}
