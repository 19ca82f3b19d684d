//! Cuts: rows that every set keeps, and that the relaxation's split items break.
//!
//! A quota of 10 holds 1⅔ jobs of size 6 or 7, but only one whole job. Dividing 6a + 7b ≤ 10 by 6 and
//! rounding gives a + b ≤ 1. That is mixed-integer rounding, and the divisor is chosen as by Marchand
//! and Wolsey (Operations Research 49, 2001). Floats only choose it. The rounding is done in integers.

use super::super::effort::Effort;
use super::super::tuning::{DIVISORS_TRIED, ENTRIES_PER_UNIT, LEAST_EFFICACY, WHOLE};
use super::rows::Rows;

struct Term {
    item: usize,
    amount: i64,
    share: f64,
    /// Whether the rounding counts its absence. That loses less for an item that is mostly in.
    is_complemented: bool,
}

/// A row, and the divisor that gives its best cut so far.
struct Rounding {
    terms: Vec<Term>,
    limit: i64,
    divisor: i64,
    /// How far the shares are from keeping that cut.
    efficacy: f64,
    read: usize,
}

pub fn is_split(share: f64) -> bool {
    WHOLE < share && share < 1.0 - WHOLE
}

/// Adds to `cuts` the `most` that these shares of the items break by the most, one for each row.
pub fn separate(
    rows: &Rows,
    shares: &[f64],
    most: usize,
    cuts: &mut Rows,
    effort: &mut Effort<'_>,
) {
    let (mut found, mut read) = (Vec::new(), rows.members.entry_count());
    for (row, &limit) in rows.limits.iter().enumerate() {
        let members = rows.members.get(row);
        let divides = |&(item, amount): &(usize, i64)| amount.abs() > 1 && is_split(shares[item]);
        if members.iter().any(divides) {
            let rounding = Rounding::best(members, limit, shares);
            read += rounding.read;
            found.extend((rounding.efficacy > LEAST_EFFICACY).then_some(rounding));
        }
    }
    effort.spend(read / ENTRIES_PER_UNIT);
    found.sort_by(|mine, theirs| theirs.efficacy.total_cmp(&mine.efficacy));
    for rounding in found.iter().take(most) {
        rounding.add_to(cuts);
    }
}

impl Rounding {
    /// Tries the amounts of the split items as divisors, then halves of the best, and then the
    /// complement of each split item.
    fn best(members: &[(usize, i64)], limit: i64, shares: &[f64]) -> Self {
        let term = |&(item, amount): &(usize, i64)| Term {
            item,
            amount,
            share: shares[item],
            is_complemented: false,
        };
        let mut rounding = Self {
            terms: members.iter().map(term).collect(),
            limit,
            divisor: 0,
            efficacy: 0.0,
            read: 0,
        };
        let mut split = Vec::new();
        for (place, &(item, _)) in members.iter().enumerate() {
            if shares[item] > 0.5 {
                rounding.complement(place);
            }
            if is_split(shares[item]) && split.len() < DIVISORS_TRIED {
                split.push(place);
            }
        }
        for &place in &split {
            rounding.try_divisor(members[place].1.abs());
        }
        for divisor in [2, 4, 8].map(|parts| rounding.divisor / parts) {
            rounding.try_divisor(divisor);
        }
        for place in split {
            rounding.complement(place);
            if !rounding.try_divisor(rounding.divisor) {
                rounding.complement(place);
            }
        }
        rounding
    }

    fn complement(&mut self, place: usize) {
        let term = &mut self.terms[place];
        self.limit -= term.amount;
        term.amount = -term.amount;
        term.share = 1.0 - term.share;
        term.is_complemented = !term.is_complemented;
    }

    /// Keeps a divisor, and returns true, if its cut is the best so far.
    fn try_divisor(&mut self, divisor: i64) -> bool {
        if self.limit.checked_rem(divisor).unwrap_or(0) == 0 {
            return false;
        }
        self.read += 4 * self.terms.len();
        let (mut excess, mut squares) = (-self.rounded(self.limit, divisor) as f64, 1.0);
        for term in &self.terms {
            let amount = self.rounded(term.amount, divisor) as f64;
            excess += amount * term.share;
            squares += amount * amount;
        }
        let efficacy = excess / squares.sqrt();
        let is_better = efficacy > self.efficacy;
        if is_better {
            self.divisor = divisor;
            self.efficacy = efficacy;
        }
        is_better
    }

    /// What an amount, or the limit, comes to in the cut.
    fn rounded(&self, amount: i64, divisor: i64) -> i64 {
        let rest = self.limit.rem_euclid(divisor);
        amount.div_euclid(divisor) * (divisor - rest) + (amount.rem_euclid(divisor) - rest).max(0)
    }

    fn add_to(&self, cuts: &mut Rows) {
        let rounded = |amount| i128::from(self.rounded(amount, self.divisor));
        let (mut members, mut limit) = (Vec::new(), rounded(self.limit));
        for term in &self.terms {
            let amount = rounded(term.amount);
            if term.is_complemented {
                limit -= amount;
                members.push((term.item, -amount));
            } else {
                members.push((term.item, amount));
            }
        }
        cuts.push(members, limit);
    }
}
