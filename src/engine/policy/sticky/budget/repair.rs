//! Restores the certificate by exchanges, after which a [search](super::window) looks for fewer evictions.
//!
//! Three ways are tried in turn, the gentlest first:
//!
//! 1. Fill the free room. This evicts nothing.
//! 2. Evict the items whose room is worth the most to the best outsiders ([`exchange`]).
//! 3. Walk towards the solver's set. This always succeeds.
//!
//! A repair aims past the certificate, at (1 − 3ε/4)·U, so that the next one is some way off. It
//! admits no more than that takes: whatever is granted now may have to be taken away later.
//!
//! Take a capacity of 20 and ε = 0.05, with (weight 10, value 100) and (1, 1) selected, and (9, 90)
//! and (10, 100) waiting. The best set is worth 200 and evicts the light item. But the free room
//! takes the (9, 90), and 191 is within ε of 200, so nothing is evicted.

use super::draft::Draft;
use super::solver::Solver;
use super::{costs, exchange};
use crate::engine::policy::sticky::Certificate;

/// `bound` is at most the solver's.
pub(super) fn repair(
    draft: &mut Draft<'_>,
    solver: &Solver,
    bound: u128,
    certificate: Certificate,
) {
    let at_stake = costs::at_stake(draft.instance);
    let goal = at_stake + certificate.goal(bound);
    draft.fill(goal);
    if certificate.holds(draft.value() - at_stake, bound) {
        return;
    }
    draft.rewind(0);
    let mut dropped = exchange::exchange(draft, goal).unwrap_or_else(|| {
        let target = solver.target(draft.instance);
        draft.walk(&target, |draft| draft.value() >= goal)
    });
    draft.instance.sort(&mut dropped);
    draft.admit(dropped);
}
