//! Restores a lost certificate with as few evictions as can be found.
//!
//! The cheapest cures come first: a lower bound from fresh prices, a short search for a lower bound
//! still, and then admissions. Only if these are not enough are exchanges made that evict.

use super::anneal::{Objective, anneal};
use super::approach::{climb_towards, take_back};
use super::climb::{Aim, Climb, Price};
use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::program::{Program, ranked};
use super::relaxation::Relaxation;
use super::solution::Solution;

/// The work that a write spends to avoid a repair that it could make.
const PATIENCE: usize = 1 << 13;
/// A way that was not found by exchanges is annealed if it evicts more than this.
const FEW_EVICTIONS: usize = 8;
/// Each climb may spend one part in this many of the work that is left.
const CLIMB_SHARE: usize = 4;
/// However little is left, a climb may spend as much as this many passes over the program.
const FEWEST_PASSES: usize = 16;

/// What the certificate asks of a set.
pub trait Demands {
    /// The worth that certifies a set under this bound, and the worth that a repair aims at.
    fn aim(&self, bound: u128) -> Aim;

    /// What to settle for, where the best set found is worth this and may not be certified.
    fn settle_for(&self, best: u128, bound: u128) -> Aim;
}

/// One repair. Its solution is left with the bound that was proven on the way.
pub struct Repair<'a, 'b> {
    pub held: &'a [usize],
    pub relaxation: &'a Relaxation,
    pub solution: Solution<'a>,
    pub demands: &'a dyn Demands,
    pub effort: Effort<'b>,
}

impl<'a> Repair<'a, '_> {
    /// Returns the set to move to.
    pub fn run(&mut self, start: Draft<'a>) -> Vec<usize> {
        let demands = self.demands;
        let needed = |so_far: &Solution<'_>| demands.aim(so_far.bound).least;
        self.solution.improve(&mut self.effort, |so_far, spent| {
            start.worth >= needed(so_far) || spent >= PATIENCE
        });
        let aim = demands.aim(self.solution.bound);
        if start.worth >= aim.least {
            return start.set();
        }
        let free = self.admit_the_better_set(start, aim.goal);
        if free.worth >= aim.least {
            return free.set();
        }

        let mut climb = Climb::new(self.exchanger(free.clone()));
        if !climb.fill_up_to(aim.least) {
            climb.climb(aim, Price::Evictions);
        }
        self.effort.spend(climb.exchanger.draft.work);
        self.solution.offer(climb.exchanger.draft.set());
        self.solution
            .improve(&mut self.effort, |so_far, _| so_far.worth >= needed(so_far));
        let aim = demands.settle_for(self.solution.worth, self.solution.bound);
        climb.shorten(aim.least);
        let has_stalled = climb.worth() < aim.least;
        let mut best = self.fewest_evictions(&free, climb.exchanger.draft, aim);
        if has_stalled && best.evictions > FEW_EVICTIONS {
            best = anneal(
                self.exchanger(best),
                Objective::Steadiness(aim.least),
                &mut self.effort,
            );
        }
        best.set()
    }

    fn exchanger(&self, draft: Draft<'a>) -> Exchanger<'a> {
        let work = self.allowance(draft.program);
        Exchanger::new(draft, self.relaxation, work)
    }

    fn allowance(&self, program: &Program) -> usize {
        (self.effort.left() / CLIMB_SHARE).max(FEWEST_PASSES * program.size())
    }

    /// Admits what fits of the best set so far. Any other item would be the next to be evicted. So
    /// those that this write has admitted give way, if more is gained without them.
    fn admit_the_better_set(&self, start: Draft<'a>, goal: u128) -> Draft<'a> {
        let program = start.program;
        let efficiency = |item| self.relaxation.efficiency(program, item);
        let better = ranked(self.solution.set.iter().copied(), efficiency);
        let topped_up = |mut draft: Draft<'a>| {
            let work_limit = draft.work + self.allowance(program);
            for &item in &better {
                if draft.worth < goal && draft.work < work_limit && program.worth[item] > 0 {
                    draft.admit(item);
                    draft.commit();
                }
            }
            draft
        };
        let afresh =
            (start.admissions > 0).then(|| topped_up(Draft::new(program, self.held, self.held)));
        let kept = topped_up(start);
        let is_as_good =
            |afresh: &Draft<'_>| afresh.is_feasible() && afresh.worth >= kept.worth.min(goal);
        afresh.filter(is_as_good).unwrap_or(kept)
    }

    /// The better of two ways to the aim: the climb, if that has reached it, and the way towards the
    /// best set. Of two that evict as many, it takes the one whose items have the higher margins.
    fn fewest_evictions(&mut self, free: &Draft<'a>, climbed: Draft<'a>, aim: Aim) -> Draft<'a> {
        if free.worth >= aim.least {
            return free.clone();
        } else if climbed.worth >= aim.least && climbed.evictions == 0 {
            return climbed;
        }
        let (program, work) = (free.program, self.allowance(free.program));
        let nearer = climb_towards(
            free,
            &self.solution.set,
            self.relaxation,
            (aim, Price::Evictions),
            work,
        );
        let is_enough = program.worth_of(&nearer) >= aim.least;
        let approached = Draft::new(
            program,
            if is_enough {
                &nearer
            } else {
                &self.solution.set
            },
            self.held,
        );
        let approached = self.taken_back(approached, aim.least);
        if climbed.worth < aim.least {
            return approached;
        }
        let climbed = self.taken_back(climbed, aim.least);
        let cost = |draft: &Draft<'_>| {
            let margins = draft
                .set()
                .into_iter()
                .map(|item| program.margin(item, &self.relaxation.prices));
            (draft.evictions, -margins.sum::<f64>())
        };
        if cost(&approached) < cost(&climbed) {
            approached
        } else {
            climbed
        }
    }

    fn taken_back(&self, draft: Draft<'a>, least: u128) -> Draft<'a> {
        // A lone eviction is there because nothing less would do.
        if draft.evictions <= 1 {
            return draft;
        }
        let mut exchanger = self.exchanger(draft);
        take_back(&mut exchanger, self.held, least);
        exchanger.draft
    }
}
