//! A table that has been found in a file, and can be read from the top as often as needed.

use std::ops::Range;

use super::body;
use super::header::Header;
#[cfg(feature = "cli")]
use super::row::Row;
use super::row::Rows;
use crate::formats::cells::numbers::Numbers;
use crate::formats::contents::Contents;
use crate::formats::error::ReadError;
use crate::formats::items::collector::Collector;
use crate::formats::options::Options;
use crate::formats::options::choices::DecimalMark;
use crate::formats::quoting::excerpt;

pub(super) trait Source {
    fn rows(&mut self) -> Result<Box<dyn Rows + '_>, ReadError>;
}

/// Where in its file a table is.
#[derive(Default)]
pub struct Origin {
    /// What splits the cells, if the file is text.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "plans need it"))]
    pub delimiter: Option<u8>,
    /// The sheet that is read, if the file is a workbook.
    pub sheet: Option<String>,
    /// The visible sheets.
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "`/inspect` lists them")
    )]
    pub sheets: Vec<String>,
    pub(super) hidden_lines: Vec<Range<usize>>,
    pub(super) usual_mark: Option<DecimalMark>,
    /// Why it is this table, if another could have been meant.
    pub(super) remark: Option<String>,
}

pub struct Table<'a> {
    pub(super) source: Box<dyn Source + 'a>,
    pub(super) header: Header,
    pub origin: Origin,
}

impl Table<'_> {
    pub fn read(mut self, options: &Options) -> Result<Contents, ReadError> {
        let columns = self.header.columns?;
        let contents = Numbers::settle(options.decimal, self.origin.usual_mark, |numbers| {
            body::read(
                &mut *self.source.rows()?,
                &self.header.row,
                &columns,
                numbers,
                options,
            )
        });
        let mut contents = (contents.and_then(Collector::finish))
            .map_err(|error| in_sheet(error, self.origin.sheet.as_deref()))?;
        let hidden = &self.origin.hidden_lines;
        let is_hidden = |line: &&usize| {
            let next = hidden.partition_point(|lines| lines.end <= **line);
            hidden.get(next).is_some_and(|lines| lines.contains(line))
        };
        let mut hidden = contents.lines.iter().filter(is_hidden);
        if let Some(first) = hidden.next() {
            let rows = match hidden.count() {
                0 => format!("row {first} is"),
                more => format!("row {first} and {more} more are"),
            };
            contents.remarks.push(format!(
                "{rows} hidden or filtered out, and read all the same"
            ));
        }
        contents.remarks.splice(0..0, self.origin.remark);
        contents.is_table = true;
        contents.is_guessed |= self.origin.sheet.is_some();
        contents.sheet = self.origin.sheet;
        Ok(contents)
    }

    /// The header, or the likeliest one, and the first rows under it.
    #[cfg(feature = "cli")]
    pub fn top(&mut self, count: usize) -> Result<(Row, Vec<Row>), ReadError> {
        let (mut rows, mut row, mut top) = (self.source.rows()?, Row::default(), Vec::new());
        while top.len() < count && rows.next(&mut row)? {
            if row.line > self.header.row.line {
                top.push(row.clone());
            }
        }
        match &self.header.columns {
            Err(error) if self.header.row.is_empty() => Err(error.clone()),
            _ => Ok((self.header.row.clone(), top)),
        }
    }
}

pub(super) fn in_sheet(error: ReadError, name: Option<&str>) -> ReadError {
    let sheet = name.map(|name| excerpt(name).into());
    ReadError { sheet, ..error }
}
