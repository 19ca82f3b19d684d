//! A set within a relative gap of the optimum, and the upper bound that proves it.
//!
//! Take a capacity of 10, and three items of (weight 4, value 40). The fractional optimum is 100,
//! which cannot certify a selection of two. The solver proves that 80 is the best.
//!
//! The work is done by a [`search`], which most often ends in a few steps. Once it has cost as much
//! as reading every item, the solver does read them all. It sets aside those that have
//! [`substitutes`], and takes the [`cardinality`] bound of the rest. Then it searches again with
//! room for few states, and with four times as many for as long as the bound is too high.

mod cardinality;
mod search;
mod set;
pub(super) mod substitutes;

pub(super) use self::set::Target;

use self::search::ExpandingCore;
use self::set::Set;
use super::costs;
use crate::engine::index::{Direction, Instance, Size, Slot, Sums};
use crate::engine::model::Amount;
use crate::engine::model::wide::{gcd, mul_div};

/// How many states the narrowest search keeps.
const FIRST_WIDTH: Size = Size::new(256, 4);
/// How many visits to a state make the work long, and very long.
const LONG: Size = Size::new(1 << 12, 8);
const VERY_LONG: Size = Size::new(1 << 17, 256);

type Stop<'a> = &'a mut dyn FnMut(&Solver) -> bool;

pub(in crate::engine::policy) struct Solver {
    best: Set,
    bound: u128,
    gap: Amount,
    /// Every set is worth a multiple of this.
    grain: u128,
    /// How many states the present search may keep.
    pub width: usize,
    enough: Option<u128>,
    /// The selection's worth, and the part of it that is eviction costs.
    selected: u128,
    at_stake: u128,
    /// How many states have been visited.
    work: usize,
}

/// The contenders that a search is run without, and the most that a set can lose by that.
#[derive(Default)]
struct SetAside {
    slots: Vec<Slot>,
    loss: u128,
}

impl Solver {
    /// Lowers `bound` until the best set is within `gap` of it. Given a bound that is `enough`,
    /// long work ends there, or within four gaps of a set that is worth more than that.
    pub fn run(instance: &mut Instance, bound: u128, gap: Amount, enough: Option<u128>) -> Self {
        let mut solver = Self::new(instance, bound, gap, enough);
        solver.search(instance, &mut |_| false);
        solver
    }

    /// The same, down to the values' common divisor. It ends early once `is_stopped` says so.
    pub fn optimum(
        instance: &mut Instance,
        bound: u128,
        gap: Amount,
        is_stopped: Stop<'_>,
    ) -> Self {
        let mut solver = Self::new(instance, bound, gap, None);
        let contenders = instance.scan(None, Direction::Forward, Sums::has_any);
        let values = contenders.map(|slot| instance.items.worth(slot).value);
        solver.grain = values.fold(0, |so_far, value| gcd(value, so_far)).max(1);
        if !is_stopped(&solver) {
            solver.search(instance, is_stopped);
        }
        solver
    }

    fn new(instance: &Instance, bound: u128, gap: Amount, enough: Option<u128>) -> Self {
        Self {
            grain: 1,
            width: 0,
            best: Set::greedy(instance),
            bound,
            gap,
            enough,
            selected: instance.tree.total().marked.value,
            at_stake: costs::at_stake(instance),
            work: 0,
        }
    }

    fn search(&mut self, instance: &mut Instance, is_stopped: Stop<'_>) {
        let patience = LONG.get() + 2 * instance.items.len();
        let is_over = |solver: &Self| solver.is_done() || solver.work > patience;
        ExpandingCore::run(self, instance, usize::MAX, &SetAside::default(), is_over);
        if !self.is_done() {
            self.search_long(instance, is_stopped);
        }
    }

    /// No set of contenders is worth more.
    pub fn bound(&self) -> u128 {
        self.bound / self.grain * self.grain
    }

    /// The way from the selection to the best set that the solver has found itself.
    pub(super) fn target(&self, instance: &Instance) -> Target {
        self.best.target(instance)
    }

    /// The items to select or drop for the best set, if that is better than the selection.
    pub fn flips(&self, instance: &Instance) -> Vec<(Slot, bool)> {
        if self.best.value <= self.selected {
            return Vec::new();
        }
        let Target { incoming, outgoing } = self.target(instance);
        let incoming = incoming.into_iter().map(|slot| (slot, true));
        Vec::from_iter(incoming.chain(outgoing.into_iter().map(|slot| (slot, false))))
    }

    pub fn work(&self) -> usize {
        self.work
    }

    pub fn best_worth(&self) -> u128 {
        self.best.value.max(self.selected)
    }

    /// The gap as an amount. It is a share of the net value, since costs may dwarf that.
    fn least_allowance(&self) -> u128 {
        let net = self.best_worth() - self.at_stake;
        mul_div(net, self.gap.units(), (Amount::ONE - self.gap).units())
    }

    /// How far over the best worth the bound may stay. A search may lose a quarter of it to the
    /// items set aside, half to merged states, and a quarter to states that it closes early.
    fn allowance(&self) -> u128 {
        let tight = self.least_allowance() / self.grain * self.grain + self.grain - 1;
        let Some(enough) = self.enough else {
            return tight;
        };
        match enough.checked_sub(self.best_worth()) {
            // A bound that is enough may exist. The last quarter is left for later writes.
            Some(slack) if self.is_long() => tight.max(slack / 4 * 3),
            // A repair is due. A looser bound makes it evict more, so this comes late.
            None if self.work > VERY_LONG.get() => 4 * tight,
            _ => tight,
        }
    }

    fn is_long(&self) -> bool {
        self.work > LONG.get()
    }

    /// Short work goes on past a bound that is enough, since a lower one lasts for more writes.
    fn is_done(&self) -> bool {
        let is_enough = self.enough.is_some_and(|enough| self.bound <= enough);
        (self.is_long() && is_enough) || self.bound <= self.best_worth() + self.allowance()
    }

    /// Reads every contender, and runs ever wider searches in a tree of those that matter.
    fn search_long(&mut self, instance: &mut Instance, is_stopped: Stop<'_>) {
        let contenders = Vec::from_iter(instance.scan(None, Direction::Forward, Sums::has_any));
        let (kept, aside) =
            substitutes::set_aside(instance, contenders, self.bound, self.least_allowance() / 4);
        let items = Vec::from_iter(kept.iter().map(|&slot| instance.items.worth(slot)));
        let by_count = cardinality::bound(&items, instance.capacity);
        self.bound = self.bound.min(by_count.saturating_add(aside.loss));
        if self.is_done() {
            return;
        }
        let whole = std::mem::take(&mut instance.tree);
        for slot in kept {
            instance.tree.insert(&instance.items, slot, false);
        }
        let mut width = FIRST_WIDTH.get();
        while !self.is_done() && !is_stopped(self) {
            self.width = width;
            let is_over = |solver: &Self| solver.is_done() || is_stopped(solver);
            ExpandingCore::run(self, instance, width, &aside, is_over);
            width = width.saturating_mul(4);
        }
        instance.tree = whole;
    }
}
