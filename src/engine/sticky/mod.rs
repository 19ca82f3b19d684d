//! The `sticky` policy: keep the selection for as long as it is provably good enough.
//!
//! An arriving item is admitted if it fits, unless it is a poor one and a better one is waiting
//! for that room. Nothing else changes while the value is at least (1 − ε)·U for a proven upper
//! bound U. When that fails, U is first tightened ([`solver`]), and only then is the selection
//! repaired, with as few evictions as can be found ([`repair`]).
//!
//! Selected items are marked in the efficiency tree. The selection and U are the policy's whole
//! state, so a knapsack restored from them goes on exactly as the original would.

mod cardinality;
mod draft;
mod exchange;
mod rebalance;
mod repair;
mod solver;

use self::draft::{Draft, select_and_mark};
use self::solver::Solver;
use super::amount::Amount;
use super::catalog::Slot;
use super::index::{Cut, Direction, Side, Sums};
use super::pool::Pool;

#[derive(Clone, Default)]
pub(super) struct Sticky {
    /// A bound on the contenders' optimum that was below their fractional optimum.
    tightened: Option<u128>,
    arrivals: Vec<Slot>,
}

/// The solver's relative gap: ε/8.
fn gap(epsilon: Amount) -> Amount {
    Amount::from_units(epsilon.units() / 8)
}

/// Whether the selection is worth (1 − ε) of its bound.
fn is_certified(pool: &Pool, bound: u128, epsilon: Amount) -> bool {
    let (value, bound) = (pool.selection.load().value, pool.granted + bound);
    Amount::from_units(value).is_within(epsilon, Amount::from_units(bound))
}

/// Whether an arrival has no part in the fractional optimum, and a more efficient item that fits
/// is waiting. Such an arrival would be the first to be evicted.
fn would_jump_the_queue(draft: &Draft<'_>, slot: Slot, greedy: &Cut) -> bool {
    let outranks = |other: Slot| draft.load(other).is_more_efficient_than(draft.load(slot));
    greedy.break_item.is_some_and(outranks) && draft.next_that_fits(None).is_some_and(outranks)
}

impl Sticky {
    /// Takes over a pool and its selection.
    pub fn new(pool: &mut Pool) -> Self {
        let mut past = None;
        while let Some(slot) = pool.seek(past, Direction::Forward, Sums::has_any) {
            let selected = pool.selection.contains(slot);
            pool.tree.set_mark(&pool.items, slot, selected);
            past = Some(slot);
        }
        Self::default()
    }

    /// An item that was selected before this write keeps its place, even if it is now heavier.
    pub fn enter(&mut self, pool: &mut Pool, slot: Slot) {
        let item = &pool.items[slot];
        if let Some(bound) = &mut self.tightened {
            // A set that holds the new item packs the old ones into less room.
            let beside = pool.fractional_optimum(pool.capacity - item.weight.units());
            *bound = (item.value.units() + beside.min(*bound)).max(*bound);
        }
        let incumbent = pool.selection.was_published(slot);
        pool.tree.insert(&pool.items, slot, incumbent);
        pool.select(slot, incumbent);
        if !incumbent {
            self.arrivals.push(slot);
        }
    }

    pub fn leave(pool: &mut Pool, slot: Slot) {
        pool.tree.remove(&pool.items, slot);
    }

    /// An old bound says nothing of a larger capacity.
    pub fn forget_bound(&mut self) {
        self.tightened = None;
    }

    /// Takes a recorded outcome in place of deciding: who is selected, and the bound.
    pub fn adopt(
        &mut self,
        pool: &mut Pool,
        outcome: impl Iterator<Item = (Slot, bool)>,
        bound: u128,
    ) {
        self.arrivals.clear();
        for (slot, selected) in outcome {
            select_and_mark(pool, slot, selected);
        }
        // A bound under the value is disproved by the selection itself.
        self.tightened = Some(bound).filter(|&bound| bound >= pool.tree.total().marked.value);
    }

    /// Makes the selection feasible and certified, and returns the contenders' upper bound.
    pub fn settle(&mut self, pool: &mut Pool, epsilon: Amount) -> u128 {
        let greedy = pool.cut(Side::All, pool.capacity);
        pool.sort(&mut self.arrivals);
        let mut draft = Draft::new(pool);
        draft.shed();
        for slot in self.arrivals.drain(..) {
            if draft.fits(slot) && !would_jump_the_queue(&draft, slot, &greedy) {
                draft.flip(slot);
            }
        }

        let fractional = greedy.fractional(&pool.items);
        let mut bound = self.tightened.map_or(fractional, |it| it.min(fractional));
        if !is_certified(pool, bound, epsilon) {
            let solver = Solver::run(pool, gap(epsilon));
            bound = bound.min(solver.bound());
            if !is_certified(pool, bound, epsilon) {
                repair::repair(pool, &solver, bound, epsilon);
            }
        }
        self.tightened = Some(bound).filter(|&bound| bound < fractional);
        bound
    }

    /// Gains what value it can in at most `budget` changes. The bound stays as it is.
    pub fn rebalance(pool: &mut Pool, epsilon: Amount, budget: usize) {
        let target = Solver::run(pool, gap(epsilon)).target(pool);
        rebalance::rebalance(&mut Draft::new(pool), &target, budget);
    }
}
