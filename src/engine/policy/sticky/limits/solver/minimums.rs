//! Meets the minimums that a set falls short of, whatever that costs in worth.
//!
//! In the program, an unmet minimum stands at what the set reaches, and the rest is its *debt*. So
//! the set is feasible, and paying a debt is lowering a row's limit and mending it by an exchange.
//!
//! Exchanges can miss a way, as when three players must be swapped for cheaper ones to afford a
//! fourth. So a set is then built from nothing, of the items that use the least. If that fails too,
//! the debts go to the solver, in a program where no item has any worth but a *prize* for each debt,
//! which can be taken only once that debt is paid.

use super::approach::take_back;
use super::draft::Draft;
use super::effort::Effort;
use super::exchange::Exchanger;
use super::program::Program;
use super::relaxation::Relaxation;
use super::rounding::round;
use super::solution::Solution;

/// By how much a row's limit must fall for its minimum to be met.
#[derive(Clone, Copy)]
pub struct Debt {
    pub row: usize,
    pub amount: i128,
}

/// A set that pays as many of the debts as can be found, and what it can of the others.
pub fn raise(
    start: Draft<'_>,
    held: &[usize],
    relaxation: &Relaxation,
    mut debts: Vec<Debt>,
    effort: &mut Effort<'_>,
) -> Vec<usize> {
    let program = start.program;
    let owed = debts.clone();
    let mut exchanger = Exchanger::new(start, relaxation, effort.left() / 2);
    pay_by_exchanges(&mut exchanger, &mut debts);
    effort.spend(exchanger.draft.work);

    // What has been paid stays paid.
    let mut raised = program.clone();
    for (before, after) in owed.iter().zip(&debts) {
        raised.limits[after.row] -= before.amount - after.amount;
    }
    debts.retain(|debt| debt.amount > 0);
    let mut set = exchanger.draft.set();
    if let Some((found, paid)) = pay_by_search(&raised, &set, &debts, effort) {
        set = found;
        for debt in paid {
            raised.limits[debt.row] -= debt.amount;
        }
    }
    let draft = Draft::new(&raised, &set, held);
    if draft.evictions == 0 {
        return set;
    }
    let mut exchanger = Exchanger::new(draft, relaxation, effort.left().max(64 * raised.size()));
    take_back(&mut exchanger, held, 0);
    exchanger.draft.set()
}

/// Pays each debt whole if it can, and then the others an item at a time.
fn pay_by_exchanges(exchanger: &mut Exchanger<'_>, debts: &mut [Debt]) {
    for debt in debts.iter_mut() {
        if exchanger.tighten(debt.row, debt.amount) {
            debt.amount = 0;
        }
    }
    for debt in debts {
        while debt.amount > 0 {
            let step = debt.amount.min(exchanger.draft.room[debt.row] + 1);
            if !exchanger.tighten(debt.row, step) {
                break;
            }
            debt.amount -= step;
        }
        let surplus = debt.amount.min(exchanger.draft.room[debt.row]);
        exchanger.draft.room[debt.row] -= surplus;
        debt.amount -= surplus;
    }
}

/// A set that pays some of the debts whole, and those debts.
fn pay_by_search(
    program: &Program,
    set: &[usize],
    debts: &[Debt],
    effort: &mut Effort<'_>,
) -> Option<(Vec<usize>, Vec<Debt>)> {
    let could_be_paid = |debt: &&Debt| {
        let all: i128 = program
            .members(debt.row)
            .iter()
            .map(|&(_, amount)| amount)
            .sum();
        all <= program.limits[debt.row] - debt.amount
    };
    let debts = Vec::from_iter(debts.iter().filter(could_be_paid).copied());
    if debts.is_empty() {
        return None;
    }
    let mut contest = Program::default();
    contest.limits.clone_from(&program.limits);
    for item in 0..program.len() {
        contest.push(0, program.uses(item).iter().copied());
    }
    if let Some(frugal) = pay_afresh(contest.clone(), &debts, effort) {
        return Some((frugal, debts));
    }
    for debt in &debts {
        contest.push(1, [(debt.row, debt.amount)]);
    }
    let relaxation = Relaxation::within(&contest, &vec![0.0; contest.limits.len()], effort);
    let start = Draft::new(&contest, set, set);
    let mut solution = Solution::new(&start, set, &relaxation, debts.len() as u128);
    solution.improve(effort, |_, _| false);
    let (items, prizes): (Vec<usize>, Vec<usize>) =
        solution.set.iter().partition(|&&item| item < program.len());
    let paid = Vec::from_iter(prizes.into_iter().map(|prize| debts[prize - program.len()]));
    (!paid.is_empty()).then_some((items, paid))
}

/// A set that pays all the debts, in a program whose items have no worth.
fn pay_afresh(mut program: Program, debts: &[Debt], effort: &mut Effort<'_>) -> Option<Vec<usize>> {
    for debt in debts {
        program.limits[debt.row] -= debt.amount;
    }
    round(&program, &Relaxation::even(&program), effort)
}
