//! Finds one row of the table, by asking for ever worse sets until one exists.
//!
//! Sets rank by weight, then by points. A *goal* is a rank, and a search for it finds the best
//! set if that is as good as the goal. The first goal is the best rank that the bounds allow, and
//! each failure takes a longer step down. A modest goal needs a wide core, so most rows are found
//! with a narrow one. When the exact searches have cost what a [`Floors`] would, one is built.

use super::core::{Core, LargeItems, Line};
use super::floors::{Floors, SLACK};
use super::pareto::{ParetoSets, State};
use super::relaxation::{TOLERANCE, Tangent};
use crate::engine::model::wide::approximate;

/// The least first step, in points, and the ratio between steps.
const LEAST_STEP: f64 = 1.0 / 256.0;
const GROWTH: f64 = 4.0;
/// A state of the exact search costs about as much as this many cells of a floors.
const CELLS_PER_STATE: usize = 32;

/// Sets of at most this weight and at least these points.
#[derive(Clone, Copy)]
struct Goal {
    weight: u128,
    points: u32,
}

/// The search for the lightest set of at least `points`.
pub(super) struct RowSearch<'a> {
    pub large: LargeItems<'a>,
    pub points: u32,
    /// The relaxation at `points`.
    pub tangent: Tangent,
    /// No such set is lighter.
    pub floor: u128,
    pub floors: &'a mut Option<Floors>,
    /// The first step, in points. The search leaves its advice for the next one here.
    pub step_hint: &'a mut f64,
}

pub(super) struct Found {
    pub sets: ParetoSets,
    /// The row's set, unless none is feasible.
    pub best: Option<State>,
    /// How many states the last search handled.
    pub work: usize,
}

impl RowSearch<'_> {
    pub fn run(mut self) -> Found {
        let (price, divisor) = (self.tangent.price, self.large.divisor);
        let greedy = (self.tangent.rounded_up * (1.0 + TOLERANCE)) as u128;
        let mut heaviest = greedy.min(self.large.capacity) / divisor * divisor;
        let mut step = price * self.step_hint.max(LEAST_STEP);
        let (mut spent, mut floors_delta) = (0, 0.0);
        self.raise_floor(self.tangent.weight);
        loop {
            let goal = self.goal(step, heaviest);
            let core = Core::gather(self.large, price, self.delta(goal));
            let budget = match core.delta <= floors_delta {
                true => usize::MAX,
                false => (Floors::work(&core, self.points) / CELLS_PER_STATE).saturating_sub(spent),
            };
            let (delta, mut left) = (core.delta, budget);
            let Some(sets) = self.search(core, goal, &mut left) else {
                let widest = self.delta(Goal {
                    weight: heaviest,
                    points: self.points,
                });
                floors_delta = (delta * GROWTH).min(widest);
                let floors =
                    Floors::new(&Core::gather(self.large, price, floors_delta), self.points);
                self.raise_floor(floors.floor(self.points.into()));
                *self.floors = Some(floors);
                (step, spent) = (floors_delta * SLACK, 0);
                continue;
            };
            let work = budget - left;
            let best = sets
                .lightest(goal.points)
                .filter(|it| it.weight <= goal.weight);
            let exhausted = goal.points == self.points && goal.weight >= heaviest;
            if best.is_some() || exhausted {
                *self.step_hint = step / price / GROWTH / 2.0;
                return Found { sets, best, work };
            }
            if goal.points == self.points {
                self.floor = goal.weight + divisor;
            }
            heaviest = sets
                .lightest(self.points)
                .map_or(heaviest, |it| it.weight.min(heaviest));
            (step, spent) = (step * GROWTH, spent + work);
        }
    }

    /// Every set weighs a multiple of the divisor, so a bound rounds up to one.
    fn raise_floor(&mut self, bound: f64) {
        self.floor = (self.floor.max(bound as u128)).next_multiple_of(self.large.divisor);
    }

    /// The rank that lies `step` below the best one possible.
    ///
    /// With coarse weights a great many sets weigh the same, and only those with the most points
    /// matter. So the points give way first, and the weight once they are down to the row's.
    fn goal(&self, step: f64, heaviest: u128) -> Goal {
        let (price, divisor) = (self.tangent.price, self.large.divisor);
        let weight = self.floor.min(heaviest);
        let headroom = (approximate(weight) - self.tangent.weight).min(divisor as f64) / price;
        let ruled_out = |extra: &u32| {
            let floor = self
                .floors
                .as_ref()
                .map(|it| it.floor((self.points + extra).into()));
            floor.is_some_and(|floor| floor > approximate(weight))
        };
        let extra = (1..=headroom as u32).rev().find(|extra| !ruled_out(extra));
        let spare = f64::from(extra.unwrap_or(0)) * price - step;
        Goal {
            weight: heaviest.min(weight + (-spare) as u128 / divisor * divisor),
            points: self.points + (spare / price) as u32,
        }
    }

    /// The Δ of a core that holds every set as good as the goal, with room for float error.
    fn delta(&self, goal: Goal) -> f64 {
        let Tangent { weight, price, .. } = self.tangent;
        let line = weight + price * f64::from(goal.points - self.points);
        (approximate(goal.weight) - line).max(0.0)
            + 8.0 * TOLERANCE * price * f64::from(goal.points + 1)
    }

    fn search(&self, core: Core, goal: Goal, budget: &mut usize) -> Option<ParetoSets> {
        let Some(floors) = &self.floors else {
            return ParetoSets::search(self.large, core, |_| true, budget);
        };
        // The flips that would complete a state, made in the base instead, give a set too, and
        // the floors bounds that one.
        let Line {
            base_weight,
            base_points,
            ..
        } = core.line;
        let points = i64::from(goal.points + base_points);
        let weight = (goal.weight + base_weight) as f64 * (1.0 + TOLERANCE);
        let promising = |state: &State| {
            approximate(state.weight) + floors.floor(points - i64::from(state.points)) <= weight
        };
        ParetoSets::search(self.large, core, promising, budget)
    }
}
