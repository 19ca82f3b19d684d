//! The rows of a plan, and which item each one is.

use crate::Item;
use crate::formats::cell::Cell;
use crate::formats::contents::{ColumnNames, Contents};
use crate::formats::error::ReadError;
use crate::formats::grid::Grid;
use crate::formats::names::{Role, Vocabulary, fold};
use crate::formats::options::Options;
use crate::formats::spelling::is_number;
use crate::formats::table::Row;

/// The two columns that a plan adds.
pub(super) const ADDED: [&str; 2] = ["Funded", "Why"];

pub struct Sheet {
    pub(super) grid: Grid,
    /// For each row, the position of its item. A heading or a total has none.
    pub(super) items: Vec<Option<usize>>,
}

impl Sheet {
    /// `contents` is what these bytes read as.
    pub fn of_file(
        bytes: &[u8],
        options: &Options,
        contents: &Contents,
    ) -> Result<Self, ReadError> {
        if !contents.is_table {
            return Ok(Self::of_items(&contents.items, &contents.columns));
        }
        let mut grid = Grid::of_file(bytes, options, usize::MAX)?;
        grid.columns.clone_from(&contents.columns);
        let item = |row: &Row| contents.lines.binary_search(&row.line).ok();
        let items = grid.rows.iter().map(item).collect();
        Ok(Self { grid, items })
    }

    pub fn of_items(items: &[Item], columns: &ColumnNames) -> Self {
        Self {
            grid: Grid::of_items(items.iter(), columns),
            items: (0..items.len()).map(Some).collect(),
        }
    }

    pub(super) fn position(&self, name: Option<&String>) -> Option<usize> {
        self.grid.names().iter().position(|it| Some(it) == name)
    }

    /// What to call each item, if a column says that better than the ids do.
    pub fn labels(&self) -> Option<Vec<String>> {
        let rows = || {
            self.grid
                .rows
                .iter()
                .zip(&self.items)
                .filter(|it| it.1.is_some())
        };
        let (first, _) = rows().next()?;
        let names: Vec<String> = self.grid.names().iter().map(|it| fold(it)).collect();
        let is_code = |at: usize| {
            names[at]
                .split(' ')
                .any(|word| word == "id" || word == "sku")
        };
        let has_words = |cell: Cell<'_>| !cell.text.is_empty() && !is_number(cell.text);
        let mut texts = (0..names.len()).filter(|&at| !is_code(at) && has_words(first.get(at)));
        let id = self.position(self.grid.columns.id.as_ref());
        let rank = |at: usize| Some((Role::Id.rank(&names[at], Vocabulary::Wide)?, at));
        let named = texts.clone().filter_map(rank).min().map(|it| it.1);
        let at = match id {
            Some(id) if texts.clone().any(|at| at == id) => None,
            Some(_) => named,
            None => named.or(texts.next()),
        }?;
        Some(rows().map(|(row, _)| row.get(at).name().into()).collect())
    }
}

/// Where the two columns are, in a file that is a plan already. Its owner's own columns of those
/// names hold more than yes and no.
pub(super) fn added_columns(Grid { header, rows, .. }: &Grid) -> Option<usize> {
    let is_at = |at: usize, name: &str| header.get(at).text.eq_ignore_ascii_case(name);
    let is_ours = |&at: &usize| rows.iter().all(|row| row.get(at).flag(ADDED[0]).is_ok());
    let named = (0..header.end()).rfind(|&at| is_at(at, ADDED[0]) && is_at(at + 1, ADDED[1]));
    named.filter(is_ours)
}
