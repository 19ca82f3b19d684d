//! Seeded items and writes of every kind, and brute force to judge them by.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::engine::index::Sizes;
use crate::{Amount, Diff, Item, ItemId, Knapsack, Operation, Policy, Settings, Write};

pub fn amount(text: &str) -> Amount {
    text.parse().unwrap()
}

pub fn item(id: impl ToString, weight: u64, value: u64) -> Item {
    Item::new(id.to_string().parse().unwrap(), weight.into(), value.into())
}

pub fn selected(knapsack: &Knapsack) -> BTreeSet<ItemId> {
    let items = knapsack.selected().into_iter();
    items.map(|item| item.id.clone()).collect()
}

pub fn live(knapsack: &Knapsack) -> Vec<Item> {
    let items = knapsack.items_after(None);
    items.map(|(item, _)| item.clone()).collect()
}

pub fn loaded(settings: Settings, items: impl IntoIterator<Item = Item>) -> Knapsack {
    let mut knapsack = Knapsack::new(settings).unwrap();
    knapsack
        .batch(items.into_iter().map(Operation::Put))
        .unwrap();
    knapsack
}

/// Applies a diff to a mirror of the selection, which it must fit exactly.
pub fn mirror(selection: &mut BTreeSet<ItemId>, diff: &Diff) {
    assert!(diff.added.is_sorted() && diff.removed.is_sorted());
    assert!(diff.added.iter().all(|id| !diff.removed.contains(id)));
    assert!(diff.removed.iter().all(|id| selection.remove(id)));
    assert!(diff.added.iter().all(|id| selection.insert(id.clone())));
}

/// The seeds of a test, first at the small sizes and then again at those that ship.
/// `ENGINE_TEST_SCALE=100` runs a hundred times as many.
pub fn seeds(count: u64) -> impl Iterator<Item = u64> {
    let scale = std::env::var("ENGINE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let at = move |sizes: Sizes| {
        (0..count * scale).inspect(move |seed| {
            sizes.apply();
            println!("seed {seed}, at the {sizes:?} sizes");
        })
    };
    at(Sizes::Small).chain(at(Sizes::Shipped))
}

/// The best value of any feasible set that holds the pins, by listing the undominated sets.
pub fn optimum(items: &[Item], capacity: Amount) -> Amount {
    let mut sets = BTreeMap::from([(Amount::ZERO, Amount::ZERO)]);
    for item in items {
        let mut next = if item.pinned {
            BTreeMap::new()
        } else {
            sets.clone()
        };
        for (&weight, &value) in &sets {
            if weight + item.weight <= capacity {
                let best = next.entry(weight + item.weight).or_default();
                *best = (value + item.value).max(*best);
            }
        }
        sets = next;
    }
    sets.into_values().max().unwrap()
}

/// A source of items and writes. The seed also picks the family and the size of the numbers.
pub struct Workload {
    pub rng: ChaCha8Rng,
    family: u64,
    unit: u128,
    ids: usize,
    /// The most that an eviction costs, in units of value.
    costs: u128,
    fill: bool,
}

impl Workload {
    /// Draws ids from a pool of `ids`, so that replacements and deletes are common.
    pub fn new(seed: u64, ids: usize) -> Self {
        // The finest grid, whole numbers, and numbers whose products need 256 bits.
        let unit = [1, Amount::ONE.units(), 10u128.pow(25)][seed as usize / 7 % 3];
        let (rng, family) = (ChaCha8Rng::seed_from_u64(seed), seed % 7);
        Self {
            rng,
            family,
            unit,
            ids,
            costs: 0,
            fill: false,
        }
    }

    /// Turns `fill` on in most of the settings that it draws.
    pub fn with_fill(self) -> Self {
        Self { fill: true, ..self }
    }

    /// Gives most items an eviction cost. By the seed it is under their values, or dwarfs them.
    pub fn with_costs(mut self) -> Self {
        self.costs = [10, 100, 1000, 100_000][self.rng.random_range(0..4)];
        self
    }

    pub fn item(&mut self) -> Item {
        let rng = &mut self.rng;
        let weight: u128 = rng.random_range(1..=100);
        let (weight, value) = match self.family {
            0 => (weight, rng.random_range(1..=100)),
            1 => (weight, weight + 10),
            2 => (weight, weight),
            // Few kinds of item, so that every tie-break is needed.
            3 => (rng.random_range(1..=4) * 20, rng.random_range(1..=4)),
            // Values over four orders of magnitude, so that both large and small items matter.
            4 => (weight, 1 << rng.random_range(0..14)),
            5 => (1 << rng.random_range(0..9), rng.random_range(1..=1000)),
            _ => (weight / 10 * 10, weight / 10 * 10 + rng.random_range(0..2)),
        };
        // Sometimes one unit apart, which no float can tell.
        let mut scale = |number: u128| {
            let nudge = self.family.is_multiple_of(2) && number > 0 && rng.random_ratio(1, 4);
            Amount::from_units(number * self.unit + u128::from(nudge))
        };
        let (weight, value) = (scale(weight), scale(value));
        let id = rng.random_range(0..self.ids).to_string();
        let item = Item::new(id.parse().unwrap(), weight, value);
        let item = item.with_pinned(rng.random_ratio(1, 25));
        if self.costs > 0 && rng.random_ratio(3, 4) {
            item.with_eviction_cost(Amount::from_units(
                rng.random_range(0..=self.costs * self.unit),
            ))
        } else {
            item
        }
    }

    pub fn settings(&mut self, policy: Policy) -> Settings {
        let epsilons: &[&str] = match policy {
            // Rare, because the table grows as 1/ε².
            Policy::Transport if self.rng.random_ratio(1, 25) => &["0.01"],
            Policy::Transport => &["0.05", "0.1", "0.2", "0.3", "0.5"],
            Policy::Sticky => &["0.001", "0.01", "0.05", "0.05", "0.2", "0.5"],
        };
        Settings::new(self.capacity())
            .with_policy(policy)
            .with_epsilon(amount(epsilons[self.rng.random_range(0..epsilons.len())]))
            .with_seed(self.rng.random_range(0..1000))
            .with_fill(self.fill && self.rng.random_ratio(5, 6))
    }

    fn capacity(&mut self) -> Amount {
        Amount::from_units(self.rng.random_range(0..self.ids as u128 * 25) * self.unit)
    }

    fn operation(&mut self, knapsack: &Knapsack) -> Operation {
        match knapsack.items_after(None).choose(&mut self.rng) {
            Some((item, _)) if self.rng.random_ratio(1, 3) => Operation::Delete(item.id.clone()),
            _ => Operation::Put(self.item()),
        }
    }

    /// Any write. Some are refused: pins over the capacity, a repeated delete.
    pub fn write(&mut self, knapsack: &Knapsack, policies: &[Policy]) -> Write {
        let count = match self.rng.random_range(0..40) {
            0 => {
                let policy = policies[self.rng.random_range(0..policies.len())];
                return Write::Configure(self.settings(policy));
            }
            1 | 2 => return Write::Configure(knapsack.settings().with_capacity(self.capacity())),
            3 => return Write::Rebalance(self.rng.random_range(0..6)),
            4..8 => self.rng.random_range(0..self.ids),
            _ => 1,
        };
        Write::Batch((0..count).map(|_| self.operation(knapsack)).collect())
    }
}
