//! A set that is being changed, one flip at a time, with every flip kept so that it can be undone.
//!
//! Some flips force others. If `school` requires `road`, to admit the school admits the road, and to
//! evict the road evicts the school. Such a rule is a row of two members, and once one of them has
//! broken it, only the other can mend it.

use super::program::{Count, Program};

#[derive(Clone)]
pub struct Draft<'a> {
    pub program: &'a Program,
    is_in: Vec<bool>,
    /// What is left of each row. It is negative while the row is broken.
    pub room: Vec<i128>,
    pub worth: u128,
    pub evictions: usize,
    pub admissions: usize,
    /// Every flip, oldest first.
    trail: Vec<usize>,
    /// The items that the exchange in progress has flipped, and so must not flip back.
    is_locked: Vec<bool>,
    /// The trail's length when that exchange began.
    committed: usize,
    /// How many entries of the program it has read.
    pub work: usize,
}

impl<'a> Draft<'a> {
    pub fn new(program: &'a Program, set: &[usize]) -> Self {
        let mut draft = Self {
            program,
            is_in: vec![false; program.len()],
            room: program.limits.clone(),
            worth: 0,
            evictions: program.counts.iter().map(|count| count.held).sum(),
            admissions: 0,
            trail: Vec::new(),
            is_locked: vec![false; program.len()],
            committed: 0,
            work: program.len(),
        };
        for &item in set {
            draft.toggle(item);
        }
        draft
    }

    pub fn contains(&self, item: usize) -> bool {
        self.is_in[item]
    }

    pub fn is_held(&self, item: usize) -> bool {
        self.program.counts[item].held > 0
    }

    pub fn is_locked(&self, item: usize) -> bool {
        self.is_locked[item]
    }

    /// Locks the items on which it agrees with another set, for good.
    pub fn lock_shared(&mut self, theirs: &[bool]) {
        for (item, &is_in) in theirs.iter().enumerate() {
            self.is_locked[item] = self.is_in[item] == is_in;
        }
    }

    pub fn set(&self) -> Vec<usize> {
        Vec::from_iter((0..self.is_in.len()).filter(|&item| self.is_in[item]))
    }

    pub fn trail(&self) -> &[usize] {
        &self.trail
    }

    /// A point to [rewind](Self::rewind) to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// How many items differ from the selection before this write.
    pub fn changes(&self) -> usize {
        self.evictions + self.admissions
    }

    pub fn is_feasible(&self) -> bool {
        self.room.iter().all(|&room| room >= 0)
    }

    /// Whether an item, as it is now, takes room in a row in which it has this amount. Under a
    /// minimum, it is the items left out that do.
    pub fn takes_room(&self, item: usize, amount: i128) -> bool {
        self.is_in[item] == (amount > 0)
    }

    fn toggle(&mut self, item: usize) {
        let uses = self.program.uses(item);
        self.work += 1 + uses.len();
        self.is_in[item] = !self.is_in[item];
        let Count { held, new } = self.program.counts[item];
        if self.is_in[item] {
            self.worth += self.program.worth[item];
            self.evictions -= held;
            self.admissions += new;
            for &(row, amount) in uses {
                self.room[row] -= amount;
            }
        } else {
            self.worth -= self.program.worth[item];
            self.evictions += held;
            self.admissions -= new;
            for &(row, amount) in uses {
                self.room[row] += amount;
            }
        }
    }

    /// Admits or evicts one item, whatever that breaks.
    pub fn flip(&mut self, item: usize) {
        self.toggle(item);
        self.is_locked[item] = true;
        self.trail.push(item);
    }

    /// Undoes the flips since a mark.
    pub fn rewind(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some(item) = self.trail.pop()
        {
            self.toggle(item);
            self.is_locked[item] = false;
        }
        self.committed = self.committed.min(mark);
    }

    /// Ends an exchange, so that the next may flip its items again.
    pub fn commit(&mut self) {
        for &item in &self.trail[self.committed..] {
            self.is_locked[item] = false;
        }
        self.committed = self.trail.len();
    }

    /// Flips an item and all that this forces. Rows of more than two members may be left broken.
    /// It fails, with the flips still made, if it would have to flip a locked item.
    pub fn pull(&mut self, item: usize) -> bool {
        let mut next = self.mark();
        self.flip(item);
        while let Some(&flipped) = self.trail.get(next) {
            next += 1;
            for &(row, amount) in self.program.uses(flipped) {
                let is_freed = !self.takes_room(flipped, amount);
                if self.room[row] >= 0 && !is_freed {
                    continue;
                }
                let Some((partner, theirs)) = self.program.partner(row, flipped) else {
                    continue;
                };
                if is_freed {
                    if theirs < 0 && self.is_needless(partner) {
                        self.flip(partner);
                    }
                } else if self.takes_room(partner, theirs) && !self.is_locked[partner] {
                    self.flip(partner);
                } else {
                    return false;
                }
            }
        }
        true
    }

    /// Evicts the items of no worth that no row needs.
    pub fn drop_needless(&mut self) {
        for item in 0..self.program.len() {
            if self.is_needless(item) {
                self.pull(item);
                self.commit();
            }
        }
    }

    /// Whether an item is in, although it has no worth and no row needs it.
    fn is_needless(&mut self, item: usize) -> bool {
        if !self.is_in[item] || self.program.worth[item] > 0 {
            return false;
        }
        for &(row, amount) in self.program.uses(item) {
            self.work += 1;
            if self.room[row] + amount < 0 {
                return false;
            }
        }
        true
    }

    /// Whether each row has room for an item, or a partner whose admission would make some.
    pub fn may_fit(&mut self, item: usize) -> bool {
        for &(row, amount) in self.program.uses(item) {
            self.work += 1;
            if amount > self.room[row].max(0) && self.required(row, item).is_none() {
                return false;
            }
        }
        true
    }

    /// The item that a row makes this one require, if that is still out.
    fn required(&self, row: usize, item: usize) -> Option<usize> {
        let (partner, amount) = self.program.partner(row, item)?;
        (amount < 0 && !self.is_in[partner]).then_some(partner)
    }

    /// Admits an item with all that it requires if they fit, and otherwise changes nothing.
    pub fn admit(&mut self, item: usize) -> bool {
        if self.is_in[item] || !self.may_fit(item) {
            return false;
        }
        let (start, mut next) = (self.mark(), self.mark());
        self.flip(item);
        while let Some(&admitted) = self.trail.get(next) {
            next += 1;
            for &(row, amount) in self.program.uses(admitted) {
                if amount < 0 || self.room[row] >= 0 {
                    continue;
                }
                if let Some(required) = self.required(row, admitted) {
                    self.flip(required);
                }
                if self.room[row] < 0 {
                    self.rewind(start);
                    return false;
                }
            }
        }
        true
    }
}
