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
use crate::engine::model::wide::mul_div;

/// How many states the narrowest search keeps.
const FIRST_WIDTH: Size = Size::new(256, 4);
/// How many visits to a state make the work long, and very long.
const LONG: Size = Size::new(1 << 12, 8);
const VERY_LONG: Size = Size::new(1 << 17, 256);

pub(in crate::engine::policy) struct Solver {
    best: Set,
    bound: u128,
    gap: Amount,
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

/// The relative gap that the policy asks for: ε/8.
pub(super) fn gap(epsilon: Amount) -> Amount {
    Amount::from_units(epsilon.units() / 8)
}

impl Solver {
    /// Lowers `bound` until the best set is within `gap` of it. Given a bound that is `enough`,
    /// long work ends there, or within four gaps of a set that is worth more than that.
    pub fn run(instance: &mut Instance, bound: u128, gap: Amount, enough: Option<u128>) -> Self {
        let mut solver = Self {
            best: Set::greedy(instance),
            bound,
            gap,
            enough,
            selected: instance.tree.total().marked.value,
            at_stake: costs::at_stake(instance),
            work: 0,
        };
        let patience = LONG.get() + 2 * instance.items.len();
        let is_over = |it: &Self| it.is_done() || it.work > patience;
        ExpandingCore::run(
            &mut solver,
            instance,
            usize::MAX,
            &SetAside::default(),
            is_over,
        );
        if !solver.is_done() {
            solver.search_long(instance);
        }
        solver
    }

    /// No set of contenders is worth more.
    pub fn bound(&self) -> u128 {
        self.bound
    }

    /// The way from the selection to the best set.
    pub(super) fn target(&self, instance: &Instance) -> Target {
        self.best.target(instance)
    }

    #[cfg(test)]
    pub fn work(&self) -> usize {
        self.work
    }

    fn best_worth(&self) -> u128 {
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
        let tight = self.least_allowance();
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
    fn search_long(&mut self, instance: &mut Instance) {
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
        while !self.is_done() {
            ExpandingCore::run(self, instance, width, &aside, Self::is_done);
            width = width.saturating_mul(4);
        }
        instance.tree = whole;
    }
}
