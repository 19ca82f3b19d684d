//! The exponential mechanism over the rows of the table, without working out most of them.
//!
//! The relaxation puts a concave ceiling over all the x_t. The search spreads outward from the
//! last winner, always takes up the highest ceiling, and stops on each side once the ceiling has
//! sunk too far for any noise to make up.
//!
//! Say the ceilings of rows 7 to 10 are 90, 100, 99 and 93, and noise adds at most 3. Row 8 is
//! solved first, and scores 97. Row 9 could still beat that, so it is solved too. No other is.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::choice::{Choice, Standings};
use super::core::LargeItems;
use super::relaxation::TOLERANCE;
use super::table::Table;

/// A row in the queue, with a ceiling on its x_t.
struct Candidate {
    ceiling: f64,
    t: usize,
    stage: Stage,
}

enum Stage {
    /// The ceiling is the relaxation's, and the rows further this way are still unseen.
    Frontier(isize),
    /// The ceiling also takes in that A_t weighs at least this much.
    AtLeast(u128),
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.total_cmp(&other.ceiling)
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

pub(super) struct Mechanism<'a> {
    large: LargeItems<'a>,
    standings: Standings<'a>,
    table: &'a mut Table,
    queue: BinaryHeap<Candidate>,
}

impl<'a> Mechanism<'a> {
    /// Draws t. There must be a large item. `start` changes the work, never the result.
    pub fn draw(
        large: LargeItems<'a>,
        standings: Standings<'a>,
        table: &'a mut Table,
        mut start: usize,
    ) -> Choice {
        let queue = BinaryHeap::with_capacity(32);
        let mut search = Self {
            large,
            standings,
            table,
            queue,
        };
        while !search.reach(start, -1) {
            start -= 1;
        }
        search.reach(start + 1, 1);
        while let Some(candidate) = search.queue.pop() {
            search.examine(candidate);
        }
        let winner = search.table.set(search.standings.winner.t);
        let (set, _) = winner.expect("row 0 is always feasible");
        search.standings.choice(Arc::clone(set))
    }

    /// x_t if A_t has this weight, or `None` if that is over the capacity.
    fn value(&self, t: usize, weight: u128) -> Option<f64> {
        (weight <= self.large.instance.capacity).then(|| self.large.solved(t, weight).value)
    }

    /// Queues row t as the frontier on one side, unless even the relaxation cannot fill it.
    fn reach(&mut self, t: usize, heading: isize) -> bool {
        let points = t as f64 * self.large.scale.points_per_row();
        let tangent = self.table.relaxation(self.large).at(points);
        let tangent = tangent.filter(|_| t < self.standings.noise.rows.len());
        let ceiling = tangent.and_then(|tangent| self.value(t, tangent.weight as u128));
        if let Some(ceiling) = ceiling {
            let stage = Stage::Frontier(heading);
            self.queue.push(Candidate { ceiling, t, stage });
        }
        ceiling.is_some()
    }

    /// The next row past a frontier that is worth a look.
    fn next_row(&self, frontier: &Candidate, heading: isize) -> Option<usize> {
        let (standings, ceiling) = (&self.standings, frontier.ceiling);
        let mut t = frontier.t.checked_add_signed(heading)?;
        if ceiling * (1.0 + TOLERANCE) >= standings.best_value {
            return Some(t);
        }
        // The ceiling is concave and was higher further in, so it only falls from here.
        if !standings.contends(ceiling, standings.noise.highest) {
            return None;
        }
        while !standings.contends(ceiling, *standings.noise.rows.get(t)?) {
            t = t.checked_add_signed(heading)?;
        }
        Some(t)
    }

    /// Learns the next cheapest thing about the row of highest ceiling.
    fn examine(&mut self, candidate: Candidate) {
        let Candidate { ceiling, t, .. } = candidate;
        if let Stage::Frontier(heading) = candidate.stage
            && let Some(next) = self.next_row(&candidate, heading)
        {
            self.reach(next, heading);
        }
        if !self
            .standings
            .contends(ceiling, self.standings.noise.rows[t])
        {
            return;
        }
        if let Some((_, weight)) = self.table.set(t) {
            return self.standings.enter(self.large.solved(t, weight));
        }
        let weight = self.table.floor(self.large, t);
        if matches!(candidate.stage, Stage::AtLeast(assumed) if assumed >= weight) {
            self.table.solve(self.large, t);
            self.queue.push(candidate);
        } else if let Some(value) = self.value(t, weight) {
            self.queue.push(Candidate {
                ceiling: value.min(ceiling),
                t,
                stage: Stage::AtLeast(weight),
            });
        }
    }
}
