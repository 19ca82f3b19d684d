//! The `transport` policy from scratch, with its whole table and no shortcuts.
//!
//! It shares only constants with the live one, so with [`Coupling::Shared`](super::Coupling) it
//! checks that one, and with the others it shows what the coupling alone is worth.
//!
//! Take a capacity of 10, one large item of weight 6 and value 60, and ten small ones of weight 1
//! and value 5. Row 0 holds no large item, and scores 50 from the small ones. The last row holds the
//! large one, and scores about 60 + 20. So it is all but surely drawn, and small items fill what
//! the margin leaves of the other 4.

use super::coupling::Draws;
use super::error::Error;
use super::ranking::{Entry, Ranking};
use super::subsets::{Keep, Subset, Subsets};
use super::work::Work;
use crate::engine::policy::transport::constants::Constants;

/// The selection, and an upper bound on the optimum.
pub(super) fn plain_transport<'a>(
    constants: &Constants,
    items: &Ranking<'a>,
    capacity: u128,
    draws: &mut Draws,
    work: &mut Work,
) -> Result<(Vec<Entry<'a>>, u128), Error> {
    let fopt = items.fopt(capacity);
    let scale =
        constants.scale(draws.threshold(constants.least_threshold(fopt, items.max_value())));
    let (large, small) = items.split(|entry| entry.value >= scale.least_large);

    let points = |entry: &Entry<'_>| {
        scale
            .points(constants.class_value(constants.class(entry.value)))
            .into()
    };
    let subsets = Subsets::new(large, points, capacity, Keep::Undominated, work)?;
    let lightest_worth = |t| {
        let needed = u128::from(scale.points_for_row(t));
        subsets.sets[..subsets.sets.partition_point(|set| set.total >= needed)].last()
    };
    let rows: Vec<&Subset> = (0..).map_while(lightest_worth).collect();
    let x: Vec<f64> = rows
        .iter()
        .enumerate()
        .map(|(t, set)| scale.row_value(t, small.fopt_f64(capacity - set.weight)))
        .collect();

    let chosen = rows[draws.row(&scale, &x)];
    let room = constants
        .margin(draws.margin_bits())
        .shrink(capacity - chosen.weight);
    let selection = subsets
        .members(chosen)
        .chain(small.prefix(room).iter().copied());
    let bound = scale.upper_bound(x.iter().copied().fold(0.0, f64::max));
    Ok((selection.collect(), bound.min(fopt)))
}
