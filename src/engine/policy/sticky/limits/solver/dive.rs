//! A good set where the prices tell no item from another.
//!
//! Say that every job is worth 10 more than it weighs, and each team may run four. Every margin is
//! then 0, and the relaxation takes a fifth of each job. One rounding of that overfills some teams
//! and starves others. So a dive takes only a part of what the shares add up to, solves the
//! relaxation of the rest, which makes up for the luck so far, and repeats.

use super::Effort;
use super::program::{Program, ranked};
use super::relaxation::Relaxation;

/// Each takes about half of what is left to take.
const MOST_ROUNDS: usize = 16;

/// Each round's relaxation makes at most `sweeps`.
pub fn dive(
    program: &Program,
    relaxation: &Relaxation,
    effort: &Effort<'_>,
    sweeps: usize,
) -> Vec<usize> {
    let (mut set, mut room) = (Vec::new(), program.limits.clone());
    let (mut open, mut relaxation) = (Vec::from_iter(0..program.len()), relaxation.clone());
    for _ in 0..MOST_ROUNDS {
        // Just short of 1, so that the highest share is always due.
        let mut total = 1.0 - f64::EPSILON;
        let mut left = Vec::new();
        for at in ranked(0..open.len(), |at| relaxation.shares[at]) {
            let share = relaxation.shares[at];
            total = f64::fract(total) + share * (1.0 + share) / 2.0;
            match total >= 1.0 && program.take(open[at], &mut room) {
                true => set.push(open[at]),
                false => left.push(open[at]),
            }
        }
        left.retain(|&item| program.fits(item, &room));
        open = left;
        if open.is_empty() {
            break;
        }

        let mut rest = Program::default();
        rest.limits.clone_from(&room);
        (open.iter()).for_each(|&it| rest.push(program.worth[it], program.uses(it).to_vec()));
        let taken = program.worth_of(&set);
        let slack = &|worth: u128| (effort.slack)(taken.saturating_add(worth));
        relaxation = Effort { slack, ..*effort }.relax_within(&rest, &relaxation.prices, sweeps);
    }
    set.extend(open.into_iter().filter(|&it| program.take(it, &mut room)));
    set
}
