//! Cuts: rows that every set keeps, and that the relaxation's split items break.
//!
//! A quota of 10 holds 1⅔ jobs of size 6 or 7, but only one whole job. Dividing 6a + 7b ≤ 10 by 6 and
//! rounding gives a + b ≤ 1. Three items that exclude each other in pairs can all be half in, until
//! their three rows are added up and halved: a + b + c ≤ 1.
//!
//! Both are mixed-integer rounding (Marchand and Wolsey, Operations Research 49, 2001): of one row,
//! and of the sum of rows that the basis gives for a split item, which is Gomory's cut. The floats
//! only choose what to round. The rounding is done in integers.

use super::super::effort::Effort;
use super::super::lists::combined;
use super::super::program::float;
use super::super::tuning::{
    DIVISORS_TRIED, ENTRIES_PER_UNIT, LEAST_EFFICACY, LONGEST_GOMORY_CUT, WHOLE,
};
use super::rows::Rows;
use super::simplex::Simplex;

/// Small fractions are exact as multiples of one over this.
const DENOMINATOR: i64 = 720_720;
/// A sum of rows stays under this, so that it fits in 64 bits.
const LARGEST_SUM: f64 = (1u64 << 60) as f64;

struct Term {
    item: usize,
    amount: i64,
    share: f64,
    /// Whether the rounding counts its absence. That loses less for an item that is mostly in.
    is_complemented: bool,
}

/// A sum of whole multiples of rows, each with its slack. So it is an equation in whole numbers.
struct Sum {
    terms: Vec<Term>,
    /// Each row, and how many times it is taken.
    multiples: Vec<(usize, i64)>,
    total: i64,
}

struct Cut {
    members: Vec<(usize, i128)>,
    limit: i128,
}

/// Adds the cuts that the relaxation breaks the most to `cuts`, at most `most` of them.
pub fn separate(
    rows: &Rows,
    simplex: &mut Simplex,
    most: usize,
    cuts: &mut Rows,
    effort: &mut Effort<'_>,
) {
    let mut found = Vec::new();
    let mut read = 0;
    for row in 0..rows.len() {
        let members = rows.members.get(row);
        read += members.len();
        if members
            .iter()
            .any(|&(item, _)| is_split(simplex.share(item)))
        {
            let mut sum = Sum::new(rows, vec![(row, 1)], simplex);
            found.extend(
                sum.best_divisor(&mut read)
                    .map(|divisor| sum.round(rows, divisor)),
            );
        }
    }
    for (row, item) in Vec::from_iter(simplex.basic_items()) {
        if is_split(simplex.share(item)) && read / ENTRIES_PER_UNIT < effort.left() {
            let multiples = simplex.tableau_row(row);
            found.extend(gomory(rows, &multiples, simplex, &mut read));
        }
    }
    effort.spend(read / ENTRIES_PER_UNIT);

    let mut ranked = Vec::from_iter(found.into_iter().map(|cut| (cut.efficacy(simplex), cut)));
    ranked.retain(|(efficacy, _)| *efficacy > LEAST_EFFICACY);
    ranked.sort_by(|(mine, _), (theirs, _)| theirs.total_cmp(mine));
    // Each split item of an odd cycle gives the same cut.
    ranked.dedup_by(|(_, cut), (_, earlier)| cut.members == earlier.members);
    for (_, cut) in ranked.into_iter().take(most) {
        cuts.push(cut.members, cut.limit);
    }
}

pub fn is_split(share: f64) -> bool {
    WHOLE < share && share < 1.0 - WHOLE
}

fn gomory(rows: &Rows, multiples: &[f64], simplex: &Simplex, read: &mut usize) -> Option<Cut> {
    let mut magnitude = 1.0;
    let taken = multiples
        .iter()
        .copied()
        .enumerate()
        .filter(|&(_, multiple)| multiple != 0.0);
    for (row, multiple) in taken.clone() {
        let amounts = rows
            .members
            .get(row)
            .iter()
            .map(|&(_, amount)| amount.abs());
        magnitude += multiple.abs() * amounts.sum::<i64>() as f64;
        *read += 16 * rows.members.get(row).len();
    }
    let room = LARGEST_SUM / magnitude / DENOMINATOR as f64;
    let divisor = DENOMINATOR << (room as u64).checked_ilog2()?.min(20);
    let whole = |(row, multiple): (usize, f64)| (row, (multiple * divisor as f64).round() as i64);
    let cut = Sum::new(rows, taken.map(whole).collect(), simplex).round(rows, divisor);
    (cut.members.len() <= LONGEST_GOMORY_CUT).then_some(cut)
}

/// What an amount counts for in the cut of a total that leaves `rest` over a multiple of `divisor`.
fn rounded(amount: i64, divisor: i64, rest: i64) -> i64 {
    amount.div_euclid(divisor) * (divisor - rest) + (amount.rem_euclid(divisor) - rest).max(0)
}

impl Sum {
    fn new(rows: &Rows, multiples: Vec<(usize, i64)>, simplex: &Simplex) -> Self {
        let (mut entries, mut total) = (Vec::new(), 0);
        for &(row, multiple) in &multiples {
            let members = rows.members.get(row).iter();
            entries.extend(members.map(|&(item, amount)| (item, multiple * amount)));
            total += multiple * rows.limits[row];
        }
        let term = |(item, amount)| Term {
            item,
            amount,
            share: simplex.share(item),
            is_complemented: false,
        };
        let mut sum = Self {
            terms: combined(entries).into_iter().map(term).collect(),
            multiples,
            total,
        };
        for place in 0..sum.terms.len() {
            if sum.terms[place].share > 0.5 {
                sum.complement(place);
            }
        }
        sum
    }

    fn complement(&mut self, place: usize) {
        let term = &mut self.terms[place];
        self.total -= term.amount;
        term.amount = -term.amount;
        term.share = 1.0 - term.share;
        term.is_complemented = !term.is_complemented;
    }

    /// Tries the amounts of the split items and their halves, and then complementing each such item.
    fn best_divisor(&mut self, read: &mut usize) -> Option<i64> {
        let places = 0..self.terms.len();
        let split = Vec::from_iter(places.filter(|&place| is_split(self.terms[place].share)));
        let mut divisors =
            Vec::from_iter(split.iter().map(|&place| self.terms[place].amount.abs()));
        divisors.sort_unstable();
        divisors.dedup();
        let (mut best, mut highest) = (None, LEAST_EFFICACY);
        let mut is_better = |sum: &Self, divisor: i64| {
            let efficacy = sum.efficacy(divisor, read);
            let is_better = efficacy > highest;
            highest = highest.max(efficacy);
            is_better
        };
        for &divisor in divisors.iter().rev().take(DIVISORS_TRIED) {
            if is_better(self, divisor) {
                best = Some(divisor);
            }
        }
        let mut best = best?;
        for divisor in [best / 2, best / 4, best / 8] {
            if is_better(self, divisor) {
                best = divisor;
            }
        }
        for &place in split.iter().take(DIVISORS_TRIED) {
            self.complement(place);
            if !is_better(self, best) {
                self.complement(place);
            }
        }
        Some(best)
    }

    /// How far the shares would be from the cut of a single row.
    fn efficacy(&self, divisor: i64, read: &mut usize) -> f64 {
        let rest = self.total.checked_rem_euclid(divisor).unwrap_or(0);
        if rest == 0 {
            return 0.0;
        }
        *read += 4 * self.terms.len();
        let (mut excess, mut squares) = (-rounded(self.total, divisor, rest) as f64, 1.0);
        for term in &self.terms {
            let amount = rounded(term.amount, divisor, rest) as f64;
            excess += amount * term.share;
            squares += amount * amount;
        }
        excess / squares.sqrt()
    }

    /// Rounds the items and the slacks, and puts back what each complement and slack stands for.
    fn round(&self, rows: &Rows, divisor: i64) -> Cut {
        let rest = self.total.rem_euclid(divisor);
        let rounded = |amount| i128::from(rounded(amount, divisor, rest));
        let (mut members, mut limit) = (Vec::new(), rounded(self.total));
        for term in &self.terms {
            let amount = rounded(term.amount);
            if term.is_complemented {
                limit -= amount;
            }
            members.push((
                term.item,
                if term.is_complemented {
                    -amount
                } else {
                    amount
                },
            ));
        }
        for &(row, multiple) in &self.multiples {
            let slack = rounded(multiple);
            if slack != 0 {
                let entries = rows.members.get(row).iter();
                members.extend(entries.map(|&(item, amount)| (item, -slack * i128::from(amount))));
                limit -= slack * i128::from(rows.limits[row]);
            }
        }
        let mut members = combined(members);
        // What the rounding of the multiples has left is dropped, the safe way.
        let largest = members
            .iter()
            .fold(0, |most, member| member.1.abs().max(most));
        for (_, amount) in members.extract_if(.., |member| member.1.abs() < largest >> 16) {
            limit -= amount.min(0);
        }
        Cut { members, limit }
    }
}

impl Cut {
    /// How far the relaxation's shares are from keeping it.
    fn efficacy(&self, simplex: &Simplex) -> f64 {
        let (mut excess, mut squares) = (-float(self.limit), 1.0);
        for &(item, amount) in &self.members {
            excess += float(amount) * simplex.share(item);
            squares += float(amount) * float(amount);
        }
        excess / squares.sqrt()
    }
}
