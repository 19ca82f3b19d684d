//! The steps of the [beam search](super::beam): each picks one option of a group, or none.

use std::ops::Range;

use super::program::{Program, float};

pub struct Pick {
    /// `None` is the group's default.
    pub option: Option<usize>,
    pub worth: u128,
    /// By how much its margin is under the best of its choice.
    pub loss: f64,
}

pub struct Choice {
    /// By rising loss. The first is the *base*.
    pub picks: Vec<Pick>,
    /// How far, as a share, the prices can move before another pick becomes the base.
    pub leeway: f64,
}

/// A menu's program, seen in its shared rows alone.
#[derive(Clone, Copy)]
pub struct SharedRows<'a> {
    pub program: &'a Program,
    pub prices: &'a [f64],
}

impl SharedRows<'_> {
    pub fn uses(&self, pick: &Pick) -> impl Iterator<Item = (usize, i128)> {
        let uses = pick
            .option
            .map_or(&[][..], |option| self.program.uses(option));
        uses.iter()
            .copied()
            .filter(|&(row, _)| row < self.prices.len())
    }

    pub fn choice(&self, options: Range<usize>) -> Choice {
        let margin = |option| self.program.margin(option, self.prices);
        let best = options.clone().map(margin).fold(0.0, f64::max);
        let mut picks = Vec::from_iter(options.map(|option| Pick {
            option: Some(option),
            worth: self.program.worth[option],
            loss: best - margin(option),
        }));
        picks.push(Pick {
            option: None,
            worth: 0,
            loss: best,
        });
        picks.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        let leeway = |pick: &Pick| pick.loss / self.distance(pick, &picks[0]);
        Choice {
            leeway: picks[1..].iter().map(leeway).fold(1.0, f64::min),
            picks,
        }
    }

    /// By how much two picks differ in each row, added up at the prices.
    fn distance(&self, pick: &Pick, base: &Pick) -> f64 {
        let amount_in = |pick, row| self.uses(pick).find(|&(it, _)| it == row);
        let mut total = 0.0;
        for (row, amount) in self.uses(pick) {
            let theirs = amount_in(base, row).map_or(0, |(_, amount)| amount);
            total += self.prices[row] * float((amount - theirs).abs());
        }
        for (row, amount) in self.uses(base) {
            if amount_in(pick, row).is_none() {
                total += self.prices[row] * float(amount.abs());
            }
        }
        total
    }
}

/// The choices that are not yet decided, added up.
pub struct Undecided {
    /// What their bases are worth.
    pub worth: u128,
    pub rows: Vec<Reach>,
}

/// What the undecided choices take of one row.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    pub by_bases: i128,
    pub most: i128,
    /// It is negative if they can make room.
    pub least: i128,
}

impl Undecided {
    pub fn new(shared: SharedRows<'_>, choices: &[Choice]) -> Self {
        let mut all = Self {
            worth: choices.iter().map(|choice| choice.picks[0].worth).sum(),
            rows: vec![Reach::default(); shared.prices.len()],
        };
        for choice in choices {
            all.count(shared, choice, 1);
        }
        all
    }

    pub fn decide(&mut self, shared: SharedRows<'_>, choice: &Choice) {
        self.worth -= choice.picks[0].worth;
        self.count(shared, choice, -1);
    }

    fn count(&mut self, shared: SharedRows<'_>, choice: &Choice, sign: i128) {
        for (row, amount) in shared.uses(&choice.picks[0]) {
            self.rows[row].by_bases += sign * amount;
        }
        let mut uses = Vec::from_iter(choice.picks.iter().flat_map(|pick| shared.uses(pick)));
        uses.sort_unstable();
        for same_row in uses.chunk_by(|(row, _), (next, _)| row == next) {
            let ((row, least), (_, most)) = (same_row[0], same_row[same_row.len() - 1]);
            self.rows[row].least += sign * least.min(0);
            self.rows[row].most += sign * most.max(0);
        }
    }
}
