//! Finds the header under any title.

use std::cmp::Reverse;

use super::row::{Row, Rows};
use crate::formats::cells::Kind;
use crate::formats::cells::spelling::is_number;
use crate::formats::columns::names::Vocabulary;
use crate::formats::columns::profile::Profile;
use crate::formats::columns::suggestions::advice;
use crate::formats::columns::{Columns, EXPORTED};
use crate::formats::error::{Cause, ReadError};
use crate::formats::options::Options;

/// How many filled rows may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

/// The first rows of a table, and why there are no more if they could not be read.
pub(super) struct Top {
    pub rows: Vec<Row>,
    error: Option<ReadError>,
}

pub(super) struct Header {
    /// Without the columns, it is only the row that looks most like a header.
    pub row: Row,
    pub columns: Result<Columns, ReadError>,
    /// What it took to tell that the row is a header, if that could be told.
    pub vocabulary: Option<Vocabulary>,
}

/// What the first rows under a header say of each of its columns.
pub fn profiles(header: &Row, rows: &[Row]) -> Vec<Profile> {
    // A heading or a footnote fills one cell, and says nothing of its column.
    let under = rows
        .iter()
        .filter(|row| row.line > header.line && row.cells().nth(1).is_some());
    let mut cells = vec![Vec::new(); header.end()];
    for (at, cell) in under.take(MAX_TITLE_ROWS).flat_map(Row::cells) {
        if let Some(column) = cells.get_mut(at) {
            column.push(cell.text);
        }
    }
    cells
        .into_iter()
        .map(|column| Profile::of(column.into_iter()))
        .collect()
}

impl Top {
    pub fn read(source: &mut dyn Rows) -> Self {
        let (mut row, mut rows, mut error) = (Row::default(), Vec::new(), None);
        while rows.len() <= MAX_TITLE_ROWS && error.is_none() {
            match source.next(&mut row) {
                Ok(true) => rows.push(row.clone()),
                Ok(false) => break,
                Err(failure) => error = Some(failure),
            }
        }
        Self { rows, error }
    }

    /// The first row with the usual names of a weight and a value, or else the fullest row with
    /// any names for them.
    pub fn header(&self, options: &Options) -> Header {
        if options.no_header {
            return self.positions(options);
        }
        let found = |row: &Row, vocabulary| {
            let columns = self.columns(row, options, vocabulary);
            let is_header = matches!(
                columns,
                Ok(_) | Err(Cause::AmbiguousColumn { .. } | Cause::IdleColumn { .. })
            );
            is_header.then(|| Header {
                row: row.clone(),
                columns: (columns.map_err(|cause| self.refusal(cause, row, options)))
                    .and_then(|columns| self.check(row, columns, options)),
                vocabulary: Some(vocabulary),
            })
        };
        let wide = || {
            let rows = self.rows.iter().filter(|row| row.numbers() < 2);
            let headers = rows.filter_map(|row| found(row, Vocabulary::Wide));
            headers.min_by_key(|header| Reverse(header.row.cells().count()))
        };
        let usual = self
            .rows
            .iter()
            .find_map(|row| found(row, Vocabulary::Usual));
        usual
            .or_else(wide)
            .unwrap_or_else(|| self.likeliest(options))
    }

    /// The row with the most words, and what it lacks.
    fn likeliest(&self, options: &Options) -> Header {
        let row = self.rows.iter().min_by_key(|row| Reverse(row.words()));
        let error = match (row, &self.error) {
            (_, Some(error)) if row.is_none() || error.cause.is_limit() => error.clone(),
            (None, _) => Cause::Empty.into(),
            (Some(row), _) => match self.columns(row, options, Vocabulary::Wide) {
                Err(cause) if row.numbers() < 2 => self.refusal(cause, row, options),
                _ => Cause::NoHeader.at(row.line),
            },
        };
        Header {
            row: row.cloned().unwrap_or_default(),
            columns: Err(error),
            vocabulary: None,
        }
    }

    /// A header of 1, 2, 3 and so on, above the first line.
    fn positions(&self, options: &Options) -> Header {
        let first = self.rows.iter().find(|row| row.numbers() > 0);
        let Some(first) = first.or(self.rows.first()) else {
            return self.likeliest(options);
        };
        let widest = self.rows.iter().map(Row::end).max();
        let width = first.width.or(widest).unwrap_or_default();
        let mut row = Row::default();
        row.width = first.width;
        (0..width).for_each(|at| row.push(at, Kind::Text, &(at + 1).to_string()));
        let columns = match self.columns(&row, options, Vocabulary::Usual) {
            Err(Cause::MissingColumn { role, .. }) => Err(Cause::Malformed(format!(
                "with no header, give the position of the {role} as `{role}_column`, from 1"
            ))),
            columns => columns,
        };
        let columns = columns.map_err(ReadError::from);
        Header {
            vocabulary: columns.is_ok().then_some(Vocabulary::Usual),
            columns: columns.and_then(|columns| self.check(&row, columns, options)),
            row,
        }
    }

    fn columns(
        &self,
        header: &Row,
        options: &Options,
        vocabulary: Vocabulary,
    ) -> Result<Columns, Cause> {
        let names = header.names();
        // The last two of our own columns are there only if they are needed.
        let is_export = names.starts_with(&EXPORTED.map(String::from)[..EXPORTED.len() - 2]);
        Columns::find(
            names,
            profiles(header, &self.rows),
            options,
            vocabulary,
            is_export,
        )
    }

    fn refusal(&self, cause: Cause, header: &Row, options: &Options) -> ReadError {
        let advice = advice(&header.names(), &profiles(header, &self.rows), options);
        cause.at(header.line).advising(advice)
    }

    fn check(
        &self,
        header: &Row,
        columns: Columns,
        options: &Options,
    ) -> Result<Columns, ReadError> {
        if let Some(&missing) = columns.missing(options).first() {
            return Err(columns.unknown(missing).into());
        }
        // Sorting a whole sheet can put items above the header, where they would pass for a title.
        let is_item = |row: &&Row| {
            let amounts = [columns.weight, columns.value];
            amounts.iter().all(|&at| is_number(row.get(at).text))
        };
        let mut title = self.rows.iter().take_while(|row| row.line < header.line);
        let Some(stray) = title.find(is_item) else {
            return Ok(columns);
        };
        let cause = Cause::Malformed(format!(
            "this row has a weight and a value, but stands above the header on line {}; move or delete it",
            header.line
        ));
        Err(cause.at(stray.line))
    }
}
