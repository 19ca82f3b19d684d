//! OpenDocument spreadsheets.
//!
//! A few bytes can say "repeat this a million times", and calamine holds every sheet whole. So the
//! sheets are measured first.

use std::io::Cursor;
use std::ops::Range;

use calamine::{Ods, Reader, Sheet};
use quick_xml::events::{BytesStart, Event};

use super::archive::{Archive, attribute, damaged, too_large};
use super::book::{BYTES_PER_CELL, Book, cells_of};
use super::cells::Cells;
use crate::formats::error::Cause;

pub struct OdsBook<'a> {
    book: Ods<Cursor<&'a [u8]>>,
    active: usize,
    hidden_lines: Vec<Vec<Range<usize>>>,
}

impl<'a> OdsBook<'a> {
    pub fn open(bytes: &'a [u8], mut archive: Archive<'a>, limit: usize) -> Result<Self, Cause> {
        let mut survey = Survey::default();
        archive.scan("content.xml", |event| survey.see(&event))?;
        if survey.bytes() > limit as f64 {
            return Err(too_large(limit));
        }
        let (mut is_active, mut name) = (false, String::new());
        archive.scan("settings.xml", |event| match event {
            Event::Start(tag) => {
                is_active = attribute(&tag, "name").is_some_and(|it| it == "ActiveTable")
            }
            Event::Text(text) if is_active => name.push_str(&text),
            Event::End(_) => is_active = false,
            _ => {}
        })?;
        let book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
        let active = book.sheets_metadata().iter().position(|it| it.name == name);
        Ok(Self {
            book,
            active: active.unwrap_or(0),
            hidden_lines: survey.hidden_lines,
        })
    }
}

impl Book for OdsBook<'_> {
    fn sheets(&self) -> &[Sheet] {
        self.book.sheets_metadata()
    }

    fn active(&self) -> usize {
        self.active
    }

    fn hidden_lines(&mut self, sheet: usize) -> Result<Vec<Range<usize>>, Cause> {
        Ok(self.hidden_lines.get(sheet).cloned().unwrap_or_default())
    }

    fn cells(&mut self, sheet: &str) -> Result<Cells<'_>, Cause> {
        Ok(cells_of(self.book.worksheet_range(sheet).map_err(damaged)?))
    }
}

/// The size of the sheets with their repeats written out. Floats cannot overflow.
#[derive(Default)]
struct Survey {
    hidden_lines: Vec<Vec<Range<usize>>>,
    /// The rows and columns that the cell in hand covers.
    rows: Range<usize>,
    columns: Range<usize>,
    /// Up to the last filled cell of this sheet.
    height: usize,
    width: usize,
    /// The cells of the earlier sheets, and all texts.
    other_bytes: f64,
}

impl Survey {
    fn bytes(&self) -> f64 {
        self.other_bytes + self.height as f64 * self.width as f64 * BYTES_PER_CELL as f64
    }

    fn see(&mut self, event: &Event<'_>) {
        match event {
            Event::Start(tag) => self.open(tag),
            Event::Text(text) => self.add_text(text.len()),
            Event::GeneralRef(_) => self.add_text(size_of::<char>()),
            Event::End(tag) if tag.local_name().as_ref().ends_with("table-cell") => {
                self.columns.start = self.columns.end;
            }
            _ => {}
        }
    }

    fn open(&mut self, tag: &BytesStart<'_>) {
        let count = |name| attribute(tag, name).map_or(1, |it| it.parse().unwrap_or(usize::MAX));
        let after = |last: &Range<usize>, name| last.end..last.end.saturating_add(count(name));
        match tag.local_name().as_ref() {
            "table" => {
                self.other_bytes = self.bytes();
                (self.rows, self.height, self.width) = (0..0, 0, 0);
                self.hidden_lines.push(Vec::new());
            }
            "table-row" => {
                (self.rows, self.columns) = (after(&self.rows, "number-rows-repeated"), 0..0);
                let is_hidden = attribute(tag, "visibility").is_some_and(|it| it != "visible");
                if let Some(hidden) = self.hidden_lines.last_mut().filter(|_| is_hidden) {
                    hidden.push(self.rows.start.saturating_add(1)..self.rows.end.saturating_add(1));
                }
            }
            "table-cell" | "covered-table-cell" => {
                self.columns = after(&self.columns, "number-columns-repeated");
                let fills = |name: &str| name.contains("value") || name == "formula";
                let mut all = tag.attributes();
                if (all.with_checks(false).flatten()).any(|it| fills(it.key.local_name().as_ref()))
                {
                    self.height = self.rows.end;
                    self.width = self.width.max(self.columns.end);
                    let text = ["formula", "string-value", "date-value", "time-value"];
                    self.add_text(
                        text.iter()
                            .filter_map(|it| attribute(tag, it))
                            .map(|it| it.len())
                            .sum(),
                    );
                }
            }
            // A run of spaces.
            "s" => self.add_text(count("c")),
            _ => self.add_text(1),
        }
    }

    fn add_text(&mut self, bytes: usize) {
        self.other_bytes +=
            bytes as f64 * self.rows.len().max(1) as f64 * self.columns.len() as f64;
    }
}
