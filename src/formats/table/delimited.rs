//! CSV and its kin.

use std::io::{Chain, Read, Take};
use std::ops::Range;

use super::body::Body;
use super::header::{Header, Miss, Nearness};
use super::row::{Kind, Row, Rows};
use crate::formats::contents::Contents;
use crate::formats::error::{Cause, MAX_ROW_BYTES, ReadError};
use crate::formats::numbers::Numbers;
use crate::formats::options::Options;
use crate::formats::text::Lines;

/// As many as a spreadsheet has.
const MAX_COLUMNS: usize = 16_384;

pub fn read_delimited(text: &str, options: &Options) -> Result<Contents, ReadError> {
    let whole = 0..text.len();
    let delimiter = match declared_delimiter(text) {
        Some(delimiter) => delimiter,
        None => find_delimiter(text, options)?,
    };
    // Where commas split cells, the decimal mark is all but always the point.
    read(text, whole, delimiter, delimiter == b',', options)
}

/// A `;` table that a program wrote into part of a text.
pub fn read_section(
    text: &str,
    part: Range<usize>,
    options: &Options,
) -> Result<Contents, ReadError> {
    read(text, part, b';', true, options)
}

fn read(
    text: &str,
    part: Range<usize>,
    delimiter: u8,
    point_is_usual: bool,
    options: &Options,
) -> Result<Contents, ReadError> {
    Numbers::settle(options.decimal, point_is_usual, |numbers| {
        let mut rows = Records::new(text, part.clone(), delimiter);
        let header = Header::find(&mut rows, options).map_err(|miss| miss.error)?;
        Body::read(&mut rows, &header, numbers, options)
    })?
    .finish()
}

/// Excel's first line `sep=;`, which is then skipped as a title.
fn declared_delimiter(text: &str) -> Option<u8> {
    let start = text.strip_prefix('"').unwrap_or(text).as_bytes();
    let (key, &[delimiter, ..]) = start.split_at_checked(4)? else {
        return None;
    };
    let is_usable = delimiter.is_ascii() && !b"\"\r\n".contains(&delimiter);
    (key.eq_ignore_ascii_case(b"sep=") && is_usable).then_some(delimiter)
}

/// The one that splits some line into a header.
fn find_delimiter(text: &str, options: &Options) -> Result<u8, ReadError> {
    let (mut found, mut nearest) = (Vec::new(), Miss::nothing());
    for delimiter in *b",;\t|" {
        match Header::find(&mut Records::new(text, 0..text.len(), delimiter), options) {
            Ok(header) => found.push((header.row.line, delimiter)),
            Err(miss) if miss.nearness == Nearness::Header => return Err(miss.error),
            Err(miss) => nearest.keep_nearer(*miss),
        }
    }
    // The earliest, since further down it is a cell's text that happens to split that way.
    found.iter().min().map(|it| it.1).ok_or(nearest.error)
}

struct Records<'a> {
    /// The text and one more line end, so that a quote left open always swallows one.
    reader: csv::Reader<Take<Chain<&'a [u8], &'static [u8]>>>,
    record: csv::StringRecord,
    text: &'a str,
    start: usize,
    lines: Lines<'a>,
}

impl<'a> Records<'a> {
    fn new(text: &'a str, part: Range<usize>, delimiter: u8) -> Self {
        let source = text[part.clone()].as_bytes().chain(&b"\n"[..]).take(0);
        let mut builder = csv::ReaderBuilder::new();
        builder
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true);
        Self {
            reader: builder.from_reader(source),
            record: csv::StringRecord::new(),
            text: &text[..part.end],
            start: part.start,
            lines: Lines::new(text),
        }
    }

    fn offset(&self) -> usize {
        (self.start + self.reader.position().byte() as usize).min(self.text.len())
    }

    /// The reader forgives a stray quote, and joins the rows up to the next one into a cell.
    fn check_quotes(&self, mut raw: &str) -> Result<(), Cause> {
        for cell in self
            .record
            .iter()
            .filter(|cell| cell.contains(['\r', '\n']))
        {
            let quoted = format!("\"{}\"", cell.replace('"', "\"\""));
            let unclosed = "a quote opens here and does not close; the file may be cut short";
            (_, raw) = raw
                .split_once(&quoted)
                .ok_or_else(|| Cause::Malformed(unclosed.into()))?;
        }
        Ok(())
    }
}

impl Rows for Records<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, ReadError> {
        loop {
            let rest = self.text.get(self.offset()..).unwrap_or_default();
            let rest = rest.trim_start_matches(['\r', '\n']);
            let start = self.text.len() - rest.len();
            let line = self.lines.at(start);
            let blank_lines = start - self.offset();
            (self.reader.get_mut()).set_limit((blank_lines + MAX_ROW_BYTES) as u64);
            let found = self.reader.read_record(&mut self.record);
            if self.reader.get_ref().limit() == 0 || self.record.len() > MAX_COLUMNS {
                return Err(Cause::ROW_TOO_LARGE.at(line));
            }
            if !found.map_err(|error| Cause::Malformed(error.to_string()).at(line))? {
                return Ok(false);
            }
            let raw = self.text.get(start..self.offset()).unwrap_or_default();
            if raw.contains('"') {
                self.check_quotes(raw).map_err(|cause| cause.at(line))?;
            }
            row.start(line);
            row.width = Some(self.record.len());
            row.is_open = !raw.ends_with(['\r', '\n']);
            for (column, cell) in self.record.iter().enumerate() {
                row.push(column, Kind::Text, unquote_padded(cell));
            }
            if !row.is_empty() {
                return Ok(true);
            }
        }
    }
}

/// In `1, "tent"` the space hides the quotes from the reader.
fn unquote_padded(cell: &str) -> &str {
    let inside = (cell.strip_prefix(' '))
        .and_then(|padded| padded.trim().strip_prefix('"')?.strip_suffix('"'));
    inside.filter(|text| !text.contains('"')).unwrap_or(cell)
}
