//! What is left of a program once some items are fixed.

use super::super::effort::Effort;
use super::super::program::Program;
use super::super::tuning::ENTRIES_PER_UNIT;
use super::domain::Domain;
use crate::engine::model::wide::gcd;

pub struct Part {
    /// It has the free items, and the rows that they could break. Its worth is counted in grains.
    pub program: Program,
    /// The number that each of its items has in the whole.
    pub items: Vec<usize>,
    /// How the others are fixed, and the worth of those that are in.
    fixed: Vec<Option<bool>>,
    base: u128,
    /// The free items' worth is a multiple of this, so a bound can be rounded down to one.
    grain: u128,
}

impl Part {
    /// There is none if the fixings break a row.
    pub fn new(whole: &Program, fixed: &[Option<bool>], effort: &mut Effort<'_>) -> Option<Self> {
        let mut domain = Domain::new(whole);
        for (item, fixed) in fixed.iter().enumerate() {
            fixed.inspect(|&is_in| domain.fix(item, is_in));
        }
        let is_feasible = domain.propagate();
        effort.spend(whole.size() + domain.read / ENTRIES_PER_UNIT);
        if !is_feasible {
            return None;
        }
        let fixed_as =
            |state| Vec::from_iter((0..whole.len()).filter(|&item| domain.fixed[item] == state));
        let (items, taken) = (fixed_as(None), fixed_as(Some(true)));
        let grain = items
            .iter()
            .fold(0, |so_far, &item| gcd(whole.worth[item], so_far))
            .max(1);

        let room = whole.room_after(&taken);
        let mut most = vec![0; room.len()];
        for &(row, amount) in items.iter().flat_map(|&item| whole.uses(item)) {
            most[row] += amount.max(0);
        }
        let mut program = Program::default();
        let numbers = Vec::from_iter(
            (0..room.len()).map(|row| (most[row] > room[row]).then(|| program.add_row(room[row]))),
        );
        for &item in &items {
            let uses = whole.uses(item).iter();
            let uses = uses.filter_map(|&(row, amount)| Some((numbers[row]?, amount)));
            program.push(whole.worth[item] / grain, whole.counts[item], uses);
        }
        Some(Self {
            program,
            items,
            base: whole.worth_of(&taken),
            fixed: domain.fixed,
            grain,
        })
    }

    /// The set of the whole that these of its items make.
    pub fn whole_set(&self, set: &[usize]) -> Vec<usize> {
        let chosen = set.iter().map(|&item| self.items[item]);
        Vec::from_iter(
            chosen.chain((0..self.fixed.len()).filter(|&item| self.fixed[item] == Some(true))),
        )
    }

    /// The fixings of the whole that these of its items make.
    pub fn whole_fixings(&self, fixed: &[Option<bool>]) -> Vec<Option<bool>> {
        let mut whole = self.fixed.clone();
        for (&item, &state) in self.items.iter().zip(fixed) {
            whole[item] = state;
        }
        whole
    }

    pub fn whole_worth(&self, grains: u128) -> u128 {
        grains.saturating_mul(self.grain).saturating_add(self.base)
    }

    /// The fewest grains with which a set of the whole has this worth.
    pub fn grains_for(&self, worth: u128) -> u128 {
        worth.saturating_sub(self.base).div_ceil(self.grain)
    }
}
