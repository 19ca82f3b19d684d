//! What a column's first cells say of it, whatever its header says.

use hashbrown::HashSet;

use crate::formats::cells::spelling::is_number;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    #[default]
    Empty,
    Amounts,
    /// Numbers that look like years, ranks or serial numbers, or a single one, which shows nothing.
    Numbers,
    /// Words that differ from row to row, as names do.
    Names,
    Words,
}

impl Profile {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let cells = Vec::from_iter(cells.filter(|cell| !cell.is_empty()));
        let numbers = cells.iter().filter(|cell| is_number(cell)).count();
        if cells.is_empty() {
            Self::Empty
        } else if 2 * numbers >= cells.len() {
            if cells.len() == 1 || are_labels(&cells) {
                Self::Numbers
            } else {
                Self::Amounts
            }
        } else if HashSet::<&&str>::from_iter(&cells).len() == cells.len() {
            Self::Names
        } else {
            Self::Words
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Names | Self::Words)
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Amounts | Self::Numbers)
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
