//! The search under one more row, which caps the evictions or the changes.
//!
//! Say that (120, 400), (40, 42) and four of (10, 10) are selected, and the capacity is cut from 200
//! to 160. Shedding the least efficient evicts four. "At most three evictions" then finds a set that
//! evicts only the (40, 42), and "at most none" proves that one is the fewest.

use super::climb::{Aim, Price};
use super::draft::Draft;
use super::effort::Effort;
use super::program::{Program, Rule};
use super::search::{Goal, Solution, Standing};
use super::tuning::PATIENCE;

/// The best set that pays at most this price, searched from `start`. The goal's `finish` is left the
/// last word on a set.
pub fn best_within(
    start: &Draft<'_>,
    (price, most): (Price, usize),
    prices: &[f64],
    goal: Goal<'_>,
    effort: &mut Effort<'_>,
) -> Solution {
    let program = start.program;
    let mut rules = Vec::from_iter((0..program.len()).filter_map(|item| needed(program, item)));
    let counts = program.counts.iter();
    let amounts = counts
        .clone()
        .map(|count| price.of(0, count.new) as i128 - count.held as i128);
    let held: usize = counts.map(|count| count.held).sum();
    rules.push((amounts.enumerate().collect(), most as i128 - held as i128));
    let capped = program.with_rules(&rules);
    effort.spend(capped.size());

    // An item of no worth leaves once nothing needs it, and that is an eviction too.
    let finish = |set: &[usize], effort: &mut Effort<'_>| {
        let set = goal
            .finish
            .map_or_else(|| Some(set.to_vec()), |finish| finish(set, effort))?;
        let mut draft = Draft::new(program, &set);
        draft.drop_needless();
        effort.spend(draft.work);
        (price.of(draft.evictions, draft.admissions) <= most).then(|| draft.set())
    };
    let goal = Goal {
        finish: Some(&finish),
        ..goal
    };
    let mut solution = Solution::new(&capped, &start.set(), u128::MAX);
    solution.improve(&capped, prices, goal, effort);
    solution
}

/// The rule that a held item of no worth is in only with a dependant, unless a minimum may need it.
fn needed(program: &Program, item: usize) -> Option<Rule> {
    if program.worth[item] > 0 || program.counts[item].held == 0 {
        return None;
    }
    let mut members = vec![(item, 1)];
    for &(row, _) in program.uses(item).iter().filter(|&&(_, amount)| amount < 0) {
        let (dependant, _) = program
            .partner(row, item)
            .filter(|&(_, amount)| amount > 0)?;
        members.push((dependant, -1));
    }
    Some((members, 0))
}

/// What a write asks of its evictions.
pub struct Steadiness<'a> {
    pub prices: &'a [f64],
    pub aim: Aim,
    /// It is promised that no set of this worth evicts fewer. A set between the aim and this is looked
    /// for only briefly, since to prove that there is none can take far longer.
    pub promise: u128,
    pub max_evictions: usize,
    /// How many items the knapsack has selected.
    pub selected: usize,
}

impl Steadiness<'_> {
    /// A set that reaches the aim with the fewest evictions, given one that reaches it somehow. If the
    /// cap forbids that, the best step towards the aim from `start`, which has evicted nothing for value.
    pub fn choose<'a>(
        &self,
        mut reached: Draft<'a>,
        start: Draft<'a>,
        effort: &mut Effort<'_>,
    ) -> Draft<'a> {
        if reached.evictions > self.max_evictions {
            let start = self.fewest(start, Aim { least: 0, goal: 0 }, self.max_evictions, effort);
            let stay = effort.at_most(effort.left() / 2, |effort| {
                self.gain(&start, start.evictions, effort)
            });
            reached = stay.clone();
            if stay.evictions < self.max_evictions {
                reached = self.gain(&stay, self.max_evictions, effort);
            }
            if reached.worth < self.aim.least {
                // A step is not worth its evictions if two for each selected item would not do.
                let pace = (reached.worth - stay.worth).saturating_mul(2 * self.selected as u128);
                return if pace < self.aim.least - stay.worth {
                    stay
                } else {
                    reached
                };
            }
        }
        self.fewest(reached, self.aim, 0, effort)
    }

    /// Gains what it can towards the aim, with at most so many evictions in all.
    pub fn gain<'a>(&self, start: &Draft<'a>, most: usize, effort: &mut Effort<'_>) -> Draft<'a> {
        let goal = Goal {
            least: start.worth,
            is_enough: &|so_far, _| so_far.worth >= Some(self.aim.least),
            ..Goal::OPTIMUM
        };
        let best = best_within(start, (Price::Evictions, most), self.prices, goal, effort);
        Draft::new(start.program, &best.set())
    }

    /// Bisects on the cap, down to `few_enough`. It asks for one fewer first, since exchanges seldom
    /// evict more than they must.
    fn fewest<'a>(
        &self,
        mut best: Draft<'a>,
        aim: Aim,
        mut few_enough: usize,
        effort: &mut Effort<'_>,
    ) -> Draft<'a> {
        let mut most = best.evictions.saturating_sub(1);
        while best.evictions > few_enough && effort.left() > 0 {
            let patience = effort.spent() + PATIENCE;
            let is_enough = |so_far: Standing, spent: usize| {
                let will_do = so_far.worth >= Some(aim.least)
                    || aim.least > 0 && so_far.bound < Some(self.promise);
                so_far.worth >= Some(aim.goal) || will_do && spent > patience
            };
            let goal = Goal {
                least: aim.least,
                is_enough: &is_enough,
                ..Goal::OPTIMUM
            };
            let found = effort.at_most(effort.left() / 2, |effort| {
                best_within(&best, (Price::Evictions, most), self.prices, goal, effort)
            });
            if found.standing.worth >= Some(aim.least) {
                best = Draft::new(best.program, &found.set());
            } else {
                few_enough = most + 1;
            }
            most = few_enough.midpoint(best.evictions.saturating_sub(1));
        }
        best
    }
}
