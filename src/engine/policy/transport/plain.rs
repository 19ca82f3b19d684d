//! The policy worked out in full and from scratch, step by step as in the paper.
//!
//! Read this first. It is compiled only for the tests, which hold the live selection equal to it
//! after every write.

use std::cmp::Reverse;

use super::constants::{Constants, Scale};
use super::draws::{Threshold, gumbels, margin_bits};
use crate::engine::model::wide::mul_div;
use crate::engine::model::{Item, Settings};

/// A set of large items. The better of two sorts first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct LargeSet {
    weight: u128,
    points: Reverse<u32>,
    value: Reverse<u128>,
    /// One bit for each large item. The least id has the highest bit.
    members: Reverse<u128>,
}

pub struct Row<'a> {
    /// A_t.
    pub set: Vec<&'a Item>,
    /// x_t.
    pub value: f64,
}

pub struct FullTable<'a> {
    pub scale: Scale,
    pub rows: Vec<Row<'a>>,
    /// The small items, from the most efficient.
    small: Vec<&'a Item>,
    fractional_optimum: u128,
}

/// The selection and the upper bound. `contenders` is in id order, and not empty.
pub fn solve<'a>(
    contenders: &[&'a Item],
    capacity: u128,
    settings: &Settings,
) -> (Vec<&'a Item>, u128) {
    let table = full_table(contenders, capacity, settings);

    // Step 3: the row with the highest score wins.
    let (mut winner, mut best_score) = (&table.rows[0], f64::NEG_INFINITY);
    for (row, gumbel) in table.rows.iter().zip(gumbels(settings.seed)) {
        let score = table.scale.score(row.value, gumbel);
        if score > best_score {
            (winner, best_score) = (row, score);
        }
    }

    // Step 4: greedy gets a random share of the room that is left.
    let margin = Constants::new(settings.epsilon).margin(margin_bits(settings.seed));
    let room = margin.shrink(capacity - weight_of(&winner.set));
    let chosen = [&winner.set, Greedy::new(&table.small, room).prefix].concat();

    let best_value = table.rows.iter().map(|row| row.value).fold(0.0, f64::max);
    let bound = table.scale.upper_bound(best_value);
    (chosen, bound.min(table.fractional_optimum))
}

pub fn full_table<'a>(
    contenders: &[&'a Item],
    capacity: u128,
    settings: &Settings,
) -> FullTable<'a> {
    // Step 1: a random threshold splits the items.
    let constants = Constants::new(settings.epsilon);
    let mut by_efficiency = contenders.to_vec();
    by_efficiency.sort_by(|a, b| a.efficiency_order(b));
    let fractional_optimum = Greedy::new(&by_efficiency, capacity).fractional();
    let values = contenders.iter().map(|item| item.value.units());
    let low = constants.least_threshold(fractional_optimum, values.max().unwrap());
    let scale = constants.scale(Threshold::draw(settings.seed, low).value);
    let is_large = |item: &&Item| item.value.units() >= scale.least_large;
    let large: Vec<&Item> = contenders.iter().copied().filter(is_large).collect();
    let small = Vec::from_iter(by_efficiency.into_iter().filter(|item| !is_large(item)));

    // Step 2: each row gets the lightest set that is worth enough, for as long as there is one.
    let sets = undominated_sets(&large, &constants, &scale, capacity);
    let mut rows = Vec::new();
    for t in 0.. {
        let too_few = sets.partition_point(|set| set.points > Reverse(scale.points_for_row(t)));
        let Some(lightest) = sets.get(too_few) else {
            break;
        };
        let Reverse(members) = lightest.members;
        let ranks = (0..large.len()).filter(|&rank| members & bit(rank) != 0);
        let beside = Greedy::new(&small, capacity - lightest.weight);
        rows.push(Row {
            set: ranks.map(|rank| large[rank]).collect(),
            value: scale.row_value(t, beside.fractional_f64()),
        });
    }
    FullTable {
        scale,
        rows,
        small,
        fractional_optimum,
    }
}

/// The feasible sets that no lighter one matches in points, by rising weight.
fn undominated_sets(
    large: &[&Item],
    constants: &Constants,
    scale: &Scale,
    capacity: u128,
) -> Vec<LargeSet> {
    let mut sets = vec![LargeSet::default()];
    for (rank, item) in large.iter().enumerate() {
        let points = scale.points(constants.class_value(constants.class(item.value.units())));
        for set in sets.clone() {
            sets.push(LargeSet {
                weight: set.weight + item.weight.units(),
                points: Reverse(set.points.0 + points),
                value: Reverse(set.value.0 + item.value.units()),
                members: Reverse(set.members.0 | bit(rank)),
            });
        }
        sets.retain(|set| set.weight <= capacity);
        sets.sort();
        sets.dedup_by(|heavier, lighter| heavier.points.0 <= lighter.points.0);
    }
    sets
}

fn bit(rank: usize) -> u128 {
    1 << (127 - rank)
}

fn weight_of(items: &[&Item]) -> u128 {
    items.iter().map(|item| item.weight.units()).sum()
}

/// Items taken in order until one does not fit.
struct Greedy<'s, 'a> {
    prefix: &'s [&'a Item],
    value: u128,
    spare: u128,
    break_item: Option<&'a Item>,
}

impl<'s, 'a> Greedy<'s, 'a> {
    fn new(sorted: &'s [&'a Item], mut spare: u128) -> Self {
        let (mut len, mut value) = (0, 0);
        while len < sorted.len() && sorted[len].weight.units() <= spare {
            spare -= sorted[len].weight.units();
            value += sorted[len].value.units();
            len += 1;
        }
        Self {
            prefix: &sorted[..len],
            value,
            spare,
            break_item: sorted.get(len).copied(),
        }
    }

    /// The value with the part of the break item that fits, rounded down.
    fn fractional(&self) -> u128 {
        let part = |item: &Item| mul_div(self.spare, item.value.units(), item.weight.units());
        self.value + self.break_item.map_or(0, part)
    }

    fn fractional_f64(&self) -> f64 {
        let share = |item: &Item| self.spare as f64 / item.weight.units() as f64;
        let part = |item: &Item| share(item) * item.value.units() as f64;
        self.value as f64 + self.break_item.map_or(0.0, part)
    }
}
