//! Which items a node of the tree has fixed, and what the rows then force.
//!
//! With 10 cores, once a job of 6 is in, every job of 5 is out. Once all but two keepers are out, a
//! minimum of two puts those two in. All of it is exact.

use super::super::program::Program;

pub struct Domain<'a> {
    program: &'a Program,
    pub fixed: Vec<Option<bool>>,
    /// What is left of each row if its free members take as little as they can.
    room: Vec<i128>,
    /// A row with this much room forces nothing.
    largest: Vec<i128>,
    /// The rows that may force something.
    pending: Vec<usize>,
    /// How many entries of the program it has read.
    pub read: usize,
}

impl<'a> Domain<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (mut room, mut largest) = (program.limits.clone(), vec![0; program.limits.len()]);
        for &(row, amount) in (0..program.len()).flat_map(|item| program.uses(item)) {
            room[row] -= amount.min(0);
            largest[row] = amount.abs().max(largest[row]);
        }
        Self {
            program,
            fixed: vec![None; program.len()],
            pending: Vec::from_iter((0..room.len()).filter(|&row| room[row] < largest[row])),
            room,
            largest,
            read: 2 * program.size(),
        }
    }

    /// Fixes an item, unless it is fixed already.
    pub fn fix(&mut self, item: usize, is_in: bool) {
        if self.fixed[item].is_some() {
            return;
        }
        self.fixed[item] = Some(is_in);
        self.read += self.program.uses(item).len();
        for &(row, amount) in self.program.uses(item) {
            if is_in == (amount > 0) {
                self.room[row] -= amount.abs();
                if self.room[row] < self.largest[row] && !self.pending.ends_with(&[row]) {
                    self.pending.push(row);
                }
            }
        }
    }

    /// Moves to the fixings of another node, which have been propagated.
    pub fn restore(&mut self, fixed: &[Option<bool>]) {
        for (item, &wanted) in fixed.iter().enumerate() {
            if self.fixed[item] == wanted {
                continue;
            }
            if let Some(was_in) = self.fixed[item].take() {
                for &(row, amount) in self.program.uses(item) {
                    if was_in == (amount > 0) {
                        self.room[row] += amount.abs();
                    }
                }
            }
            if let Some(is_in) = wanted {
                self.fix(item, is_in);
            }
        }
        self.pending.clear();
    }

    /// Fixes what the rows force. Returns false if one of them can no longer be kept.
    pub fn propagate(&mut self) -> bool {
        while !self.pending.is_empty() {
            let mut rows = std::mem::take(&mut self.pending);
            rows.sort_unstable();
            rows.dedup();
            for row in rows {
                if self.room[row] < 0 {
                    return false;
                }
                self.read += self.program.members(row).len();
                for &(item, amount) in self.program.members(row) {
                    if self.fixed[item].is_none() && amount.abs() > self.room[row] {
                        self.fix(item, amount < 0);
                    }
                }
            }
        }
        true
    }
}
