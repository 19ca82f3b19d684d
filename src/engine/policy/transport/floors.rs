//! Tight lower bounds on the table's weights, from a dense dynamic program in `f32`.
//!
//! The exact search pays for every undominated set in 128-bit weights, with ties to break. Where
//! the core is large, this pass goes first. Its inner loop is one vectorized `min` over an array,
//! and its bounds leave the exact search only the sets that are all but best.
//!
//! The bounds stay true when an item leaves, and take one more pass when an item arrives, so they
//! also show that most updates cannot change a row.

use super::core::{Core, Flip, Line};

/// `f32` sums of as many deviations as a set can hold are off by less than this share.
pub(super) const SLACK: f64 = 2e-4;

#[derive(Clone)]
pub(super) struct Floors {
    line: Line,
    /// Δ, in points.
    delta: f32,
    /// The points of the first cell.
    start: i64,
    /// For each p, the least weight over line(p) of a set with at least p points, in points, or
    /// Δ if that is less. Before the first cell it is Δ.
    cells: Vec<f32>,
}

/// The points that a floors for the row of `points` covers.
fn span(core: &Core, points: u32) -> (i64, i64) {
    let delta = core.delta / core.line.price;
    let mut drops: Vec<&Flip> = core.flips.iter().filter(|flip| flip.in_base).collect();
    let rate = |flip: &Flip| flip.deviation / f64::from(flip.points);
    drops.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
    // No drops worth Δ shed more points than the cheapest ones, taken until they pass Δ.
    let (mut shed, mut paid) = (0, 0.0);
    for flip in &drops {
        if paid <= core.delta {
            shed += i64::from(flip.points);
            paid += flip.deviation;
        }
    }
    // The exact search looks as far above the base as its states go below it.
    let (base_points, reach) = (i64::from(core.line.base_points), shed + delta as i64 + 1);
    (base_points - reach, base_points.max(points.into()) + reach)
}

/// Lowers each of `cells` to the matching one of `sources` plus `cost`.
fn relax(cells: &mut [f32], sources: &[f32], cost: f32) {
    for (cell, source) in cells.iter_mut().zip(sources) {
        let offer = source + cost;
        // Not `f32::min`, whose care for NaN costs instructions.
        *cell = if offer < *cell { offer } else { *cell };
    }
}

impl Floors {
    /// About how many cells [`Self::new`] would update.
    pub fn work(core: &Core, points: u32) -> usize {
        let (start, end) = span(core, points);
        (end - start) as usize * (core.flips.len() + 2)
    }

    pub fn new(core: &Core, points: u32) -> Self {
        let (line, (start, end)) = (core.line, span(core, points));
        let delta = (core.delta / line.price) as f32;
        let base_points = i64::from(line.base_points);
        let overshoot = |points: i64| ((base_points - points) as f32).min(delta);
        let cells = (start..=base_points).map(overshoot).collect();
        let mut floors = Self {
            line,
            delta,
            start,
            cells,
        };
        // Drops go first, so that no cell is needed above the last one kept.
        for flip in core.flips.iter().filter(|flip| flip.in_base) {
            floors.allow_drop(flip.points as usize, flip.deviation);
        }
        floors.cells.resize((end - start) as usize, delta);
        for flip in core.flips.iter().filter(|flip| !flip.in_base) {
            floors.allow_add(flip.points as usize, flip.deviation);
        }
        floors
    }

    // In place, a stride at a time, in the order that reads each cell before it is written.
    fn allow_drop(&mut self, points: usize, deviation: f64) {
        let cost = (deviation / self.line.price) as f32;
        for boundary in (points..self.cells.len()).step_by(points) {
            let (below, above) = self.cells.split_at_mut(boundary);
            relax(&mut below[boundary - points..], above, cost);
        }
    }

    fn allow_add(&mut self, points: usize, deviation: f64) {
        let cost = (deviation / self.line.price) as f32;
        for boundary in (points..self.cells.len()).step_by(points).rev() {
            let (below, above) = self.cells.split_at_mut(boundary);
            relax(above, &below[boundary - points..], cost);
        }
    }

    /// A weight that no set of at least `points` is under.
    pub fn floor(&self, points: i64) -> f64 {
        let excess = match usize::try_from(points - self.start) {
            Ok(cell) => self.cells.get(cell).copied().unwrap_or(0.0),
            Err(_) => self.delta,
        };
        self.line.at(points) + f64::from(excess) * self.line.price * (1.0 - SLACK)
    }

    /// Takes in a new item. Returns false, and is of no more use, if the item moves the line.
    pub fn admit(&mut self, weight: f64, points: u32) -> bool {
        let cost = self.line.cost(weight, points);
        if 0.0 <= cost && cost < f64::from(self.delta) * self.line.price {
            self.allow_add(points as usize, cost);
        }
        cost >= 0.0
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
        let mut floors = Floors::new(&core, 14);
        assert_tight(&floors, &ITEMS[..4]);
        for (index, &(weight, points)) in ITEMS.iter().enumerate().skip(4) {
            assert!(floors.admit(weight as f64, points));
            assert_tight(&floors, &ITEMS[..=index]);
        }
        assert!(!floors.admit(39.0, 4));
    }
}
