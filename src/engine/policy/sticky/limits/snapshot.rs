//! The contenders as a [`Program`], numbered so that history leaves no trace in it.

use super::bound::worth;
use super::contenders::{Contenders, Status};
use super::row::RowId;
use super::solver::{Program, Solution};
use crate::engine::index::{Problem, Slot};
use crate::engine::model::Amount;
use crate::engine::model::wide::mul_div;

pub(super) struct Snapshot {
    /// Its items are in id order. Its rows are the crowded ones, in order of first use.
    pub program: Program,
    pub slots: Vec<Slot>,
    pub rows: Vec<RowId>,
    /// The held price of each row.
    pub prices: Vec<f64>,
    /// The items that were selected before this write and still are. To drop one is an eviction.
    pub held: Vec<usize>,
    /// The items that this write has admitted so far.
    pub fresh: Vec<usize>,
    /// The eviction costs of the held items. A set's worth is this much more than its net value.
    pub at_stake: u128,
    granted: u128,
}

impl Snapshot {
    /// It reads every item. With `refunds`, one that this write has shed still counts its cost.
    pub fn new(contenders: &Contenders, problem: &Problem, refunds: bool) -> Self {
        let (ledger, items) = (&contenders.ledger, &problem.items);
        let mut slots: Vec<Slot> = items
            .slots()
            .filter(|&it| contenders.status(it).competes())
            .collect();
        slots.sort_by_cached_key(|&slot| items[slot].id.clone());
        let (mut program, mut rows) = (Program::default(), Vec::new());
        let (mut held, mut fresh, mut at_stake) = (Vec::new(), Vec::new(), 0);
        let mut numbers = vec![None; ledger.rows().len()];
        for (item, &slot) in slots.iter().enumerate() {
            let is_selected = contenders.status(slot) == Status::Selected;
            let was_selected = problem.selection.was_published(slot);
            let is_held = is_selected && was_selected;
            if is_held {
                held.push(item);
                at_stake += items[slot].eviction_cost().units();
            } else if is_selected {
                fresh.push(item);
            }
            let crowded = ledger
                .uses(slot)
                .iter()
                .filter(|it| ledger[it.row].is_crowded());
            let entries = crowded.map(|it| {
                let number = numbers[it.row.index()].get_or_insert_with(|| {
                    rows.push(it.row);
                    rows.len() - 1
                });
                (*number, it.amount.units())
            });
            program.push(
                worth(&items[slot], is_held || was_selected && refunds),
                entries,
            );
        }
        program.limits = rows.iter().map(|&row| ledger[row].free()).collect();
        Self {
            program,
            slots,
            prices: rows.iter().map(|&row| ledger[row].price).collect(),
            rows,
            held,
            fresh,
            at_stake,
            granted: problem.granted,
        }
    }

    /// The selection as it is, and what the live `bound` says of the program.
    pub fn solution(&self, problem: &Problem, bound: u128) -> Solution {
        let set = [&self.held[..], &self.fresh].concat();
        // That bound charges for evicting the fresh items too, and the program does not.
        let cost = |&item: &usize| problem.items[self.slots[item]].eviction_cost().units();
        Solution {
            worth: self.program.worth_of(&set),
            bound: bound + self.at_stake + self.fresh.iter().map(cost).sum::<u128>(),
            set,
        }
    }

    pub fn net(&self, worth: u128) -> u128 {
        worth.saturating_sub(self.at_stake)
    }

    /// ε/8 of what the whole knapsack nets with a set of this worth.
    pub fn slack(&self, epsilon: Amount, worth: u128) -> u128 {
        let total = self.granted.saturating_add(self.net(worth));
        mul_div(total, epsilon.units() / 8, Amount::ONE.units())
    }
}
