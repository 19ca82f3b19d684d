//! Restores the certificate.

use super::draft::Draft;
use super::needed;
use super::solver::Solver;
use crate::engine::amount::Amount;
use crate::engine::pool::Pool;

pub(super) fn repair(pool: &mut Pool, solver: &Solver, bound: u128, epsilon: Amount) {
    let certified = needed(pool, bound, epsilon);
    let goal = needed(pool, bound, Amount::from_units(epsilon.units() / 2));
    let mut draft = Draft::new(pool);
    draft.fill(goal);
    if draft.value() >= certified {
        return;
    }
    draft.rewind(0);
    let target = solver.target(draft.pool);
    let dropped = draft.walk(&target, |draft| draft.value() >= goal);
    draft.admit(dropped.into_iter().rev());
}
