//! The distributions of c, t and u over seeds, how seldom they move, and their exact bits.

use super::workload::{amount, item, loaded};
use crate::Settings;
use crate::engine::policy::transport::constants::Constants;
use crate::engine::policy::transport::draws::{Threshold, gumbels, margin_bits};
use crate::engine::policy::transport::plain::full_table;

const SEEDS: u64 = 4000;

/// The Kolmogorov–Smirnov test against uniform on [0, 1], at about the 0.1% level.
fn is_uniform(sample: impl Fn(u64) -> f64) -> bool {
    let mut samples: Vec<f64> = (0..SEEDS).map(sample).collect();
    samples.sort_by(f64::total_cmp);
    let gap = |(rank, x): (usize, &f64)| (x - (rank as f64 + 0.5) / SEEDS as f64).abs();
    let distance = samples.iter().enumerate().map(gap).fold(0.0, f64::max);
    distance < 1.95 / (SEEDS as f64).sqrt()
}

fn assert_share(count: usize, expected: f64) {
    let deviation = (expected * (1.0 - expected) / SEEDS as f64).sqrt();
    let share = count as f64 / SEEDS as f64;
    assert!(
        (share - expected).abs() <= 4.0 * deviation + 1e-3,
        "{share}, not {expected}"
    );
}

#[test]
fn the_uniformity_test_rejects_a_skewed_sample() {
    assert!(!is_uniform(|seed| (seed as f64 / SEEDS as f64).powf(1.15)));
}

#[test]
fn c_is_uniform_on_its_interval() {
    for low in [0.003, 1.0, 1.5, 1.999, 7e28] {
        assert!(
            is_uniform(|seed| Threshold::draw(seed, low).value / low - 1.0),
            "{low}"
        );
    }
}

#[test]
fn c_moves_only_when_the_earliest_point_is_outside_the_overlap() {
    let (low, lower) = (1.05, 0.95);
    let moves =
        |&seed: &u64| Threshold::draw(seed, low).value != Threshold::draw(seed, lower).value;
    let overlap = (2.0 * lower - low) / (2.0 * low - lower);
    assert_share((0..SEEDS).filter(moves).count(), 1.0 - overlap);
}

#[test]
fn a_kept_threshold_is_the_one_that_would_be_drawn() {
    let mut kept = 0;
    for seed in 0..100 {
        let first = Threshold::draw(seed, 1.4);
        for low in (50..300)
            .map(|it| f64::from(it) / 100.0)
            .filter(|&low| first.holds_for(low))
        {
            assert_eq!(Threshold::draw(seed, low).value, first.value);
            kept += 1;
        }
    }
    assert!(kept > 1000);
}

#[test]
fn u_is_uniform_on_its_interval() {
    let constants = Constants::new(amount("0.2"));
    for room in [10u128.pow(9), 10u128.pow(30)] {
        let u = |seed| constants.margin(margin_bits(seed)).shrink(room) as f64 / room as f64;
        assert!(is_uniform(|seed| (1.0 - u(seed)) / 0.05));
    }
}

/// Either the one large item is selected or the many small ones are, and the two are near equal.
#[test]
fn t_is_drawn_in_proportion_to_exp_x_over_d() {
    let mut items: Vec<_> = (10..30).map(|id| item(id, 5, 51)).collect();
    items.push(item("large", 100, 1070));
    let settings = Settings::new(100.into()).with_epsilon(amount("0.5"));
    let (mut expected, mut count) = (0.0, 0);
    for settings in (0..SEEDS).map(|seed| settings.with_seed(seed)) {
        let table = full_table(
            &Vec::from_iter(&items),
            settings.capacity.units(),
            &settings,
        );
        let odds = |x: f64| ((x - table.rows[0].value) / table.scale.temperature).exp();
        let total: f64 = table.rows.iter().map(|row| odds(row.value)).sum();
        expected += (1.0 - 1.0 / total) / SEEDS as f64;
        count += usize::from(loaded(settings, items.clone()).summary().count == 1);
    }
    assert!((0.2..0.8).contains(&expected), "{expected} tests little");
    assert_share(count, expected);
}

#[test]
fn the_noise_of_every_row_is_gumbel() {
    for t in [0, 1, 40] {
        assert!(is_uniform(
            |seed| (-(-gumbels(seed).nth(t).unwrap()).exp()).exp()
        ));
    }
}

/// A change here changes the selection of every stored `transport` knapsack.
#[test]
fn the_draws_are_pinned() {
    let draws = |seed| {
        let noise: Vec<f64> = gumbels(seed).take(101).collect();
        let c = |low| Threshold::draw(seed, low).value;
        (
            margin_bits(seed),
            [noise[0], noise[100], c(0.01), c(1.25e13)],
        )
    };
    // The first is the start of ChaCha8's published keystream for an all-zero key.
    assert_eq!(
        draws(0),
        (
            0xd640_5f89_2fef_003e,
            [
                1.440607806012009,
                0.0821193689346118,
                0.013345781854294969,
                22909201357884.406
            ]
        )
    );
    assert_eq!(
        draws(Settings::MAX_SEED),
        (
            0xd7b9_f3bf_51ea_97e1,
            [
                -0.2404954412922464,
                1.0164902977637094,
                0.012856886572429546,
                13243981607391.191
            ]
        )
    );
}

#[test]
fn a_whole_selection_is_pinned() {
    let items = (0..60).map(|id| item(id, 5 + id * 37 % 90, 1 + id * id * 53 % 400));
    let knapsack = loaded(Settings::new(1100.into()).with_seed(7), items);
    let ids: Vec<&str> = knapsack
        .selected()
        .iter()
        .map(|it| it.id.as_str())
        .collect();
    assert_eq!(
        (ids.join(" ").as_str(), knapsack.summary().upper_bound),
        (
            "10 13 14 15 16 18 19 22 25 27 28 32 36 37 39 42 43 44 47 5 54 55 56 57 58 59 6 8 9",
            amount("7354.487804878048")
        )
    );
}
