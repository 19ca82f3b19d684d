//! Excel workbooks, read cell by cell: a sheet's stated size is never allocated.

use std::io::Cursor;
use std::ops::Range;

use calamine::{Reader, Sheet, Xlsx};
use quick_xml::events::Event;

use super::archive::{Archive, attribute, damaged};
use super::book::Book;
use super::cells::{Cells, Placed};
use crate::formats::error::Cause;

pub struct XlsxBook<'a> {
    book: Xlsx<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    active: usize,
    /// For each sheet, the id of the relationship that leads to its part.
    links: Vec<Option<String>>,
}

impl<'a> XlsxBook<'a> {
    pub fn open(bytes: &'a [u8], mut archive: Archive<'a>) -> Result<Self, Cause> {
        let book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut active, mut links) = (None, Vec::new());
        archive.scan("workbook.xml", |event| {
            let Event::Start(tag) = event else { return };
            match tag.local_name().as_ref() {
                "workbookView" if active.is_none() => active = attribute(&tag, "activeTab"),
                "sheet" => links.push(attribute(&tag, "id")),
                _ => {}
            }
        })?;
        let active = active.and_then(|it| it.parse().ok()).unwrap_or(0);
        Ok(Self {
            book,
            archive,
            active,
            links,
        })
    }
}

impl Book for XlsxBook<'_> {
    fn sheets(&self) -> &[Sheet] {
        self.book.sheets_metadata()
    }

    fn active(&self) -> usize {
        self.active
    }

    fn hidden_lines(&mut self, sheet: usize) -> Result<Vec<Range<usize>>, Cause> {
        let (link, mut part) = (self.links.get(sheet), None);
        self.archive.scan("workbook.xml.rels", |event| {
            if let Event::Start(tag) = event
                && Some(&attribute(&tag, "Id")) == link
            {
                part = attribute(&tag, "Target");
            }
        })?;
        let (mut line, mut hidden) = (0usize, Vec::new());
        let Some(part) = part else { return Ok(hidden) };
        self.archive
            .scan(part.trim_start_matches(['/', '.']), |event| {
                if let Event::Start(tag) = event
                    && tag.local_name().as_ref() == "row"
                {
                    let stated = attribute(&tag, "r").and_then(|it| it.parse::<u32>().ok());
                    line = stated.map_or(line + 1, |it| it as usize);
                    if matches!(attribute(&tag, "hidden").as_deref(), Some("1" | "true")) {
                        hidden.push(line..line + 1);
                    }
                }
            })?;
        Ok(hidden)
    }

    fn cells(&mut self, sheet: &str) -> Result<Cells<'_>, Cause> {
        let mut cells = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        Ok(Box::new(std::iter::from_fn(move || {
            let next = cells
                .next_cell_with_style_id()
                .map_err(damaged)
                .transpose()?;
            Some(next.map(|(cell, style)| {
                let format = cells
                    .styles()
                    .get(style)
                    .and_then(|it| it.number_format.as_ref());
                let code = format.map_or("", |format| &format.format_code);
                let is_padding = code.len() <= 32 && code.bytes().all(|byte| byte == b'0');
                let (row, column) = cell.get_position();
                Placed {
                    row: row as usize,
                    column: column as usize,
                    data: cell.get_value().clone().into(),
                    padding: if is_padding { code.len() } else { 0 },
                }
            }))
        })))
    }
}
