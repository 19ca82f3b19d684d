//! The least weight that reaches a number of points if large items may be split.
//!
//! It is a lower bound on the weight of every row of the table, it is convex in the points, and
//! its slope is the price at which the exact search trades weight against points.
//!
//! With items (weight, points) of (2, 4) and (6, 3), 5 points take the first and a third of the
//! second. That weighs 4, and the price there is 2.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::engine::index::ValueClasses;
use crate::engine::model::wide::approximate;
use crate::engine::policy::transport::constants::Scale;

/// The large items by rising weight per point, up to the first that overflows the capacity.
#[derive(Clone, Default)]
pub(super) struct Relaxation {
    steps: Vec<Step>,
    overflows: bool,
}

/// An item, with the totals up to and including it.
#[derive(Clone, Copy)]
struct Step {
    price: f64,
    points: f64,
    weight: f64,
}

/// A place on the curve.
#[derive(Clone, Copy)]
pub(super) struct Tangent {
    pub weight: f64,
    /// The weight if the item that is split here is taken whole.
    pub rounded_up: f64,
    /// Weight per point.
    pub price: f64,
}

/// Float sums here are off by far less than this share of their size.
pub(super) const TOLERANCE: f64 = 1e-9;

impl Relaxation {
    /// Merges the buckets, each of which is already in order.
    pub fn new(classes: &ValueClasses, scale: &Scale, capacity: u128) -> Self {
        let mut cursors: Vec<_> = classes
            .buckets()
            .map(|bucket| (bucket, f64::from(scale.points(bucket.value)), None))
            .collect();
        // Positive floats order as their bits do.
        let mut cheapest: BinaryHeap<_> = cursors
            .iter()
            .enumerate()
            .map(|(class, (bucket, points, _))| {
                Reverse(((bucket.lightest / points).to_bits(), class))
            })
            .collect();
        let mut relaxation = Self::default();
        let (mut points, mut weight) = (0.0, 0);
        while weight <= capacity
            && let Some(mut top) = cheapest.peek_mut()
        {
            let Reverse((price, class)) = *top;
            let (bucket, class_points, members) = &mut cursors[class];
            let members = members.get_or_insert_with(|| bucket.members().peekable());
            points += *class_points;
            let (lightest, _) = members.next().expect("a queued class has a member");
            weight += lightest;
            relaxation.steps.push(Step {
                price: f64::from_bits(price),
                points,
                weight: approximate(weight),
            });
            match members.peek() {
                Some(&(next, _)) => {
                    let price = approximate(next) / *class_points;
                    *top = Reverse((price.to_bits(), class));
                }
                None => {
                    PeekMut::pop(top);
                }
            }
        }
        relaxation.overflows = weight > capacity;
        relaxation
    }

    /// Whether an item of this weight per point is, or would be, on the curve.
    pub fn depends_on(&self, price: f64) -> bool {
        !self.overflows || self.steps.last().is_some_and(|last| price <= last.price)
    }

    /// The curve at `points`, a hair low, or `None` past its end.
    pub fn at(&self, points: f64) -> Option<Tangent> {
        let points = points * (1.0 - TOLERANCE / 1000.0);
        let reached = self.steps.partition_point(|step| step.points < points);
        let Step {
            price,
            weight: rounded_up,
            ..
        } = *self.steps.get(reached)?;
        let (start_points, start_weight) = match reached.checked_sub(1) {
            Some(previous) => (self.steps[previous].points, self.steps[previous].weight),
            None => (0.0, 0.0),
        };
        let weight = (start_weight + price * (points - start_points)) * (1.0 - TOLERANCE / 1000.0);
        Some(Tangent {
            weight,
            rounded_up,
            price,
        })
    }
}
