//! The most worth that can be found within a number of changes.

use super::approach::climb_towards;
use super::climb::{Aim, Climb, Price};
use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::program::ranked;
use super::relaxation::Relaxation;
use super::solution::Solution;

/// The best of three: a climb from the selection, a climb towards the best set that the solver
/// finds, and that set itself. With `fill`, the admissions that leave no idle room count too.
pub fn rebalance<'a>(
    start: &Draft<'a>,
    relaxation: &Relaxation,
    solution: &mut Solution<'a>,
    (most_changes, fill): (usize, bool),
    effort: &mut Effort<'_>,
) -> Vec<usize> {
    let (program, held) = (start.program, start.set());
    let (work, price) = (effort.left() / 4, Price::Changes(most_changes));
    let by_efficiency = ranked(0..program.len(), |item| {
        relaxation.efficiency(program, item)
    });
    let finished = |set: &[usize]| {
        let mut draft = Draft::new(program, set, &held);
        for &item in &by_efficiency {
            if fill && program.worth[item] > 0 {
                draft.admit(item);
                draft.commit();
            }
        }
        for &item in by_efficiency.iter().rev() {
            if draft.is_needless(item) {
                draft.pull(item);
                draft.commit();
            }
        }
        (draft.changes() <= most_changes).then_some(draft)
    };

    let mut climb = Climb::new(Exchanger::new(start.clone(), relaxation, work));
    climb.climb(Aim::HIGHEST, price);
    effort.spend(climb.exchanger.draft.work);
    solution.offer(climb.exchanger.draft.set());
    let mut climbed = finished(&climb.exchanger.draft.set());
    while climbed.is_none() && climb.step_back() {
        climbed = finished(&climb.exchanger.draft.set());
    }

    solution.improve(effort, |_, _| false);
    let nearer = climb_towards(
        start,
        &solution.set,
        relaxation,
        (Aim::HIGHEST, price),
        work,
    );
    let mut best = start.clone();
    for draft in [climbed, finished(&nearer), finished(&solution.set)]
        .into_iter()
        .flatten()
    {
        if draft.worth > best.worth {
            best = draft;
        }
    }
    best.set()
}
