//! The ways to choose a selection.
//!
//! A write [withdraws](Selector::withdraw) the items that it changes, [places](Selector::place) them
//! again, and then lets the policy [settle](Selector::settle) the selection.

mod one_budget;
pub(super) mod sticky;
pub(crate) mod transport;

use self::one_budget::{OneBudget, Role};
use self::sticky::{Ledger, Listing, Outcome, Packing, Request, Sticky};
use super::index::{Instance, Side, Slot};
use super::model::{Amount, LimitName, LimitRecord, Reason, Settings, Usage, capacity_name};

#[derive(Clone)]
pub(super) enum Selector {
    /// A capacity alone, under either policy.
    OneBudget(OneBudget),
    /// A capacity with limits, minimums or requirements, under `sticky`.
    Limits(Box<Packing>),
}

impl Selector {
    /// For an instance in which no item is placed yet.
    pub fn new(instance: &mut Instance, settings: &Settings, has_rules: bool) -> Self {
        if has_rules {
            Self::Limits(Box::new(Packing::new(instance)))
        } else {
            Self::OneBudget(OneBudget::new(instance, settings))
        }
    }

    pub fn ledger(&self) -> Option<&Ledger> {
        match self {
            Self::OneBudget(_) => None,
            Self::Limits(it) => Some(it.ledger()),
        }
    }

    #[inline]
    pub fn place(&mut self, instance: &mut Instance, slot: Slot) {
        instance.selection.note(slot);
        match self {
            Self::OneBudget(it) => it.place(slot),
            Self::Limits(it) => it.place(instance, slot),
        }
    }

    #[inline]
    pub fn withdraw(&mut self, instance: &mut Instance, slot: Slot) {
        instance.selection.note(slot);
        match self {
            Self::OneBudget(it) => it.withdraw(instance, slot),
            Self::Limits(it) => it.withdraw(instance, slot),
        }
    }

    /// Withdraws every item, so that another selector can take them.
    pub fn hand_over(&mut self, instance: &mut Instance, settings: &Settings) {
        if let Self::OneBudget(it) = self {
            // A restore stages several batches before it settles.
            it.take_in(instance, settings);
        }
        for slot in Vec::from_iter(instance.items.slots()) {
            self.withdraw(instance, slot);
        }
    }

    /// Follows new settings, and the records that have just changed in the table of limits.
    pub fn revise(
        &mut self,
        instance: &mut Instance,
        old: &Settings,
        new: &Settings,
        records: &[LimitRecord],
    ) {
        instance.revisions += 1;
        match self {
            Self::OneBudget(it) => it.reconfigure(instance, old, new),
            Self::Limits(it) => it.revise(instance, new, records),
        }
    }

    /// Sets the capacity that the pins leave.
    #[inline]
    pub fn resize(&mut self, instance: &mut Instance, capacity: u128) {
        match self {
            Self::OneBudget(it) => it.resize(instance, capacity),
            Self::Limits(_) => instance.capacity = capacity,
        }
    }

    /// Offers a recorded outcome to the policy.
    pub fn adopt(
        &mut self,
        instance: &mut Instance,
        settings: &Settings,
        outcome: Vec<(Slot, bool)>,
        bound: Amount,
    ) {
        match self {
            Self::OneBudget(it) => it.adopt(instance, settings, outcome, bound),
            Self::Limits(it) => it.adopt(instance, outcome, bound),
        }
    }

    /// Moves to an outcome of its own search, and returns the upper bound. No repair follows, even if
    /// a cap has kept the outcome from the certificate.
    pub fn decide(
        &mut self,
        instance: &mut Instance,
        settings: &Settings,
        outcome: Outcome,
    ) -> Amount {
        self.adopt(instance, settings, outcome.flips, outcome.bound);
        self.mark_decided();
        self.settle(instance, settings)
    }

    /// Lets an adopted selection stand, since this knapsack has chosen it.
    pub fn mark_decided(&mut self) {
        match self {
            Self::OneBudget(budget) => budget.changed = 0,
            Self::Limits(packing) => packing.is_decided = true,
        }
    }

    /// The best selection within so many changes of a settled one. The policy is `sticky`.
    pub fn rebalance(
        &self,
        instance: &Instance,
        settings: &Settings,
        bound: Amount,
        changes: usize,
    ) -> Outcome {
        match self {
            Self::OneBudget(_) => Sticky::rebalance(instance, settings, bound, changes),
            Self::Limits(packing) => packing.rebalance(instance, settings, changes),
        }
    }

    /// The best selection, searched from a settled one. The policy is `sticky`.
    pub fn optimum(
        &mut self,
        instance: &mut Instance,
        settings: &Settings,
        bound: Amount,
        request: Request<'_>,
    ) -> Outcome {
        match self {
            Self::OneBudget(_) => Sticky::optimum(instance, bound, request),
            Self::Limits(packing) => packing.optimum(instance, settings, bound, request),
        }
    }

    /// All the contenders, written out for the solver. The policy is `sticky`.
    pub fn listing(&self, instance: &Instance) -> Listing {
        match self {
            Self::OneBudget(_) => Sticky::listing(instance),
            Self::Limits(packing) => packing.listing(instance),
        }
    }

    /// Brings the selection up to date, and returns the upper bound.
    #[inline]
    pub fn settle(&mut self, instance: &mut Instance, settings: &Settings) -> Amount {
        match self {
            Self::OneBudget(it) => it.settle(instance, settings),
            Self::Limits(it) => it.settle(instance, settings),
        }
    }

    /// Why a valuable item is not selected. `room` is what the selection leaves of the capacity.
    pub fn why_out(&self, instance: &Instance, slot: Slot, room: Amount) -> Reason {
        let item = &instance.items[slot];
        match self {
            Self::Limits(it) => it.why_out(instance, slot),
            _ if OneBudget::role(instance, item) == Role::TooHeavy => Reason::TooHeavy,
            _ if item.weight <= room => Reason::HeldBack,
            _ => Reason::Outcompeted,
        }
    }

    /// The limits that have no room for an item, in order of name.
    pub fn blocked_by(&self, instance: &Instance, slot: Slot, room: Amount) -> Vec<LimitName> {
        match self {
            Self::Limits(it) => it.blocked_by(slot),
            _ if instance.items[slot].weight <= room => Vec::new(),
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
        instance: &Instance,
        settings: &Settings,
        after: Option<&str>,
    ) -> Box<dyn Iterator<Item = Usage> + '_> {
        if let Self::Limits(it) = self {
            return Box::new(it.usage_after(instance, after));
        }
        let greedy = instance.cut(Side::All, instance.capacity);
        let capacity = Usage {
            name: capacity_name(),
            limit: settings.capacity,
            has_limit: true,
            minimum: None,
            used: Amount::from_units(instance.selection.load().weight),
            price: greedy.break_efficiency(&instance.items),
        };
        Box::new(
            (after < Some(capacity.name.as_str()))
                .then_some(capacity)
                .into_iter(),
        )
    }
}
