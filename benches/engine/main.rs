//! The engine's speed, as ratios from one run. `cargo bench --bench engine [-- SECTION…]`

mod workload;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use steadypack::{Item, Policy, Settings};

use self::workload::{Churn, Family, Latencies};

const POLICIES: [Policy; 2] = [Policy::Transport, Policy::Sticky];

fn main() {
    let sections: [(&str, fn()); 4] = [
        ("churn", churn),
        ("growth", growth),
        ("table", table),
        ("solver", solver),
    ];
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|it| it != "--bench")
        .collect();
    for (name, run) in sections {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            println!("\n## {name}\n");
            run();
        }
    }
}

fn header(columns: &[&str]) {
    println!(
        "| {} |\n{}|",
        columns.join(" | "),
        "|---".repeat(columns.len())
    );
}

/// Nanoseconds for a remove plus an insert, in a map keyed by `key`.
fn map_churn<K: Ord, V>(churn: &Churn, key: fn(&Item) -> K, value: fn(&Item) -> V) -> f64 {
    let mut map = BTreeMap::new();
    for item in &churn.start {
        map.insert(key(item), value(item));
    }
    let steps = churn
        .steps
        .iter()
        .map(|(old, new)| (key(old), key(new), value(new)));
    let steps: Vec<_> = steps.collect();
    let began = Instant::now();
    for (old, new, value) in steps {
        black_box(map.remove(&old));
        black_box(map.insert(new, value));
    }
    began.elapsed().as_secs_f64() * 1e9 / churn.steps.len() as f64
}

/// A delete plus an insert at a million items, against the same in a `BTreeMap`.
fn churn() {
    let churn = Churn::new(Family::Uncorrelated, 1_000_000, 1_000_000);
    let by_id = map_churn(&churn, |it| it.id.clone(), |it| (it.weight, it.value));
    let number = |item: &Item| u64::from_str_radix(item.id.as_str(), 16).unwrap_or(0);
    let by_number = map_churn(&churn, number, |_| 0u64);
    header(&[
        "",
        "ns",
        "against the map by id",
        "against the map by `u64`",
    ]);
    let row = |name: &str, ns: f64| {
        println!(
            "| {name} | {ns:.0} | {:.1} | {:.1} |",
            ns / by_id,
            ns / by_number
        );
    };
    row("`BTreeMap<u64, u64>`", by_number);
    row("`BTreeMap<ItemId, (Amount, Amount)>`", by_id);
    for policy in POLICIES {
        let (knapsack, _) = churn.load(churn.holding(500_000).with_policy(policy));
        row(&format!("`{policy}`"), churn.run_whole(knapsack) * 1e9);
    }
}

/// One update's time as the knapsack grows.
fn growth() {
    header(&["items", "policy", "mean µs", "p50", "p99", "max"]);
    for size in [10_000, 1_000_000, 10_000_000] {
        let churn = Churn::new(Family::Uncorrelated, size, 1_000_000);
        for policy in POLICIES {
            let (knapsack, _) = churn.load(churn.holding(size / 2).with_policy(policy));
            let Latencies {
                mean,
                p50,
                p99,
                max,
            } = churn.run(knapsack);
            println!("| {size} | `{policy}` | {mean:.2} | {p50:.2} | {p99:.2} | {max:.0} |");
        }
    }
}

/// Mean from-scratch time and update times in µs, over a few seeds.
fn against_scratch(churn: &Churn, settings: Settings, seeds: u64) -> (f64, f64, f64) {
    let (mut scratch, mut mean, mut max) = (0.0, 0.0, 0.0f64);
    for seed in 0..seeds {
        let (knapsack, seconds) = churn.load(settings.with_seed(seed));
        let latencies = churn.run(knapsack);
        scratch += seconds * 1e6 / seeds as f64;
        mean += latencies.mean / seeds as f64;
        max = max.max(latencies.max);
    }
    (scratch, mean, max)
}

/// Every family and size, with an optimum of 20 and of 100 items.
fn few_selected(policy: Policy, epsilon: &str, sizes: &[u32], seeds: u64) {
    let epsilon = epsilon.parse().expect("a decimal");
    for family in Family::ALL {
        for &size in sizes {
            let churn = Churn::new(family, size, 150);
            for held in [20, 100] {
                let settings = churn
                    .holding(held)
                    .with_policy(policy)
                    .with_epsilon(epsilon);
                let (scratch, mean, max) = against_scratch(&churn, settings, seeds);
                let (ms, ratio, slowest) = (scratch / 1e3, scratch / mean, max / 1e3);
                print!("| {epsilon} | {family:?} | {size} | {held} ");
                println!("| {ms:.1} | {mean:.1} | {ratio:.0} | {slowest:.2} |");
            }
        }
    }
}

const FEW_SELECTED: [&str; 8] = [
    "ε",
    "family",
    "items",
    "selected",
    "from scratch, ms",
    "mean update, µs",
    "times faster",
    "slowest update, ms",
];

/// Where the table of large sets is the whole cost.
fn table() {
    header(&FEW_SELECTED);
    few_selected(Policy::Transport, "0.05", &[1_000, 100_000], 5);
    few_selected(Policy::Transport, "0.01", &[1_000, 100_000], 2);
}

/// Where the fractional bound is too loose for `sticky`.
fn solver() {
    header(&FEW_SELECTED);
    few_selected(Policy::Sticky, "0.001", &[1_000, 10_000], 1);
}
