//! The rows of a plan, and which item each one is.

use std::collections::BTreeMap;

use crate::formats::cells::Kind;
use crate::formats::columns::suggestions::name_column;
use crate::formats::contents::{ColumnNames, Contents};
use crate::formats::error::ReadError;
use crate::formats::file::table::{Row, profiles};
use crate::formats::grid::Grid;
use crate::formats::options::Options;
use crate::{Amount, Item};

/// The two columns that a plan adds.
pub(super) const ADDED: [&str; 2] = ["Funded", "Why"];

pub struct Sheet {
    pub(super) grid: Grid,
    /// For each row, the position of its item. A heading or a total has none.
    pub(super) items: Vec<Option<usize>>,
    /// What stands under Why in each bad row that was skipped, by its line.
    pub(super) skipped: BTreeMap<usize, String>,
}

impl Sheet {
    /// `contents` is what these bytes read as.
    pub fn of_file(
        bytes: &[u8],
        options: &Options,
        contents: &Contents,
    ) -> Result<Self, ReadError> {
        if !contents.is_table {
            return Ok(Self::of_items(&contents.items, &contents.columns, &[]));
        }
        let mut grid = Grid::of_file(bytes, options, usize::MAX)?;
        grid.columns.clone_from(&contents.columns);
        let item = |row: &Row| contents.lines.binary_search(&row.line).ok();
        let items = grid.rows.iter().map(item).collect();
        let skipped = contents.bad_rows.iter().map(|(&line, why)| {
            let why = why.as_deref().unwrap_or("it could not be read");
            (line, format!("skipped, so it is not in the plan: {why}"))
        });
        Ok(Self {
            grid,
            items,
            skipped: skipped.collect(),
        })
    }

    /// The columns of `header` come first.
    pub fn of_items(items: &[Item], columns: &ColumnNames, header: &[String]) -> Self {
        let mut grid = Grid::of_items(items.iter(), columns, header);
        let names = grid.names();
        let id = names
            .iter()
            .position(|name| Some(name) == grid.columns.id.as_ref());
        let guess = || name_column(&names, &profiles(&grid.header, &grid.rows), id);
        grid.columns.name = (columns.name.clone()).or_else(|| guess().map(|at| names[at].clone()));
        Self {
            grid,
            items: (0..items.len()).map(Some).collect(),
            skipped: BTreeMap::new(),
        }
    }

    /// Adds a row for each of these items, which follow the `count` that it was made from. A row
    /// has those of the item's fields that the sheet has a column for.
    pub fn append(&mut self, items: &[Item], count: usize) {
        let added = Grid::of_items(items.iter(), &self.grid.columns, &self.grid.names());
        let width = self.grid.header.end();
        for (cells, item) in added.rows.iter().zip(count..) {
            let mut row = Row::default();
            for (at, cell) in cells.cells().filter(|&(at, _)| at < width) {
                row.push(at, cell.kind, &self.as_written(cell.kind, cell.text));
            }
            self.grid.rows.push(row);
            self.items.push(Some(item));
        }
    }

    /// Shows the weight and the value that each item has `now`, where they are not the file's.
    pub fn revise(&mut self, read: &[Item], now: &[Item]) {
        let columns = &self.grid.columns;
        let places = [&columns.weight, &columns.value].map(|name| self.position(name.as_ref()));
        for index in 0..self.items.len() {
            let Some(item) = self.items[index] else {
                continue;
            };
            let amounts = |items: &[Item]| [items[item].weight, items[item].value];
            let (old, new) = (amounts(read), amounts(now));
            if old == new {
                continue;
            }
            let revised = |at: usize| -> Option<Amount> {
                let role = (0..2).find(|&role| places[role] == Some(at))?;
                (old[role] != new[role]).then_some(new[role])
            };
            let mut row = Row::default();
            for (at, cell) in self.grid.rows[index].cells() {
                match revised(at).map(|amount| amount.to_string()) {
                    Some(text) => row.push(at, Kind::Number, &self.as_written(Kind::Number, &text)),
                    None => row.push(at, cell.kind, cell.text),
                }
            }
            self.grid.rows[index] = row;
        }
    }

    /// Where semicolons split the cells, the decimal mark is a comma.
    fn as_written(&self, kind: Kind, text: &str) -> String {
        match (kind, self.grid.delimiter) {
            (Kind::Number, Some(b';')) => text.replace('.', ","),
            _ => text.to_owned(),
        }
    }

    pub fn columns(&self) -> &ColumnNames {
        &self.grid.columns
    }

    pub(super) fn position(&self, name: Option<&String>) -> Option<usize> {
        self.grid.names().iter().position(|it| Some(it) == name)
    }

    /// The position of each item that has a name beside its id, and that name.
    pub fn names(&self) -> impl Iterator<Item = (usize, String)> {
        let at = self.position(self.grid.columns.name.as_ref());
        let rows = self.grid.rows.iter().zip(&self.items);
        rows.filter_map(move |(row, &item)| Some((item?, row.get(at?).name().into())))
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
