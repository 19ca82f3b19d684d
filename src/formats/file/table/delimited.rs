//! CSV and its kin.

use std::cmp::Reverse;
use std::io::{Chain, Read, Take};
use std::ops::Range;

use super::header::{Header, Top};
use super::row::{MAX_COLUMNS, Row, Rows};
use super::source::{Origin, Source, Table};
use crate::formats::cells::Kind;
use crate::formats::error::{Cause, MAX_ROW_BYTES, ReadError};
use crate::formats::file::text::Lines;
use crate::formats::options::Options;
use crate::formats::options::choices::DecimalMark;

/// The comma is last, because it may be a decimal mark that happens to split rows evenly.
const DELIMITERS: &[u8] = b"\t;|,";

pub fn open_delimited<'a>(text: &'a str, options: &Options) -> Table<'a> {
    let declared = declared_delimiter(text).map(|it| [it]);
    let tries = declared
        .as_ref()
        .map_or(DELIMITERS, |it| it)
        .iter()
        .map(|&delimiter| {
            let part = 0..text.len();
            let source = Delimited {
                text,
                part,
                delimiter,
            };
            let top = Top::read(&mut Records::new(&source));
            (top.header(options), evenness(&top), source)
        });
    // The earliest header, since further down it is a cell's text that happens to split that way.
    let best = tries.min_by_key(|(header, evenness, _)| {
        let found = header.vocabulary.map(|it| (it, header.row.line));
        (found.is_none(), found, Reverse(*evenness))
    });
    let (header, _, source) = best.expect("there is a delimiter to try");
    // Where commas split cells, the decimal mark is all but always the point.
    let usual_mark = match source.delimiter {
        b',' => Some(DecimalMark::Point),
        b';' => Some(DecimalMark::Comma),
        _ => None,
    };
    source.into_table(header, usual_mark)
}

/// A `;` table that a program wrote into part of a text.
pub fn open_section<'a>(text: &'a str, part: Range<usize>, options: &Options) -> Table<'a> {
    let delimiter = b';';
    let source = Delimited {
        text,
        part,
        delimiter,
    };
    let header = Top::read(&mut Records::new(&source)).header(options);
    source.into_table(header, Some(DecimalMark::Point))
}

/// The most rows that a delimiter splits into the same number of cells.
fn evenness(top: &Top) -> usize {
    let widths = || {
        top.rows
            .iter()
            .filter_map(|row| row.width)
            .filter(|&it| it > 1)
    };
    let counts = widths().map(|width| widths().filter(|&it| it == width).count());
    counts.max().unwrap_or(0)
}

struct Delimited<'a> {
    text: &'a str,
    part: Range<usize>,
    delimiter: u8,
}

impl<'a> Delimited<'a> {
    fn into_table(self, header: Header, usual_mark: Option<DecimalMark>) -> Table<'a> {
        let origin = Origin {
            delimiter: Some(self.delimiter),
            usual_mark,
            ..Origin::default()
        };
        let source = Box::new(self);
        Table {
            source,
            header,
            origin,
        }
    }
}

impl Source for Delimited<'_> {
    fn rows(&mut self) -> Result<Box<dyn Rows + '_>, ReadError> {
        Ok(Box::new(Records::new(self)))
    }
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

struct Records<'a> {
    /// The text and one more line end, so that a quote left open always swallows one.
    reader: csv::Reader<Take<Chain<&'a [u8], &'static [u8]>>>,
    record: csv::StringRecord,
    text: &'a str,
    start: usize,
    lines: Lines<'a>,
}

impl<'a> Records<'a> {
    fn new(
        &Delimited {
            text,
            ref part,
            delimiter,
        }: &Delimited<'a>,
    ) -> Self {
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
    /// A text of line ends alone must not reserve much.
    fn estimate(&self) -> usize {
        let text = &self.text.as_bytes()[self.start..];
        let lines = text.iter().filter(|&&byte| byte == b'\n').count();
        lines.min(text.len() / 8)
    }

    fn next(&mut self, row: &mut Row) -> Result<bool, ReadError> {
        loop {
            let rest = self.text.get(self.offset()..).unwrap_or_default();
            let rest = rest.trim_start_matches(['\r', '\n']);
            let start = self.text.len() - rest.len();
            let line = self.lines.at(start);
            let blank_lines = start - self.offset();
            self.reader
                .get_mut()
                .set_limit((blank_lines + MAX_ROW_BYTES) as u64);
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
