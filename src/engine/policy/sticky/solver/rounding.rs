//! From a relaxation to a set: take the items in its order while they fit, then mend the minimums.

use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::program::Program;
use super::relaxation::Relaxation;
use super::tuning::{CLIMB_PARTS, FEWEST_PASSES};

/// The best of the sets that the orders give, if any can be made feasible.
pub fn round(
    program: &Program,
    relaxation: &Relaxation,
    effort: &mut Effort<'_>,
) -> Option<Vec<usize>> {
    let mut best: Option<Draft<'_>> = None;
    let work_limit =
        (effort.left() / CLIMB_PARTS).clamp(4 * program.size(), FEWEST_PASSES * program.size());
    for order in relaxation.orders(program) {
        let mut draft = Draft::new(program, &[]);
        for item in order {
            if draft.work < work_limit && (program.worth[item] > 0 || relaxation.shares[item] > 0.5)
            {
                draft.admit(item);
                draft.commit();
            }
        }
        if !draft.is_feasible() {
            let mut exchanger = Exchanger::new(draft, &relaxation.prices, work_limit);
            exchanger.mend_all();
            draft = exchanger.draft;
        }
        effort.spend(draft.work + 8 * program.len());
        if draft.is_feasible() && best.as_ref().is_none_or(|best| draft.worth > best.worth) {
            best = Some(draft);
        }
    }
    best.map(|draft| draft.set())
}
