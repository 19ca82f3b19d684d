//! The budget and the options of a plan, on a sheet of its workbook, for next month's plan.

use super::page::{Entry, Page};
use crate::formats::error::{Cause, ReadError};
use crate::formats::file::table::is_workbook;
use crate::formats::grid::Grid;
use crate::formats::options::Options;
use crate::formats::options::given::Given;

const SHEET: &str = "Options";
const CAPACITY: &str = "capacity";

pub struct Terms {
    /// As it was typed. Without one, the list stated it.
    pub capacity: Option<String>,
    pub given: Given,
}

impl Terms {
    pub fn page(&self) -> Page {
        let capacity = self.capacity.as_deref().map(|text| (CAPACITY, text));
        let given = self.given.iter().map(|(entry, text)| (entry.name, text));
        let row = |(name, text): (&str, &str)| [name, text].map(|it| Entry::Text(it.into())).into();
        let mut rows = vec![["Option", "As given"].map(Entry::Heading).into()];
        rows.extend(capacity.into_iter().chain(given).map(row));
        Page { name: SHEET, rows }
    }

    /// CSV has no place for them, and earlier releases did not write them.
    pub fn read(bytes: &[u8]) -> Result<Option<Self>, ReadError> {
        if !is_workbook(bytes) {
            return Ok(None);
        }
        let options = Options {
            sheet: Some(SHEET.into()),
            no_header: true,
            ..Options::default()
        };
        let grid = match Grid::of_file(bytes, &options, usize::MAX) {
            Err(error) if matches!(error.cause, Cause::UnknownSheet { .. }) => return Ok(None),
            grid => grid?,
        };
        let mut terms = Self {
            capacity: None,
            given: Given::default(),
        };
        for row in grid.rows.iter().skip(1) {
            match (row.get(0).text, row.get(1).text) {
                (CAPACITY, text) => terms.capacity = Some(text.into()),
                (name, text) => terms.given.add(name, text).map_err(|error| ReadError {
                    sheet: Some(SHEET.into()),
                    ..Cause::Malformed(error.to_string()).at(row.line)
                })?,
            }
        }
        Ok(Some(terms))
    }
}
