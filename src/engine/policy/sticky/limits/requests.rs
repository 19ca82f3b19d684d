//! An optimum and a rebalance under rules.

use super::Packing;
use crate::engine::index::Instance;
use crate::engine::model::{Amount, Conflict, Settings};
use crate::engine::policy::sticky::Keeper;
use crate::engine::policy::sticky::listing::Listing;
use crate::engine::policy::sticky::optimum::{Outcome, Request, Watch, slack};
use crate::engine::policy::sticky::solver::{Effort, Goal, Solution, Standing, round};

impl Packing {
    pub fn listing(&self, instance: &Instance) -> Listing {
        self.subproblem(instance).listing
    }

    /// The prices stay as they are.
    pub fn rebalance(&self, instance: &Instance, settings: &Settings, changes: usize) -> Outcome {
        let subproblem = self.subproblem(instance);
        let (prices, bound) = (
            subproblem.prices(self.ledger()),
            subproblem.gross(self.bound(instance)),
        );
        subproblem
            .listing
            .rebalance(instance, settings, (&prices, bound), changes)
    }

    /// It first meets the minimums that the write could not, or finds out why it cannot.
    pub fn optimum(
        &mut self,
        instance: &mut Instance,
        settings: &Settings,
        bound: Amount,
        request: Request<'_>,
    ) -> Outcome {
        let watch = Watch::new(instance, bound);
        let (gap, max_evictions) = (request.gap, request.max_evictions);
        watch.over(request.progress, |effort| {
            let conflict = effort.at_most(effort.left() / 2, |effort| {
                self.meet_or_explain(instance, effort)
            });
            self.count_refund(instance);
            let subproblem = self.subproblem(instance);
            let (listing, program) = (&subproblem.listing, &subproblem.listing.program);
            let relaxation = listing.relax(&subproblem.prices(self.ledger()), settings, effort);
            let bound = subproblem
                .gross(self.bound(instance))
                .min(program.bound(&relaxation.prices));
            let mut solution = Solution::new(program, &listing.draft(instance).set(), bound);
            if let Some(set) = round(program, &relaxation, effort) {
                solution.offer(program, &set);
            }

            let total = |worth| (instance.granted + listing.net(worth)).saturating_sub(self.refund);
            let note = |so_far: Standing, _| {
                watch.note(total(so_far.worth()), total(so_far.bound()));
                false
            };
            let goal = Goal {
                slack: &|worth| slack(gap, total(worth)),
                ..Goal::OPTIMUM
            };
            let watched = Goal {
                is_enough: &note,
                ..goal
            };
            let share = effort.left() / max_evictions.map_or(1, |_| 2);
            effort.at_most(share, |effort| {
                solution.improve(program, &relaxation.prices, watched, effort)
            });
            let mut set = solution.set();
            if let Some(cap) = max_evictions {
                set = listing.best_under_a_cap(
                    instance,
                    set,
                    (cap, &relaxation.prices),
                    goal,
                    effort,
                );
            }
            Outcome {
                conflict,
                ..listing.outcome(instance, &set, solution.standing.bound())
            }
        })
    }

    fn meet_or_explain(
        &mut self,
        instance: &mut Instance,
        effort: &mut Effort<'_>,
    ) -> Option<Conflict> {
        if let Some(subproblem) = self.subproblem_of_minimums(instance) {
            let set = effort.at_most(effort.left() / 2, |effort| {
                self.raised(instance, &subproblem, false, effort)
            });
            subproblem.select(&mut self.contenders, instance, &set, None);
            self.contenders.ledger.review_minimums();
        }
        self.ledger().unmet().next()?;
        self.conflict(instance, effort)
    }
}
