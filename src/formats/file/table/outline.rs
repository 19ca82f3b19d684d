//! A table in which each section stands under its own totals, as in a pivot table.
//!
//! One row can be the sum of the next few by chance. That every row is in such a section cannot.

/// Follows the rows for as long as they could be an outline.
#[derive(Default)]
pub(super) struct Outline {
    heads: Vec<usize>,
    /// The weight and the value that the open section still lacks of its head's.
    lacking: [i128; 2],
    members: usize,
    is_ruled_out: bool,
}

impl Outline {
    pub fn add(&mut self, line: usize, amounts: [i128; 2]) {
        if self.is_ruled_out || amounts == [0, 0] {
            return;
        }
        if self.lacking == [0, 0] {
            self.heads.push(line);
            self.lacking = amounts;
        } else {
            self.members += 1;
            self.lacking = [0, 1].map(|at| self.lacking[at] - amounts[at]);
            self.is_ruled_out = self.lacking[0] < 0;
        }
    }

    /// The lines of the totals. Sections of one row would only be pairs of equal items.
    pub fn heads(&self) -> Option<&[usize]> {
        let is_whole = !self.is_ruled_out && self.lacking == [0, 0];
        let sections = self.heads.len();
        (is_whole && sections > 1 && self.members > sections).then_some(&self.heads)
    }
}
