//! The steps of a [`Relaxation`](super::Relaxation). Its numbers are ratios, so that no magnitude
//! is special.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::program::{Program, float};
use super::tuning::{MOST_STRIDES, STIFFNESS};
use crate::engine::model::wide::approximate;
use crate::engine::policy::sticky::bound::sane;

/// An item's entry in a row.
struct Entry {
    item: usize,
    /// Its amount over the row's scale.
    load: f64,
    /// The load over the item's scale: what a unit of the row's charge takes off its margin.
    rate: f64,
}

struct ScaledRow {
    entries: Vec<Entry>,
    scale: f64,
    limit: f64,
    /// Whether an item can make room in it, as under a minimum or a requirement.
    is_signed: bool,
}

impl ScaledRow {
    /// Whether no two of its members fit together, as with the offers of one job.
    fn is_one_of(&self) -> bool {
        let takes_most = |entry: &Entry| 2.0 * entry.load > self.limit;
        self.entries.iter().all(takes_most)
    }
}

/// Where a row's load changes its slope, and by how much, both as the bits of floats.
type Kink = (Reverse<u64>, u64);

pub struct Descent {
    rows: Vec<ScaledRow>,
    /// An item's worth, or more for one that others may pay for.
    scales: Vec<f64>,
    /// These and the margins are shares of each item's scale.
    worth: Vec<f64>,
    margins: Vec<f64>,
    /// Each row's price times its scale.
    pub charges: Vec<f64>,
    pub shares: Vec<f64>,
    kinks: BinaryHeap<Kink>,
}

impl Descent {
    pub fn new(program: &Program, prices: &[f64]) -> Self {
        let typical = program.typical_worth();
        let (mut scales, mut worth) = (Vec::new(), Vec::new());
        for item in 0..program.len() {
            let own = approximate(program.worth[item]);
            let is_needed = program.uses(item).iter().any(|&(_, amount)| amount < 0);
            let scale = if is_needed || own == 0.0 {
                own.max(typical)
            } else {
                own
            };
            scales.push(scale);
            worth.push(own / scale);
        }
        // A charge above all the worth there is would only drown the margins in rounding error.
        let total: f64 = scales.iter().sum();
        let (mut rows, mut charges) = (Vec::new(), Vec::new());
        for (row, price) in prices.iter().enumerate() {
            let (members, scale) = (program.members(row), program.scale(row));
            let entry = |&(item, amount): &(usize, i128)| {
                let load = float(amount) / scale;
                let rate = load / scales[item];
                Entry { item, load, rate }
            };
            rows.push(ScaledRow {
                entries: members.iter().map(entry).collect(),
                scale,
                limit: float(program.limits[row]) / scale,
                is_signed: members.iter().any(|&(_, amount)| amount < 0),
            });
            charges.push(total.min(price * scale));
        }
        let mut descent = Self {
            rows,
            scales,
            margins: worth.clone(),
            worth,
            charges: vec![0.0; charges.len()],
            shares: Vec::new(),
            kinks: BinaryHeap::new(),
        };
        descent.move_to(&charges);
        let mut order = Vec::from_iter(0..descent.rows.len());
        if charges.iter().all(|&charge| charge == 0.0) {
            // The first row to be priced takes its members' whole worth. If that were a machine,
            // each job would count once for every machine, and sweeps would undo that only slowly.
            order.sort_by_key(|&row| !descent.rows[row].is_one_of());
        }
        descent.balance_rows(order);
        let share = |margin: &f64| (0.5 + STIFFNESS * margin).clamp(0.0, 1.0);
        descent.shares = descent.margins.iter().map(share).collect();
        descent
    }

    pub fn prices(&self) -> Vec<f64> {
        let price = |(charge, row): (&f64, &ScaledRow)| sane(charge.max(0.0) / row.scale);
        self.charges.iter().zip(&self.rows).map(price).collect()
    }

    pub fn move_to(&mut self, charges: &[f64]) {
        self.charges.fill(0.0);
        self.margins.clone_from(&self.worth);
        for (row, &charge) in charges.iter().enumerate() {
            self.raise(row, charge);
        }
    }

    fn raise(&mut self, row: usize, step: f64) {
        if step != 0.0 {
            self.charges[row] += step;
            for entry in &self.rows[row].entries {
                self.margins[entry.item] -= step * entry.rate;
            }
        }
    }

    pub fn bound(&self) -> f64 {
        let margins = self.margins.iter().zip(&self.scales);
        let gains = margins.map(|(margin, scale)| margin.max(0.0) * scale);
        let rows = self.charges.iter().zip(&self.rows);
        let charges = rows.map(|(charge, row)| charge * row.limit);
        charges.sum::<f64>() + gains.sum::<f64>()
    }

    /// About what the shares are worth once they break no row. Each is cut by as much as its fullest
    /// limit is over. A cut would not mend a signed row, so that is fined at twice its price.
    pub fn reached_worth(&self) -> f64 {
        let (mut fullest, mut fines) = (vec![1.0f64; self.worth.len()], 0.0);
        for (row, charge) in self.rows.iter().zip(&self.charges) {
            let loads = row.entries.iter().map(|it| it.load * self.shares[it.item]);
            let load: f64 = loads.sum();
            if load > row.limit && row.is_signed {
                fines += 2.0 * charge * (load - row.limit);
            } else if load > row.limit {
                for entry in &row.entries {
                    fullest[entry.item] = fullest[entry.item].max(load / row.limit);
                }
            }
        }
        let worth = |item: usize| self.worth[item] * self.scales[item] * self.shares[item];
        let cut = (0..fullest.len()).map(|item| worth(item) / fullest[item]);
        cut.sum::<f64>() - fines
    }

    /// Gives each row the lowest price at which the items that are worth their cost fit in it.
    pub fn balance(&mut self) {
        self.balance_rows(0..self.rows.len());
    }

    fn balance_rows(&mut self, rows: impl IntoIterator<Item = usize>) {
        let mut bids = Vec::new();
        for row in rows {
            // From a price so high that only the items that make room are in, on down.
            let mut load = 0.0;
            bids.clear();
            for entry in &self.rows[row].entries {
                let bid = self.charges[row] + self.margins[entry.item] / entry.rate;
                load += entry.load.min(0.0);
                if bid > 0.0 {
                    bids.push((bid, entry.load.abs()));
                }
            }
            bids.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
            let mut charge = 0.0;
            for &(bid, more) in &bids {
                load += more;
                if load > self.rows[row].limit + 1e-12 {
                    charge = bid;
                    break;
                }
            }
            self.raise(row, charge - self.charges[row]);
        }
    }

    /// Goes on in the direction of the last sweeps, in doubling strides, while the bound falls. Where
    /// rows rise and fall together, as cores and memory do, sweeps alone creep. Returns the bound.
    pub fn leap(&mut self, start: &[f64]) -> f64 {
        let mut lowest = self.bound();
        for _ in 0..MOST_STRIDES {
            let reached = self.charges.clone();
            let further = |(now, start): (&f64, &f64)| (2.0 * now - start).max(0.0);
            self.move_to(&Vec::from_iter(reached.iter().zip(start).map(further)));
            let bound = self.bound();
            if bound >= lowest {
                self.move_to(&reached);
                break;
            }
            lowest = bound;
        }
        lowest
    }

    pub fn sweep(&mut self) {
        for row in 0..self.rows.len() {
            let step = self.step(row);
            self.raise(row, step);
        }
        for (share, margin) in self.shares.iter_mut().zip(&self.margins) {
            *share = (*share + STIFFNESS * margin).clamp(0.0, 1.0);
        }
    }

    /// The change of a row's charge at which the sliding shares just fill it. Their load is linear
    /// in the charge, but for a kink wherever a share reaches or leaves 0 or 1.
    fn step(&mut self, row: usize) -> f64 {
        let ScaledRow { entries, limit, .. } = &self.rows[row];
        let unclamped = |it: &Entry| self.shares[it.item] + STIFFNESS * self.margins[it.item];
        let (mut excess, mut slope) = (-limit, 0.0);
        for entry in entries {
            let share = unclamped(entry);
            let is_sliding = 0.0 < share && share < 1.0;
            excess += entry.load * share.clamp(0.0, 1.0);
            // A branch here would be mispredicted half of the time.
            slope += f64::from(u8::from(is_sliding)) * entry.load * entry.rate;
        }
        let is_rising = excess > 0.0;
        let (excess, slope) = (excess.abs(), slope * STIFFNESS);
        // Kinks far past Newton's step are not worth sorting. The next sweep will get there.
        let furthest = if is_rising {
            f64::MAX
        } else {
            self.charges[row]
        };
        let reach = (2.0 * excess / slope).min(furthest);
        if reach <= 0.0 || excess < 1e-12 {
            return 0.0;
        }

        self.kinks.clear();
        for entry in entries {
            // How far the share can move this way, and how fast.
            let is_falling = is_rising == (entry.load > 0.0);
            let travel = if is_falling {
                unclamped(entry)
            } else {
                1.0 - unclamped(entry)
            };
            let speed = STIFFNESS * entry.rate.abs();
            let change = entry.load.abs() * speed;
            let kink =
                |travel: f64, change: f64| (Reverse((travel / speed).to_bits()), change.to_bits());
            if travel >= 1.0 && travel - 1.0 < reach * speed {
                self.kinks.push(kink(travel - 1.0, change));
            }
            if travel > 0.0 && travel < reach * speed {
                self.kinks.push(kink(travel, -change));
            }
        }
        let distance = distance_to_zero(excess, slope, reach, &mut self.kinks);
        if is_rising { distance } else { -distance }
    }
}

/// How far it is until `excess` is used up, at most `reach`. If it never is, the last kink.
fn distance_to_zero(
    mut excess: f64,
    mut slope: f64,
    reach: f64,
    kinks: &mut BinaryHeap<Kink>,
) -> f64 {
    let mut at = 0.0;
    while let Some((Reverse(next), change)) = kinks.pop() {
        let next = f64::from_bits(next);
        if slope * (next - at) >= excess - 1e-12 {
            return next.min(at + excess / slope);
        }
        excess -= slope * (next - at);
        at = next;
        slope = (slope + f64::from_bits(change)).max(0.0);
    }
    let distance = (at + excess / slope).min(reach);
    if distance == f64::MAX { at } else { distance }
}
