//! The table of A_t, the lightest feasible set of large items worth at least t·c/4.
//!
//! A row is worked out only when it could win, and is kept until an update could change it. A
//! delete changes only the rows that hold the item. An insert changes only the rows where both
//! the item's cost ([`super::core`]) and the [`Floors`] leave it a chance. A changed row is
//! solved afresh when it is next needed, so it is what a new table would hold, ties included.
//!
//! Say a row needs 10 points and its set weighs 20, and no 6 points weigh less than 13. A new item
//! of weight 8 and 4 points leaves the row alone, since a set with it weighs at least 21.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::core::{LargeItems, Line};
use super::floors::Floors;
use super::relaxation::{Relaxation, TOLERANCE};
use super::row::{Found, RowSearch};
use crate::engine::index::Slot;
use crate::engine::model::wide::approximate;

#[derive(Clone, Default)]
pub(super) struct Table {
    relaxation: Option<Relaxation>,
    rows: BTreeMap<usize, Row>,
    floors: Option<Floors>,
    /// It changes the work of the next search, never its result.
    step_hint: f64,
}

/// What is known of A_t.
#[derive(Clone)]
struct Row {
    /// The weight of `set`, or without one a lower bound: over the capacity if there is no A_t.
    weight: u128,
    set: Option<RowSet>,
    /// The line of the core that it came from, for as long as that bounds every set.
    line: Option<Line>,
}

#[derive(Clone)]
struct RowSet {
    /// The items, in slot order.
    members: Arc<[Slot]>,
    points: u32,
}

impl Table {
    pub fn clear(&mut self) {
        self.relaxation = None;
        self.rows.clear();
        self.floors = None;
    }

    /// A_t in slot order, and its weight, if that is known.
    pub fn set(&self, t: usize) -> Option<(&Arc<[Slot]>, u128)> {
        let row = self.rows.get(&t)?;
        Some((&row.set.as_ref()?.members, row.weight))
    }

    /// A lower bound on the weight of A_t: over the capacity if there is known to be none.
    pub fn floor(&self, large: LargeItems<'_>, t: usize) -> u128 {
        let earlier = self.rows.range(..=t).next_back();
        let points = large.scale.points_for_row(t).into();
        let floor = self.floors.as_ref().map(|floors| floors.floor(points));
        (floor.unwrap_or(0.0) as u128).max(earlier.map_or(0, |(_, row)| row.weight))
    }

    pub fn relaxation(&mut self, large: LargeItems<'_>) -> &Relaxation {
        self.relaxation.get_or_insert_with(|| {
            Relaxation::new(large.classes, large.scale, large.instance.capacity)
        })
    }

    /// Notes a new large item, and returns whether the draw could now go another way.
    ///
    /// `can_matter` tells whether it fits beside the lighter items of its class.
    pub fn insert(
        &mut self,
        large: LargeItems<'_>,
        weight: u128,
        points: u32,
        can_matter: impl Fn() -> bool,
    ) -> bool {
        let weight = approximate(weight);
        let mut stale = self.touch_relaxation(weight / f64::from(points));
        let mut matters = None;
        self.rows.retain(|&t, row| {
            // Whether every set with the item and `wanted` points weighs more than `limit`.
            let exceeds = |wanted: u32, limit: u128| {
                let rest = i64::from(wanted) - i64::from(points);
                let by_line = row.line.map_or(0.0, |line| line.at(rest));
                let by_floors = self.floors.as_ref().map_or(0.0, |it| it.floor(rest));
                weight + by_line.max(by_floors) > limit as f64 + TOLERANCE * (weight + limit as f64)
            };
            let wanted = large.scale.points_for_row(t);
            let stands = match &row.set {
                // A rival must be lighter, or as light and with no fewer points.
                Some(set) => {
                    exceeds(wanted, row.weight.saturating_sub(large.classes.divisor()))
                        && exceeds(set.points, row.weight)
                }
                None => exceeds(wanted, row.weight),
            };
            let stands = stands || !*matters.get_or_insert_with(&can_matter);
            row.line.take_if(|line| line.cost(weight, points) < 0.0);
            if !stands {
                stale = true;
            }
            stands
        });
        // A row that only the floors ruled out of the draw is not in `rows`, and may be in it now.
        if let Some(floors) = &mut self.floors {
            stale = true;
            if !floors.admit(weight, points) {
                self.floors = None;
            }
        }
        stale
    }

    /// Notes that a large item is gone, and returns whether the draw could now go another way.
    pub fn remove(&mut self, slot: Slot, weight: u128, points: u32) -> bool {
        let mut stale = self.touch_relaxation(approximate(weight) / f64::from(points));
        for row in self.rows.values_mut() {
            if let Some(set) = &row.set
                && set.members.binary_search(&slot).is_ok()
            {
                // The old weight stays as a lower bound.
                row.set = None;
                stale = true;
            }
        }
        stale
    }

    /// Drops the relaxation if an item of this price is on it, and returns whether it is gone.
    fn touch_relaxation(&mut self, price: f64) -> bool {
        self.relaxation.take_if(|curve| curve.depends_on(price));
        self.relaxation.is_none()
    }

    /// Finds A_t, or that there is none.
    pub fn solve(&mut self, large: LargeItems<'_>, t: usize) {
        let points = large.scale.points_for_row(t);
        let Some(tangent) = self.relaxation(large).at(points.into()) else {
            let (weight, set, line) = (large.instance.capacity + 1, None, None);
            self.rows.insert(t, Row { weight, set, line });
            return;
        };
        let search = RowSearch {
            large,
            points,
            tangent,
            floor: self.floor(large, t),
            floors: &mut self.floors,
            step_hint: &mut self.step_hint,
        };
        let Found { sets, best } = search.run();
        let row = Row {
            weight: best.map_or(large.instance.capacity + 1, |state| state.weight),
            set: best.map(|state| RowSet {
                members: sets.members(&state).into(),
                points: state.points,
            }),
            line: Some(sets.core().line),
        };
        self.rows.insert(t, row);
    }
}
