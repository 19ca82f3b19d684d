//! Meets the minimums that a write has left unmet, wherever a way can be found.

use super::Packing;
use super::contenders::Status;
use super::recovery::Attempt;
use super::row::RowId;
use super::subproblem::Subproblem;
use crate::engine::index::Instance;
use crate::engine::policy::sticky::solver::tuning::MANY_ITEMS;
use crate::engine::policy::sticky::solver::{Effort, Relaxation, raise};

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
        if (attempt == Attempt::First || self.is_due(instance, MANY_ITEMS))
            && let Some(subproblem) = self.subproblem_of_minimums(instance)
        {
            // Some of the work is kept for the certificate.
            let set = self.search(instance, &subproblem, attempt, |packing, effort| {
                effort.at_most(effort.left() / 4 * 3, |effort| {
                    packing.raised(instance, &subproblem, true, effort)
                })
            });
            let evictions = instance.selection.evicted().len();
            subproblem.select(&mut self.contenders, instance, &set, None);
            self.has_evicted_hastily = instance.selection.evicted().len() > evictions;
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

    /// The program in which to look for a way, if any item could help. It reads every item.
    pub(super) fn subproblem_of_minimums(&mut self, instance: &Instance) -> Option<Subproblem> {
        let ledger = self.ledger();
        ledger
            .unmet()
            .find(|&name| ledger[ledger.id_of(name)].has_unselected_helpers())?;
        self.count_refund(instance);
        Some(self.subproblem(instance))
    }

    /// A set that meets as many of the minimums as the solver can. See [`raise`].
    pub(super) fn raised(
        &self,
        instance: &Instance,
        subproblem: &Subproblem,
        in_part: bool,
        effort: &mut Effort<'_>,
    ) -> Vec<usize> {
        let (listing, ledger) = (&subproblem.listing, self.ledger());
        // Rough prices do for choosing what gives way.
        let relaxation =
            Relaxation::solve(&listing.program, &subproblem.prices(ledger), 0, |_| 0.0);
        raise(
            listing.draft(instance),
            &relaxation.prices,
            subproblem.debts(ledger),
            in_part,
            effort,
        )
    }
}
