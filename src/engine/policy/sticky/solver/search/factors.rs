//! The inverse of a basis, as a product of eliminations.
//!
//! Each elimination divides one row by a pivot, and subtracts multiples of it from the others. A
//! sparse LU factorization starts the list, and each pivot of the simplex adds one (the product form
//! of Dantzig and Orchard-Hays). A row whose slack is basic needs none, so a row that does not bind
//! costs next to nothing.

use super::super::lists::Lists;
use super::super::tuning::{PIVOT_SHARE, SMALLEST_PIVOT, ZERO};

#[derive(Default)]
pub struct Factors {
    /// The row of each elimination, and the reciprocal of its pivot.
    pivots: Vec<(usize, f64)>,
    others: Lists<f64>,
}

impl Factors {
    /// Factorizes the columns of the basic `items`, which stand in for the slacks of the rows that
    /// are `open`. Also returns the (row, item) of each pivot. It fails if the basis is singular.
    pub fn new(
        columns: &Lists<f64>,
        items: &[usize],
        mut open: Vec<bool>,
    ) -> Option<(Self, Vec<(usize, usize)>)> {
        let (triangle, spikes) = triangular_order(columns, items, &open);
        let (mut lower, mut upper) = (Self::default(), Self::default());
        let mut placed = Vec::new();
        let mut place =
            |lower: &mut Self, open: &mut [bool], item, row, entries: &[(usize, f64)]| {
                let pivot = amount_in(entries, row);
                let others = entries.iter().copied().filter(|&(other, _)| other != row);
                upper.push(
                    row,
                    pivot,
                    others.clone().filter(|&(other, _)| !open[other]),
                );
                let below = others.filter(|&(other, _)| open[other]);
                if below.clone().next().is_some() {
                    lower.push(row, 1.0, below.map(|(row, amount)| (row, amount / pivot)));
                }
                open[row] = false;
                placed.push((row, item));
            };
        for (row, item) in triangle {
            place(&mut lower, &mut open, item, row, columns.get(item));
        }
        let (mut dense, mut entries) = (vec![0.0; open.len()], Vec::new());
        for item in spikes {
            for &(row, amount) in columns.get(item) {
                dense[row] = amount;
            }
            lower.solve(&mut dense);
            entries.clear();
            entries.extend(nonzero(&dense));
            dense.fill(0.0);
            let choices = entries.iter().filter(|&&(row, _)| open[row]);
            let &(row, pivot) = choices.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
            if pivot.abs() < SMALLEST_PIVOT {
                return None;
            }
            place(&mut lower, &mut open, item, row, &entries);
        }
        for step in (0..upper.len()).rev() {
            lower.pivots.push(upper.pivots[step]);
            lower.others.push(upper.others.get(step).iter().copied());
        }
        Some((lower, placed))
    }

    pub fn len(&self) -> usize {
        self.pivots.len()
    }

    /// How many numbers a solve may read.
    pub fn size(&self) -> usize {
        self.len() + self.others.entry_count()
    }

    fn push(&mut self, row: usize, pivot: f64, others: impl Iterator<Item = (usize, f64)>) {
        self.pivots.push((row, 1.0 / pivot));
        self.others.push(others);
    }

    /// Follows a pivot, after which `row` belongs to the variable that has this solved column.
    pub fn update(&mut self, row: usize, column: &[f64]) {
        let others = nonzero(column).filter(|&(other, _)| other != row);
        self.push(row, column[row], others);
    }

    /// Takes back the latest updates.
    pub fn truncate(&mut self, len: usize) {
        self.pivots.truncate(len);
        self.others.truncate(len);
    }

    /// Multiplies a column by the inverse.
    pub fn solve(&self, column: &mut [f64]) {
        for (step, &(row, reciprocal)) in self.pivots.iter().enumerate() {
            if column[row].abs() > ZERO {
                let share = column[row] * reciprocal;
                column[row] = share;
                for &(other, amount) in self.others.get(step) {
                    column[other] -= share * amount;
                }
            }
        }
    }

    /// Multiplies a row by the inverse.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for (step, &(row, reciprocal)) in self.pivots.iter().enumerate().rev() {
            vector[row] = (vector[row] - dot(self.others.get(step), vector)) * reciprocal;
        }
    }
}

pub fn dot(entries: &[(usize, f64)], dense: &[f64]) -> f64 {
    let products = entries.iter().map(|&(at, amount)| amount * dense[at]);
    products.sum()
}

pub fn nonzero(dense: &[f64]) -> impl Iterator<Item = (usize, f64)> + Clone {
    let entries = dense.iter().copied().enumerate();
    entries.filter(|(_, amount)| amount.abs() > ZERO)
}

fn amount_in(entries: &[(usize, f64)], row: usize) -> f64 {
    let entry = entries.iter().find(|&&(other, _)| other == row);
    entry.map_or(0.0, |&(_, amount)| amount)
}

/// Pivots, as (row, item), that cause no fill-in, since no later one's column has a part in that row.
/// The columns that stand in the way are *spikes*, and go last (after Hellerman and Rarick).
fn triangular_order(
    columns: &Lists<f64>,
    items: &[usize],
    open: &[bool],
) -> (Vec<(usize, usize)>, Vec<usize>) {
    let mut kernel = Lists::default();
    for &item in items {
        kernel.push(
            columns
                .get(item)
                .iter()
                .copied()
                .filter(|&(row, _)| open[row]),
        );
    }
    let members = kernel.transposed(open.len());
    let mut counts = Vec::from_iter((0..open.len()).map(|row| members.get(row).len()));
    let mut by_count = Vec::from_iter((0..open.len()).filter(|&row| open[row]));
    by_count.sort_by_key(|&row| std::cmp::Reverse(counts[row]));
    let mut is_taken = vec![false; items.len()];
    let (mut triangle, mut spikes) = (Vec::new(), Vec::new());
    while let Some(row) = by_count.pop() {
        for &(column, pivot) in members.get(row) {
            if std::mem::replace(&mut is_taken[column], true) {
                continue;
            }
            let is_dwarfed = |&(_, amount): &(usize, f64)| pivot.abs() < PIVOT_SHARE * amount.abs();
            if counts[row] == 1 && !kernel.get(column).iter().any(is_dwarfed) {
                triangle.push((row, items[column]));
            } else {
                spikes.push(items[column]);
            }
            for &(other, _) in kernel.get(column) {
                counts[other] -= 1;
                if counts[other] == 1 {
                    by_count.push(other);
                }
            }
        }
    }
    // A column with no part in any open row makes the basis singular, which a spike will show.
    let empty = (0..items.len()).filter(|&column| !is_taken[column]);
    spikes.extend(empty.map(|column| items[column]));
    (triangle, spikes)
}
