//! `sticky` under rules: cores beside memory, two goalkeepers, a school that needs its road.
//!
//! The problem is to maximize v·x subject to Ax ≤ b, with a row of A for the capacity and for each
//! limit, minimum and requirement. The certificate rests on a price for each name ([`bound`](super::bound)). While
//! the held prices certify the selection, a write touches only its own items ([`contenders`]). When
//! they do not, the [`solver`](super::solver) is called, and goes no further than it must ([`recovery`]).
//!
//! The selection, the prices and the published bound are the whole state, so a knapsack restored
//! from them goes on exactly as the original would.

mod admission;
mod conflict;
mod contenders;
mod ledger;
mod minimums;
mod needless;
mod parking;
mod pricing;
mod queues;
mod recovery;
mod report;
mod requests;
mod row;
mod shedding;
mod subproblem;
mod units;

pub(in crate::engine) use ledger::Ledger;

use self::contenders::{Contenders, Status};
use self::recovery::{Better, Shortfall};
use self::row::RowId;
use super::preemption::{Account, Preemption};
use super::work::Work;
use super::{Certificate, Keeper};
use crate::engine::index::{Instance, Slot};
use crate::engine::model::{Amount, Item, ItemId, LimitName, LimitRecord, Settings};

#[derive(Clone)]
pub(in crate::engine) struct Packing {
    contenders: Contenders,
    /// Items to judge once the whole write is in, when it is known what its pins leave.
    pending: Vec<Slot>,
    /// The contender that this write has withdrawn first, as it was, if others may need it.
    withdrawn: Option<Item>,
    arrivals: Vec<Slot>,
    /// The rows that this write may have overfilled.
    strained: Vec<RowId>,
    /// The items around which this write may have broken a requirement.
    moved: Vec<Slot>,
    /// The eviction costs of the items that this write has evicted, until it has weighed taking
    /// them back. Meanwhile they count towards the bound.
    refund: u128,
    /// Whether this write has evicted items to be feasible, and a search might find fewer.
    has_evicted_hastily: bool,
    work: Work,
    /// Whether nothing is new since the last decision, be it this knapsack's or a recorded one.
    pub is_decided: bool,
    /// As of the last write.
    shortfall: Shortfall,
    /// Whether the last search found no certified set at all, not even one that a cap forbids.
    pub has_found_no_way: bool,
    preemption: Option<Box<Preemption>>,
}

/// Whether an item is always selected: it counts as pinned, or it has a value and needs nothing.
fn is_granted(instance: &Instance, slot: Slot) -> bool {
    let item = &instance.items[slot];
    let is_free = item.weight == Amount::ZERO
        && item.requires().is_empty()
        && item
            .uses()
            .iter()
            .all(|&(_, amount)| amount == Amount::ZERO);
    instance.requirements.is_pinned(item) || is_free && item.value > Amount::ZERO && !item.excluded
}

fn needs(item: &Item) -> (&ItemId, Amount, &[(LimitName, Amount)], &[ItemId]) {
    (&item.id, item.weight, item.uses(), item.requires())
}

impl Packing {
    /// For an instance in which no item is placed yet.
    pub fn new(instance: &Instance) -> Self {
        Self {
            contenders: Contenders::new(instance),
            pending: Vec::new(),
            withdrawn: None,
            arrivals: Vec::new(),
            strained: Vec::new(),
            moved: Vec::new(),
            refund: 0,
            has_evicted_hastily: false,
            work: Work::default(),
            is_decided: false,
            shortfall: Shortfall::default(),
            has_found_no_way: false,
            preemption: None,
        }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.contenders.ledger
    }

    pub fn place(&mut self, instance: &mut Instance, slot: Slot) {
        self.note_changes(1);
        let (item, requirements) = (&instance.items[slot], &instance.requirements);
        let is_required = requirements.is_required(&item.id);
        self.contenders
            .ledger
            .attach(&instance.limits, slot, item, requirements.is_pinned(item));
        if is_granted(instance, slot) {
            instance.granted += item.value.units();
            instance.select(slot, true);
            if is_required {
                self.contenders.forget_bound();
            }
        } else {
            self.pending.push(slot);
        }
    }

    pub fn withdraw(&mut self, instance: &mut Instance, slot: Slot) {
        self.note_changes(1);
        let has_competed = self.contenders.status(slot).competes();
        self.contenders.set(instance, slot, Status::Aside);
        let (item, requirements) = (&instance.items[slot], &instance.requirements);
        let may_be_needed = requirements.is_required(&item.id) || instance.limits.has_minimums();
        if has_competed && may_be_needed && self.withdrawn.is_none() {
            self.withdrawn = Some(item.clone());
        }
        self.contenders
            .ledger
            .detach(slot, requirements.is_pinned(item));
        if requirements.is_required(&item.id) {
            self.contenders.parking.expire();
        }
        if is_granted(instance, slot) {
            instance.granted -= item.value.units();
            instance.select(slot, false);
        }
    }

    /// Follows new settings, and the records that have just changed in the table of limits.
    pub fn revise(&mut self, instance: &Instance, settings: &Settings, records: &[LimitRecord]) {
        self.note_changes(instance.items.len());
        let ledger = &mut self.contenders.ledger;
        ledger.resize(RowId::CAPACITY, |row| row.limit = settings.capacity.units());
        for record in records {
            for row in self.contenders.ledger.revise(&instance.limits, record) {
                self.contenders.forget_bound();
                self.contenders.review_fillers(instance, row);
            }
        }
    }

    fn note_changes(&mut self, count: usize) {
        self.work.changed += count;
        self.is_decided = false;
    }

    /// Judges the items of this write, and those that its pins or limits bear on. Returns the rows
    /// that it has opened.
    fn take_in(&mut self, instance: &mut Instance) -> Vec<RowId> {
        let (contenders, mut opened) = (&mut self.contenders, Vec::new());
        let prices = contenders.ledger.take_repriced(&instance.limits);
        if !prices.is_empty() {
            contenders.reprice(instance, &prices);
        }
        for (row, free_before) in contenders.ledger.take_resized(&mut instance.limits) {
            self.pending.extend(contenders.resized(row, free_before));
            self.strained.push(row);
            if free_before == u128::MAX {
                opened.push(row);
            }
        }
        // The carried bound depends on the order, which history must not decide.
        self.pending.sort_by_key(|&slot| &instance.items[slot].id);
        let withdrawn = self.withdrawn.take().filter(|_| self.pending.len() == 1);
        for slot in self.pending.drain(..) {
            // A restore stages several batches, so an item may have been tied to a pin since.
            if instance.requirements.is_blocked(&instance.items[slot]) || is_granted(instance, slot)
            {
                continue;
            }
            let was_selected = instance.selection.was_published(slot);
            if was_selected && !instance.requirements.is_empty() {
                self.moved.push(slot);
            }
            let (old, new) = (withdrawn.as_ref(), &instance.items[slot]);
            let old_value = old
                .filter(|old| needs(old) == needs(new))
                .map(|old| old.value);
            if !contenders.judge(instance, slot, old_value) {
                continue;
            }
            // An item that was selected before this write keeps its place, even if it has grown.
            if was_selected {
                contenders.set(instance, slot, Status::Selected);
                self.strained
                    .extend(contenders.ledger.uses(slot).iter().map(|it| it.row));
            } else {
                self.arrivals.push(slot);
            }
        }
        opened
    }

    /// Takes a recorded outcome in place of deciding: who is selected, and the bound.
    pub fn adopt(&mut self, instance: &mut Instance, outcome: Vec<(Slot, bool)>, bound: Amount) {
        let bound = bound.units().saturating_sub(instance.granted);
        self.take_in(instance);
        self.refund = 0;
        for (slot, is_selected) in outcome {
            if self.contenders.status(slot).competes() {
                self.contenders.set(instance, slot, Status::of(is_selected));
                let uses = self.contenders.ledger.uses(slot).iter();
                self.strained.extend(uses.map(|it| it.row));
                if !instance.requirements.is_empty() {
                    self.moved.push(slot);
                }
            }
        }
        self.queue_arrivals(instance);
        self.contenders.ledger.review_minimums();
        // A bound outside this range was not published for these items and prices.
        let plausible = instance.contended_value()..=self.contenders.held_bound();
        self.is_decided = plausible.contains(&bound);
        self.contenders.carried_bound = if self.is_decided { bound } else { u128::MAX };
    }

    /// Makes the selection feasible and, work permitting, certified. Returns the upper bound.
    pub fn settle(&mut self, instance: &mut Instance, settings: &Settings) -> Amount {
        let opened = self.take_in(instance);
        self.price_new_rows(instance, opened);
        let bound = super::settle(self, instance, settings);
        let certificate = Certificate::new(instance, settings);
        self.shortfall = Shortfall::of(certificate, instance.contended_value(), bound);
        self.has_found_no_way &= self.shortfall != Shortfall::default();
        Amount::from_units(instance.granted + bound)
    }

    fn queue_arrivals(&mut self, instance: &mut Instance) {
        for slot in self.arrivals.drain(..) {
            if self.contenders.status(slot) == Status::Arrived {
                self.contenders.set(instance, slot, Status::Waiting);
            }
        }
    }
}

impl Keeper for Packing {
    type Better = Better;

    fn make_feasible(&mut self, instance: &mut Instance) {
        self.drop_until_feasible(instance);
        if !self.is_decided {
            self.meet_minimums(instance);
            self.count_refund(instance);
        }
        self.contenders.drop_needless(instance);
    }

    fn is_decided(&self) -> bool {
        self.is_decided
    }

    fn may_evict_fewer(&mut self, instance: &Instance, certificate: Certificate) -> bool {
        self.review_evictions(instance, certificate.max_evictions);
        self.has_evicted_hastily
    }

    fn everything_fits(&self, _: &Instance) -> bool {
        !self.ledger().is_crowded()
    }

    fn fill(&mut self, instance: &mut Instance) {
        self.queue_arrivals(instance);
        loop {
            while let Some(best) = self.contenders.best_that_fits(instance) {
                self.contenders.admit(instance, best.slot);
            }
            if !self.contenders.drop_needless(instance) {
                return;
            }
        }
    }

    /// An arrival jumps the queue if it is poor, and a better item that fits is waiting.
    fn admit_arrivals(&mut self, instance: &mut Instance) {
        let contenders = &mut self.contenders;
        self.arrivals
            .sort_by_cached_key(|&slot| contenders.rank(instance, slot));
        for slot in self.arrivals.drain(..) {
            if instance.items[slot].value > Amount::ZERO && contenders.ledger.fits(slot) {
                let jumps_the_queue = contenders.is_poor(instance, slot)
                    && contenders
                        .best_that_fits(instance)
                        .is_some_and(|best| best < contenders.rank(instance, slot));
                if !jumps_the_queue {
                    contenders.admit(instance, slot);
                }
            }
            if !contenders.is_selected(slot) {
                contenders.set(instance, slot, Status::Waiting);
            }
        }
        contenders.drop_needless(instance);
    }

    fn bound(&self, _: &Instance) -> u128 {
        self.contenders
            .held_bound()
            .min(self.contenders.carried_bound)
            + self.refund
    }

    fn tighten(&mut self, instance: &mut Instance, certificate: Certificate) -> Option<Better> {
        // Preemption may have evicted more since the refund was counted.
        if self.refund > 0 {
            self.count_refund(instance);
        }
        // Poor items are not let in on the strength of prices that may be out of date, unless
        // admissions are all that the write may make.
        let goal = certificate.goal(self.bound(instance));
        while instance.contended_value() < goal
            && let Some(best) = self.contenders.best_that_fits(instance)
            && (!self.contenders.is_poor(instance, best.slot)
                || self.only_admits(instance, certificate))
        {
            self.contenders.admit(instance, best.slot);
        }
        self.contenders.drop_needless(instance);
        self.solve(instance, certificate)
    }

    fn repair(&mut self, instance: &mut Instance, better: Better, certificate: Certificate) {
        self.move_to(instance, &better);
        // A shed item that came back has cost value, which a second repair may have to make up.
        if std::mem::take(&mut self.refund) > 0
            && let Some(better) = self.solve(instance, certificate)
        {
            self.move_to(instance, &better);
        }
    }

    fn uses(&self, _: &Instance, slot: Slot) -> impl Iterator<Item = (usize, u128)> {
        let uses = self.ledger().uses(slot).iter();
        uses.map(|usage| (usage.row.index(), usage.amount.units()))
    }

    fn account(&self, _: &Instance, row: usize) -> Account {
        let row = &self.ledger()[RowId(row as u32)];
        Account {
            free: row.free(),
            room: row.room(),
            spare: row.used - row.floor(),
        }
    }

    fn select(&mut self, instance: &mut Instance, slot: Slot, is_selected: bool) {
        self.contenders.set(instance, slot, Status::of(is_selected));
    }

    fn take_back(&mut self, instance: &mut Instance, slots: impl Iterator<Item = Slot>) {
        for slot in slots {
            self.contenders.admit(instance, slot);
        }
        self.contenders.drop_needless(instance);
    }

    fn preemption(&mut self) -> &mut Option<Box<Preemption>> {
        &mut self.preemption
    }

    fn finish(&mut self, instance: &mut Instance) -> u128 {
        self.is_decided = true;
        self.refund = 0;
        self.work = Work::default();
        self.contenders.ledger.settle_minimums();
        self.contenders.carried_bound = self.bound(instance);
        self.contenders.carried_bound
    }
}
