//! What a column's first cells say of it, whatever its header says.

use hashbrown::HashSet;

use crate::Amount;
use crate::formats::cells::spelling::{is_number, parse_amount};

/// In fewer cells, equal ones may be chance.
const ENOUGH_CELLS: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Holds {
    #[default]
    Nothing,
    Amounts,
    Zeros,
    /// Numbers that look like years, ranks or serial numbers.
    Labels,
    Words,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    holds: Holds,
    /// How many cells are filled, and how many different texts those have.
    filled: usize,
    distinct: usize,
}

impl Profile {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let cells = Vec::from_iter(cells.filter(|cell| !cell.is_empty()));
        let numbers = cells.iter().filter(|cell| is_number(cell)).count();
        let is_zero = |cell: &&str| parse_amount(cell) == Ok(Amount::ZERO);
        let holds = match cells.len() {
            0 => Holds::Nothing,
            filled if 2 * numbers < filled => Holds::Words,
            2.. if cells.iter().all(is_zero) => Holds::Zeros,
            2.. if are_labels(&cells) => Holds::Labels,
            _ => Holds::Amounts,
        };
        Self {
            holds,
            filled: cells.len(),
            distinct: HashSet::<&&str>::from_iter(&cells).len(),
        }
    }

    pub fn is_text(self) -> bool {
        self.holds == Holds::Words
    }

    pub fn is_numeric(self) -> bool {
        matches!(self.holds, Holds::Amounts | Holds::Labels)
    }

    pub fn is_all_zeros(self) -> bool {
        self.holds == Holds::Zeros
    }

    /// Whether nothing in the cells speaks against their being costs or values.
    pub fn may_be_amounts(self) -> bool {
        self.holds == Holds::Amounts && !self.is_constant()
    }

    /// Whether they also speak for it, as a single number does not.
    pub fn shows_amounts(self) -> bool {
        self.may_be_amounts() && self.filled > 1
    }

    /// Whether it holds words that differ from row to row.
    pub fn shows_names(self) -> bool {
        self.is_text() && self.distinct == self.filled
    }

    pub fn is_constant(self) -> bool {
        self.filled >= ENOUGH_CELLS && self.distinct == 1
    }

    /// Whether its cells repeat as those of a category do, and not by a slip.
    pub fn is_category(self) -> bool {
        self.filled >= ENOUGH_CELLS && 3 * self.distinct <= 2 * self.filled
    }
}

fn are_labels(cells: &[&str]) -> bool {
    let Ok(mut numbers) = cells
        .iter()
        .map(|cell| cell.parse())
        .collect::<Result<Vec<u64>, _>>()
    else {
        return false;
    };
    numbers.sort_unstable();
    let are_years = numbers.iter().all(|number| (1900..=2100).contains(number));
    let is_a_run = numbers.len() > 2
        && numbers
            .array_windows()
            .all(|[number, next]| next - number == 1);
    are_years || is_a_run
}
