//! Tight lower bounds on weights, from a dense dynamic program in `f32`.
//!
//! The exact search pays for every undominated set in 128-bit weights, with ties to break. Where
//! the core is large, this pass goes first. Its inner loop is one vectorized `min` over an array.
//! It takes the flips in the opposite order and keeps a copy of the array now and then. So the
//! exact search knows what the flips still ahead must cost, and visits only the all but best sets.
//!
//! Take a price of 10, an empty base, and items (weight, points) of (31, 3) and (44, 4). For 4
//! points the line says 40, and the floor is 44. For 5 points they are 50 and 75.
//!
//! The last copy bounds whole sets. It stays true when an item leaves, and takes one more pass
//! when an item arrives, so it also shows that most updates cannot change a row.

use std::ops::Range;

use super::core::{Core, Flip, Line};
use crate::engine::index::Size;

/// `f32` sums of as many deviations as a set can hold are off by less than this share.
pub(super) const SLACK: f64 = 2e-4;
/// The flips are split into at most this many blocks, with a copy of the array after each.
const BLOCKS: usize = 12;
/// A copy costs about as much as a pass, so no block is shorter than this.
const LEAST_BLOCK: Size = Size::new(6, 2);

/// Bounds on the sets that differ from the base by some of the flips.
#[derive(Clone)]
pub(super) struct Floors {
    line: Line,
    /// Δ, in points.
    delta: f32,
    /// The points of the first cell.
    start: i64,
    /// For each p, the least weight over line(p) of a set with at least p points, in points, or
    /// Δ if that is less. Before the first cell it is no less than there.
    cells: Vec<f32>,
    /// What stands in for the cells past the last.
    beyond: f32,
}

/// The floors of the flips that a search of one core has yet to decide.
pub(super) struct FloorsAhead {
    block_len: usize,
    reach: i64,
    /// The first is for all the flips, and each next one lacks a block.
    copies: Vec<Floors>,
}

fn block_len(core: &Core) -> usize {
    core.flips.len().div_ceil(BLOCKS).max(LEAST_BLOCK.get())
}

/// The most points of any one flip.
fn widest(core: &Core) -> i64 {
    i64::from(core.flips.iter().map(|flip| flip.points).max().unwrap_or(0))
}

/// The last cell of the whole floors. They tell whether a set for `target` can lack any one item.
fn reach(core: &Core, target: u32) -> i64 {
    i64::from(target.max(core.line.base_points)) + widest(core)
}

/// The most points that drops of deviation at most Δ can shed.
fn most_shed(core: &Core) -> i64 {
    let mut drops: Vec<&Flip> = core.flips.iter().filter(|flip| flip.in_base).collect();
    let rate = |flip: &Flip| flip.deviation / f64::from(flip.points);
    drops.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
    let (mut shed, mut paid) = (0, 0.0);
    for flip in drops {
        if paid <= core.delta {
            shed += i64::from(flip.points);
            paid += flip.deviation;
        }
    }
    shed
}

/// The blocks from the last to the first, each with the points that its passes must cover on the
/// way to a set of at most `target` points.
fn blocks(core: &Core, target: u32) -> Vec<(&[Flip], Range<i64>)> {
    let sum = |flips: &[Flip], in_base: bool| -> i64 {
        let chosen = flips.iter().filter(|flip| flip.in_base == in_base);
        chosen.map(|flip| i64::from(flip.points)).sum()
    };
    let (base, shed) = (i64::from(core.line.base_points), most_shed(core));
    let deepest = shed + (core.delta / core.line.price) as i64 + 1;
    let end = reach(core, target);
    let mut drops_to_come = sum(&core.flips, true);
    let (mut low, mut high) = (widest(core), 0);
    let blocks = core.flips.chunks(block_len(core)).rev().map(|block| {
        let way_back = end + shed.min(drops_to_come);
        drops_to_come -= sum(block, true);
        low += sum(block, true);
        high += sum(block, false);
        (
            block,
            base - low.min(deepest)..way_back.min(base + high) + 1,
        )
    });
    blocks.collect()
}

/// Lowers each of `cells` to the matching one of `sources` plus `cost`.
fn relax(cells: &mut [f32], sources: &[f32], cost: f32) {
    for (cell, source) in cells.iter_mut().zip(sources) {
        let offer = source + cost;
        // `f32::min` would spend instructions on NaN.
        *cell = if offer < *cell { offer } else { *cell };
    }
}

/// A cache line of cells. Stores that straddle two lines are slow.
const LINE: usize = 16;

/// How many cells one call of [`relax`] may write, so that it reads none of them.
fn stride(points: usize) -> usize {
    if points < LINE {
        points
    } else {
        points / LINE * LINE
    }
}

// Both passes work in place, a stride at a time, in the order that reads each cell before it is written.
fn allow_drop(cells: &mut [f32], points: usize, cost: f32) {
    let stride = stride(points);
    for start in (0..cells.len().saturating_sub(points)).step_by(stride) {
        let (below, above) = cells.split_at_mut(start + points);
        relax(&mut below[start..start + stride], above, cost);
    }
}

fn allow_add(cells: &mut [f32], points: usize, cost: f32) {
    let (stride, len) = (stride(points), cells.len());
    for start in (0..len).step_by(stride).rev() {
        let (start, end) = (start.max(points), len.min(start + stride));
        if start < end {
            let (below, above) = cells.split_at_mut(start);
            relax(&mut above[..end - start], &below[start - points..], cost);
        }
    }
}

impl FloorsAhead {
    /// About how many cells [`Self::new`] would update.
    pub fn work(core: &Core, target: u32) -> usize {
        let work = |(block, span): (&[Flip], Range<i64>)| (block.len() + 2) * span.count();
        blocks(core, target).into_iter().map(work).sum()
    }

    /// For searches that want at most `target` points.
    pub fn new(core: &Core, target: u32) -> Self {
        let (line, base) = (core.line, i64::from(core.line.base_points));
        let delta = (core.delta / line.price) as f32;
        let mut copies = vec![Floors {
            line,
            delta,
            start: base,
            cells: vec![0.0],
            beyond: delta,
        }];
        for (block, span) in blocks(core, target) {
            let last = copies.last().expect("it starts with one");
            let overshoot = |points: i64| ((base - points) as f32).min(delta);
            let mut cells = Vec::with_capacity(span.clone().count());
            cells.extend((span.start..last.start).map(overshoot));
            cells.extend(&last.cells[..last.cells.len().min((span.end - last.start) as usize)]);
            cells.resize(span.clone().count(), delta);
            for flip in block {
                let allow = if flip.in_base { allow_drop } else { allow_add };
                allow(
                    &mut cells,
                    flip.points as usize,
                    (flip.deviation / line.price) as f32,
                );
            }
            let start = span.start;
            copies.push(Floors {
                start,
                cells,
                ..*last
            });
        }
        copies.reverse();
        let block_len = block_len(core);
        Self {
            block_len,
            reach: reach(core, target),
            copies,
        }
    }

    /// The floors of the flips from `position` on, and perhaps of a few more.
    pub fn from(&self, position: usize) -> &Floors {
        &self.copies[position / self.block_len]
    }

    /// The floors of all sets. Past their reach they add nothing to the line.
    pub fn whole(&self) -> Floors {
        let mut floors = self.copies[0].clone();
        let len = self.reach + 1 - floors.start;
        floors.cells.resize(len as usize, floors.delta);
        Floors {
            beyond: 0.0,
            ..floors
        }
    }
}

impl Floors {
    /// A weight that no set of at least `points` is under.
    #[inline]
    pub fn floor(&self, points: i64) -> f64 {
        let cell = self.cells.get((points - self.start).max(0) as usize);
        let excess = cell.copied().unwrap_or(self.beyond);
        self.line.at(points) + f64::from(excess) * self.line.price * (1.0 - SLACK)
    }

    /// Takes in a new item. Returns false, and is of no more use, if the item moves the line.
    pub fn admit(&mut self, weight: f64, points: u32) -> bool {
        let cost = (self.line.cost(weight, points) / self.line.price) as f32;
        if 0.0 <= cost && cost < self.delta {
            let from_before = self.cells[0] + cost;
            allow_add(&mut self.cells, points as usize, cost);
            for cell in self.cells.iter_mut().take(points as usize) {
                *cell = cell.min(from_before);
            }
        }
        self.line.cost(weight, points) >= 0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// (weight, points). At a price of 10 the first two are the base.
    const ITEMS: [(u128, u32); 6] = [(45, 5), (68, 7), (31, 3), (84, 8), (62, 6), (40, 4)];
    const DELTA: f64 = 30.0;

    fn assert_tight(floors: &Floors, items: &[(u128, u32)]) {
        let totals = |subset: usize| {
            let members = (0..items.len()).filter(|bit| subset >> bit & 1 == 1);
            members.fold((0, 0), |sum, bit| {
                (sum.0 + items[bit].0, sum.1 + items[bit].1)
            })
        };
        for points in 0..=20 {
            let enough = (0..1 << items.len())
                .map(totals)
                .filter(|set| set.1 >= points);
            let lightest = enough.min().unwrap().0 as f64;
            let expected = lightest.min(floors.line.at(points.into()) + DELTA);
            let floor = floors.floor(points.into());
            assert!(
                expected - 0.01 < floor && floor <= lightest,
                "{points}: {floor}"
            );
        }
    }

    #[test]
    fn the_floor_is_the_lightest_weight_before_and_after_arrivals() {
        let line = Line {
            price: 10.0,
            base_weight: 45 + 68,
            base_points: 5 + 7,
        };
        let flip = |&(weight, points): &(u128, u32)| {
            let cost = line.cost(weight as f64, points);
            let (slot, in_base, deviation) = (Default::default(), cost < 0.0, cost.abs());
            Flip {
                slot,
                in_base,
                weight,
                value: 0,
                points,
                deviation,
            }
        };
        let flips = ITEMS[..4].iter().map(flip).collect();
        let core = Core {
            line,
            delta: DELTA,
            base: Vec::new(),
            flips,
        };
        let mut floors = FloorsAhead::new(&core, 20).whole();
        assert_tight(&floors, &ITEMS[..4]);
        for (index, &(weight, points)) in ITEMS.iter().enumerate().skip(4) {
            assert!(floors.admit(weight as f64, points));
            assert_tight(&floors, &ITEMS[..=index]);
        }
        assert!(!floors.admit(39.0, 4));
    }
}
