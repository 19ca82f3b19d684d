//! The ways to choose a selection.
//!
//! A write [withdraws](Selector::withdraw) the items that it changes, [places](Selector::place) them
//! again, and then lets the policy [settle](Selector::settle) the selection.

mod one_budget;
pub(super) mod sticky;
pub(crate) mod transport;

use self::one_budget::{OneBudget, Role};
use self::sticky::{Ledger, Packing};
use super::index::{Problem, Side, Slot};
use super::model::{Amount, LimitName, LimitRecord, Reason, Settings, Usage, capacity_name};

#[derive(Clone)]
pub(super) enum Selector {
    /// A capacity alone, under either policy.
    OneBudget(OneBudget),
    /// A capacity with limits, minimums or requirements, under `sticky`.
    Limits(Box<Packing>),
}

impl Selector {
    /// For a problem in which no item is placed yet.
    pub fn new(problem: &mut Problem, settings: &Settings, has_rules: bool) -> Self {
        if has_rules {
            Self::Limits(Box::new(Packing::new(problem)))
        } else {
            Self::OneBudget(OneBudget::new(problem, settings))
        }
    }

    pub fn ledger(&self) -> Option<&Ledger> {
        match self {
            Self::OneBudget(_) => None,
            Self::Limits(it) => Some(it.ledger()),
        }
    }

    #[inline]
    pub fn place(&mut self, problem: &mut Problem, slot: Slot) {
        match self {
            Self::OneBudget(it) => it.place(slot),
            Self::Limits(it) => it.place(problem, slot),
        }
    }

    #[inline]
    pub fn withdraw(&mut self, problem: &mut Problem, slot: Slot) {
        match self {
            Self::OneBudget(it) => it.withdraw(problem, slot),
            Self::Limits(it) => it.withdraw(problem, slot),
        }
    }

    /// Withdraws every item, so that another selector can take them.
    pub fn hand_over(&mut self, problem: &mut Problem, settings: &Settings) {
        if let Self::OneBudget(it) = self {
            // A restore stages several batches before it settles.
            it.take_in(problem, settings);
        }
        for slot in Vec::from_iter(problem.items.slots()) {
            self.withdraw(problem, slot);
        }
    }

    /// Follows new settings, and the records that have just changed in the table of limits.
    pub fn revise(
        &mut self,
        problem: &mut Problem,
        old: &Settings,
        new: &Settings,
        records: &[LimitRecord],
    ) {
        match self {
            Self::OneBudget(it) => it.reconfigure(problem, old, new),
            Self::Limits(it) => it.revise(problem, new, records),
        }
    }

    /// Sets the capacity that the pins leave.
    #[inline]
    pub fn resize(&mut self, problem: &mut Problem, capacity: u128) {
        match self {
            Self::OneBudget(it) => it.resize(problem, capacity),
            Self::Limits(_) => problem.capacity = capacity,
        }
    }

    /// Offers a recorded outcome to the policy.
    pub fn adopt(
        &mut self,
        problem: &mut Problem,
        settings: &Settings,
        outcome: Vec<(Slot, bool)>,
        bound: Amount,
    ) {
        match self {
            Self::OneBudget(it) => it.adopt(problem, settings, outcome, bound),
            Self::Limits(it) => it.adopt(problem, outcome, bound),
        }
    }

    /// Gains what value it can in at most `changes`. The policy is `sticky`.
    pub fn rebalance(&mut self, problem: &mut Problem, settings: &Settings, changes: usize) {
        match self {
            Self::OneBudget(_) => OneBudget::rebalance(problem, settings, changes),
            Self::Limits(it) => it.rebalance(problem, settings, changes),
        }
    }

    /// Brings the selection up to date, and returns the upper bound.
    #[inline]
    pub fn settle(&mut self, problem: &mut Problem, settings: &Settings) -> Amount {
        match self {
            Self::OneBudget(it) => it.settle(problem, settings),
            Self::Limits(it) => it.settle(problem, settings),
        }
    }

    /// Why a valuable item is not selected. `room` is what the selection leaves of the capacity.
    pub fn why_out(&self, problem: &Problem, slot: Slot, room: Amount) -> Reason {
        let item = &problem.items[slot];
        match self {
            Self::Limits(it) => it.why_out(problem, slot),
            _ if OneBudget::role(problem, item) == Role::TooHeavy => Reason::TooHeavy,
            _ if item.weight <= room => Reason::HeldBack,
            _ => Reason::Outcompeted,
        }
    }

    /// The limits that have no room for an item, in order of name.
    pub fn blocked_by(&self, problem: &Problem, slot: Slot, room: Amount) -> Vec<LimitName> {
        match self {
            Self::Limits(it) => it.blocked_by(slot),
            _ if problem.items[slot].weight <= room => Vec::new(),
            _ => vec![capacity_name()],
        }
    }

    /// The minimums that the selection does not meet, in order of name.
    pub fn unmet(&self) -> impl ExactSizeIterator<Item = &LimitName> {
        self.ledger().map(Ledger::unmet).unwrap_or_default()
    }

    /// Every limit past `after`, in order of name.
    pub fn usage_after(
        &self,
        problem: &Problem,
        settings: &Settings,
        after: Option<&str>,
    ) -> Box<dyn Iterator<Item = Usage> + '_> {
        if let Self::Limits(it) = self {
            return Box::new(it.usage_after(problem, after));
        }
        let first_out = problem.cut(Side::All, problem.capacity).break_item;
        let capacity = Usage {
            name: capacity_name(),
            limit: settings.capacity,
            has_limit: true,
            minimum: None,
            used: Amount::from_units(problem.selection.load().weight),
            price: first_out.map_or(0.0, |slot| problem.items.worth(slot).efficiency()),
        };
        Box::new(
            (after < Some(capacity.name.as_str()))
                .then_some(capacity)
                .into_iter(),
        )
    }
}
