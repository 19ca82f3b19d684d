//! Trades of selected items for waiting ones: the fewest evictions that reach a goal, or the most
//! worth in a number of changes.
//!
//! A trade evicts some of the items that a better set lacks, and then admits what fits. They are
//! chosen in two ways. One at a time, each the best of all that were tried, they suit a small step.
//! As ever more of them in a fixed order, they are sure to end at the better set, however far away.
//!
//! Say that 10 cores run jobs of (4 cores, value 8), (3, 7) and (3, 6), and (4, 20) is waiting. It
//! is enough to evict the first, although each of the others is worth less.

use super::program::{Program, ranked};
use super::relaxation::Relaxation;
use crate::engine::model::wide::approximate;

/// The work that may go into choosing evictions one at a time.
const WORK_ONE_AT_A_TIME: usize = 1 << 20;
/// How many evictions are weighed against each other at each such choice.
const LOOKAHEAD: usize = 24;
/// How many lengths of the way to the better set a rebalance tries.
const SAMPLES: usize = 32;

/// The worth that a trade must reach, and how far it goes on where that evicts no more.
///
/// Past `least` it admits only the better set's items. Any other would be the next to be evicted.
#[derive(Clone, Copy)]
pub struct Aim {
    pub least: u128,
    pub goal: u128,
}

pub struct Trade {
    pub evicted: Vec<usize>,
    pub admitted: Vec<usize>,
    worth: u128,
    room: Vec<u128>,
}

pub struct Trades<'a> {
    program: &'a Program,
    room: Vec<u128>,
    worth: u128,
    is_better: Vec<bool>,
    /// The selected items that the better set lacks, the likeliest to be worth evicting first.
    outgoing: Vec<usize>,
    /// The other items, in several orders. The first begins with the better set's.
    orders: [Vec<usize>; 3],
}

impl<'a> Trades<'a> {
    pub fn new(
        program: &'a Program,
        relaxation: &Relaxation,
        held: &[usize],
        better: &[usize],
    ) -> Self {
        let (is_held, is_better) = (program.flags(held), program.flags(better));
        let mut room = program.limits.clone();
        held.iter()
            .for_each(|&it| assert!(program.take(it, &mut room)));
        let outsiders = (0..program.len()).filter(|&item| !is_held[item]);
        let by_efficiency = ranked(outsiders, |item| relaxation.efficiency(program, item));
        let in_order = |merit: &dyn Fn(usize) -> f64| ranked(by_efficiency.iter().copied(), merit);
        let better_first = in_order(&|item| f64::from(u8::from(is_better[item])));
        let by_worth = in_order(&|item| approximate(program.worth[item]));

        // Room is worth its price, and a share of what the better set's newcomers gain by it.
        let (mut gains, mut freed) = (vec![0.0; room.len()], vec![0.0; room.len()]);
        for &item in better.iter().filter(|&&item| !is_held[item]) {
            let load =
                |&(row, it): &(usize, u128)| approximate(it) / approximate(program.limits[row]);
            let tightest = (program.uses(item).iter()).max_by(|a, b| load(a).total_cmp(&load(b)));
            if let Some(&(row, _)) = tightest {
                gains[row] += program.margin(item, &relaxation.prices).max(0.0);
            }
        }
        let outgoing = held.iter().copied().filter(|&item| !is_better[item]);
        for &(row, amount) in outgoing.clone().flat_map(|item| program.uses(item)) {
            freed[row] += approximate(amount);
        }
        let price = |row: usize| relaxation.prices[row] + gains[row] / freed[row].max(1.0);
        let prices: Vec<f64> = (0..room.len()).map(price).collect();
        Self {
            program,
            room,
            worth: program.worth_of(held),
            outgoing: ranked(outgoing, |item| -program.margin(item, &prices)),
            is_better,
            orders: [better_first, by_efficiency, by_worth],
        }
    }

    /// Evicts these, and admits at most `most` items in the first order that is enough.
    fn trade(&self, evicted: &[usize], aim: Aim, most: usize) -> Trade {
        let attempt = |order: &Vec<usize>| {
            let mut trade = Trade {
                evicted: evicted.to_vec(),
                admitted: Vec::new(),
                worth: self.worth - self.program.worth_of(evicted),
                room: self.room.clone(),
            };
            (evicted.iter()).for_each(|&it| self.program.release(it, &mut trade.room));
            for &item in order {
                let wanted = if self.is_better[item] {
                    aim.goal
                } else {
                    aim.least
                };
                if trade.worth >= wanted || trade.admitted.len() == most {
                    break;
                }
                if self.program.take(item, &mut trade.room) {
                    trade.worth += self.program.worth[item];
                    trade.admitted.push(item);
                }
            }
            trade
        };
        let mut best = attempt(&self.orders[0]);
        for order in &self.orders[1..] {
            if best.worth < aim.least {
                best = std::cmp::max_by_key(attempt(order), best, |it| it.worth);
            }
        }
        best
    }

    /// The best trade with one eviction, with one more, and so on while the work lasts.
    fn one_at_a_time(&self, trade: impl Fn(&[usize]) -> Trade) -> impl Iterator<Item = Trade> {
        let cost = LOOKAHEAD * self.orders.len() * (self.orders[0].len() + self.room.len() + 1);
        let mut evicted = Vec::new();
        let steps = std::iter::from_fn(move || {
            let candidates = self.outgoing.iter().filter(|it| !evicted.contains(*it));
            let with = |&item: &usize| trade(&[&evicted[..], &[item]].concat());
            let best = candidates
                .take(LOOKAHEAD)
                .map(with)
                .max_by_key(|it| it.worth)?;
            evicted.clone_from(&best.evicted);
            Some(best)
        });
        steps.take((WORK_ONE_AT_A_TIME / cost).min(LOOKAHEAD))
    }

    /// Takes back the evicted items that fit after all.
    fn take_back(&self, mut trade: Trade) -> Trade {
        trade.evicted.reverse();
        (trade.evicted).retain(|&item| !self.program.take(item, &mut trade.room));
        let (gained, lost) = (&trade.admitted, &trade.evicted);
        trade.worth = self.worth + self.program.worth_of(gained) - self.program.worth_of(lost);
        trade
    }

    /// A trade that is enough, as the better set is.
    /// Of the `spared` items, it also admits those that still fit.
    pub fn fewest_evictions(&self, aim: Aim, spared: &[usize]) -> Trade {
        let trade = |evicted: &[usize]| self.trade(evicted, aim, usize::MAX);
        let mut best = trade(&[]);
        if best.worth < aim.least {
            let (mut too_few, mut enough) = (0, self.outgoing.len());
            while enough - too_few > 1 {
                let count = (2 * too_few + 1).min(too_few.midpoint(enough));
                match trade(&self.outgoing[..count]).worth >= aim.least {
                    true => enough = count,
                    false => too_few = count,
                }
            }
            best = self.take_back(trade(&self.outgoing[..enough]));
            let mut fewer = self
                .one_at_a_time(trade)
                .take(best.evicted.len().saturating_sub(1));
            best = (fewer.find(|it| it.worth >= aim.least)).map_or(best, |it| self.take_back(it));
        }
        let is_admitted = self.program.flags(&best.admitted);
        let fits = |&&item: &&usize| !is_admitted[item] && self.program.take(item, &mut best.room);
        best.admitted.extend(spared.iter().filter(fits));
        best
    }

    /// The best trade of at most `changes`, if it gains. With `fill`, it leaves out nothing that fits.
    pub fn most_worth(&self, changes: usize, fill: bool) -> Option<Trade> {
        let (least, goal) = (u128::MAX, u128::MAX);
        let trade =
            |evicted: &[usize]| self.trade(evicted, Aim { least, goal }, changes - evicted.len());
        let most = self.outgoing.len().min(changes);
        let mut counts: Vec<usize> = (0..=SAMPLES).map(|it| most * it / SAMPLES).collect();
        counts.dedup();
        let is_full = |trade: &Trade| {
            let (is_admitted, mut room) = (self.program.flags(&trade.admitted), trade.room.clone());
            !(self.orders[0].iter()).any(|&it| !is_admitted[it] && self.program.take(it, &mut room))
        };
        (counts
            .into_iter()
            .map(|count| trade(&self.outgoing[..count])))
        .chain(self.one_at_a_time(trade).take(changes))
        .map(|trade| self.take_back(trade))
        .filter(|trade| trade.worth > self.worth && (!fill || is_full(trade)))
        .min_by_key(|it| (u128::MAX - it.worth, it.evicted.len() + it.admitted.len()))
    }
}
