//! Restores the certificate with as few evictions as can be found.
//!
//! Three ways are tried in turn, the gentlest first:
//!
//! 1. Fill the free room. This evicts nothing.
//! 2. Evict the items whose room is worth the most to the best outsiders ([`exchange`]).
//! 3. Walk towards the solver's set. This always succeeds.
//!
//! A repair aims past the certificate, at (1 − 3ε/4)·U, so that the next one is some way off. It
//! admits no more than that takes: whatever is granted now may have to be taken away later.

use super::draft::Draft;
use super::exchange;
use super::solver::Solver;
use crate::engine::amount::Amount;
use crate::engine::pool::Pool;
use crate::engine::wide::mul_div;

/// The least value of contenders with which the selection is worth (1 − `loss`) of its bound.
fn needed(pool: &Pool, bound: u128, loss: u128) -> u128 {
    let total = pool.granted + bound;
    (total - mul_div(total, loss, Amount::ONE.units())).saturating_sub(pool.granted)
}

/// `bound` is at most the solver's.
pub(super) fn repair(pool: &mut Pool, solver: &Solver, bound: u128, epsilon: Amount) {
    let certified = needed(pool, bound, epsilon.units());
    let goal = needed(pool, bound, epsilon.units() * 3 / 4);
    let mut draft = Draft::new(pool);
    draft.fill(goal);
    if draft.value() >= certified {
        return;
    }
    draft.rewind(0);
    let mut dropped = exchange::exchange(&mut draft, goal).unwrap_or_else(|| {
        let target = solver.target(draft.pool);
        draft.walk(&target, |draft| draft.value() >= goal)
    });
    draft.pool.sort(&mut dropped);
    draft.admit(dropped);
}
