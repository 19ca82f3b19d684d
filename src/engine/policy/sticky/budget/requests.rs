//! An optimum and a rebalance with a capacity alone.
//!
//! The optimum is the dynamic program's, since branch and bound is poor where values follow weights.

use super::solver::Solver;
use super::{Sticky, costs, window};
use crate::engine::index::{Direction, Instance, Sums};
use crate::engine::model::{Amount, Settings};
use crate::engine::policy::sticky::listing::Listing;
use crate::engine::policy::sticky::optimum::{Outcome, Request, Watch, slack, value_after};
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
        listing.rebalance(
            instance,
            settings,
            (&window::prices(instance), bound),
            changes,
        )
    }

    pub fn optimum(instance: &mut Instance, bound: Amount, request: Request<'_>) -> Outcome {
        let Request {
            gap,
            max_evictions,
            progress,
        } = request;
        let (value, granted) = (instance.selection.load().value, instance.granted);
        let stakes_of_all = costs::at_stake(instance);
        costs::protect_published(instance);
        let (worth, at_stake) = (
            instance.tree.total().marked.value,
            costs::at_stake(instance),
        );
        let evicted = instance.selection.evicted().into_iter();
        let refund: u128 = evicted
            .map(|slot| instance.items.worth(slot).value - instance.items[slot].value.units())
            .sum();
        let total = |worth: u128| (granted + worth).saturating_sub(at_stake + refund);
        let known = bound.units() - granted + stakes_of_all + refund;

        Watch::over(
            (value, bound.units()),
            progress,
            instance.items.len(),
            |watch, effort| {
                let solver = Solver::optimum(instance, known, gap, &mut |solver| {
                    watch.note(total(solver.best_worth()), total(solver.bound()));
                    effort.spend((WORK_PER_STATE * solver.work()).saturating_sub(effort.spent()));
                    effort.left() == 0 || solver.width > MOST_STATES
                });
                watch.note(total(solver.best_worth()), total(solver.bound()));
                let mut flips = Vec::new();
                if solver.best_worth() > worth {
                    let target = solver.target(instance);
                    flips.extend(target.incoming.into_iter().map(|slot| (slot, true)));
                    flips.extend(target.outgoing.into_iter().map(|slot| (slot, false)));
                }
                let Some(cap) = max_evictions else {
                    let bound = value_after(instance, &flips)
                        + Amount::from_units(solver.bound() - solver.best_worth());
                    return Outcome {
                        flips,
                        bound,
                        conflict: None,
                    };
                };
                let listing = Self::listing(instance);
                let flipped =
                    hashbrown::HashSet::<_>::from_iter(flips.iter().map(|&(slot, _)| slot));
                let members = listing.members.iter();
                let best = members.filter(|&&(_, slot)| {
                    instance.selection.contains(slot) != flipped.contains(&slot)
                });
                let best = Vec::from_iter(best.map(|&(item, _)| item));
                let goal = Goal {
                    slack: &|worth| slack(gap, total(worth)),
                    ..Goal::OPTIMUM
                };
                let set = listing.best_under_a_cap(
                    instance,
                    best,
                    (cap, &window::prices(instance)),
                    goal,
                    effort,
                );
                listing.outcome(instance, &set, solver.bound())
            },
        )
    }
}
