//! Restores a lost certificate with the fewest evictions.
//!
//! The cheapest cures come first: a lower bound from fresh prices, a short search for a lower bound
//! still, and then admissions. Only if these are not enough are exchanges made that evict. The search
//! then tightens the bound, and looks for a way with fewer evictions than theirs.

use super::climb::{Aim, Climb, Price};
use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::program::ranked;
use super::relaxation::Relaxation;
use super::rounding::round;
use super::search::{Goal, Solution, Standing};
use super::steadiness::Steadiness;
use super::tuning::{CLIMB_PARTS, CLIMB_PASSES, PATIENCE};

/// What the certificate asks of a set.
pub trait Demands {
    /// The worth that certifies a set under this bound, and the worth that a repair aims at.
    fn aim(&self, bound: u128) -> Aim;

    /// What to settle for, where the best set found is worth this and may not be certified.
    fn settle_for(&self, best: u128, bound: u128) -> Aim;

    /// A write evicts no more than any set of this worth does, given the best set found.
    fn promise(&self, best: u128) -> u128;

    /// By how much a bound may stay above a set of this worth.
    fn slack(&self, worth: u128) -> u128;
}

/// One repair. Its solution is left with the bound that was proven on the way.
pub struct Repair<'a> {
    pub relaxation: &'a Relaxation,
    pub solution: Solution,
    pub demands: &'a dyn Demands,
    pub max_evictions: usize,
    /// The work that it may spend on fewer evictions, once it has a way to the certificate.
    pub steadiness_work: usize,
}

impl<'a> Repair<'a> {
    /// Returns the set to move to.
    pub fn run(&mut self, start: Draft<'a>, effort: &mut Effort<'_>) -> Draft<'a> {
        let (program, demands) = (start.program, self.demands);
        let needed = |so_far: Standing| demands.aim(so_far.bound()).least;
        let will_do =
            |draft: &Draft<'_>, so_far| draft.evictions == 0 && draft.worth >= needed(so_far);
        if will_do(&start, self.solution.standing) {
            return start;
        }
        if let Some(set) = round(program, self.relaxation, effort) {
            self.solution.offer(program, &set);
        }
        if start.evictions == 0 && program.size() < PATIENCE {
            effort.at_most(PATIENCE, |effort| {
                self.improve(&start, &|so_far, _| will_do(&start, so_far), effort);
            });
        }
        let aim = demands.aim(self.solution.standing.bound());
        let free = self.admit_the_better_set(start, aim, effort);
        if will_do(&free, self.solution.standing) {
            return free;
        }

        let mut climb = self.climb(free.clone(), aim, effort);
        self.solution.offer(program, &climb.exchanger.draft.set());
        if will_do(&climb.exchanger.draft, self.solution.standing) {
            return climb.exchanger.draft;
        }

        // A loose bound would ask for more than is promised, and evict for it.
        let patience = effort.spent() + self.steadiness_work / 2;
        let is_tight = |so_far: Standing, spent: usize| {
            let has_a_way = so_far.worth() >= needed(so_far);
            will_do(&free, so_far)
                || demands.promise(so_far.worth()) >= needed(so_far)
                || has_a_way && spent > patience
        };
        effort.at_most(effort.left() / 4 * 3, |effort| {
            self.improve(&free, &is_tight, effort)
        });
        let best = self.solution.standing;
        let aim = demands.settle_for(best.worth(), best.bound());
        climb.shorten(aim.least);
        let climbed = &climb.exchanger.draft;
        if climbed.worth >= aim.least && climbed.evictions == 0 {
            return climb.exchanger.draft;
        }
        let steadiness = Steadiness {
            prices: &self.relaxation.prices,
            aim,
            promise: demands.promise(best.worth()),
            max_evictions: self.max_evictions,
            selected: free.set().len(),
        };
        let mut reached = self.approach(free.clone(), climbed, aim, effort);
        // The best set may have little in common with the selection. Where the climbs have stalled,
        // the search goes on from there, and is allowed ever more evictions.
        let (mut stalled, mut most) = (climbed.clone(), climbed.evictions + 2);
        while most < reached.evictions.min(self.max_evictions) && effort.left() > 0 {
            stalled = effort.at_most(effort.left() / CLIMB_PARTS, |effort| {
                steadiness.gain(&stalled, most, effort)
            });
            if stalled.worth >= aim.least {
                reached = stalled.clone();
            }
            most += most / 2;
        }
        effort.at_most(self.steadiness_work, |effort| {
            steadiness.choose(reached, free, effort)
        })
    }

    fn climb(&self, start: Draft<'a>, aim: Aim, effort: &mut Effort<'_>) -> Climb<'a> {
        let work = (effort.left() / CLIMB_PARTS).min(CLIMB_PASSES * start.program.size());
        let work_before = start.work;
        let mut climb = Climb::new(Exchanger::new(start, &self.relaxation.prices, work));
        if !climb.fill_up_to(aim.least) {
            climb.climb(aim, Price::Evictions, usize::MAX);
        }
        effort.spend(climb.exchanger.draft.work - work_before);
        climb
    }

    /// Climbs again, among only the items on which the best set differs. Of that way, the one already
    /// `climbed` and the best set itself, it takes the one that reaches the aim with the fewest
    /// evictions, and then with the highest reduced costs, whose items will be evicted last.
    fn approach(
        &self,
        mut start: Draft<'a>,
        climbed: &Draft<'a>,
        aim: Aim,
        effort: &mut Effort<'_>,
    ) -> Draft<'a> {
        let (program, prices) = (start.program, &self.relaxation.prices);
        start.lock_shared(&self.solution.is_in);
        let cost = |draft: &Draft<'_>| {
            let reduced_costs = draft
                .set()
                .into_iter()
                .map(|item| program.reduced_cost(item, prices));
            (draft.evictions, -reduced_costs.sum::<f64>())
        };
        let mut best = Draft::new(program, &self.solution.set());
        for way in [&self.climb(start, aim, effort).exchanger.draft, climbed] {
            if way.worth >= aim.least && cost(way) <= cost(&best) {
                best = way.clone();
            }
        }
        best
    }

    fn improve(
        &mut self,
        draft: &Draft<'_>,
        is_enough: &dyn Fn(Standing, usize) -> bool,
        effort: &mut Effort<'_>,
    ) {
        let goal = Goal {
            slack: &|worth| self.demands.slack(worth),
            is_enough,
            ..Goal::OPTIMUM
        };
        self.solution
            .improve(draft.program, &self.relaxation.prices, goal, effort);
    }

    /// Admits what fits of the best set so far. Any other item would be the next to be evicted. So
    /// those that this write has admitted give way, if more is gained without them.
    fn admit_the_better_set(
        &self,
        start: Draft<'a>,
        aim: Aim,
        effort: &mut Effort<'_>,
    ) -> Draft<'a> {
        if start.worth >= aim.least {
            return start;
        }
        let program = start.program;
        let efficiency = |item| program.efficiency(item, &self.relaxation.prices);
        let better = ranked(self.solution.set().into_iter(), efficiency);
        let mut topped_up = |mut draft: Draft<'a>| {
            let work_before = draft.work;
            let work_limit = work_before + program.size().max(effort.left() / CLIMB_PARTS);
            for &item in &better {
                if draft.worth < aim.goal && draft.work < work_limit && program.worth[item] > 0 {
                    draft.admit(item);
                    draft.commit();
                }
            }
            effort.spend(draft.work - work_before);
            draft
        };
        let held = Vec::from_iter(start.set().into_iter().filter(|&item| start.is_held(item)));
        let afresh = (start.admissions > 0).then(|| topped_up(Draft::new(program, &held)));
        let kept = topped_up(start);
        let is_as_good =
            |afresh: &Draft<'_>| afresh.is_feasible() && afresh.worth >= kept.worth.min(aim.goal);
        afresh.filter(is_as_good).unwrap_or(kept)
    }
}
