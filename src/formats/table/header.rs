//! Finds the header under any title.

use std::cmp::Reverse;

use super::row::{Row, Rows};
use crate::formats::columns::Columns;
use crate::formats::error::{Cause, ReadError};
use crate::formats::numbers::is_number;
use crate::formats::options::Options;

/// How many filled rows may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

pub(super) struct Header {
    pub row: Row,
    pub id: Option<usize>,
    pub weight: usize,
    pub value: usize,
    pub pinned: Option<usize>,
    pub meta: Option<usize>,
}

/// Why some rows have no header. Of several tries, the nearest miss explains it best.
pub(super) struct Miss {
    pub error: ReadError,
    pub nearness: Nearness,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Nearness {
    Nothing,
    /// A row of this many names, without the ones that we need.
    Names(usize, Reverse<usize>),
    Unreadable,
    /// There is a header, and something is wrong with it.
    Header,
}

impl Miss {
    pub fn nothing() -> Self {
        Self::new(Cause::Empty.into(), Nearness::Nothing)
    }

    pub fn new(error: ReadError, nearness: Nearness) -> Self {
        Self { error, nearness }
    }

    pub fn keep_nearer(&mut self, other: Self) {
        if other.nearness > self.nearness {
            *self = other;
        }
    }
}

impl Header {
    /// The first row that names a weight and a value. `rows` then goes on with the body.
    pub fn find(rows: &mut impl Rows, options: &Options) -> Result<Self, Box<Miss>> {
        let (mut row, mut title, mut miss) = (Row::default(), Vec::new(), Miss::nothing());
        while title.len() <= MAX_TITLE_ROWS {
            match rows.next(&mut row) {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) if title.is_empty() || error.cause.is_limit() => {
                    return Err(Miss::new(error, Nearness::Unreadable).into());
                }
                Err(_) => break,
            }
            let (places, names): (Vec<_>, Vec<_>) =
                row.cells().map(|(at, it)| (at, it.text)).unzip();
            let words = names.iter().filter(|name| !is_number(name)).count();
            match Columns::find(&names, options) {
                Ok(columns) => return Self::new(row, &columns, &places).under(&title),
                Err(cause) => {
                    let nearness = match cause {
                        Cause::AmbiguousColumn { .. } => Nearness::Header,
                        _ => Nearness::Names(words, Reverse(row.line)),
                    };
                    miss.keep_nearer(Miss::new(cause.at(row.line), nearness));
                }
            }
            if miss.nearness == Nearness::Header {
                break;
            }
            title.push(row.clone());
        }
        Err(miss.into())
    }

    fn new(row: Row, columns: &Columns, places: &[usize]) -> Self {
        Self {
            row,
            id: columns.id.map(|at| places[at]),
            weight: places[columns.weight],
            value: places[columns.value],
            pinned: columns.pinned.map(|at| places[at]),
            meta: columns.meta.map(|at| places[at]),
        }
    }

    /// Sorting a whole sheet can put items above the header, where they would pass for a title.
    fn under(self, title: &[Row]) -> Result<Self, Box<Miss>> {
        let is_item = |row: &&Row| {
            [self.weight, self.value]
                .iter()
                .all(|&at| is_number(row.get(at).text))
        };
        let Some(stray) = title.iter().find(is_item) else {
            return Ok(self);
        };
        let cause = Cause::Malformed(format!(
            "this row has a weight and a value, but stands above the header on line {}; move or delete it",
            self.row.line
        ));
        Err(Miss::new(cause.at(stray.line), Nearness::Header).into())
    }

    pub fn has_role(&self, column: usize) -> bool {
        [self.id, Some(self.weight), Some(self.value), self.pinned].contains(&Some(column))
    }
}
