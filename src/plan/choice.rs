//! Choosing a plan for a list: the optimum, or the best that keeps enough of an earlier plan.

use std::ops::ControlFlow;

use hashbrown::HashSet;

use super::losses::Losses;
use super::net::Net;
use super::totals::Totals;
use crate::formats::Contents;
use crate::{
    Amendment, Amount, Conflict, Diff, Edit, Error, Item, ItemId, Knapsack, Policy, Settings,
};

pub struct Request<'a> {
    pub contents: &'a Contents,
    pub losses: &'a Losses,
    pub budget: Amount,
    /// A search may stop once it is proven within this share of its optimum.
    pub gap: Amount,
    /// The items that an earlier plan funded, if there was one.
    pub promised: Option<&'a HashSet<ItemId>>,
    /// The share of the optimum that may be given up to keep those.
    pub epsilon: Amount,
    /// If it is given, the plan is the best that breaks at most so many, whatever ε is.
    pub max_evictions: Option<usize>,
}

pub struct Choice {
    /// It holds the savings of the request's losses too.
    pub knapsack: Knapsack,
    pub totals: Totals,
    /// Whether it is proven that no plan is better, and that none meets a minimum that this misses.
    pub is_optimal: bool,
    /// Whether the optimum is known, even if this plan keeps promises instead.
    pub is_settled: bool,
    pub conflict: Option<Box<Conflict>>,
    /// The steps that the search for the optimum took.
    pub work: usize,
}

/// The best plan that one search found.
struct Attempt {
    knapsack: Knapsack,
    diff: Diff,
    /// Its value, less what its evictions cost.
    worth: Net,
    work: usize,
}

/// It gets the value and the bound so far. Once it breaks, each search ends with what it has.
type Progress<'a> = &'a mut dyn FnMut(Net, Net) -> ControlFlow<()>;

pub fn choose(request: &Request<'_>, progress: Progress<'_>) -> Result<Choice, Error> {
    // This comes first, so that a search that is cut short has a plan that keeps its promises.
    let cap = request.promised.map(|_| request.max_evictions.unwrap_or(0));
    let steady = cap
        .map(|cap| request.attempt(Some(cap), progress))
        .transpose()?;
    let mut best = request.attempt(None, progress)?;
    let is_proven = best.diff.optimal == Some(true);
    let most = if is_proven {
        best.worth
    } else {
        best.worth + request.losses.net(best.diff.solution.upper_bound)
            - request.value_of(&best.knapsack)
    };
    let (conflict, work, least_unmet) = (best.diff.conflict.take(), best.work, best.unmet());

    let chosen = match steady {
        None => best,
        Some(steady) if request.max_evictions.is_some() => steady,
        Some(steady) => request.with_fewest_evictions(steady, best, most, progress)?,
    };
    let value = request.value_of(&chosen.knapsack);
    let totals = Totals {
        funded: request.funded(&chosen.knapsack).count(),
        value,
        bound: value + (most - chosen.worth).max(Net::ZERO),
        ..Totals::new(chosen.diff.solution, request.contents.items.len())
    };
    Ok(Choice {
        is_optimal: is_proven && chosen.worth >= most && chosen.unmet() <= least_unmet,
        is_settled: is_proven,
        knapsack: chosen.knapsack,
        totals,
        conflict,
        work,
    })
}

impl Attempt {
    fn unmet(&self) -> usize {
        self.diff.solution.unmet_count
    }
}

impl Request<'_> {
    /// A higher cap on evictions never loses, so the lowest that comes within ε is found by halving.
    /// No plan is worth more than `most`.
    fn with_fewest_evictions(
        &self,
        steady: Attempt,
        best: Attempt,
        most: Net,
        progress: Progress<'_>,
    ) -> Result<Attempt, Error> {
        let mut aim = most.less_share(self.epsilon);
        if best.worth < aim {
            // The bound is too loose to prove anything, and is no reason to break a promise.
            aim = best.worth.less_share(self.epsilon);
        }
        let least_unmet = best.unmet();
        let is_enough = |plan: &Attempt| plan.worth >= aim && plan.unmet() <= least_unmet;
        if is_enough(&steady) {
            return Ok(steady);
        }
        let (mut too_few, mut enough) = (steady.diff.evictions, best);
        while too_few + 1 < enough.diff.evictions {
            let cap = too_few.midpoint(enough.diff.evictions);
            match self.attempt(Some(cap), progress)? {
                plan if is_enough(&plan) && plan.diff.evictions <= cap => enough = plan,
                _ => too_few = cap,
            }
        }
        Ok(enough)
    }

    /// The list comes in as one write, so evictions count from the earlier plan just as it was.
    fn attempt(
        &self,
        max_evictions: Option<usize>,
        progress: Progress<'_>,
    ) -> Result<Attempt, Error> {
        let mut write = Amendment {
            optimize: true,
            max_evictions,
            ..Amendment::default()
        };
        // The engine would take the gap as a share of a total that is too high.
        if !self.losses.change_totals() {
            write.gap = self.gap;
        }
        let to_set = |(name, amount): &(ItemId, Amount)| (name.clone(), Some(*amount));
        write.settings.limits = self.contents.limits.iter().map(to_set).collect();
        write.settings.minimums = self.contents.minimums.iter().map(to_set).collect();
        for mut item in self.contents.items.iter().cloned() {
            if !self
                .promised
                .is_some_and(|promised| promised.contains(&item.id))
            {
                item = item.with_eviction_cost(Amount::ZERO);
            }
            self.losses.put(item, &mut write);
        }
        let (mut knapsack, mut work) = (self.earlier_plan()?, 0);
        let receipt = knapsack.apply_with_progress(write.into(), |so_far| {
            work = so_far.work;
            progress(
                self.losses.net(so_far.value),
                self.losses.net(so_far.upper_bound),
            )
        })?;
        let diff = receipt.into_transition().diff;
        let evicted = diff
            .evicted
            .iter()
            .filter_map(|id| knapsack.get(id.as_str()));
        let costs = evicted.map(|(item, _)| item.eviction_cost().into()).sum();
        Ok(Attempt {
            worth: self.value_of(&knapsack) - costs,
            knapsack,
            diff,
            work,
        })
    }

    /// A knapsack that has selected each promised id. They weigh nothing yet, so that all do fit.
    fn earlier_plan(&self) -> Result<Knapsack, Error> {
        let settings = Settings::new(self.budget).with_policy(Policy::Sticky);
        let mut knapsack = Knapsack::new(settings.with_epsilon(self.epsilon).with_fill(true))?;
        let ids = self.contents.items.iter().map(|item| &item.id);
        let promised = ids.filter(|&id| self.promised.is_some_and(|it| it.contains(id)));
        let stub = |id: &ItemId| Edit::Put(Item::new(id.clone(), Amount::ZERO, Amount::ONE));
        let write = Amendment {
            edits: promised.map(stub).collect(),
            ..Amendment::default()
        };
        knapsack.apply(write.into())?;
        Ok(knapsack)
    }

    fn funded<'k>(&self, knapsack: &'k Knapsack) -> impl Iterator<Item = &'k Item> {
        let selected = knapsack.items().filter(|(_, reason)| reason.is_selected());
        let items = selected.map(|(item, _)| item);
        items.filter(|item| !self.losses.is_hidden(&item.id))
    }

    fn value_of(&self, knapsack: &Knapsack) -> Net {
        self.funded(knapsack)
            .map(|item| self.losses.value_of(item))
            .sum()
    }
}
