//! A climb: the exchange that gains the most for each eviction, again and again.
//!
//! Each exchange is tried once and then waits in a heap. The best is tried again before it is made,
//! since those made meanwhile may have spoiled it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::exchange::Exchanger;
use super::program::ranked;
use super::tuning::{FIRST_SEEDS, SHORT_ROW};
use crate::engine::model::wide::approximate;

/// What a climb may pay for its gains.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Price {
    Evictions,
    /// Admissions and evictions alike.
    Changes,
}

impl Price {
    pub fn of(self, evictions: usize, admissions: usize) -> usize {
        match self {
            Self::Evictions => evictions,
            Self::Changes => evictions + admissions,
        }
    }
}

/// The worth at which a climb stops, and that past which a gain is of no more use to it.
#[derive(Clone, Copy)]
pub struct Aim {
    pub least: u128,
    pub goal: u128,
}

impl Aim {
    pub const HIGHEST: Self = Self {
        least: u128::MAX,
        goal: u128::MAX,
    };
}

/// How good an exchange is. Any free one comes before any other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_free: bool,
    /// The bits of a positive float, which order as it does.
    rate: u64,
}

#[derive(Clone)]
pub struct Climb<'a> {
    pub exchanger: Exchanger<'a>,
    /// The items by falling reduced cost.
    by_reduced_cost: Vec<usize>,
    /// The draft's mark and its worth before each exchange that was made.
    steps: Vec<(usize, u128)>,
}

impl<'a> Climb<'a> {
    pub fn new(exchanger: Exchanger<'a>) -> Self {
        let items = 0..exchanger.reduced_costs.len();
        Self {
            by_reduced_cost: ranked(items, |item| exchanger.reduced_costs[item]),
            steps: Vec::new(),
            exchanger,
        }
    }

    pub fn worth(&self) -> u128 {
        self.exchanger.draft.worth
    }

    /// Climbs until the aim is reached, no exchange gains, or the work has run out.
    pub fn climb(&mut self, aim: Aim, price: Price, most_changes: usize) {
        self.exchanger.most_changes = most_changes;
        let mut count = FIRST_SEEDS + 3 * self.by_reduced_cost.len().isqrt();
        while self.worth() < aim.least && self.exchanger.has_work() {
            let before = self.worth();
            self.climb_from(self.seeds(count), aim, price);
            if self.worth() == before {
                if count >= self.by_reduced_cost.len() {
                    return;
                }
                count *= 4;
            }
        }
    }

    /// Admits whatever fits, the most efficient first, if that is enough to reach `least`.
    pub fn fill_up_to(&mut self, least: u128) -> bool {
        let Exchanger {
            draft,
            efficiencies,
            work_limit,
            ..
        } = &mut self.exchanger;
        let (program, mark, worth) = (draft.program, draft.mark(), draft.worth);
        let is_open =
            |&item: &usize| !draft.contains(item) && program.worth[item] > 0 && draft.may_fit(item);
        for item in ranked((0..program.len()).filter(is_open), |item| {
            efficiencies[item]
        }) {
            if draft.worth < least && draft.work < *work_limit {
                draft.admit(item);
            }
        }
        if draft.worth < least {
            draft.rewind(mark);
            return false;
        }
        self.steps.push((mark, worth));
        self.exchanger.keep(mark);
        true
    }

    /// Takes back the last exchanges for as long as the worth stays at least `least`.
    pub fn shorten(&mut self, least: u128) {
        while self.steps.last().is_some_and(|&(_, worth)| worth >= least) {
            self.step_back();
        }
    }

    pub fn has_moved(&self) -> bool {
        !self.steps.is_empty()
    }

    /// Takes back the last exchange.
    pub fn step_back(&mut self) {
        if let Some((mark, _)) = self.steps.pop() {
            self.exchanger.retreat(mark);
        }
    }

    /// The best of the waiting items, and the worst of the selected ones.
    fn seeds(&self, count: usize) -> Vec<usize> {
        let draft = &self.exchanger.draft;
        let open = self
            .by_reduced_cost
            .iter()
            .filter(|&&item| !draft.is_locked(item));
        let waiting = open.clone().filter(|&&item| !draft.contains(item));
        let selected = open.rev().filter(|&&item| draft.contains(item));
        waiting
            .take(count)
            .chain(selected.take(count / 3))
            .copied()
            .collect()
    }

    fn climb_from(&mut self, mut untried: Vec<usize>, aim: Aim, price: Price) {
        self.exchanger.draft.work += self.by_reduced_cost.len() / 8;
        let mut heap = BinaryHeap::new();
        while self.worth() < aim.least {
            let mark = self.exchanger.draft.mark();
            // Half of the work is kept for making the exchanges that were found.
            let stop_at = self
                .exchanger
                .draft
                .work
                .midpoint(self.exchanger.work_limit);
            for seed in untried.drain(..) {
                if self.exchanger.draft.work >= stop_at {
                    break;
                }
                if let Some(merit) = self.attempt(seed, aim, price) {
                    heap.push((merit, Reverse(seed)));
                }
                self.exchanger.draft.rewind(mark);
            }
            let Some((_, Reverse(seed))) = heap.pop().filter(|_| self.exchanger.has_work()) else {
                return;
            };
            let before = self.worth();
            match self.attempt(seed, aim, price) {
                Some(merit) if heap.peek().is_none_or(|&(next, _)| merit >= next) => {
                    self.steps.push((mark, before));
                    self.exchanger.keep(mark);
                    untried = self.neighbours_since(mark);
                }
                merit => {
                    heap.extend(merit.map(|merit| (merit, Reverse(seed))));
                    self.exchanger.draft.rewind(mark);
                }
            }
        }
    }

    /// Makes an exchange, and returns its merit if it gains at a price that may be paid.
    fn attempt(&mut self, seed: usize, aim: Aim, price: Price) -> Option<Merit> {
        let draft = &self.exchanger.draft;
        let (worth, paid_before) = (draft.worth, price.of(draft.evictions, draft.admissions));
        let mark = self.exchanger.draft.mark();
        let is_made = !draft.is_locked(seed) && self.exchanger.exchange(seed);
        let draft = &self.exchanger.draft;
        if !is_made || draft.worth <= worth || draft.changes() > self.exchanger.most_changes {
            return None;
        }
        let paid = price
            .of(draft.evictions, draft.admissions)
            .saturating_sub(paid_before);
        let mut gain = approximate(draft.worth.min(aim.goal) - worth);
        if price == Price::Evictions {
            // To fill idle room with a poor item gains worth today, but that item is the next to
            // be evicted. So reduced costs count as much as the worth.
            gain = (gain + self.exchanger.reduced_cost_gained(mark)).max(gain / 1000.0);
        }
        // Room is given away to the most efficient, who are the least likely to be evicted later.
        let rate = if paid == 0 {
            self.exchanger.efficiencies[seed]
        } else {
            gain / paid as f64
        };
        Some(Merit {
            is_free: paid == 0,
            rate: rate.to_bits(),
        })
    }

    /// The members of the short rows of the items flipped since a mark.
    fn neighbours_since(&mut self, mark: usize) -> Vec<usize> {
        let draft = &mut self.exchanger.draft;
        let mut found = Vec::new();
        for &item in &draft.trail()[mark..] {
            for &(row, _) in draft.program.uses(item) {
                let members = draft.program.members(row);
                if members.len() <= SHORT_ROW {
                    found.extend(members.iter().map(|&(member, _)| member));
                }
            }
        }
        draft.work += found.len();
        found.sort_unstable();
        found.dedup();
        found
    }
}
