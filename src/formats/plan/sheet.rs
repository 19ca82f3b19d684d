//! The rows of a plan, and which item each one is.

use super::words::Words;
use crate::Item;
use crate::formats::cells::Cell;
use crate::formats::cells::spelling::is_number;
use crate::formats::columns::names::{Role, Vocabulary, fold};
use crate::formats::contents::{ColumnNames, Contents};
use crate::formats::error::ReadError;
use crate::formats::file::table::{Row, profiles};
use crate::formats::grid::Grid;
use crate::formats::options::Options;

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

    pub fn columns(&self) -> &ColumnNames {
        &self.grid.columns
    }

    pub(super) fn position(&self, name: Option<&String>) -> Option<usize> {
        self.grid.names().iter().position(|it| Some(it) == name)
    }

    /// What the list calls its values, and `items`, which the sheet was made from.
    pub fn words(&self, items: &[Item]) -> Words {
        let mut names = Vec::new();
        if let Some(at) = self.name_position() {
            for (row, item) in self.item_rows() {
                names.push((&items[item].id, row.get(at).name().into()));
            }
        }
        Words::new(self.grid.columns.value.clone(), names)
    }

    /// The header of the column that names the items better than their ids do, if one does.
    pub fn name_column(&self) -> Option<String> {
        Some(self.grid.names().swap_remove(self.name_position()?))
    }

    /// Each row that is an item, and that item's position.
    fn item_rows(&self) -> impl Iterator<Item = (&Row, usize)> {
        let rows = self.grid.rows.iter().zip(&self.items);
        rows.filter_map(|(row, item)| Some((row, (*item)?)))
    }

    fn name_position(&self) -> Option<usize> {
        let (first, _) = self.item_rows().next()?;
        let headers = self.grid.names();
        let names: Vec<String> = headers.iter().map(|header| fold(header)).collect();
        let profiles = profiles(&self.grid.header, &self.grid.rows);
        let is_code = |at: usize| {
            names[at]
                .split(' ')
                .any(|word| word == "id" || word == "sku")
        };
        let has_words = |cell: Cell<'_>| !cell.text.is_empty() && !is_number(cell.text);
        let mut texts = (0..names.len())
            .filter(|&at| !is_code(at) && !profiles[at].is_constant() && has_words(first.get(at)));
        let id = self.position(self.grid.columns.id.as_ref());
        let rank = |at: usize| Some((Role::Id.rank(&headers[at], Vocabulary::Wide)?, at));
        let named = texts.clone().filter_map(rank).min().map(|it| it.1);
        match id {
            Some(id) if texts.clone().any(|at| at == id) => None,
            Some(_) => named,
            None => named.or(texts.next()),
        }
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
