//! Finds one row of the table, by asking for ever worse sets until one exists.
//!
//! Sets rank by weight, then by points. A *goal* is a rank, and a search for it finds the best
//! set if that is as good as the goal. The first goal is the best rank that the bounds allow, and
//! each failure takes a longer step down. If the bounds say 100 and the lightest set weighs 117,
//! the goals may be 101, 105 and 121.
//!
//! A modest goal needs a wide core, so most rows are found with a narrow one. When the searches
//! have cost a share of what [`FloorsAhead`] would, those are built, and guide the rest.

use super::core::{Core, LargeItems, Line};
use super::floors::{Floors, FloorsAhead, SLACK};
use super::pareto::{ParetoSets, State};
use super::relaxation::{TOLERANCE, Tangent};
use crate::engine::index::Size;
use crate::engine::model::wide::approximate;

/// The least first step, in points, and the ratio between steps.
const LEAST_STEP: f64 = 1.0 / 256.0;
const GROWTH: f64 = 4.0;
/// Before floors are built, the exact search may spend one state for this many of their cells.
const CELLS_PER_STATE: usize = 2048;
/// No floors are built to save fewer states than this.
const LEAST_BUDGET: Size = Size::new(200, 10);

/// Sets of at most this weight and at least these points.
#[derive(Clone, Copy, PartialEq)]
struct Goal {
    weight: u128,
    points: u32,
}

impl Goal {
    /// Whether further flips could take a state this far. Made in the base instead, those flips
    /// give a set too, and the floors bound that one.
    fn is_in_reach(self, line: Line, floors: Option<&Floors>) -> impl Fn(&State) -> bool {
        let points = i64::from(self.points + line.base_points);
        let weight = (self.weight + line.base_weight) as f64 * (1.0 + TOLERANCE);
        move |state| {
            floors.is_none_or(|floors| {
                approximate(state.weight) + floors.floor(points - i64::from(state.points)) <= weight
            })
        }
    }

    fn look_up(self, sets: ParetoSets) -> Found {
        let best = sets
            .lightest(self.points)
            .filter(|it| it.weight <= self.weight);
        Found { sets, best }
    }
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
}

impl RowSearch<'_> {
    pub fn run(mut self) -> Found {
        let (price, divisor) = (self.tangent.price, self.large.classes.divisor());
        let greedy = (self.tangent.rounded_up * (1.0 + TOLERANCE)) as u128;
        let mut heaviest = greedy.min(self.large.instance.capacity) / divisor * divisor;
        let mut step = price * self.step_hint.max(LEAST_STEP);
        let (mut spent, mut guide) = (0, None);
        self.raise_floor(self.tangent.weight);
        loop {
            let goal = self.goal(step, heaviest);
            let searched = match &guide {
                None => self.search(goal, &mut spent),
                Some((core, ahead)) => self.search_guided(goal, core, ahead),
            };
            let Some(found) = searched else {
                let (weight, points) = (heaviest, self.points);
                let (delta, widest) = (self.delta(goal), self.delta(Goal { weight, points }));
                guide = Some(self.build_floors(widest.clamp(delta, delta * GROWTH)));
                let excess = approximate(self.floor) - self.tangent.weight;
                step = (excess * SLACK).max(price * LEAST_STEP);
                continue;
            };
            let exhausted = goal.points == self.points && goal.weight >= heaviest;
            if found.best.is_some() || exhausted {
                *self.step_hint = step / price / GROWTH / 2.0;
                return found;
            }
            if goal.points == self.points {
                self.floor = goal.weight + divisor;
            }
            heaviest = found
                .sets
                .lightest(self.points)
                .map_or(heaviest, |it| it.weight.min(heaviest));
            step *= GROWTH;
            // A step of less than a point leaves the goal where it was.
            while goal.points > self.points && self.goal(step, heaviest) == goal {
                step *= GROWTH;
            }
        }
    }

    /// Searches the goal's core, unless that and the `spent` states would outweigh new floors.
    fn search(&self, goal: Goal, spent: &mut usize) -> Option<Found> {
        let mut core = Core::gather(self.large, self.tangent.price, self.delta(goal));
        let budget = FloorsAhead::work(&core, self.points) / CELLS_PER_STATE + LEAST_BUDGET.get();
        let budget = budget.saturating_sub(*spent);
        let is_promising = goal.is_in_reach(core.line, self.floors.as_ref());
        let mut left = budget;
        core.sort_by_falling_id(self.large);
        let sets = ParetoSets::search(self.large, core, |_| &is_promising, &mut left)?;
        *spent += budget - left;
        Some(goal.look_up(sets))
    }

    /// Searches along new floors, unless their core is too narrow for the goal.
    fn search_guided(&self, goal: Goal, core: &Core, ahead: &FloorsAhead) -> Option<Found> {
        if self.delta(goal) > core.delta {
            return None;
        }
        let promising = |position| goal.is_in_reach(core.line, Some(ahead.from(position)));
        let mut no_budget = usize::MAX;
        let sets = ParetoSets::search(self.large, core.clone(), promising, &mut no_budget)?;
        Some(goal.look_up(sets))
    }

    /// Builds floors for at least this Δ, and for as much more as costs little.
    fn build_floors(&mut self, delta: f64) -> (Core, FloorsAhead) {
        let (price, divisor) = (self.tangent.price, self.large.classes.divisor());
        // A goal asks for at most this many points.
        let target = self.points + (divisor as f64 / price) as u32;
        let gather = |delta| Core::gather(self.large, price, delta);
        let mut core = gather(delta);
        let affordable = FloorsAhead::work(&core, target) * 3 / 2;
        while core.delta < approximate(self.large.instance.capacity)
            && let wider = gather(core.delta * GROWTH)
            && FloorsAhead::work(&wider, target) <= affordable
        {
            core = wider;
        }
        core.sort_by_falling_id(self.large);
        let ahead = FloorsAhead::new(&core, target);
        let floor = self.floors.insert(ahead.whole()).floor(self.points.into());
        self.raise_floor(floor);
        (core, ahead)
    }

    /// Every set weighs a multiple of the divisor, so a bound rounds up to one.
    fn raise_floor(&mut self, bound: f64) {
        self.floor = self
            .floor
            .max(bound as u128)
            .next_multiple_of(self.large.classes.divisor());
    }

    /// The rank that lies `step` below the best one possible.
    ///
    /// With coarse weights a great many sets weigh the same, and only those with the most points
    /// matter. So the points give way first, and the weight once they are down to the row's.
    fn goal(&self, step: f64, heaviest: u128) -> Goal {
        let (price, divisor) = (self.tangent.price, self.large.classes.divisor());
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
            points: self.points + (spare / price).ceil() as u32,
        }
    }

    /// The Δ of a core that holds every set as good as the goal, with room for float error.
    fn delta(&self, goal: Goal) -> f64 {
        let Tangent { weight, price, .. } = self.tangent;
        let line = weight + price * f64::from(goal.points - self.points);
        (approximate(goal.weight) - line).max(0.0)
            + 8.0 * TOLERANCE * price * f64::from(goal.points + 1)
    }
}
