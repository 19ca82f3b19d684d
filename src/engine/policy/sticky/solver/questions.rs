//! More questions for the one search. Each differs from the optimum by a few rows.

use super::climb::{Aim, Climb, Price};
use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::program::{Program, Rule, ranked};
use super::search::{Goal, Solution};
use super::steadiness::best_within;
use super::tuning::CLIMB_PARTS;

/// The best set within a number of changes. With `fill`, a set must leave no idle room.
pub fn rebalance(
    start: Draft<'_>,
    prices: &[f64],
    (most, fill): (usize, bool),
    effort: &mut Effort<'_>,
) -> Vec<usize> {
    let program = start.program;
    let valuable = (0..program.len()).filter(|&item| fill && program.worth[item] > 0);
    let by_efficiency = ranked(valuable, |item| program.efficiency(item, prices));
    let filled = |set: &[usize], effort: &mut Effort<'_>| {
        let mut draft = Draft::new(program, set);
        // An admission can make an item needless, and the room of that can admit another.
        let mut worth = None;
        while worth.replace(draft.worth) != Some(draft.worth) {
            draft.drop_needless();
            for &item in &by_efficiency {
                draft.admit(item);
                draft.commit();
            }
        }
        effort.spend(draft.work);
        (draft.changes() <= most).then(|| draft.set())
    };

    let mut first = start.set();
    let mut climb = Climb::new(Exchanger::new(start, prices, effort.left() / CLIMB_PARTS));
    climb.climb(Aim::HIGHEST, Price::Changes, most);
    effort.spend(climb.exchanger.draft.work);
    while climb.has_moved() && effort.left() > 0 {
        if let Some(set) = filled(&climb.exchanger.draft.set(), effort) {
            first = set;
            break;
        }
        climb.step_back();
    }
    let goal = Goal {
        finish: Some(&filled),
        ..Goal::OPTIMUM
    };
    let first = Draft::new(program, &first);
    best_within(&first, (Price::Changes, most), prices, goal, effort).set()
}

/// The best sets after `plan`, best first, each with whether that is proven.
///
/// Each must have a valuable item that an earlier one lacks, for each earlier one. To admit an item
/// breaks none of these rules, so the best such set leaves out nothing that would fit.
pub fn next_best(
    program: &Program,
    plan: &[usize],
    prices: &[f64],
    count: usize,
    effort: &mut Effort<'_>,
) -> Vec<(Vec<usize>, bool)> {
    let (mut rules, mut found) = (Vec::new(), Vec::<(Vec<usize>, bool)>::new());
    while found.len() < count && effort.left() > 0 {
        let last = found.last().map_or(plan, |(set, _)| set);
        let is_in = program.flags(last);
        let lacking = (0..program.len()).filter(|&item| !is_in[item] && program.worth[item] > 0);
        rules.push((Vec::from_iter(lacking.map(|item| (item, -1))), -1));
        let others = program.with_rules(&rules);
        let mut solution = Solution::new(&others, last, u128::MAX);
        // One hard proof must not take the work of all the sets that follow.
        let share = effort.left() / (count - found.len()).min(CLIMB_PARTS);
        effort.at_most(share, |effort| {
            solution.improve(&others, prices, Goal::OPTIMUM, effort)
        });
        if solution.standing.worth.is_none() {
            break;
        }
        let mut draft = Draft::new(program, &solution.set());
        for item in (0..program.len()).filter(|&item| program.worth[item] > 0) {
            draft.admit(item);
            draft.commit();
        }
        draft.drop_needless();
        found.push((
            draft.set(),
            solution.standing.bound <= solution.standing.worth,
        ));
    }
    found.sort_by_key(|(set, _)| std::cmp::Reverse(program.worth_of(set)));
    found
}

/// The numbers of some rules that cannot hold together, although the rest could without any one of
/// them. There are none unless all of that is proven.
///
/// It drops rules for as long as no set keeps the others (Chinneck's deletion filter): many at a time,
/// and in the end one by one.
pub fn conflict(
    program: &Program,
    rules: &[&Rule],
    near: &[usize],
    effort: &mut Effort<'_>,
) -> Option<Vec<usize>> {
    let mut is_impossible = |numbers: &[usize]| {
        let trial = program.with_rules(numbers.iter().map(|&number| rules[number]));
        effort.spend(trial.size());
        let mut solution = Solution::new(&trial, near, u128::MAX);
        solution.improve(&trial, &[], Goal::ANY_SET, effort);
        let is_decided = solution.standing.worth.is_some() || solution.standing.bound.is_none();
        is_decided.then_some(solution.standing.bound.is_none())
    };
    let mut kept = Vec::from_iter(0..rules.len());
    is_impossible(&kept)?.then_some(())?;
    let mut stride = kept.len() + 1;
    while stride > 1 {
        stride = stride.div_ceil(2);
        let mut at = 0;
        while at < kept.len() {
            let rest = [&kept[..at], &kept[kept.len().min(at + stride)..]].concat();
            if is_impossible(&rest)? {
                kept = rest;
            } else {
                at += stride;
            }
        }
    }
    Some(kept)
}
