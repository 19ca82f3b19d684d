//! Excel's workbooks from before 2007.
//!
//! calamine holds every sheet whole, with a copy of a shared text in each cell that shows it. So
//! the records (of [MS-XLS]) are measured first, which also finds what calamine does not tell.

use std::io::{Cursor, Read};
use std::ops::Range;

use calamine::{Reader, Sheet, Xls, XlsOptions};

use super::archive::{damaged, too_large};
use super::book::{BYTES_PER_CELL, Book, cells_of};
use super::cells::Cells;
use crate::formats::error::Cause;

const FORMULA: usize = 0x06;
const CONTINUE: usize = 0x3C;
const WINDOW: usize = 0x3D;
const SHEET: usize = 0x85;
const SHARED_TEXTS: usize = 0xFC;
const SHARED_TEXT_CELL: usize = 0xFD;
const ROW: usize = 0x208;
const ARRAY_FORMULA: usize = 0x221;
const SHARED_FORMULA: usize = 0x4BC;

pub struct XlsBook<'a> {
    book: Xls<Cursor<&'a [u8]>>,
    survey: Survey,
}

impl<'a> XlsBook<'a> {
    pub fn open(bytes: &'a [u8], limit: usize) -> Result<Self, Cause> {
        let foreign = || {
            Cause::Unsupported(
                "an xls that is damaged, a password-protected workbook or another Office file",
            )
        };
        let survey = Survey::of(&records(bytes).ok_or_else(foreign)?);
        if survey.text_bytes > limit {
            return Err(too_large(limit));
        }
        let mut options = XlsOptions::default();
        // Several sheets can point to the same records, so the count of cells bounds texts too.
        options.max_cells = limit / (BYTES_PER_CELL + survey.text_bytes / survey.records.max(1));
        match Xls::new_with_options(Cursor::new(bytes), options) {
            Ok(book) => Ok(Self { book, survey }),
            Err(calamine::XlsError::Password) => {
                Err(Cause::Unsupported("a password-protected workbook"))
            }
            Err(calamine::XlsError::CellLimitExceeded { .. }) => Err(too_large(limit)),
            Err(error) => Err(damaged(error)),
        }
    }
}

impl Book for XlsBook<'_> {
    fn sheets(&self) -> &[Sheet] {
        self.book.sheets_metadata()
    }

    fn active(&self) -> usize {
        self.survey.active
    }

    fn hidden_lines(&mut self, sheet: usize) -> Result<Vec<Range<usize>>, Cause> {
        let Survey {
            starts,
            hidden_rows,
            ..
        } = &self.survey;
        let start = starts.get(sheet).copied().unwrap_or(usize::MAX);
        let end = starts.iter().copied().filter(|&it| it > start).min();
        let within = hidden_rows
            .iter()
            .filter(|it| (start..end.unwrap_or(usize::MAX)).contains(&it.0));
        Ok(within.map(|&(_, row)| row + 1..row + 2).collect())
    }

    fn cells(&mut self, sheet: &str) -> Result<Cells<'_>, Cause> {
        Ok(cells_of(self.book.worksheet_range(sheet).map_err(damaged)?))
    }
}

fn records(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let stream = (file
        .open_stream("Workbook")
        .or_else(|_| file.open_stream("Book")))
    .ok()?;
    let mut records = Vec::new();
    stream
        .take(bytes.len() as u64)
        .read_to_end(&mut records)
        .ok()?;
    Some(records)
}

#[derive(Default)]
struct Survey {
    active: usize,
    /// The offset of each sheet's records.
    starts: Vec<usize>,
    /// The offset of a hidden row's record, and the row from 0.
    hidden_rows: Vec<(usize, usize)>,
    /// What the cells that share a text or a formula take, and how many they are.
    text_bytes: usize,
    records: usize,
}

impl Survey {
    fn of(stream: &[u8]) -> Self {
        let mut offset = 0;
        let mut records = std::iter::from_fn(|| {
            let (start, kind) = (offset, number(stream, offset, 2)?);
            offset += 4 + number(stream, offset + 2, 2)?;
            Some((start, kind, stream.get(start + 4..offset)?))
        })
        .peekable();
        let (mut survey, mut lengths, mut formula_bytes) = (Self::default(), Vec::new(), 0);
        while let Some((offset, kind, data)) = records.next() {
            let field = |at, size| number(data, at, size).unwrap_or(0);
            match kind {
                WINDOW => survey.active = field(10, 2),
                SHEET => survey.starts.push(field(0, 4)),
                ROW if field(12, 1) & 0x20 != 0 => survey.hidden_rows.push((offset, field(0, 2))),
                SHARED_TEXTS => {
                    let more = std::iter::from_fn(|| records.next_if(|it| it.1 == CONTINUE));
                    let mut texts = SharedTexts {
                        part: data.get(8..).unwrap_or_default(),
                        rest: more.map(|it| it.2),
                    };
                    lengths = std::iter::from_fn(|| texts.next_length()).collect();
                }
                SHARED_FORMULA | ARRAY_FORMULA => formula_bytes = data.len().max(formula_bytes),
                SHARED_TEXT_CELL | FORMULA => {
                    survey.records += 1;
                    survey.text_bytes += match kind {
                        FORMULA => formula_bytes,
                        _ => lengths.get(field(6, 4)).copied().unwrap_or(0),
                    };
                }
                _ => {}
            }
        }
        survey
    }
}

/// A table of texts, which runs on from one record into the next.
struct SharedTexts<'a, I> {
    part: &'a [u8],
    rest: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> SharedTexts<'a, I> {
    /// Passes a text, and returns how many characters it has.
    fn next_length(&mut self) -> Option<usize> {
        while self.part.is_empty() {
            self.part = self.rest.next()?;
        }
        let (length, mut flags) = (self.take(2)?, self.take(1)?);
        let runs = if flags & 8 == 0 { 0 } else { self.take(2)? };
        let extra = if flags & 4 == 0 { 0 } else { self.take(4)? };
        let mut left = length;
        loop {
            let width = 1 + (flags & 1);
            let here = left.min(self.part.len() / width);
            (self.part, left) = (&self.part[here * width..], left - here);
            if left == 0 {
                break;
            }
            // Each record says anew how wide its characters are.
            self.part = self.rest.next()?;
            flags = self.take(1)?;
        }
        let mut left = 4 * runs + extra;
        while left > self.part.len() {
            left -= self.part.len();
            self.part = self.rest.next()?;
        }
        self.part = &self.part[left..];
        Some(length)
    }

    fn take(&mut self, size: usize) -> Option<usize> {
        number(self.part.split_off(..size)?, 0, size)
    }
}

/// Little-endian.
fn number(bytes: &[u8], at: usize, size: usize) -> Option<usize> {
    let digits = bytes.get(at..at + size)?.iter();
    Some(digits.rfold(0, |number, &byte| number << 8 | usize::from(byte)))
}
