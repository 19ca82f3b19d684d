//! Meets the minimums that a write has left unmet, wherever a way can be found.

use super::Packing;
use super::contenders::Status;
use super::row::RowId;
use super::solver::{Effort, Relaxation, raise};
use super::work::Attempt;
use crate::engine::index::Instance;

impl Packing {
    /// Admits substitutes that fit, and turns to the solver only if there are none.
    pub(super) fn meet_minimums(&mut self, instance: &mut Instance) {
        let ledger = &mut self.contenders.ledger;
        let mut touched = Vec::new();
        let mut attempt = Attempt::Retry;
        for row in ledger.touched_minimums().filter(|row| row.is_unmet()) {
            touched.push(ledger.id_of(&row.name));
            if !ledger.was_unmet(row) {
                attempt = Attempt::First;
            }
        }
        touched.sort_by_key(|&row| &ledger[row].name);
        for row in touched {
            self.admit_substitutes(instance, row);
        }
        self.contenders.ledger.review_minimums();
        if attempt == Attempt::First || self.is_retry_due(instance) {
            self.raise_minimums(instance, attempt);
        }

        // A bound that was proven under a higher floor may not hold under a lower one.
        let mut touched = self.contenders.ledger.touched_minimums();
        let has_fallen = touched.any(|row| {
            row.is_unmet()
                || row
                    .minimum
                    .as_ref()
                    .is_some_and(|it| row.need() < it.settled_floor)
        });
        drop(touched);
        if has_fallen {
            self.contenders.forget_bound();
        }
    }

    /// Admits the most efficient members of a row that fit, until its minimum is met.
    fn admit_substitutes(&mut self, instance: &mut Instance, row: RowId) {
        let (contenders, mut candidates) = (&mut self.contenders, Vec::new());
        if !contenders.ledger[row].has_unselected_helpers() {
            return;
        }
        for &slot in &contenders.ledger[row].members {
            let is_out = matches!(contenders.status(slot), Status::Waiting | Status::Arrived);
            if is_out && contenders.ledger.amount(slot, row) > 0 && contenders.ledger.fits(slot) {
                candidates.push(contenders.rank(instance, slot));
            }
        }
        candidates.sort_unstable();
        for candidate in candidates {
            if contenders.ledger[row].is_unmet() {
                contenders.admit(instance, candidate.slot);
            }
        }
    }

    /// Has the solver make room for the items that could help. It reads every item, if there are any.
    pub(super) fn raise_minimums(&mut self, instance: &mut Instance, attempt: Attempt) {
        let ledger = &self.contenders.ledger;
        if !ledger
            .unmet()
            .any(|name| ledger[ledger.id_of(name)].has_unselected_helpers())
        {
            return;
        }
        self.count_refund(instance);
        let subproblem = self.subproblem(instance);
        let program = &subproblem.program;
        let mut effort = Effort::new(&|_| 0, attempt.work(program));
        // Rough prices do for choosing what gives way.
        let relaxation = Relaxation::solve(program, &subproblem.prices, 0, |_| 0.0);
        let debts = subproblem.debts(&self.contenders.ledger);
        let set = raise(
            subproblem.draft(),
            &subproblem.held,
            &relaxation,
            debts,
            &mut effort,
        );
        subproblem.select(&mut self.contenders, instance, &set, None);
    }
}
