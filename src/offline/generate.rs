//! Test problems: the literature's random families, the paper's two hard instances, and streams.

use compact_str::format_compact;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::error::Error;
use crate::{Amount, Item, Knapsack, Operation};

/// How value follows weight. Whole amounts are drawn from 1 to some R.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Not at all.
    Uncorrelated,
    /// The value is within R/10 of the weight.
    Weak,
    /// The value is the weight plus R/10.
    Strong,
    /// The weight is the value plus R/10.
    InverseStrong,
    /// The value is within R/500 of the weight plus R/10.
    AlmostStrong,
    /// The value is the weight.
    SubsetSum,
}

impl Family {
    /// A weight and a value.
    fn draw(self, range: u64, random: &mut ChaCha8Rng) -> (u64, u64) {
        let (base, tenth) = (random.random_range(1..=range), range / 10);
        let mut near = |centre: u64, reach| {
            random.random_range(centre.saturating_sub(reach).max(1)..=centre + reach)
        };
        match self {
            Self::Weak => (base, near(base, tenth)),
            Self::AlmostStrong => (base, near(base + tenth, range / 500)),
            Self::Strong => (base, base + tenth),
            Self::InverseStrong => (base + tenth, base),
            Self::SubsetSum => (base, base),
            Self::Uncorrelated => (base, random.random_range(1..=range)),
        }
    }
}

/// How a problem's items come and go. Each order has a random permutation behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// From none, each is put: the paper's incremental setting.
    Arrive,
    /// From all, each is deleted: its decremental setting.
    Depart,
    /// From half, a live one is deleted and an absent one put, once for each item.
    Churn,
    /// From all, each is deleted and put back.
    Flap,
}

/// Items and a capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// Named `i1`, `i2` and so on.
    pub items: Vec<Item>,
    /// The most that a selection may weigh.
    pub capacity: Amount,
}

/// k = ⌊1/8ε⌋, if that is at least 2.
pub(super) fn lower_bound_size(epsilon: Amount) -> Option<u64> {
    let k = (Amount::ONE.units() / 8).checked_div(epsilon.units())?;
    (k >= 2).then_some(k as u64)
}

impl Problem {
    fn new(
        count: usize,
        capacity: u64,
        mut amounts: impl FnMut(usize) -> (u64, u64),
    ) -> Result<Self, Error> {
        if count > Knapsack::MAX_ITEMS {
            return Err(crate::Error::TooManyItems(Knapsack::MAX_ITEMS).into());
        }
        let item = |index| {
            let id = format_compact!("i{}", index + 1)
                .parse()
                .expect("it is an id");
            let (weight, value) = amounts(index);
            Item::new(id, weight.into(), value.into())
        };
        Ok(Self {
            items: (0..count).map(item).collect(),
            capacity: capacity.into(),
        })
    }

    /// `count` items with amounts up to about `range`. The capacity is half their weight.
    pub fn random(family: Family, count: usize, range: u32, seed: u64) -> Result<Self, Error> {
        if range == 0 {
            return Err(Error::Unbuildable("the range must be at least 1"));
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut problem = Self::new(count, 0, |_| family.draw(range.into(), &mut random))?;
        let total: Amount = problem.items.iter().map(|item| item.weight).sum();
        problem.capacity = ((total.units() / Amount::ONE.units() / 2) as u64).into();
        Ok(problem)
    }

    /// Proposition 1, in whole numbers: k items fill the knapsack exactly, and k tiny ones wait
    /// for the room of any one of them. `count` is 2k.
    pub fn cliff(count: usize) -> Result<Self, Error> {
        if count < 4 || !count.is_multiple_of(2) {
            return Err(Error::Unbuildable(
                "a cliff has an even number of items, and at least 4",
            ));
        }
        let k = count as u64 / 2;
        let square = k.saturating_mul(k);
        Self::new(count, square, |index| {
            if index < count / 2 {
                (k, square)
            } else {
                (1, 1)
            }
        })
    }

    /// Section 6, in whole numbers: the optimum is k items, and without any one of them it is
    /// k − 1 others, for k = ⌊1/8ε⌋.
    pub fn lower_bound(epsilon: Amount) -> Result<Self, Error> {
        let too_coarse =
            Error::Unbuildable("the lower bound needs an epsilon above 0 and at most 0.0625");
        let k = lower_bound_size(epsilon).ok_or(too_coarse)?;
        let amounts = |index| {
            if (index as u64) < k {
                (k - 1, 2 * k - 2)
            } else {
                (k, 2 * k - 1)
            }
        };
        Self::new(2 * k as usize - 1, k.saturating_mul(k - 1), amounts)
    }

    /// The items that are live at first, and the updates.
    pub fn stream(&self, order: Order, seed: u64) -> (Vec<Item>, Vec<Operation>) {
        // Its own stream of bits, so that the order says nothing of the amounts.
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(1);
        let mut shuffled: Vec<&Item> = self.items.iter().collect();
        shuffled.shuffle(&mut random);
        let put = |item: &Item| Operation::Put(item.clone());
        let delete = |item: &Item| Operation::Delete(item.id.clone());
        let all = shuffled.iter().copied();
        match order {
            Order::Arrive => (Vec::new(), all.map(put).collect()),
            Order::Depart => (self.items.clone(), all.map(delete).collect()),
            Order::Flap => (
                self.items.clone(),
                all.flat_map(|it| [delete(it), put(it)]).collect(),
            ),
            Order::Churn => {
                let (live, absent) = shuffled.split_at_mut(self.items.len() / 2);
                let start = live.iter().copied().cloned().collect();
                let rounds = if live.is_empty() { 0 } else { self.items.len() };
                let trade = |_| {
                    let leaving = &mut live[random.random_range(..live.len())];
                    let arriving = &mut absent[random.random_range(..absent.len())];
                    let updates = [delete(leaving), put(arriving)];
                    std::mem::swap(leaving, arriving);
                    updates
                };
                (start, (0..rounds).flat_map(trade).collect())
            }
        }
    }
}
