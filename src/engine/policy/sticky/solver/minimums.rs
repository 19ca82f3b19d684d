//! Meets the minimums that a set falls short of, whatever that costs in worth.
//!
//! In the program, an unmet minimum stands at what the set reaches, and the rest is its *debt*. So
//! the set is feasible, and paying a debt is lowering a row's limit and mending it by an exchange.
//!
//! Exchanges can miss a way, as when three players must be swapped for cheaper ones to afford a
//! fourth. The search then looks for any set that pays all the debts, or failing that each one.

use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::program::Program;
use super::search::{Goal, Solution};
use super::tuning::{CLIMB_PARTS, FEWEST_PASSES};

/// A row, and the limit at which its minimum is met.
#[derive(Clone, Copy)]
pub struct Debt {
    pub row: usize,
    pub limit: i128,
}

/// A set that pays as many of the debts as can be found. With `in_part`, it also pays what it can of
/// the others.
pub fn raise(
    start: Draft<'_>,
    prices: &[f64],
    mut debts: Vec<Debt>,
    in_part: bool,
    effort: &mut Effort<'_>,
) -> Vec<usize> {
    // What has been paid stays paid.
    let mut raised = start.program.clone();
    let work = (effort.left() / CLIMB_PARTS).min(FEWEST_PASSES * raised.size());
    let mut exchanger = Exchanger::new(start, prices, work);
    debts.retain(|debt| {
        let is_paid = exchanger.tighten(debt.row, raised.limits[debt.row] - debt.limit);
        if is_paid {
            raised.limits[debt.row] = debt.limit;
        }
        !is_paid
    });
    effort.spend(exchanger.draft.work);
    let mut set = exchanger.draft.set();

    let mut pay = |debts: &[Debt], effort: &mut Effort<'_>| {
        pay_by_search(&mut raised, &mut set, debts, prices, effort)
    };
    if debts.is_empty() || effort.at_most(effort.left() / 4 * 3, |effort| pay(&debts, effort)) {
        return set;
    } else if debts.len() > 1 {
        debts.retain(|&debt| effort.left() == 0 || !pay(&[debt], effort));
    }
    if !in_part {
        return set;
    }

    let mut exchanger = Exchanger::new(Draft::new(&raised, &set), prices, effort.left());
    for debt in debts {
        let mut owed = raised.limits[debt.row] - debt.limit;
        while owed > 0 {
            let step = owed.min(exchanger.draft.room[debt.row] + 1);
            if !exchanger.tighten(debt.row, step) {
                break;
            }
            owed -= step;
        }
        exchanger.draft.room[debt.row] -= owed.min(exchanger.draft.room[debt.row]);
    }
    effort.spend(exchanger.draft.work);
    exchanger.draft.set()
}

/// Moves to a set that pays these debts, if it finds one, and keeps them paid in the program.
fn pay_by_search(
    program: &mut Program,
    set: &mut Vec<usize>,
    debts: &[Debt],
    prices: &[f64],
    effort: &mut Effort<'_>,
) -> bool {
    let limits_before = program.limits.clone();
    for debt in debts {
        program.limits[debt.row] = debt.limit;
    }
    let mut solution = Solution::new(program, set, u128::MAX);
    effort.spend(program.size());
    solution.improve(program, prices, Goal::ANY_SET, effort);
    let is_paid = solution.standing.worth.is_some();
    if is_paid {
        *set = solution.set();
    } else {
        program.limits = limits_before;
    }
    is_paid
}
