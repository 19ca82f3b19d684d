//! The paper's algorithms and the baselines, against brute force and against the paper's claims.

mod answers;
mod claims;
mod generators;
mod resolving;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use steadypack::{Amount, Item};

fn amount(text: &str) -> Amount {
    text.parse().unwrap()
}

/// Items named `a`, `b` and so on.
fn items(amounts: &[(u64, u64)]) -> Vec<Item> {
    let item = |(id, &(weight, value)): (char, &(u64, u64))| {
        Item::new(id.to_string().parse().unwrap(), weight.into(), value.into())
    };
    ('a'..).zip(amounts).map(item).collect()
}

/// Up to `most` items and a capacity that holds their pins. Across seeds there are ties, zeros,
/// items that cannot fit, and amounts from the smallest to the largest.
fn awkward(seed: u64, most: usize) -> (Vec<Item>, Amount) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let range = [4, 30, 1000][random.random_range(..3usize)];
    let [weight_unit, value_unit] =
        [(); 2].map(|()| 10u128.pow([0, 12, 25][random.random_range(..3usize)]));
    let is_correlated = random.random_bool(0.5);
    let item = |id: usize| {
        let weight = random.random_range(0..=range);
        let value = if is_correlated {
            weight + range / 4
        } else {
            random.random_range(0..=range)
        };
        let (weight, value) = (
            Amount::from_units(weight * weight_unit),
            Amount::from_units(value * value_unit),
        );
        Item::new(id.to_string().parse().unwrap(), weight, value)
            .with_pinned(random.random_bool(0.08))
    };
    let items: Vec<Item> = (0..seed as usize % (most + 1)).map(item).collect();
    let pinned: Amount = items
        .iter()
        .filter(|it| it.pinned)
        .map(|it| it.weight)
        .sum();
    let room = random.random_range(0..=range * (1 + items.len() as u128 / 3)) * weight_unit;
    (items, pinned + Amount::from_units(room))
}

/// The best value of any set that fits and holds the pins.
fn brute_force(items: &[Item], room: Amount) -> Option<Amount> {
    let Some((first, rest)) = items.split_first() else {
        return Some(Amount::ZERO);
    };
    let with =
        (first.weight <= room).then(|| Some(brute_force(rest, room - first.weight)? + first.value));
    let without = (!first.pinned).then(|| brute_force(rest, room));
    with.flatten().max(without.flatten())
}
