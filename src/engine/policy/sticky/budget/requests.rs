//! An optimum and a rebalance with a capacity alone.
//!
//! The optimum is the dynamic program's, since branch and bound is poor where values follow weights.

use super::solver::Solver;
use super::{Sticky, costs, window};
use crate::engine::index::{Direction, Instance, Sums};
use crate::engine::model::{Amount, Settings};
use crate::engine::policy::sticky::listing::Listing;
use crate::engine::policy::sticky::optimum::{Outcome, Request, Watch, slack};
use crate::engine::policy::sticky::solver::Goal;
use crate::engine::policy::sticky::solver::tuning::{MOST_STATES, WORK_PER_STATE};

impl Sticky {
    pub fn listing(instance: &Instance) -> Listing {
        let contenders = instance.scan(None, Direction::Forward, Sums::has_any);
        window::listing(instance, contenders.collect())
    }

    /// `bound` is the one that the knapsack has published.
    pub fn rebalance(
        instance: &Instance,
        settings: &Settings,
        bound: Amount,
        changes: usize,
    ) -> Outcome {
        let listing = Self::listing(instance);
        let bound = bound.units() - instance.granted + listing.at_stake;
        let prices = window::prices(instance);
        listing.rebalance(instance, settings, (&prices, bound), changes)
    }

    /// `bound` is the one that the write has settled on.
    pub fn optimum(instance: &mut Instance, bound: Amount, request: Request<'_>) -> Outcome {
        let (watch, granted) = (Watch::new(instance, bound), instance.granted);
        let mut bound = bound.units() - granted + costs::at_stake(instance);
        let refund = costs::protect_published(instance);
        bound += refund;
        let stakes = costs::at_stake(instance) + refund;
        let total = |worth: u128| (granted + worth).saturating_sub(stakes);
        let (gap, cap) = (request.gap, request.max_evictions);

        watch.over(request.progress, |effort| {
            let kept_for_the_cap = cap.map_or(0, |_| effort.left() / 2);
            let solver = Solver::optimum(instance, bound, gap, &mut |solver| {
                watch.note(total(solver.best_worth()), total(solver.bound()));
                effort.spend((WORK_PER_STATE * solver.work()).saturating_sub(effort.spent()));
                effort.left() <= kept_for_the_cap || solver.width > MOST_STATES
            });
            watch.note(total(solver.best_worth()), total(solver.bound()));
            let flips = solver.flips(instance);
            let Some(cap) = cap else {
                return Outcome::new(instance, flips, solver.bound() - solver.best_worth());
            };
            let (listing, prices) = (Self::listing(instance), window::prices(instance));
            let best = listing.set_after(instance, &flips);
            let goal = Goal {
                slack: &|worth| slack(gap, total(worth)),
                ..Goal::OPTIMUM
            };
            let set = listing.best_under_a_cap(instance, best, (cap, &prices), goal, effort);
            listing.outcome(instance, &set, solver.bound())
        })
    }
}
