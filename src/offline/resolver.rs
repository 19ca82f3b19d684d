//! What one does without a live knapsack: solve again after every update.

use std::collections::BTreeMap;

use super::algorithm::Algorithm;
use super::coupling::{Coupling, Draws};
use super::error::Error;
use super::solution::difference;
use super::solver::Solver;
use crate::{Amount, Diff, Item, ItemId, Operation};

/// Live items, and a selection that is worked out from scratch each time.
#[derive(Clone)]
pub struct Resolver {
    solver: Solver,
    carried: Carried,
    items: BTreeMap<ItemId, Item>,
    selected: Vec<ItemId>,
}

/// What one solve hands on to the next.
#[derive(Clone)]
enum Carried {
    Nothing,
    Draws(Box<Draws>),
    /// Each selected item counts for this much more than its value.
    Bonus(Amount),
}

impl Resolver {
    /// Starts with no items.
    pub fn new(solver: Solver) -> Result<Self, Error> {
        solver.check(&[])?;
        Ok(Self {
            solver,
            carried: Carried::Nothing,
            items: BTreeMap::new(),
            selected: Vec::new(),
        })
    }

    /// Runs [`Algorithm::Transport`], whatever the solver's own, with its draws coupled this way.
    pub fn coupled(mut solver: Solver, coupling: Coupling) -> Result<Self, Error> {
        solver.algorithm = Algorithm::Transport;
        Ok(Self {
            carried: Carried::Draws(Box::new(Draws::new(coupling, solver.seed))),
            ..Self::new(solver)?
        })
    }

    /// Runs [`Algorithm::Exact`], whatever the solver's own, and counts each selected item as worth
    /// `bonus` more. That is the usual way to make a solver evict less, and it promises no value.
    pub fn with_bonus(mut solver: Solver, bonus: Amount) -> Result<Self, Error> {
        if bonus > Amount::MAX {
            return Err(crate::Error::AmountTooLarge(bonus).into());
        }
        solver.algorithm = Algorithm::Exact;
        Ok(Self {
            carried: Carried::Bonus(bonus),
            ..Self::new(solver)?
        })
    }

    /// Applies the operations in order, all or none, and solves once.
    ///
    /// The diff's upper bound is proven, but may be as loose as the fractional optimum.
    pub fn batch(
        &mut self,
        operations: impl IntoIterator<Item = Operation>,
    ) -> Result<Diff, Error> {
        let mut replaced = Vec::new();
        let applied = operations.into_iter().try_for_each(|operation| {
            replaced.push((operation.id().clone(), self.apply(operation)?));
            Ok(())
        });
        applied.and_then(|()| self.solve()).inspect_err(|_| {
            for (id, item) in replaced.into_iter().rev() {
                match item {
                    Some(item) => self.items.insert(id, item),
                    None => self.items.remove(&id),
                };
            }
        })
    }

    /// Returns the item that had the id before.
    fn apply(&mut self, operation: Operation) -> Result<Option<Item>, Error> {
        match operation {
            Operation::Put(item) => {
                self.solver.check_item(&item)?;
                Ok(self.items.insert(item.id.clone(), item))
            }
            Operation::Delete(id) => match self.items.remove(&id) {
                None => Err(crate::Error::UnknownItem(id.to_string()).into()),
                item => Ok(item),
            },
        }
    }

    fn solve(&mut self) -> Result<Diff, Error> {
        let (solver, items) = (&self.solver, self.items.values());
        let solution = match &mut self.carried {
            Carried::Nothing => solver.select(items)?,
            Carried::Draws(draws) => solver.select_plainly(items, draws)?,
            Carried::Bonus(bonus) => solver.select_with_bonus(items, &self.selected, *bonus)?,
        };
        let selected = solution
            .selected
            .iter()
            .map(|item| item.id.clone())
            .collect();
        let before = std::mem::replace(&mut self.selected, selected);
        let removed: Vec<ItemId> = difference(&before, &self.selected).cloned().collect();
        let still_live = removed.iter().filter(|&id| self.items.contains_key(id));
        let evicted: Vec<ItemId> = still_live.cloned().collect();
        Ok(Diff {
            added: difference(&self.selected, &before).cloned().collect(),
            evictions: evicted.len(),
            evicted,
            removed,
            solution: solution.summary,
            ..Diff::default()
        })
    }
}
