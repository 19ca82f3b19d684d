//! The engine's speed, as ratios from one run. `cargo bench --bench engine [-- SECTION…]`

mod workload;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use steadypack::{Item, Policy, Settings};

use self::workload::{Churn, Family, Latencies, R};

const POLICIES: [Policy; 2] = [Policy::Transport, Policy::Sticky];

fn main() {
    let sections: [(&str, fn()); 6] = [
        ("churn", churn),
        ("growth", growth),
        ("table", table),
        ("solver", solver),
        ("near-equal", near_equal),
        ("filler", filler),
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
        for (fill, suffix) in [(false, ""), (true, " with `fill`")] {
            let settings = churn.holding(500_000).with_policy(policy).with_fill(fill);
            row(
                &format!("`{policy}`{suffix}"),
                churn.run_whole(churn.load(settings).0) * 1e9,
            );
        }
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

/// A few near-equal sizes that cannot quite fill the capacity, where every relaxation is far off.
fn near_equal() {
    header(&[
        "policy",
        "ε",
        "sizes",
        "items",
        "from scratch, ms",
        "mean update, µs",
        "slowest, ms",
    ]);
    let cases = [
        (Policy::Transport, "0.05", 4, 200, 96 * R),
        (Policy::Transport, "0.01", 4, 200, 96 * R),
        (Policy::Sticky, "0.05", 4, 2_000, 15 * R - R / 25),
        (Policy::Sticky, "0.01", 4, 2_000, 15 * R - R / 25),
        (Policy::Sticky, "0.001", 4, 2_000, 15 * R - R / 25),
        (Policy::Sticky, "0.01", 4, 50_000, 15 * R - R / 25),
        (Policy::Sticky, "0.001", 1, 200, 100 * R - R / 10),
    ];
    for (policy, epsilon, sizes, size, capacity) in cases {
        let settings = Settings::new(capacity.into()).with_policy(policy);
        let settings = settings.with_epsilon(epsilon.parse().expect("a decimal"));
        let churn = Churn::new(Family::NearEqual(sizes), size, 50);
        let (scratch, mean, max) = against_scratch(&churn, settings, 3);
        print!("| `{policy}` | {epsilon} | {sizes} | {size} ");
        println!("| {:.1} | {mean:.1} | {:.2} |", scratch / 1e3, max / 1e3);
    }
}

/// What `fill` adds to an update among a million items, also where it selects half of them.
fn filler() {
    header(&[
        "items",
        "policy",
        "selected",
        "with `fill`",
        "ns",
        "with `fill`",
        "times",
    ]);
    for is_blocked in [false, true] {
        let mut churn = Churn::new(Family::Uncorrelated, 1_000_000, 200_000);
        let mut settings = churn.holding(500_000);
        if is_blocked {
            settings = churn.block(settings);
        }
        for policy in POLICIES {
            let [(few, without), (many, with)] = [false, true].map(|fill| {
                let (knapsack, _) = churn.load(settings.with_policy(policy).with_fill(fill));
                (knapsack.summary().count, churn.run_whole(knapsack) * 1e9)
            });
            let name = if is_blocked {
                "behind a heavy one"
            } else {
                "uncorrelated"
            };
            print!("| {name} | `{policy}` | {few} | {many} ");
            println!("| {without:.0} | {with:.0} | {:.1} |", with / without);
        }
    }
}
