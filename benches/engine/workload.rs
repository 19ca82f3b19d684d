//! Seeded churn, and the timing of it.

use std::hint::black_box;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use steadypack::{Amount, Item, Knapsack, Operation, Settings};

/// How value follows weight. Most amounts lie between R/10 and about R.
#[derive(Clone, Copy, Debug)]
pub enum Family {
    Uncorrelated,
    Weak,
    Strong,
    InverseStrong,
    SubsetSum,
    /// Worth their weight, which is up to 1% over one of this many multiples of R.
    NearEqual(u64),
}

pub const R: u64 = 10_000;

impl Family {
    pub const ALL: [Self; 5] = [
        Self::Uncorrelated,
        Self::Weak,
        Self::Strong,
        Self::InverseStrong,
        Self::SubsetSum,
    ];

    fn item(self, serial: u32, rng: &mut ChaCha8Rng) -> Item {
        let size = rng.random_range(R / 10..=R);
        let (weight, value) = match self {
            Self::Uncorrelated => (size, rng.random_range(R / 10..=R)),
            Self::Weak => (size, size + 1 - R / 10 + rng.random_range(0..R / 5)),
            Self::Strong => (size, size + R / 10),
            Self::InverseStrong => (size + R / 10, size),
            Self::SubsetSum => (size, size),
            Self::NearEqual(sizes) => {
                let nominal = R * rng.random_range(1..=sizes);
                let size = nominal + rng.random_range(0..=nominal / 100);
                (size, size)
            }
        };
        // An odd multiplier scatters the ids without repeating one.
        let id = format!("{:08x}", serial.wrapping_mul(0x9e37_79b1));
        Item::new(id.parse().expect("a valid id"), weight.into(), value.into())
    }
}

/// Items to start with, then steps that each delete a random live item and insert a new one.
pub struct Churn {
    pub start: Vec<Item>,
    pub steps: Vec<(Item, Item)>,
}

/// Of single updates, in microseconds.
pub struct Latencies {
    pub mean: f64,
    pub p50: f64,
    pub p99: f64,
    pub max: f64,
}

impl Churn {
    pub fn new(family: Family, size: u32, steps: u32) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let start: Vec<Item> = (0..size).map(|serial| family.item(serial, rng)).collect();
        let mut live = start.clone();
        let step = |serial| {
            let new = family.item(serial, rng);
            let victim = &mut live[rng.random_range(0..size as usize)];
            (std::mem::replace(victim, new.clone()), new)
        };
        let steps = (size..size + steps).map(step).collect();
        Self { start, steps }
    }

    /// Settings under which greedy takes `count` items and half of the next.
    pub fn holding(&self, count: u32) -> Settings {
        let mut by_efficiency: Vec<(f64, u128)> = (self.start.iter())
            .map(|item| {
                (
                    item.weight.to_f64() / item.value.to_f64(),
                    item.weight.units(),
                )
            })
            .collect();
        by_efficiency.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (taken, rest) = by_efficiency.split_at(count as usize);
        let units = taken.iter().map(|it| it.1).sum::<u128>() + rest[0].1 / 2;
        Settings::new(Amount::from_units(units))
    }

    /// Adds an item worth nearly all, and an efficient one that cannot fit beside it. Greedy stops
    /// there, and leaves the old capacity idle.
    pub fn block(&mut self, settings: Settings) -> Settings {
        let room = settings.capacity.units();
        for (id, weight, value) in [
            ("main", room, room * 1_000_000),
            ("heavy", 2 * room, room * 100),
        ] {
            let [weight, value] = [weight, value].map(Amount::from_units);
            self.start
                .push(Item::new(id.parse().expect("a valid id"), weight, value));
        }
        settings.with_capacity(Amount::from_units(2 * room))
    }

    /// A from-scratch solve of the first items, and its seconds.
    pub fn load(&self, settings: Settings) -> (Knapsack, f64) {
        let operations: Vec<_> = self.start.iter().cloned().map(Operation::Put).collect();
        let began = Instant::now();
        let mut knapsack = Knapsack::new(settings).expect("valid settings");
        knapsack.batch(operations).expect("valid items");
        (knapsack, began.elapsed().as_secs_f64())
    }

    /// Seconds a step, with no clock read between steps.
    pub fn run_whole(&self, mut knapsack: Knapsack) -> f64 {
        let steps = self.steps.clone();
        let began = Instant::now();
        for (old, new) in steps {
            black_box(knapsack.delete(old.id.as_str())).expect("a live item");
            black_box(knapsack.put(new)).expect("a valid item");
        }
        began.elapsed().as_secs_f64() / self.steps.len() as f64
    }

    pub fn run(&self, mut knapsack: Knapsack) -> Latencies {
        let mut times = Vec::with_capacity(2 * self.steps.len());
        for (old, new) in self.steps.clone() {
            let began = Instant::now();
            black_box(knapsack.delete(old.id.as_str())).expect("a live item");
            let between = Instant::now();
            black_box(knapsack.put(new)).expect("a valid item");
            times.extend([between.elapsed(), between - began].map(|it| it.as_secs_f64() * 1e6));
        }
        times.sort_by(f64::total_cmp);
        let percentile = |percent: usize| times[(times.len() - 1) * percent / 100];
        Latencies {
            mean: times.iter().sum::<f64>() / times.len() as f64,
            p50: percentile(50),
            p99: percentile(99),
            max: percentile(100),
        }
    }
}
