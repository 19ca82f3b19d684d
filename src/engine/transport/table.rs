//! The table of A_t, the lightest feasible set of large items worth at least t·c/4.
//!
//! A row is worked out only when it could win, and is kept until an update could change it. A
//! delete changes only the rows that hold the item. An insert changes only the rows where the
//! item's cost (see [`super::front`]) leaves it a chance. A changed row is forgotten and later
//! solved afresh, so every row is what a new table would hold, ties included.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::front::{Front, Large};
use super::relaxation::{Relaxation, TOLERANCE};
use crate::engine::catalog::Slot;

#[derive(Clone, Default)]
pub(super) struct Table {
    relaxation: Option<Relaxation>,
    rows: BTreeMap<usize, Row>,
    /// Where the next search starts its Δ, in points. It changes the work, never the result.
    delta_hint: f64,
}

/// What is known of A_t.
#[derive(Clone)]
pub(super) struct Row {
    /// The weight of `set`, or without one a lower bound: over the capacity if there is no A_t.
    pub weight: u128,
    /// In slot order.
    pub set: Option<Arc<[Slot]>>,
    price: f64,
    /// [`Front::line`] for this row, kept true as items arrive.
    line: f64,
}

/// The first Δ ever tried, in points.
const LEAST_DELTA: f64 = 1.0 / 64.0;
const DELTA_GROWTH: f64 = 3.0;

impl Table {
    pub fn clear(&mut self) {
        self.relaxation = None;
        self.rows.clear();
    }

    pub fn row(&self, t: usize) -> Option<&Row> {
        self.rows.get(&t)
    }

    pub fn relaxation(&mut self, large: Large<'_>) -> &Relaxation {
        self.relaxation
            .get_or_insert_with(|| Relaxation::new(large.classes, large.scale, large.capacity))
    }

    /// Notes a new large item, and returns whether anything known was lost.
    ///
    /// `can_matter` tells whether it fits beside the lighter items of its class.
    pub fn insert(&mut self, weight: u128, points: u32, can_matter: impl Fn() -> bool) -> bool {
        let (weight, points) = (weight as f64, f64::from(points));
        let mut lost = self.touch_relaxation(weight / points);
        let mut matters = None;
        self.rows.retain(|_, row| {
            let cost = weight * (1.0 - TOLERANCE) - row.price * points * (1.0 + TOLERANCE);
            let stands = row.line + cost > row.weight as f64 * (1.0 + TOLERANCE)
                || !*matters.get_or_insert_with(&can_matter);
            row.line += cost.min(0.0);
            lost |= !stands;
            stands
        });
        lost
    }

    /// Notes that a large item is gone, and returns whether anything known was lost.
    pub fn remove(&mut self, slot: Slot, weight: u128, points: u32) -> bool {
        let mut lost = self.touch_relaxation(weight as f64 / f64::from(points));
        for row in self.rows.values_mut() {
            // The old weight stays as a lower bound.
            let held = row.set.take_if(|set| set.binary_search(&slot).is_ok());
            lost |= held.is_some();
        }
        lost
    }

    fn touch_relaxation(&mut self, price: f64) -> bool {
        self.relaxation.take_if(|curve| curve.depends_on(price));
        self.relaxation.is_none()
    }

    /// Finds A_t, or that there is none. Keeps what the search also shows of the `nearby` rows.
    pub fn solve(&mut self, large: Large<'_>, t: usize, nearby: RangeInclusive<usize>) {
        let points = large.scale.points_for_row(t);
        let Some(tangent) = self.relaxation(large).at(points.into()) else {
            // No item that could arrive is ruled out, so the next insert forgets this row.
            let beyond_reach = Row {
                weight: large.capacity + 1,
                set: None,
                price: 0.0,
                line: f64::NEG_INFINITY,
            };
            self.rows.insert(t, beyond_reach);
            return;
        };
        let price = tangent.price;
        let mut delta = price * self.delta_hint.max(LEAST_DELTA);
        loop {
            let front = Front::search(large, price, delta);
            let found = front.lightest(points).map(|state| state.weight);
            // Looking past the best set found, or past the capacity, cannot find a better one.
            let enough = found.unwrap_or(large.capacity + 1) as f64 * (1.0 + TOLERANCE);
            let missing = enough - front.complete_up_to(points);
            if missing < 0.0 {
                self.delta_hint = (delta + missing) / price / 2.0;
                return self.record(large, &front, nearby);
            }
            let sufficient = (delta + missing) * 1.001;
            delta = sufficient.min(delta * DELTA_GROWTH);
        }
    }

    fn record(&mut self, large: Large<'_>, front: &Front, rows: RangeInclusive<usize>) {
        let mut last: Option<(u32, Arc<[Slot]>)> = None;
        for t in rows {
            let points = large.scale.points_for_row(t);
            let complete = front.complete_up_to(points) as u128;
            let found = (front.lightest(points)).filter(|state| state.weight <= complete);
            let weight = found.map_or(complete.min(large.capacity + 1), |state| state.weight);
            let known = self.rows.get(&t);
            if known.is_some_and(|row| row.set.is_some() || found.is_none() && row.weight >= weight)
            {
                continue;
            }
            // Neighbouring rows often share their set.
            let set = found.map(|state| {
                last.take_if(|(trail, _)| *trail != state.trail);
                let (_, set) =
                    last.get_or_insert_with(|| (state.trail, front.members(state).into()));
                Arc::clone(set)
            });
            let row = Row {
                weight,
                set,
                price: front.price,
                line: front.line(points),
            };
            self.rows.insert(t, row);
        }
    }
}
