//! The contenders as a [`Program`], numbered so that history leaves no trace in it.

use std::ops::Bound;

use super::bound::{sane, stake, worth};
use super::contenders::{Contenders, Status};
use super::ledger::Ledger;
use super::row::RowId;
use super::solver::{Debt, Draft, Program};
use crate::engine::index::{Instance, Slot};
use crate::engine::model::Amount;
use crate::engine::model::wide::mul_div;

/// What a row of the program stands for.
#[derive(Clone, Copy)]
enum Rule {
    Limit(RowId),
    Minimum(RowId),
    Requirement,
}

#[derive(Default)]
pub(super) struct Subproblem {
    /// Its items are in id order, and its rows in order of first use.
    pub program: Program,
    pub slots: Vec<Slot>,
    rules: Vec<Rule>,
    /// The held price of each row. A requirement holds none.
    pub prices: Vec<f64>,
    /// The items that were selected before this write and still are. To drop one is an eviction.
    pub held: Vec<usize>,
    /// The items that this write has admitted so far.
    fresh: Vec<usize>,
    /// The eviction costs of the held items. A set's worth is this much more than its net value.
    pub at_stake: u128,
    fresh_stake: u128,
    granted: u128,
}

impl Subproblem {
    /// It reads every item. With `refunds`, one that this write has evicted still counts its cost.
    pub fn new(contenders: &Contenders, instance: &Instance, refunds: bool) -> Self {
        let (ledger, items) = (&contenders.ledger, &instance.items);
        let matters = |&slot: &Slot| {
            contenders.status(slot).competes()
                && (items[slot].value > Amount::ZERO
                    || contenders.is_selected(slot)
                    || instance.requirements.is_required(&items[slot].id)
                    || ledger.helps_a_minimum(slot))
        };
        let mut slots = Vec::from_iter(items.slots().filter(matters));
        slots.sort_by_cached_key(|&slot| items[slot].id.clone());
        let mut subproblem = Self {
            granted: instance.granted,
            ..Self::default()
        };
        let mut links = subproblem
            .add_requirements(instance, &slots)
            .into_iter()
            .peekable();

        // For each row of the ledger, the numbers of its limit and of its minimum.
        let mut numbers = vec![(None, None); ledger.rows().len()];
        let mut entries = Vec::new();
        for (item, &slot) in slots.iter().enumerate() {
            for it in ledger
                .uses(slot)
                .iter()
                .filter(|it| it.amount > Amount::ZERO)
            {
                let (row, amount) = (&ledger[it.row], it.amount.units() as i128);
                let (limit, minimum) = &mut numbers[it.row.index()];
                if row.can_overflow() {
                    let add =
                        || subproblem.add_row(Rule::Limit(it.row), row.free() as i128, row.price);
                    entries.push((*limit.get_or_insert_with(add), amount));
                }
                if row.need() > 0 {
                    let add = || {
                        subproblem.add_row(
                            Rule::Minimum(it.row),
                            -(row.floor() as i128),
                            -row.price,
                        )
                    };
                    entries.push((*minimum.get_or_insert_with(add), -amount));
                }
            }
            while let Some(link) = links.next_if(|link| link.item == item) {
                entries.push((link.row, link.amount));
            }
            let was_selected = instance.selection.was_published(slot);
            let is_held = was_selected && contenders.is_selected(slot);
            if is_held {
                subproblem.held.push(item);
                subproblem.at_stake += stake(&items[slot]);
            } else if contenders.is_selected(slot) {
                subproblem.fresh.push(item);
                subproblem.fresh_stake += stake(&items[slot]);
            }
            let worth = worth(&items[slot], is_held || was_selected && refunds);
            subproblem.program.push(worth, entries.drain(..));
        }
        subproblem.slots = slots;
        subproblem
    }

    fn add_row(&mut self, rule: Rule, limit: i128, price: f64) -> usize {
        self.rules.push(rule);
        self.program.limits.push(limit);
        self.prices.push(price.max(0.0));
        self.rules.len() - 1
    }

    /// Adds a row for each requirement that is not granted, and returns their entries by item. If
    /// the requirement is too heavy to compete, its dependant is alone in the row, and so stays out.
    fn add_requirements(&mut self, instance: &Instance, slots: &[Slot]) -> Vec<Link> {
        let mut links = Vec::new();
        if instance.requirements.is_empty() {
            return links;
        }
        let mut numbers = vec![None; instance.items.slot_count()];
        for (item, slot) in slots.iter().enumerate() {
            numbers[slot.index()] = Some(item);
        }
        for (item, &slot) in slots.iter().enumerate() {
            for required in instance.required_by(slot) {
                let number = numbers[required.index()];
                if required != slot && (number.is_some() || !instance.selection.contains(required))
                {
                    let row = self.add_row(Rule::Requirement, 0, 0.0);
                    links.push(Link {
                        item,
                        row,
                        amount: 1,
                    });
                    links.extend(number.map(|item| Link {
                        item,
                        row,
                        amount: -1,
                    }));
                }
            }
        }
        links.sort_by_key(|link| link.item);
        links
    }

    /// The selection as it is.
    pub fn draft(&self) -> Draft<'_> {
        Draft::new(
            &self.program,
            &[&self.held[..], &self.fresh].concat(),
            &self.held,
        )
    }

    /// What a live bound says of the program. That bound charges for evicting the fresh items too,
    /// and the program does not.
    pub fn gross(&self, bound: u128) -> u128 {
        bound + self.at_stake + self.fresh_stake
    }

    pub fn net(&self, worth: u128) -> u128 {
        worth.saturating_sub(self.at_stake)
    }

    /// ε/8 of what the whole knapsack nets with a set of this worth.
    pub fn slack(&self, epsilon: Amount, worth: u128) -> u128 {
        let total = self.granted.saturating_add(self.net(worth));
        mul_div(total, epsilon.units() / 8, Amount::ONE.units())
    }

    /// By how much each unmet minimum is short.
    pub fn debts(&self, ledger: &Ledger) -> Vec<Debt> {
        let mut debts = Vec::new();
        for (row, &rule) in self.rules.iter().enumerate() {
            if let Rule::Minimum(id) = rule
                && ledger[id].is_unmet()
            {
                let amount = (ledger[id].need() - ledger[id].used) as i128;
                debts.push(Debt { row, amount });
            }
        }
        debts
    }

    /// The price of each name, in their order: that of its limit less that of its minimum.
    pub fn prices_by_name(&self, ledger: &Ledger, prices: &[f64]) -> Vec<(RowId, f64)> {
        let mut by_row = vec![0.0; ledger.rows().len()];
        for (&rule, price) in self.rules.iter().zip(prices) {
            match rule {
                Rule::Limit(id) => by_row[id.index()] += price,
                Rule::Minimum(id) => by_row[id.index()] -= price,
                Rule::Requirement => {}
            }
        }
        ledger
            .rows_from(Bound::Unbounded)
            .map(|id| (id, sane(by_row[id.index()])))
            .collect()
    }

    /// Makes a set the selection. `proven` is a new net bound on the program, if there is one.
    pub fn select(
        &self,
        contenders: &mut Contenders,
        instance: &mut Instance,
        set: &[usize],
        proven: Option<u128>,
    ) {
        let is_wanted = self.program.flags(set);
        for &item in self.fresh.iter().filter(|&&item| !is_wanted[item]) {
            contenders.set(instance, self.slots[item], Status::Waiting);
        }
        if let Some(bound) = proven {
            contenders.carried_bound = bound;
        }
        for &item in self.held.iter().filter(|&&item| !is_wanted[item]) {
            contenders.set(instance, self.slots[item], Status::Waiting);
        }
        for &item in set {
            contenders.set(instance, self.slots[item], Status::Selected);
        }
    }
}

/// An item's entry in the row of a requirement.
struct Link {
    item: usize,
    row: usize,
    amount: i128,
}
