//! Seeded writes under resources, quotas, one-of groups and conflicts, and brute force to judge by.

use std::collections::BTreeMap;

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::engine::tests::workload::amount;
use crate::{
    Amount, Item, Knapsack, LimitName, Operation, Policy, Reason, Settings, SettingsPatch, Write,
};

pub fn name(text: impl ToString) -> LimitName {
    text.to_string().parse().unwrap()
}

/// The seed picks the kinds of limit, the size of the numbers, and whether evictions cost.
pub struct Workload {
    pub rng: ChaCha8Rng,
    seed: u64,
    ids: u128,
    has_rules: bool,
    /// What it does to the settings that it draws.
    dials: fn(Settings, &mut ChaCha8Rng) -> Settings,
    has_limits: bool,
}

impl Workload {
    pub fn new(seed: u64, ids: u128) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self {
            rng,
            seed,
            ids,
            has_rules: false,
            dials: |settings, _| settings,
            has_limits: true,
        }
    }

    /// The same with minimums, requirements and items of no value.
    pub fn with_rules(seed: u64, ids: u128) -> Self {
        Self {
            has_rules: true,
            ..Self::new(seed, ids)
        }
    }

    /// One of three kinds, by the seed: a capacity alone, limits, or all the rules.
    pub fn of_any_kind(seed: u64, ids: u128) -> Self {
        Self {
            has_limits: !seed.is_multiple_of(4),
            has_rules: seed % 4 > 1,
            ..Self::new(seed, ids)
        }
    }

    pub fn with_dials(self, dials: fn(Settings, &mut ChaCha8Rng) -> Settings) -> Self {
        Self { dials, ..self }
    }

    /// Some of the required ids are never live, and some close a cycle.
    fn add_rules(&mut self, mut item: Item) -> Item {
        let mut uses = item.uses().to_vec();
        if self.rng.random_ratio(1, 2) {
            uses.push((
                name(format!("role/{}", self.rng.random_range(0..2))),
                Amount::ONE,
            ));
        }
        let count = [0, 0, 0, 1, 1, 2][self.rng.random_range(0..6)] * (self.seed % 7).min(1);
        let requires =
            Vec::from_iter((0..count).map(|_| name(self.rng.random_range(0..=self.ids))));
        if self.rng.random_ratio(1, 4) {
            item.value = Amount::ZERO;
        }
        item.with_uses(uses).with_requires(requires)
    }

    fn minimums(&mut self) -> Vec<(LimitName, Option<Amount>)> {
        let mut count = |most: u128| Some(Amount::from(self.rng.random_range(0..=most) as u64));
        let mut minimums = vec![(name("role/*"), count(2)), (name("role/0"), count(3))];
        for other in ["cpu", "team/*", "team/1"] {
            let amount = self.amount(self.ids * 10);
            minimums.push((name(other), self.rng.random_ratio(1, 2).then_some(amount)));
        }
        minimums
    }

    /// From 10⁻¹² to 10¹⁸: all at one scale, or each amount at its own.
    fn amount(&mut self, most: u128) -> Amount {
        let finest = [0, 12, 26, self.rng.random_range(0..=26)][self.seed as usize / 5 % 4];
        Amount::from_units(self.rng.random_range(0..=most) * 10u128.pow(finest))
    }

    fn has(&self, kind: u64) -> bool {
        self.has_limits && [kind, 4].contains(&(self.seed % 5))
    }

    pub fn item(&mut self) -> Item {
        let mut uses = Vec::new();
        if self.has(0) {
            uses.extend([
                (name("cpu"), self.amount(100)),
                (name("gpu"), self.amount(2)),
            ]);
        }
        if self.has(1) {
            let team = self.rng.random_range(0..3);
            uses.push((name(format!("team/{team}")), self.amount(100)));
        }
        for kind in [2, 3, 3] {
            if self.has(kind) {
                let group = self
                    .rng
                    .random_range(0..=self.ids * u128::from(kind - 1) / 3);
                uses.push((name(format!("one/{group}")), Amount::ONE));
            }
        }
        uses.retain(|_| self.rng.random_ratio(7, 8));
        let id = name(self.rng.random_range(0..self.ids));
        let cost = self.amount(u128::from(self.seed.is_multiple_of(3)) * 200);
        let item = Item::new(id, self.amount(100), self.amount(100))
            .with_uses(uses)
            .with_eviction_cost(cost)
            .with_pinned(self.rng.random_ratio(1, 25));
        if self.has_rules {
            self.add_rules(item)
        } else {
            item
        }
    }

    fn settings(&mut self) -> Settings {
        let epsilon = ["0.001", "0.01", "0.05", "0.05", "0.3"][self.rng.random_range(0..5)];
        let settings = Settings::new(self.amount(self.ids * 30))
            .with_policy(Policy::Sticky)
            .with_epsilon(amount(epsilon))
            .with_fill(self.rng.random_ratio(1, 3));
        (self.dials)(settings, &mut self.rng)
    }

    fn limits(&mut self) -> Vec<(LimitName, Option<Amount>)> {
        let limits = [
            ("cpu", self.amount(self.ids * 30)),
            ("gpu", self.amount(self.ids / 2)),
            ("team/*", self.amount(self.ids * 10)),
            ("team/0", self.amount(self.ids * 10)),
            ("one/*", Amount::ONE),
        ];
        limits
            .map(|(it, amount)| (name(it), self.has_limits.then_some(amount)))
            .into()
    }

    pub fn knapsack(&mut self) -> Knapsack {
        let mut knapsack = Knapsack::new(self.settings()).unwrap();
        knapsack.set_limits(self.limits()).unwrap();
        if self.has_rules {
            knapsack.set_minimums(self.minimums().drain(..2)).unwrap();
        }
        knapsack
    }

    fn operation(&mut self, knapsack: &Knapsack) -> Operation {
        match knapsack.items_after(None).choose(&mut self.rng) {
            Some((item, _)) if self.rng.random_ratio(1, 3) => Operation::Delete(item.id.clone()),
            _ => Operation::Put(self.item()),
        }
    }

    /// Any write. Some are refused: pins over a limit, a limit removed while in use.
    pub fn write(&mut self, knapsack: &Knapsack) -> Write {
        if self.has_rules && self.rng.random_ratio(1, 10) {
            let mut patch = SettingsPatch {
                minimums: self.minimums(),
                ..SettingsPatch::default()
            };
            patch.minimums.retain(|_| self.rng.random_ratio(1, 2));
            return patch.into();
        }
        let (mut settings, mut limits) = (knapsack.settings(), self.limits());
        let mut count = 1;
        match self.rng.random_range(0..40) {
            _ if self.has_limits && knapsack.limits().count() == 0 => {}
            0 => return Write::Configure(self.settings()),
            1 | 2 => return Write::Rebalance(self.rng.random_range(0..6)),
            3..6 => limits.retain(|_| self.rng.random_ratio(1, 3)),
            6 => limits = vec![(limits.swap_remove(self.rng.random_range(0..5)).0, None)],
            7 if self.rng.random_ratio(1, 2) => {
                limits.iter_mut().for_each(|limit| limit.1 = None);
                let plain = |(item, _): (&Item, _)| Operation::Put(item.clone().with_uses([]));
                let operations = knapsack.items_after(None).map(plain).collect();
                return Write::Revise {
                    settings,
                    limits,
                    operations,
                };
            }
            8 => (settings, count) = (self.settings(), 3),
            9..13 => (limits, count) = (Vec::new(), self.rng.random_range(0..self.ids)),
            _ => limits.clear(),
        }
        let operations = (0..count).map(|_| self.operation(knapsack)).collect();
        Write::Revise {
            settings,
            limits,
            operations,
        }
    }
}

/// What is left of each limit, worked out from the declarations alone.
#[derive(Clone)]
pub struct Rooms(pub BTreeMap<LimitName, Amount>);

impl Rooms {
    pub fn new(knapsack: &Knapsack) -> Self {
        let declared: BTreeMap<_, _> = knapsack.limits().collect();
        let mut rooms = BTreeMap::from([(name("capacity"), knapsack.settings().capacity)]);
        for (used, _) in knapsack.items().flat_map(|(item, _)| item.uses()) {
            let pattern = name(format!("{}/*", used.as_str().split('/').next().unwrap()));
            let limit = declared.get(used).unwrap_or_else(|| &declared[&pattern]);
            rooms.insert(used.clone(), *limit);
        }
        Self(rooms)
    }

    fn uses(item: &Item) -> impl Iterator<Item = (LimitName, Amount)> {
        item.uses()
            .iter()
            .cloned()
            .chain([(name("capacity"), item.weight)])
    }

    /// The limits that have no room for an item, in order of name.
    pub fn short(&self, item: &Item) -> Vec<LimitName> {
        let uses = BTreeMap::from_iter(Self::uses(item)).into_iter();
        let short = uses.filter(|(name, amount)| *amount > self.0[name]);
        short.map(|(name, _)| name).collect()
    }

    /// `None` if the items do not fit.
    pub fn after<'a>(&self, items: impl IntoIterator<Item = &'a Item>) -> Option<Self> {
        let mut rooms = self.clone();
        for (name, amount) in items.into_iter().flat_map(Self::uses) {
            let room = rooms.0.get_mut(&name).unwrap();
            *room = Some(*room).filter(|room| amount <= *room)? - amount;
        }
        Some(rooms)
    }
}

/// The most that any feasible set is worth, less the eviction costs on the way there.
pub fn best_net(knapsack: &Knapsack) -> Amount {
    fn best(items: &[(&Item, Reason)], rooms: &Rooms) -> Option<Amount> {
        let Some((&(item, reason), rest)) = items.split_first() else {
            return Some(Amount::ZERO);
        };
        let worth = item.value + at_stake(item, reason);
        let with = rooms
            .after([item])
            .and_then(|rooms| Some(best(rest, &rooms)? + worth));
        with.max((!item.pinned).then(|| best(rest, rooms)).flatten())
    }
    fn at_stake(item: &Item, reason: Reason) -> Amount {
        [Amount::ZERO, item.eviction_cost()][usize::from(reason.is_selected())]
    }
    let items: Vec<_> = knapsack.items().collect();
    let costs = items.iter().map(|&(item, reason)| at_stake(item, reason));
    best(&items, &Rooms::new(knapsack)).unwrap() - costs.sum()
}
