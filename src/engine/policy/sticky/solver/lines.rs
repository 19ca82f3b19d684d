//! The members of each row, in line by what they would pay for a unit of it.
//!
//! An exchange reads only the ends of a line: the lowest bidders among those who take room in the
//! row, and the highest among those who do not.

use fixedbitset::FixedBitSet;

use super::draft::Draft;
use super::program::float;

/// Skipping this many members of a line is a unit of work.
const SKIPS_PER_UNIT: usize = 256;

#[derive(Clone)]
struct Line {
    /// The (item, amount) of each member, the lowest bid first.
    members: Vec<(usize, i128)>,
    /// The places of those who take room, and of the others.
    taking: FixedBitSet,
    waiting: FixedBitSet,
}

/// They show the draft as of its last whole exchange.
#[derive(Clone)]
pub struct Lines {
    /// A row of two has no line, since it leaves no choice.
    lines: Vec<Option<Line>>,
    /// The (row, place) of each item in the lines.
    places: Vec<Vec<(usize, usize)>>,
}

impl Lines {
    pub fn new(draft: &Draft<'_>, reduced_costs: &[f64]) -> Self {
        let program = draft.program;
        let mut all = Self {
            lines: vec![None; program.limits.len()],
            places: vec![Vec::new(); program.len()],
        };
        for (row, line) in all.lines.iter_mut().enumerate() {
            if program.members(row).len() == 2 {
                continue;
            }
            let bid = |&(item, amount): &(usize, i128)| {
                (reduced_costs[item] / float(amount), (item, amount))
            };
            let mut bids = Vec::from_iter(program.members(row).iter().map(bid));
            bids.sort_by(|(mine, _), (theirs, _)| mine.total_cmp(theirs));
            let members = Vec::from_iter(bids.into_iter().map(|(_, member)| member));
            for (place, &(item, _)) in members.iter().enumerate() {
                all.places[item].push((row, place));
            }
            *line = Some(Line {
                taking: FixedBitSet::with_capacity(members.len()),
                waiting: FixedBitSet::with_capacity(members.len()),
                members,
            });
        }
        for item in 0..program.len() {
            all.update(draft, item);
        }
        all
    }

    /// Follows an item that may have been flipped.
    pub fn update(&mut self, draft: &Draft<'_>, item: usize) {
        for &(row, place) in &self.places[item] {
            if let Some(line) = &mut self.lines[row] {
                let takes_room = draft.takes_room(item, line.members[place].1);
                line.taking.set(place, takes_room);
                line.waiting.set(place, !takes_room);
            }
        }
    }

    /// The (item, amount) of those who take room in a row, the lowest bid first.
    pub fn taking(&self, row: usize) -> impl Iterator<Item = (usize, i128)> {
        let line = self.lines[row].iter();
        line.flat_map(|line| line.taking.ones().map(|place| line.members[place]))
    }

    /// The others, the highest bid first.
    pub fn waiting(&self, row: usize) -> impl Iterator<Item = (usize, i128)> {
        let line = self.lines[row].iter();
        line.flat_map(|line| line.waiting.ones().rev().map(|place| line.members[place]))
    }

    /// The work of finding the end of a line.
    pub fn reach(&self, row: usize) -> usize {
        let line = self.lines[row].as_ref();
        1 + line.map_or(0, |line| line.members.len() / SKIPS_PER_UNIT)
    }
}
