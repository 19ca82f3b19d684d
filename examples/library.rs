//! The engine as a library: a cache keeps the datasets that save the most time in 100 GB.
//!
//!     cargo run --example library --no-default-features

use steadypack::{Diff, Item, Knapsack, Operation, Policy, Settings, SettingsPatch};

type Failure = Box<dyn std::error::Error>;

fn dataset(name: &str, gigabytes: &str, hours_saved: u64) -> Result<Item, Failure> {
    Ok(Item::new(
        name.parse()?,
        gigabytes.parse()?,
        hours_saved.into(),
    ))
}

/// A diff is all that the cache has to act on.
fn report(event: &str, diff: &Diff) {
    let totals = diff.solution;
    println!("{event}: load {:?}, drop {:?}", diff.added, diff.removed);
    println!(
        "  {} GB saves {} h, and no choice saves over {:.0} h",
        totals.weight,
        totals.value,
        totals.upper_bound.to_f64().ceil()
    );
}

fn main() -> Result<(), Failure> {
    // Reloading is costly, so choose the policy that changes least.
    let mut cache = Knapsack::new(Settings::new(100.into()).with_policy(Policy::Sticky))?;

    let first = [
        dataset("orders", "42.5", 130)?,
        dataset("clicks", "38", 95)?,
        dataset("tax-rates", "0.2", 1)?.with_pinned(true),
    ];
    report("start", &cache.batch(first.map(Operation::Put))?);
    report("reviews come", &cache.put(dataset("reviews", "19", 40)?)?);
    report("returns come", &cache.put(dataset("returns", "19.3", 44)?)?);
    if let Some((item, reason)) = cache.get("returns") {
        println!("  {} is {}", item.id, reason.name());
    }

    // A write can be tried, and taken back.
    let mut smaller = SettingsPatch::default();
    smaller.capacity = Some(65.into());
    let receipt = cache.apply(smaller.into())?;
    report("with only 65 GB", &receipt.transition().diff);
    cache.undo(receipt);

    report("clicks go", &cache.delete("clicks")?);
    Ok(())
}
