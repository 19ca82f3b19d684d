//! The waiting items, kept so that those which may preempt are found without reading the others.
//!
//! An item's *budget* is the most that those who make way for it may be worth. Say that a job needs 8
//! cores, and that the cheapest users of cores free only 5 within its budget. It is then listed under
//! the cores, and is not read again until they would free 8. An item that no one limit keeps out in
//! this way is a candidate on every write.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::engine::index::{Instance, Slot};
use crate::engine::model::wide::{compare_products, mul_div};
use crate::engine::model::{Amount, Item, ItemId};
use crate::engine::policy::sticky::Keeper;
use crate::engine::policy::sticky::bound::worth;

/// A selected item that uses a row. The least valuable come first, and of those the largest.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct User {
    pub worth: u128,
    amount: Reverse<u128>,
    pub id: ItemId,
    pub slot: Slot,
}

/// A waiting item that a row keeps out. The smallest come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Blocked {
    amount: u128,
    budget: u128,
    slot: Slot,
}

#[derive(Clone, Default)]
struct Row {
    users: BTreeSet<User>,
    /// In classes of nearly equal budgets, each under the highest that it may have.
    blocked: BTreeMap<u128, BTreeSet<Blocked>>,
}

/// Where an item is listed, so that it can be taken out once it has changed.
#[derive(Clone, Default)]
enum Place {
    #[default]
    Nowhere,
    Selected(Vec<(usize, User)>),
    Blocked(usize, Blocked),
}

#[derive(Clone)]
pub struct Watchlist {
    pub ratio: Amount,
    rows: Vec<Row>,
    places: Vec<Place>,
    candidates: BTreeSet<Slot>,
    /// The rows in which more may be had than when their items were listed.
    eased: BTreeSet<usize>,
    /// How much of the write's journal it has read, and how many revisions of the rules it knows of.
    pub read: usize,
    revisions: u64,
    has_links: bool,
}

/// What a row's cheapest users free, read only as far as it is asked for.
struct Stairs<'a> {
    users: std::collections::btree_set::Iter<'a, User>,
    /// The room once none, one, two… have left, and what those are worth.
    steps: Vec<(u128, u128)>,
    free: u128,
    /// A minimum or a requirement can change who leaves. Then only the first step is sure.
    is_sure: bool,
}

impl Stairs<'_> {
    /// The least worth that must leave for `amount` to fit, unless that is over `most`.
    fn cost(&mut self, amount: u128, most: u128) -> Option<u128> {
        (amount <= self.free).then_some(())?;
        while let Some(&(room, worth)) = self
            .steps
            .last()
            .filter(|step| step.0 < amount && step.1 <= most)
        {
            let user = self.users.next()?;
            let room = if self.is_sure {
                room + user.amount.0
            } else {
                self.free
            };
            self.steps.push((room, worth + user.worth));
        }
        let (_, worth) = self
            .steps
            .get(self.steps.partition_point(|&(room, _)| room < amount))?;
        Some(*worth).filter(|&worth| worth <= most)
    }
}

/// A budget, rounded up in all but its first three bits.
fn class(budget: u128) -> u128 {
    budget
        | u128::MAX
            .checked_shr(budget.leading_zeros() + 3)
            .unwrap_or(0)
}

impl Watchlist {
    /// It has every item put in the write's journal.
    pub fn new(instance: &mut Instance, ratio: Amount) -> Self {
        for slot in instance.items.slots() {
            instance.selection.note(slot);
        }
        Self {
            ratio,
            rows: Vec::new(),
            places: Vec::new(),
            candidates: BTreeSet::new(),
            eased: BTreeSet::new(),
            read: 0,
            revisions: instance.revisions,
            has_links: false,
        }
    }

    /// The most worth that is under 1/ratio of a valuable item's value.
    pub fn budget(&self, item: &Item) -> u128 {
        let (value, one, ratio) = (item.value.units(), Amount::ONE.units(), self.ratio.units());
        let share = mul_div(value, one, ratio);
        share - u128::from(compare_products(share, ratio, value, one).is_eq())
    }

    pub fn users(&self, row: usize) -> impl Iterator<Item = &User> {
        self.rows.get(row).into_iter().flat_map(|row| &row.users)
    }

    /// Lists again each item that the write has changed since the last call.
    pub fn follow(&mut self, keeper: &impl Keeper, instance: &Instance) {
        self.places
            .resize(instance.items.slot_count(), Place::Nowhere);
        let journal = instance.selection.flipped();
        let mut slots = journal[std::mem::replace(&mut self.read, journal.len())..].to_vec();
        slots.sort_unstable();
        slots.dedup();
        for slot in slots {
            self.unlist(slot);
            let Some(item) = instance.items.live(slot) else {
                continue;
            };
            let is_selected = instance.selection.contains(slot);
            if !is_selected
                && (item.value == Amount::ZERO || instance.requirements.is_blocked(item))
            {
                continue;
            }
            // A pin never leaves, so it counts as worth too much to.
            let worth = if instance.requirements.is_pinned(item) {
                u128::MAX / 2
            } else {
                worth(item, true)
            };
            let mut entries = Vec::new();
            for (row, amount) in keeper
                .uses(instance, slot)
                .filter(|&(_, amount)| amount > 0)
            {
                if self.rows.len() <= row {
                    self.rows.resize(row + 1, Row::default());
                }
                if is_selected {
                    let (amount, id) = (Reverse(amount), item.id.clone());
                    let user = User {
                        worth,
                        amount,
                        id,
                        slot,
                    };
                    self.rows[row].users.insert(user.clone());
                    entries.push((row, user));
                }
            }
            if is_selected {
                self.eased.extend(entries.iter().map(|&(row, _)| row));
                self.places[slot.index()] = Place::Selected(entries);
            } else {
                self.candidates.insert(slot);
            }
        }
    }

    fn unlist(&mut self, slot: Slot) {
        self.candidates.remove(&slot);
        match std::mem::take(&mut self.places[slot.index()]) {
            Place::Nowhere => {}
            Place::Selected(entries) => {
                for (row, user) in entries {
                    self.rows[row].users.remove(&user);
                    self.eased.insert(row);
                }
            }
            Place::Blocked(row, blocked) => {
                let classes = &mut self.rows[row].blocked;
                let class = class(blocked.budget);
                if classes
                    .get_mut(&class)
                    .is_some_and(|items| items.remove(&blocked) && items.is_empty())
                {
                    classes.remove(&class);
                }
            }
        }
    }

    fn stairs(&self, keeper: &impl Keeper, instance: &Instance, row: usize) -> Stairs<'_> {
        let account = keeper.account(instance, row);
        Stairs {
            users: self.rows[row].users.iter(),
            steps: vec![(account.room, 0)],
            free: account.free,
            is_sure: !self.has_links && !instance.limits.has_minimums(),
        }
    }

    /// The waiting items that no one limit keeps out, in no promised order.
    pub fn candidates(&mut self, keeper: &impl Keeper, instance: &Instance) -> Vec<Slot> {
        let rules = (instance.revisions, !instance.requirements.is_empty());
        if rules != (self.revisions, self.has_links) {
            (self.revisions, self.has_links) = rules;
            self.eased.extend(0..self.rows.len());
        }
        let mut slots = Vec::from_iter(std::mem::take(&mut self.candidates));
        while let Some(row) = self.eased.pop_first() {
            if self.rows[row].blocked.is_empty() {
                continue;
            }
            let mut stairs = self.stairs(keeper, instance, row);
            for (&highest, items) in &self.rows[row].blocked {
                let costs = items
                    .iter()
                    .map_while(|item| Some((item, stairs.cost(item.amount, highest)?)));
                slots.extend(
                    costs
                        .filter(|&(item, cost)| cost <= item.budget)
                        .map(|(item, _)| item.slot),
                );
            }
        }
        slots.retain(|&slot| {
            self.unlist(slot);
            let budget = self.budget(&instance.items[slot]);
            let keeps_it_out = |&(row, amount): &(usize, u128)| {
                amount > 0
                    && self
                        .stairs(keeper, instance, row)
                        .cost(amount, budget)
                        .is_none()
            };
            let Some((row, amount)) = keeper.uses(instance, slot).find(keeps_it_out) else {
                return self.candidates.insert(slot);
            };
            let blocked = Blocked {
                amount,
                budget,
                slot,
            };
            self.rows[row]
                .blocked
                .entry(class(budget))
                .or_default()
                .insert(blocked);
            self.places[slot.index()] = Place::Blocked(row, blocked);
            false
        });
        slots
    }
}
