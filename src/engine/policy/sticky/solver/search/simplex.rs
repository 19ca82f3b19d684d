//! The linear relaxation, in which items may be split, solved by the dual simplex method.
//!
//! It starts with every item in, and mends one broken row or bound at a time. With 10 cores and
//! jobs of (6 cores, value 30) and (5 cores, value 15), the cores are 1 over. Their price rises to 3,
//! at which the second job is just worth its cost. That job becomes *basic*, with a share of ⅘.
//!
//! An item lies between two bounds, so it can always rest at the one that its reduced cost favours.
//! So there is no first phase, and a node of the tree needs no basis of its own: its bounds are set,
//! and the method goes on from wherever it was. The ratio test flips bounds, which solves a knapsack
//! row in one pivot, and rows are chosen by steepest edge (both as in Koberstein's thesis, 2005).

use super::super::effort::Effort;
use super::super::lists::Lists;
use super::super::tuning::{
    ENTRIES_PER_UNIT, FEASIBILITY, PERTURBATION, PIVOT_SHARE, SMALLEST_PIVOT,
};
use super::cuts::is_split;
use super::factors::{Factors, dot, nonzero};
use super::rows::Rows;
use crate::engine::model::wide::{approximate, scramble};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// The objective has fallen under the cutoff.
    CutOff,
    Infeasible,
    Unfinished,
}

/// An item, or the slack of a row. The items come first.
#[derive(Clone, Copy)]
struct Variable {
    value: f64,
    lower: f64,
    upper: f64,
    /// It is not kept up to date while the variable is fixed.
    reduced_cost: f64,
    /// The squared length of its row of the inverse, while it is basic.
    weight: f64,
    is_basic: bool,
}

const SLACK: Variable = Variable {
    value: 0.0,
    lower: 0.0,
    upper: f64::INFINITY,
    reduced_cost: 0.0,
    weight: 1.0,
    is_basic: true,
};

/// The rows as floats, each scaled so that its largest amount is 1.
#[derive(Default)]
struct Matrix {
    rows: Lists<f64>,
    /// Those of the items, and then those of the slacks.
    columns: Lists<f64>,
    limits: Vec<f64>,
    scales: Vec<f64>,
}

#[derive(Default)]
pub struct Simplex {
    matrix: Matrix,
    /// Each item's worth, as a share of `unit`.
    costs: Vec<f64>,
    unit: f64,
    variables: Vec<Variable>,
    /// The basic variable of each row.
    basis: Vec<usize>,
    objective: f64,
    factors: Factors,
    /// The size of the factors when they were fresh, and how much more reading their updates may cost
    /// before it is cheaper to make them again.
    fresh_size: usize,
    credit: usize,
    /// The items that are not fixed, and how many entries they have.
    free: Vec<usize>,
    free_entries: usize,
    /// What the moves of nonbasic variables have added to each row, until the basic ones follow.
    moved: Vec<f64>,
    /// The leaving variable's row of the inverse. It is signed so that the row has to fall.
    inverse_row: Vec<f64>,
    /// That row times the column of each variable that could enter.
    pivot_row: Vec<(usize, f64)>,
    /// Room to work in, by row and by item.
    column: Vec<f64>,
    sums: Vec<f64>,
    breakpoints: Vec<(f64, usize, f64)>,
    /// The entries read and not yet charged.
    read: usize,
}

impl Simplex {
    pub fn new(worth: &[u128], rows: &Rows) -> Self {
        let unit = approximate(worth.iter().copied().fold(1, u128::max));
        // Equal values would tie in the ratio test, and the method could then go round in circles.
        let perturbed = |(item, &worth): (usize, &u128)| {
            let noise = 1.0 + scramble(item as u64) as f64 / u64::MAX as f64;
            approximate(worth) / unit + PERTURBATION * noise
        };
        let item = Variable {
            upper: 1.0,
            is_basic: false,
            ..SLACK
        };
        let mut simplex = Self {
            costs: worth.iter().enumerate().map(perturbed).collect(),
            unit,
            variables: vec![item; worth.len()],
            sums: vec![0.0; worth.len()],
            ..Self::default()
        };
        simplex.set_rows(rows, &[]);
        simplex
    }

    /// Takes new rows, of which the first are the old rows `kept`. Those left out must not bind.
    pub fn set_rows(&mut self, rows: &Rows, kept: &[usize]) {
        let items = self.costs.len();
        let slacks = self.variables.split_off(items);
        self.variables.extend(kept.iter().map(|&row| slacks[row]));
        self.variables.resize(items + rows.len(), SLACK);
        let mut matrix = Matrix::default();
        for (row, &limit) in rows.limits.iter().enumerate() {
            let members = rows.members.get(row).iter();
            let scale = members
                .clone()
                .fold(1, |most, member| member.1.abs().max(most)) as f64;
            matrix
                .rows
                .push(members.map(|&(item, amount)| (item, amount as f64 / scale)));
            matrix.limits.push(limit as f64 / scale);
            matrix.scales.push(scale);
        }
        matrix.columns = matrix.rows.transposed(items);
        (0..rows.len()).for_each(|row| matrix.columns.push([(row, 1.0)]));
        self.read += 8 * matrix.columns.entry_count();
        self.matrix = matrix;
        self.factorize();
    }

    /// Works everything out afresh from which variables are basic, so that errors do not pile up.
    fn factorize(&mut self) {
        let (items, columns) = (self.costs.len(), &self.matrix.columns);
        let basic = Vec::from_iter((0..items).filter(|&item| self.variables[item].is_basic));
        let open = Vec::from_iter(self.variables[items..].iter().map(|slack| !slack.is_basic));
        let Some((factors, placed)) = Factors::new(columns, &basic, open) else {
            return self.start_over();
        };
        self.basis = Vec::from_iter(items..self.variables.len());
        let mut prices = vec![0.0; self.basis.len()];
        for (row, item) in placed {
            self.basis[row] = item;
            prices[row] = self.costs[item];
        }
        factors.solve_transposed(&mut prices);
        self.moved = Vec::from_iter(self.matrix.limits.iter().map(|limit| -limit));
        for (number, variable) in self.variables.iter_mut().enumerate() {
            let cost = self.costs.get(number).unwrap_or(&0.0);
            if variable.is_basic {
                variable.value = 0.0;
            } else if variable.lower < variable.upper {
                variable.reduced_cost = cost - dot(columns.get(number), &prices);
                if number < items && variable.reduced_cost.abs() > PERTURBATION / 2.0 {
                    variable.value = f64::from(variable.reduced_cost > 0.0);
                }
            }
            if variable.value != 0.0 {
                add(&mut self.moved, columns.get(number), variable.value);
            }
        }
        let cost = 2 * columns.entry_count() + 16 * (factors.size() + self.basis.len());
        self.read += cost;
        self.credit = cost;
        self.fresh_size = factors.size();
        self.factors = factors;
        self.follow_moves();
        let worth = |(cost, item): (&f64, &Variable)| cost * item.value;
        self.objective = self.costs.iter().zip(&self.variables).map(worth).sum();
    }

    /// Goes back to the basis of slacks, which is never singular.
    fn start_over(&mut self) {
        let (items, slacks) = self.variables.split_at_mut(self.costs.len());
        for item in items {
            item.is_basic = false;
            item.value = item.lower;
        }
        slacks.fill(SLACK);
        self.factorize();
    }

    /// Fixes these items, and frees the others.
    pub fn set_bounds(&mut self, fixed: &[Option<bool>]) {
        self.free.clear();
        self.free_entries = 0;
        for (item, &fixed) in fixed.iter().enumerate() {
            self.set_bound(item, fixed);
            if fixed.is_none() {
                self.free.push(item);
                self.free_entries += self.matrix.columns.get(item).len();
            }
        }
        self.read += 2 * fixed.len();
    }

    fn set_bound(&mut self, item: usize, fixed: Option<bool>) {
        let bounds = (
            f64::from(fixed == Some(true)),
            f64::from(fixed != Some(false)),
        );
        let variable = &mut self.variables[item];
        if (variable.lower, variable.upper) == bounds {
            return;
        }
        (variable.lower, variable.upper) = bounds;
        if !variable.is_basic {
            let uses = self.matrix.columns.get(item).iter();
            let cost: f64 = uses.map(|&(row, amount)| amount * self.price(row)).sum();
            let reduced_cost = self.costs[item] - cost;
            self.variables[item].reduced_cost = reduced_cost;
            self.move_to(item, f64::from(fixed.unwrap_or(reduced_cost > 0.0)));
        }
    }

    fn price(&self, row: usize) -> f64 {
        let slack = &self.variables[self.costs.len() + row];
        if slack.is_basic {
            0.0
        } else {
            -slack.reduced_cost
        }
    }

    /// Moves a nonbasic variable.
    fn move_to(&mut self, number: usize, value: f64) {
        let variable = &mut self.variables[number];
        let step = value - std::mem::replace(&mut variable.value, value);
        if step != 0.0 {
            self.objective += step * variable.reduced_cost;
            add(&mut self.moved, self.matrix.columns.get(number), step);
        }
    }

    fn follow_moves(&mut self) {
        self.factors.solve(&mut self.moved);
        for (&basic, moved) in self.basis.iter().zip(&mut self.moved) {
            self.variables[basic].value -= std::mem::take(moved);
        }
    }

    /// Pivots until no bound is broken, or the objective, which only falls, is under the cutoff.
    pub fn solve(&mut self, cutoff: f64, effort: &mut Effort<'_>) -> Status {
        let mut status = Status::Unfinished;
        while status == Status::Unfinished && effort.left() > 0 {
            if self.credit == 0 {
                self.factorize();
            }
            status = self.iterate(cutoff, 8, effort);
        }
        status
    }

    /// How far the objective falls in a few pivots once a free item is fixed. It changes nothing.
    pub fn probe(
        &mut self,
        (item, is_in): (usize, bool),
        cutoff: f64,
        pivots: usize,
        effort: &mut Effort<'_>,
    ) -> f64 {
        let (variables, basis) = (self.variables.clone(), self.basis.clone());
        let (objective, credit, factors) = (self.objective, self.credit, self.factors.len());
        self.set_bound(item, Some(is_in));
        let fall = match self.iterate(cutoff, pivots, effort) {
            Status::CutOff | Status::Infeasible => f64::INFINITY,
            Status::Optimal | Status::Unfinished => (objective - self.objective) * self.unit,
        };
        self.read += 2 * variables.len();
        self.variables = variables;
        self.basis = basis;
        self.objective = objective;
        self.credit = credit;
        self.factors.truncate(factors);
        fall
    }

    fn iterate(&mut self, cutoff: f64, pivots: usize, effort: &mut Effort<'_>) -> Status {
        self.follow_moves();
        let mut status = Status::Unfinished;
        for _ in 0..pivots {
            self.read += 2 * self.factors.size() + 8 * self.basis.len() + 64;
            if self.objective() < cutoff {
                status = Status::CutOff;
                break;
            }
            let Some((row, excess)) = self.leaving_row() else {
                status = Status::Optimal;
                break;
            };
            self.find_pivot_row(row, excess.signum());
            let Some(entering) = self.ratio_test(excess.abs()) else {
                status = Status::Infeasible;
                break;
            };
            if !self.pivot(row, entering, excess.signum()) {
                break;
            }
        }
        effort.spend(std::mem::take(&mut self.read) / ENTRIES_PER_UNIT);
        status
    }

    /// The row whose basic variable is furthest out of bounds, and by how much it must rise.
    fn leaving_row(&self) -> Option<(usize, f64)> {
        let (mut best, mut steepest) = (None, 0.0);
        for (row, &basic) in self.basis.iter().enumerate() {
            let variable = &self.variables[basic];
            let lack = variable.value.max(variable.lower).min(variable.upper) - variable.value;
            if lack.abs() > FEASIBILITY && lack * lack > steepest * variable.weight {
                steepest = lack * lack / variable.weight;
                best = Some((row, lack));
            }
        }
        best
    }

    /// It goes by row or by column, whichever has fewer entries to read.
    fn find_pivot_row(&mut self, row: usize, sign: f64) {
        self.inverse_row.clear();
        self.inverse_row.resize(self.basis.len(), 0.0);
        self.inverse_row[row] = sign;
        self.factors.solve_transposed(&mut self.inverse_row);
        let (matrix, variables) = (&self.matrix, &self.variables);
        let multipliers = nonzero(&self.inverse_row);
        let slacks = multipliers
            .clone()
            .map(|(row, amount)| (self.costs.len() + row, amount));
        let can_enter = |number: usize| {
            let variable = &variables[number];
            !variable.is_basic && variable.lower < variable.upper
        };
        self.pivot_row.clear();
        self.pivot_row
            .extend(slacks.filter(|&(slack, _)| can_enter(slack)));
        let lengths = multipliers
            .clone()
            .map(|(row, _)| matrix.rows.get(row).len());
        let by_row = 2 * lengths.sum::<usize>();
        if by_row < self.free_entries {
            for (row, multiplier) in multipliers.clone() {
                add(&mut self.sums, matrix.rows.get(row), multiplier);
            }
            for &(item, _) in multipliers.flat_map(|(row, _)| matrix.rows.get(row)) {
                let sum = std::mem::take(&mut self.sums[item]);
                if sum != 0.0 && can_enter(item) {
                    self.pivot_row.push((item, sum));
                }
            }
        } else {
            for &item in self.free.iter().filter(|&&item| can_enter(item)) {
                self.pivot_row
                    .push((item, dot(matrix.columns.get(item), &self.inverse_row)));
            }
        }
        self.read += by_row.min(self.free_entries) + 6 * self.pivot_row.len();
    }

    /// Raises the prices along the inverse row. An item whose reduced cost changes sign on the way
    /// flips to its other bound, until one would do more than end the `excess`. That one is to enter.
    fn ratio_test(&mut self, mut excess: f64) -> Option<(usize, f64)> {
        let mut breakpoints = std::mem::take(&mut self.breakpoints);
        let mut furthest = f64::INFINITY;
        breakpoints.clear();
        for &(number, amount) in &self.pivot_row {
            let variable = &self.variables[number];
            let side = if variable.value > 0.0 { 1.0 } else { -1.0 };
            let (relief, loss) = (side * amount, (side * variable.reduced_cost).max(0.0));
            if relief > SMALLEST_PIVOT && loss <= furthest * relief {
                breakpoints.push((loss / relief, number, amount));
                if relief * variable.upper >= excess {
                    furthest = loss / relief;
                }
            }
        }
        breakpoints.retain(|&(ratio, ..)| ratio <= furthest);
        breakpoints.sort_unstable_by_key(|&(ratio, number, _)| (ratio.to_bits(), number));
        self.read += 16 * breakpoints.len();
        let mut largest = 0.0f64;
        let last = breakpoints.iter().position(|&(_, number, amount)| {
            largest = largest.max(amount.abs());
            excess -= amount.abs() * self.variables[number].upper;
            excess <= FEASIBILITY
        });
        // To stop short is always allowed, and is better than to divide by a tiny pivot.
        let is_stable = |&(.., amount): &(f64, usize, f64)| amount.abs() >= PIVOT_SHARE * largest;
        let place = last.and_then(|last| breakpoints[..=last].iter().rposition(is_stable));
        let entering = place.map(|place| {
            for &(_, item, _) in &breakpoints[..place] {
                self.move_to(item, 1.0 - self.variables[item].value);
            }
            (breakpoints[place].1, breakpoints[place].2)
        });
        self.breakpoints = breakpoints;
        entering
    }

    /// Swaps two variables in the basis. It declines if the factors have become too inexact.
    fn pivot(&mut self, row: usize, (entering, amount): (usize, f64), sign: f64) -> bool {
        self.follow_moves();
        let mut column = std::mem::take(&mut self.column);
        column.clear();
        column.resize(self.basis.len(), 0.0);
        add(&mut column, self.matrix.columns.get(entering), 1.0);
        self.factors.solve(&mut column);
        let (leaving, pivot) = (self.basis[row], column[row]);
        if (sign * pivot / amount - 1.0).abs() > PIVOT_SHARE
            && self.factors.size() > self.fresh_size
        {
            self.credit = 0;
            return false;
        }

        let Variable {
            lower,
            upper,
            value,
            ..
        } = self.variables[leaving];
        let bound = if sign > 0.0 { lower } else { upper };
        let step = (value - bound) / pivot;
        let reduced_cost = self.variables[entering].reduced_cost;
        let rise = (reduced_cost / amount).max(0.0);
        self.objective += step * reduced_cost;
        for &(number, amount) in &self.pivot_row {
            self.variables[number].reduced_cost -= rise * amount;
        }
        // The weights follow by the formula of Forrest and Goldfarb.
        let weight: f64 = self.inverse_row.iter().map(|entry| entry * entry).sum();
        self.factors.solve(&mut self.inverse_row);
        for (other, entry) in nonzero(&column) {
            let (basic, ratio) = (&mut self.variables[self.basis[other]], entry / pivot);
            let change = ratio * (ratio * weight - 2.0 * sign * self.inverse_row[other]);
            basic.weight = (basic.weight + change).max(PIVOT_SHARE * PIVOT_SHARE);
            basic.value -= step * entry;
        }

        let left = &mut self.variables[leaving];
        left.is_basic = false;
        left.value = bound;
        left.reduced_cost = -sign * rise;
        let entered = &mut self.variables[entering];
        entered.is_basic = true;
        entered.value += step;
        entered.weight = weight / (pivot * pivot);
        self.basis[row] = entering;
        self.factors.update(row, &column);
        self.credit = self
            .credit
            .saturating_sub(self.factors.size() - self.fresh_size);
        self.column = column;
        true
    }

    pub fn objective(&self) -> f64 {
        self.objective * self.unit
    }

    /// How much of an item the relaxation takes.
    pub fn share(&self, item: usize) -> f64 {
        self.variables[item].value
    }

    /// The items of which it takes only a part.
    pub fn split_items(&self) -> impl Iterator<Item = usize> {
        let items = self
            .basis
            .iter()
            .copied()
            .filter(|&number| number < self.costs.len());
        items.filter(|&item| is_split(self.share(item)))
    }

    pub fn binds(&self, row: usize) -> bool {
        !self.variables[self.costs.len() + row].is_basic
    }

    /// What a unit of each row is worth.
    pub fn prices(&self) -> Vec<f64> {
        let scales = self.matrix.scales.iter().enumerate();
        Vec::from_iter(scales.map(|(row, scale)| self.price(row) * self.unit / scale))
    }

    /// After [`Status::Infeasible`], multiples of the rows that add up to one that no set can keep.
    pub fn ray(&self) -> Vec<f64> {
        let multiples = self.inverse_row.iter().zip(&self.matrix.scales);
        Vec::from_iter(multiples.map(|(multiple, scale)| multiple / scale))
    }
}

fn add(dense: &mut [f64], entries: &[(usize, f64)], factor: f64) {
    for &(at, amount) in entries {
        dense[at] += factor * amount;
    }
}
