//! Small tangles of conflicts, solved whole by branch and bound.
//!
//! Where many pairs of items exclude each other, prices prove little, since half of every item fits.
//! So each connected tangle is solved exactly, for the items' margins at the prices of all other
//! rows. That is a bound on the whole program, and its winners are a good start for a set.

use super::effort::Effort;
use super::program::Program;
use super::relaxation::Relaxation;
use crate::engine::policy::sticky::limits::bound::{self, Cost};

/// A tangle's members are bits.
type Members = u128;

struct Tangle {
    /// By falling margin.
    items: Vec<usize>,
    margins: Vec<u128>,
    rivals: Vec<Members>,
    best: (u128, Members),
}

/// A bound on the program, and the relaxation with each tangle's shares set to its winners. There is
/// none if no tangle is small enough, or if half of the work that is left does not solve them.
pub fn untangle(
    program: &Program,
    relaxation: &Relaxation,
    effort: &mut Effort<'_>,
) -> Option<(u128, Relaxation)> {
    let (mut untangled, reserve) = (relaxation.clone(), effort.left() / 2);
    let parts = find_tangles(program);
    effort.spend(program.size());
    if parts.is_empty() {
        return None;
    }
    for &row in parts.iter().flat_map(|part| &part.rows) {
        untangled.prices[row] = 0.0;
    }
    let entangled = Vec::from_iter(parts.iter().flat_map(|part| part.items.iter().copied()));
    let is_entangled = program.flags(&entangled);
    let others = Vec::from_iter((0..program.len()).filter(|&item| !is_entangled[item]));
    let rest = program.restricted(&others, &[]);
    // Each part of the bound is rounded down to a whole unit, so each gets one more.
    let mut bound = rest.bound(&untangled.prices).saturating_add(1);
    for part in parts {
        let mut tangle = Tangle::new(program, &part, &untangled.prices);
        let everyone = Members::MAX >> (Members::BITS as usize - tangle.items.len());
        tangle.branch(everyone, (0, 0), effort, reserve)?;
        let (margin, winners) = tangle.best;
        bound = bound.saturating_add(margin);
        for (bit, &item) in tangle.items.iter().enumerate() {
            untangled.shares[item] = if winners >> bit & 1 == 1 { 2.0 } else { 0.0 };
        }
    }
    Some((bound, untangled))
}

#[derive(Default)]
struct Part {
    items: Vec<usize>,
    rows: Vec<usize>,
}

/// The connected parts of the graph of conflicts that are small, and dense enough to have a cycle.
fn find_tangles(program: &Program) -> Vec<Part> {
    let mut is_open = Vec::from_iter((0..program.limits.len()).map(|row| is_one_of(program, row)));
    let (mut is_seen, mut parts) = (vec![false; program.len()], Vec::new());
    for first in 0..program.len() {
        if std::mem::replace(&mut is_seen[first], true) {
            continue;
        }
        let (mut part, mut next, mut links) = (Part::default(), 0, 0);
        part.items.push(first);
        while let Some(&item) = part.items.get(next) {
            next += 1;
            for &(row, _) in program.uses(item) {
                if !std::mem::take(&mut is_open[row]) {
                    continue;
                }
                part.rows.push(row);
                links += program.members(row).len() - 1;
                for &(member, _) in program.members(row) {
                    if !std::mem::replace(&mut is_seen[member], true) {
                        part.items.push(member);
                    }
                }
            }
        }
        if links >= part.items.len() && part.items.len() <= Members::BITS as usize {
            parts.push(part);
        }
    }
    parts
}

/// Whether a row has room for no two of its members.
fn is_one_of(program: &Program, row: usize) -> bool {
    let limit = program.limits[row];
    limit > 0
        && program
            .members(row)
            .iter()
            .all(|&(_, amount)| amount > limit / 2)
}

impl Tangle {
    fn new(program: &Program, part: &Part, prices: &[f64]) -> Self {
        let margin = |item: usize| {
            let uses = program
                .uses(item)
                .iter()
                .map(|&(row, amount)| (prices[row], amount));
            bound::whole(Cost::of(uses).margin(program.worth[item])).saturating_add(1)
        };
        let mut items = part.items.clone();
        items.sort_by_cached_key(|&item| std::cmp::Reverse(margin(item)));
        let mut rivals = vec![0; items.len()];
        for &row in &part.rows {
            let members = program.members(row).iter();
            let bits =
                members.filter_map(|(member, _)| items.iter().position(|item| item == member));
            let together: Members = bits.clone().map(|bit| 1 << bit).sum();
            for bit in bits {
                rivals[bit] |= together & !(1 << bit);
            }
        }
        Self {
            margins: items.iter().map(|&item| margin(item)).collect(),
            items,
            rivals,
            best: (0, 0),
        }
    }

    /// Tries every way to add `open` members to a set. It gives up when only `reserve` work is left.
    fn branch(
        &mut self,
        mut open: Members,
        (margin, set): (u128, Members),
        effort: &mut Effort<'_>,
        reserve: usize,
    ) -> Option<()> {
        if margin > self.best.0 {
            self.best = (margin, set);
        }
        effort.spend(8 + 2 * open.count_ones() as usize);
        if effort.left() <= reserve {
            return None;
        }
        for (bit, at_most) in self.cover(open).into_iter().rev() {
            if margin.saturating_add(at_most) <= self.best.0 {
                break;
            }
            open &= !(1 << bit);
            let with_it = (margin.saturating_add(self.margins[bit]), set | 1 << bit);
            self.branch(open & !self.rivals[bit], with_it, effort, reserve)?;
        }
        Some(())
    }

    /// Covers the members with cliques. A set has at most one of each, so each member comes with a
    /// bound on the sets among it and those before it.
    fn cover(&self, mut open: Members) -> Vec<(usize, u128)> {
        let (mut covered, mut at_most) = (Vec::with_capacity(open.count_ones() as usize), 0u128);
        while open != 0 {
            // The lowest bit has the highest margin of its clique.
            at_most = at_most.saturating_add(self.margins[open.trailing_zeros() as usize]);
            let mut joinable = open;
            while joinable != 0 {
                let bit = joinable.trailing_zeros() as usize;
                covered.push((bit, at_most));
                open &= !(1 << bit);
                joinable &= self.rivals[bit];
            }
        }
        covered
    }
}
