//! One exchange: flip an item, mend the rows that this breaks, and refill those that it frees.
//!
//! Say that 10 cores run jobs of (4 cores, value 8), (3, 7) and (3, 6), and that (4, 20) is waiting.
//! Admitting it leaves the cores 4 over. The first job frees that much for the least, so it goes,
//! and the exchange gains 12 for one eviction.
//!
//! Other rules are mended in the same way. If a goalkeeper is evicted and the minimum of two breaks,
//! the members that take room in that row are the goalkeepers left out, and the cheapest comes in.

use super::draft::Draft;
use super::lines::Lines;
use super::program::float;
use super::tuning::{FINE, REFILL_DEPTH, WINDOW};
use crate::engine::model::wide::approximate;

#[derive(Clone)]
pub struct Exchanger<'a> {
    pub draft: Draft<'a>,
    pub reduced_costs: Vec<f64>,
    pub efficiencies: Vec<f64>,
    /// What it costs to overfill each row by a unit.
    fines: Vec<f64>,
    /// What the choice of a mend counts an eviction as, beside the worth that it loses.
    eviction_penalty: f64,
    lines: Lines,
    /// The rows that the step in progress has seen are those marked with its number.
    seen_at: Vec<usize>,
    step: usize,
    /// It gives up once the draft has done this much work.
    pub work_limit: usize,
    /// How many changes a refill may bring the draft to.
    pub most_changes: usize,
}

impl<'a> Exchanger<'a> {
    pub fn new(mut draft: Draft<'a>, prices: &[f64], work: usize) -> Self {
        let program = draft.program;
        let reduced_costs =
            Vec::from_iter((0..program.len()).map(|item| program.reduced_cost(item, prices)));
        let efficiency = |item| program.efficiency(item, prices);
        let typical = program.typical_worth();
        // A row without a price is not free to break, since something must then give way.
        let fine = |row: usize| FINE * prices[row].max(typical / 4.0 / program.scale(row));
        let work_limit = draft.work.saturating_add(work);
        draft.work += 4 * program.size();
        Self {
            lines: Lines::new(&draft, &reduced_costs),
            efficiencies: (0..program.len()).map(efficiency).collect(),
            fines: (0..prices.len()).map(fine).collect(),
            eviction_penalty: typical / 16.0,
            seen_at: vec![0; prices.len()],
            step: 0,
            reduced_costs,
            draft,
            work_limit,
            most_changes: usize::MAX,
        }
    }

    pub fn has_work(&self) -> bool {
        self.draft.work < self.work_limit
    }

    /// Makes the exchange that starts by flipping `seed`. If it cannot, it changes nothing.
    pub fn exchange(&mut self, seed: usize) -> bool {
        let start = self.draft.mark();
        if self.draft.pull(seed) && self.mend_since(start) {
            self.refill_since(start, seed);
            return true;
        }
        self.draft.rewind(start);
        false
    }

    /// By how much the flips since a mark have raised the reduced costs of the selected items.
    pub fn reduced_cost_gained(&self, mark: usize) -> f64 {
        let mut flips = self.draft.trail()[mark..].to_vec();
        flips.sort_unstable();
        let mut total = 0.0;
        for same_item in flips
            .chunk_by(|a, b| a == b)
            .filter(|flips| flips.len() % 2 == 1)
        {
            let item = same_item[0];
            total += if self.draft.contains(item) {
                self.reduced_costs[item]
            } else {
                -self.reduced_costs[item]
            };
        }
        total
    }

    /// Lowers a row's limit, mends it and keeps that. If it cannot, it changes nothing.
    pub fn tighten(&mut self, row: usize, by: i128) -> bool {
        let start = self.draft.mark();
        self.draft.room[row] -= by;
        if self.mend(row) && self.mend_since(start) {
            self.keep(start);
            return true;
        }
        self.draft.rewind(start);
        self.draft.room[row] += by;
        false
    }

    /// Mends the broken rows one after another, until one cannot be.
    pub fn mend_all(&mut self) {
        for row in 0..self.draft.room.len() {
            if self.draft.room[row] < 0 && !self.tighten(row, 0) {
                return;
            }
        }
    }

    /// Makes the flips since a mark part of the draft that later exchanges start from.
    pub fn keep(&mut self, mark: usize) {
        for &item in &self.draft.trail()[mark..] {
            self.lines.update(&self.draft, item);
        }
        self.draft.commit();
    }

    /// Takes back the flips since a mark, although they were kept.
    pub fn retreat(&mut self, mark: usize) {
        let flipped = self.draft.trail()[mark..].to_vec();
        self.draft.rewind(mark);
        for item in flipped {
            self.lines.update(&self.draft, item);
        }
    }

    /// Mends the rows that the flips since a mark broke, and those that the mending breaks.
    fn mend_since(&mut self, mark: usize) -> bool {
        let mut next = mark;
        while let Some(&item) = self.draft.trail().get(next) {
            next += 1;
            for &(row, _) in self.draft.program.uses(item) {
                if !self.mend(row) {
                    return false;
                }
            }
        }
        true
    }

    fn mend(&mut self, row: usize) -> bool {
        while self.draft.room[row] < 0 {
            let Some(item) = self.cheapest_relief(row) else {
                return false;
            };
            self.draft.pull(item);
        }
        true
    }

    /// The member whose flip makes the room that a row lacks at the least cost for each unit.
    fn cheapest_relief(&mut self, row: usize) -> Option<usize> {
        if !self.has_work() {
            return None;
        }
        let draft = &mut self.draft;
        let (start, lack) = (draft.mark(), -draft.room[row]);
        let (worth, evictions) = (approximate(draft.worth), draft.evictions as f64);
        let pair = Some(draft.program.members(row)).filter(|members| members.len() == 2);
        let members = self
            .lines
            .taking(row)
            .chain(pair.into_iter().flatten().copied());
        draft.work += self.lines.reach(row);

        let (mut best, mut least_cost, mut weighed) = (None, f64::INFINITY, 0);
        for (item, amount) in members {
            draft.work += 1;
            if draft.is_locked(item) || !draft.takes_room(item, amount) {
                continue;
            }
            if draft.pull(item) && draft.room[row] > -lack {
                let relief = float(lack.min(lack + draft.room[row]));
                let loss = worth - approximate(draft.worth);
                let penalty = self.eviction_penalty * (draft.evictions as f64 - evictions);
                let cost = (loss + penalty + fines_since(draft, start, &self.fines)) / relief;
                if cost < least_cost {
                    (best, least_cost) = (Some(item), cost);
                }
            }
            draft.rewind(start);
            weighed += 1;
            let may_read_on = best.is_none() && draft.work < self.work_limit;
            if weighed >= WINDOW && !may_read_on {
                break;
            }
        }
        best
    }

    /// Admits what fits into the rows that the flips since a mark have freed, the most efficient
    /// first. The items that were evicted on the way may come back, but for the seed.
    fn refill_since(&mut self, mark: usize, seed: usize) {
        let mut next = mark;
        while next < self.draft.mark() && self.has_work() {
            let mut candidates = self.could_refill(next);
            next = self.draft.mark();
            let efficiency = |item: usize| self.efficiencies[item];
            candidates
                .sort_unstable_by(|&a, &b| efficiency(b).total_cmp(&efficiency(a)).then(a.cmp(&b)));
            candidates.dedup();
            for item in candidates {
                let may_change =
                    self.draft.is_held(item) || self.draft.changes() < self.most_changes;
                if item != seed && may_change && self.draft.program.worth[item] > 0 {
                    self.draft.admit(item);
                }
            }
        }
    }

    /// The items that may fit, among those flipped since a mark and in the rows that they freed.
    fn could_refill(&mut self, mark: usize) -> Vec<usize> {
        let draft = &mut self.draft;
        let mut found = Vec::new();
        self.step += 1;
        for at in mark..draft.mark() {
            let flipped = draft.trail()[at];
            if !draft.contains(flipped) {
                found.push(flipped);
            }
            for &(row, amount) in draft.program.uses(flipped) {
                let is_freed = !draft.takes_room(flipped, amount) && draft.room[row] > 0;
                if !is_freed || self.seen_at[row] == self.step {
                    continue;
                }
                self.seen_at[row] = self.step;
                draft.work += self.lines.reach(row);
                let enough = found.len() + WINDOW;
                let partner = draft.program.partner(row, flipped);
                for (item, wanted) in self.lines.waiting(row).take(REFILL_DEPTH).chain(partner) {
                    draft.work += 1;
                    if wanted < 0 || found.len() == enough {
                        break;
                    }
                    let is_open = !draft.contains(item) && !draft.is_locked(item);
                    if wanted <= draft.room[row] && is_open && draft.may_fit(item) {
                        found.push(item);
                    }
                }
            }
        }
        found
    }
}

/// The fines for what the flips since a mark have overfilled.
fn fines_since(draft: &Draft<'_>, mark: usize, fines: &[f64]) -> f64 {
    let mut total = 0.0;
    for &item in &draft.trail()[mark..] {
        for &(row, amount) in draft.program.uses(item) {
            if draft.room[row] < 0 && draft.takes_room(item, amount) {
                total += fines[row] * float(amount.abs().min(-draft.room[row]));
            }
        }
    }
    total
}
