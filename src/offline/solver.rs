//! One selection from a list of items, by any algorithm.

use hashbrown::HashSet;

use super::algorithm::{Algorithm, FPRAS_LOSS, STABLE_LOSS};
use super::coupling::{Coupling, Draws};
use super::error::Error;
use super::exact::exact;
use super::paper::{fpras, modified_greedy, simple, stable};
use super::plain_transport::plain_transport;
use super::ranking::{Entry, Ranking, greedy};
use super::rules::Rules;
use super::solution::Solution;
use super::sorted::SortedItems;
use super::work::Work;
use crate::engine::policy::transport::constants::Constants;
use crate::{Amount, Item, ItemId, Knapsack, LimitName, Operation, Policy, Settings, Summary};

/// An item is light if this many of its weight fit.
const LIGHT_ITEMS: u128 = 1000;

/// Past this, a live knapsack is the quicker way to `transport`'s selection.
const PLAIN_WORK_LIMIT: u64 = 1_000_000;

/// An algorithm and its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solver {
    /// How to choose.
    pub algorithm: Algorithm,
    /// The most that the selection may weigh.
    pub capacity: Amount,
    /// The share of the optimum that may be given up. See each [`Algorithm`].
    pub epsilon: Amount,
    /// The source of every draw.
    pub seed: u64,
    /// The most partial solutions that one search may go through.
    pub work_limit: u64,
    /// Whether the most efficient items that still fit are added to the algorithm's choice.
    pub fill: bool,
}

impl Solver {
    /// A few seconds of work.
    pub const DEFAULT_WORK_LIMIT: u64 = 500_000_000;

    /// With the default ε and work limit, and seed 0.
    pub fn new(algorithm: Algorithm, capacity: Amount) -> Self {
        Self {
            algorithm,
            capacity,
            epsilon: Settings::DEFAULT_EPSILON,
            seed: 0,
            work_limit: Self::DEFAULT_WORK_LIMIT,
            fill: false,
        }
    }

    /// The same with this ε.
    #[must_use]
    pub fn with_epsilon(self, epsilon: Amount) -> Self {
        Self { epsilon, ..self }
    }

    /// The same with this seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same with this work limit.
    #[must_use]
    pub fn with_work_limit(self, work_limit: u64) -> Self {
        Self { work_limit, ..self }
    }

    /// The same, filling leftover room or not.
    #[must_use]
    pub fn with_fill(self, fill: bool) -> Self {
        Self { fill, ..self }
    }

    /// [`Self::solve`] within named limits too, which only [`Algorithm::Sticky`] can honour.
    pub fn solve_within<'a>(
        &self,
        items: &'a [Item],
        limits: &[(LimitName, Amount)],
    ) -> Result<Solution<'a>, Error> {
        self.solve_under(items, Rules::new(limits, &[]))
    }

    /// [`Self::solve`] under limits and minimums. A minimum that is out of reach is no error, and
    /// [`Solution::unmet`] names it.
    pub fn solve_under<'a>(
        &self,
        items: &'a [Item],
        rules: Rules<'_>,
    ) -> Result<Solution<'a>, Error> {
        self.check_rules(rules)?;
        let Some(policy) = self.algorithm.policy() else {
            return self.solve_offline(items);
        };
        // Where every item is light, the plain table is tiny, and gives the live selection with
        // no index to build.
        let is_light = |item: &Item| item.weight.units() <= self.capacity.units() / LIGHT_ITEMS;
        if policy == Policy::Transport && items.iter().all(is_light) {
            self.check(items)?;
            let mut draws = Draws::new(Coupling::Shared, self.seed);
            let solver = self.with_work_limit(PLAIN_WORK_LIMIT);
            if let Ok(solution) = solver.select_plainly(items.iter(), &mut draws) {
                return Ok(solution);
            }
        }
        self.check(&[])?;
        let knapsack = self.load(policy, rules, items.iter());
        // The knapsack's count shows whether ids repeat, so they need not be hashed twice.
        if !knapsack.as_ref().is_ok_and(|it| it.len() == items.len()) {
            self.check(items)?;
        }
        Ok(Solution::of(&knapsack?, items.iter()))
    }

    /// Refuses limits that the algorithm cannot honour.
    pub fn check_limits(&self, limits: &[(LimitName, Amount)]) -> Result<(), Error> {
        self.check_rules(Rules::new(limits, &[]))
    }

    /// Refuses limits and minimums that the algorithm cannot honour.
    pub(crate) fn check_rules(&self, rules: Rules<'_>) -> Result<(), Error> {
        let algorithm = self.algorithm;
        if algorithm == Algorithm::Sticky {
            return Ok(());
        }
        if let Some((name, _)) = rules.limits.first() {
            let limit = name.clone();
            return Err(Error::CannotHonourLimit { limit, algorithm });
        }
        if let Some((name, _)) = rules.minimums.first() {
            let minimum = name.clone();
            return Err(Error::CannotHonourMinimum { minimum, algorithm });
        }
        Ok(())
    }

    /// Refuses an item that is not valid, or whose requirements the algorithm cannot honour.
    pub(crate) fn check_item(&self, item: &Item) -> Result<(), Error> {
        item.validate()?;
        if self.algorithm != Algorithm::Sticky && !item.requires().is_empty() {
            return Err(Error::CannotHonourRequirement {
                item: item.id.clone(),
                algorithm: self.algorithm,
            });
        }
        Ok(())
    }

    /// Selects from items whose ids differ. Their order does not matter.
    ///
    /// Pins, weightless items and items of no value are treated as a [`Knapsack`] treats them.
    /// Whatever the algorithm, the upper bound is at most the optimum / (1 − ε).
    pub fn solve<'a>(&self, items: &'a [Item]) -> Result<Solution<'a>, Error> {
        self.solve_under(items, Rules::default())
    }

    fn solve_offline<'a>(&self, items: &'a [Item]) -> Result<Solution<'a>, Error> {
        self.check(items)?;
        let mut solution = self.select(items.iter())?;
        let Summary {
            value, upper_bound, ..
        } = solution.summary;
        if !value.is_within(self.epsilon, upper_bound) {
            // The fractional optimum can be twice the optimum, and sticky's bound cannot.
            let tighter = self
                .load(Policy::Sticky, Rules::default(), items.iter())?
                .summary()
                .upper_bound;
            solution.summary.upper_bound = upper_bound.min(tighter);
        }
        Ok(solution)
    }

    /// Refuses what a live knapsack would, and repeated ids.
    pub(super) fn check(&self, items: &[Item]) -> Result<(), Error> {
        let (algorithm, epsilon) = (self.algorithm, self.epsilon);
        if !algorithm.epsilon_range().contains(&epsilon) {
            return Err(Error::EpsilonOutOfRange { epsilon, algorithm });
        }
        self.settings(Policy::Sticky).validate()?;
        let mut ids = HashSet::with_capacity(items.len());
        for item in items {
            if !ids.insert(&item.id) {
                return Err(crate::Error::RepeatedId(item.id.clone()).into());
            }
            self.check_item(item)?;
        }
        Ok(())
    }

    /// The settings of a live knapsack with this capacity, ε, seed and `fill`.
    pub fn settings(&self, policy: Policy) -> Settings {
        let settings = Settings::new(self.capacity).with_policy(policy);
        settings
            .with_epsilon(self.epsilon)
            .with_seed(self.seed)
            .with_fill(self.fill)
    }

    /// An empty live knapsack with those settings and these rules.
    pub(crate) fn knapsack(
        &self,
        policy: Policy,
        rules: Rules<'_>,
    ) -> Result<Knapsack, crate::Error> {
        let declare = |(name, amount): &(LimitName, Amount)| (name.clone(), Some(*amount));
        let mut knapsack = Knapsack::new(self.settings(policy))?;
        knapsack.set_limits(rules.limits.iter().map(declare))?;
        knapsack.set_minimums(rules.minimums.iter().map(declare))?;
        Ok(knapsack)
    }

    pub(super) fn load<'a>(
        &self,
        policy: Policy,
        rules: Rules<'_>,
        items: impl Iterator<Item = &'a Item>,
    ) -> Result<Knapsack, Error> {
        let mut knapsack = self.knapsack(policy, rules)?;
        knapsack.batch(items.cloned().map(Operation::Put))?;
        Ok(knapsack)
    }

    /// [`Self::solve`] on checked items, with whatever bound comes at no cost.
    pub(super) fn select<'a>(
        &self,
        items: impl Iterator<Item = &'a Item> + Clone,
    ) -> Result<Solution<'a>, Error> {
        let Some(policy) = self.algorithm.policy() else {
            return self.select_by(items, |instance, work| self.choose(instance, work));
        };
        let knapsack = self.load(policy, Rules::default(), items.clone())?;
        Ok(Solution::of(&knapsack, items))
    }

    /// [`Algorithm::Transport`] without a live knapsack.
    pub(super) fn select_plainly<'a>(
        &self,
        items: impl Iterator<Item = &'a Item>,
        draws: &mut Draws,
    ) -> Result<Solution<'a>, Error> {
        self.select_by(items, |instance, work| {
            let constants = Constants::new(self.epsilon);
            plain_transport(
                &constants,
                &instance.contenders,
                instance.capacity,
                draws,
                work,
            )
        })
    }

    /// The optimum once the `favoured` ids, which are in order, are each worth `bonus` more.
    pub(super) fn select_with_bonus<'a>(
        &self,
        items: impl Iterator<Item = &'a Item>,
        favoured: &[ItemId],
        bonus: Amount,
    ) -> Result<Solution<'a>, Error> {
        self.select_by(items, |instance, work| {
            let mut entries = instance.contenders.entries.clone();
            for entry in &mut entries {
                if favoured.binary_search(&entry.item.id).is_ok() {
                    entry.value += bonus.units();
                }
            }
            let chosen = exact(&Ranking::new(entries), instance.capacity, work)?;
            Ok((chosen, instance.contenders.fopt(instance.capacity)))
        })
    }

    /// `choose` gets at least one contender, and returns its choice and a bound on the best.
    fn select_by<'a>(
        &self,
        items: impl Iterator<Item = &'a Item>,
        choose: impl FnOnce(&SortedItems<'a>, &mut Work) -> Result<(Vec<Entry<'a>>, u128), Error>,
    ) -> Result<Solution<'a>, Error> {
        let instance = SortedItems::new(items, self.capacity)?;
        let (mut chosen, bound) = if instance.contenders.entries.is_empty() {
            (Vec::new(), 0)
        } else {
            choose(&instance, &mut Work::new(self.work_limit))?
        };
        let mut filler = instance.filler(&chosen);
        if self.fill {
            chosen.append(&mut filler);
        }
        let mut selected = instance.granted;
        let granted: Amount = selected.iter().map(|item| item.value).sum();
        selected.extend(chosen.iter().map(|entry| entry.item));
        Ok(Solution::new(
            selected,
            filler.first().map(|entry| entry.item),
            self.capacity,
            granted + Amount::from_units(bound),
        ))
    }

    fn choose<'a>(
        &self,
        instance: &SortedItems<'a>,
        work: &mut Work,
    ) -> Result<(Vec<Entry<'a>>, u128), Error> {
        let (items, capacity) = (&instance.contenders, instance.capacity);
        let (epsilon, seed) = (self.epsilon.to_f64(), self.seed);
        let chosen = match self.algorithm {
            Algorithm::ModifiedGreedy => {
                modified_greedy::modified_greedy(epsilon, items, capacity, seed).to_vec()
            }
            Algorithm::Stable => {
                stable::stable(epsilon / STABLE_LOSS, items, capacity, seed, work)?
            }
            Algorithm::Fpras => fpras::fpras(epsilon / FPRAS_LOSS, items, capacity, seed, work)?,
            Algorithm::Simple => simple::simple(self.epsilon, items, capacity, work)?,
            Algorithm::Greedy => greedy(items.entries.iter().copied(), capacity),
            Algorithm::Exact => exact(items, capacity, work)?,
            Algorithm::Transport | Algorithm::Sticky => unreachable!("a live knapsack runs these"),
        };
        let bound = match self.algorithm {
            Algorithm::Exact => chosen.iter().map(|entry| entry.value).sum(),
            _ => items.fopt(capacity),
        };
        Ok((chosen, bound))
    }
}
