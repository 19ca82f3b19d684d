//! Workbooks, and which of their sheets holds the items.

mod archive;
mod book;
mod cells;
mod ods;
mod xls;
mod xlsx;

use std::cmp::Reverse;
use std::panic::catch_unwind;

use calamine::{Sheet, SheetType, SheetVisible};

use self::archive::{Archive, damaged};
use self::book::Book;
use self::cells::SheetRows;
use super::header::{Header, Top};
use super::row::Rows;
use super::source::{Origin, Source, Table, in_sheet};
use crate::formats::columns::names::caseless;
use crate::formats::error::{Cause, ReadError};
use crate::formats::options::Options;
use crate::formats::quoting::{excerpt, listing, quoted};

/// How many sheets are searched for the one with items.
const MAX_SHEETS: usize = 256;

const XLS_MAGIC: &[u8] = b"\xD0\xCF\x11\xE0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(XLS_MAGIC)
}

pub fn open_workbook<'a>(bytes: &'a [u8], options: &Options) -> Result<Table<'a>, ReadError> {
    let limit = options.max_expanded_bytes;
    // calamine trusts some of the counts in a file, and panics where they are wrong.
    let book = catch_unwind(|| open_book(bytes, limit))
        .map_err(|_| damaged("a part of it cannot be parsed"))??;
    let (sheets, active) = (book.sheets().to_vec(), book.active());
    let is_visible =
        |it: &Sheet| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible;
    let visible: Vec<usize> = (0..sheets.len())
        .filter(|&at| is_visible(&sheets[at]))
        .collect();
    let names = |these: &[usize]| listing(these.iter().map(|&at| sheets[at].name.as_str()));
    let candidates = match &options.sheet {
        Some(stated) => vec![stated_sheet(&sheets, stated)?],
        None if visible.len() <= MAX_SHEETS => visible.clone(),
        None => {
            let advice =
                format!("the workbook has over {MAX_SHEETS} sheets; choose one with `sheet`");
            return Err(Cause::Malformed(advice).into());
        }
    };

    let mut source = OpenSheet {
        book,
        name: String::new(),
        limit,
    };
    let mut headers = Vec::new();
    for at in candidates {
        source.name.clone_from(&sheets[at].name);
        headers.push((at, Top::read(&mut *source.rows()?).header(options)));
    }
    let rank = |(at, header): &(usize, Header)| {
        let words = Reverse(header.row.words());
        (
            header.vocabulary.is_none(),
            *at != active,
            header.vocabulary,
            words,
        )
    };
    let fitting = headers.iter().filter(|it| it.1.vocabulary.is_some());
    let fitting: Vec<_> = fitting
        .map(|(at, header)| (*at, header.vocabulary))
        .collect();
    let (chosen, mut header) = headers.into_iter().min_by_key(rank).ok_or(Cause::Empty)?;
    source.name.clone_from(&sheets[chosen].name);

    // A workbook opens at its first sheet unless somebody chose another, so that says too little.
    let equals = fitting.iter().filter(|it| it.1 == header.vocabulary);
    let equals: Vec<usize> = equals.map(|it| it.0).collect();
    if equals.len() > 1 && (chosen != active || active == 0) {
        header.columns = Err(Cause::AmbiguousSheet(names(&equals)).into());
    } else {
        header.columns = header
            .columns
            .map_err(|error| in_sheet(error, Some(&source.name)));
    }
    let others: Vec<usize> = visible.iter().copied().filter(|&at| at != chosen).collect();
    let remark = (options.sheet.is_none() && !others.is_empty()).then(|| {
        let (name, others) = (quoted(&source.name), names(&others));
        let why = match sheets.get(active).filter(|_| chosen != active) {
            Some(open) => format!(
                ", since no weight and value were found in the open sheet, {}",
                quoted(&open.name)
            ),
            None => String::new(),
        };
        format!("the sheet {name} was read, not {others}{why}; `sheet` chooses another")
    });
    let origin = Origin {
        sheet: Some(source.name.clone()),
        sheets: visible.iter().map(|&at| sheets[at].name.clone()).collect(),
        // A sheet that cannot be scanned fails when it is read, with a better message.
        hidden_lines: source.book.hidden_lines(chosen).unwrap_or_default(),
        remark,
        ..Origin::default()
    };
    let source = Box::new(source);
    Ok(Table {
        source,
        header,
        origin,
    })
}

fn open_book(bytes: &[u8], limit: usize) -> Result<Box<dyn Book + '_>, Cause> {
    if bytes.starts_with(XLS_MAGIC) {
        return Ok(Box::new(xls::XlsBook::open(bytes, limit)?));
    }
    let archive = Archive::open(bytes, limit)?;
    if archive.find("workbook.xml").is_some() {
        Ok(Box::new(xlsx::XlsxBook::open(bytes, archive)?))
    } else if archive.find("content.xml").is_some() {
        Ok(Box::new(ods::OdsBook::open(bytes, archive, limit)?))
    } else {
        Err(Cause::Unsupported(
            "a zip archive, but no xlsx or ods workbook",
        ))
    }
}

fn stated_sheet(sheets: &[Sheet], stated: &str) -> Result<usize, Cause> {
    let wanted = caseless(stated);
    let exactly = sheets.iter().position(|it| it.name == stated);
    let by_name = || sheets.iter().position(|it| caseless(&it.name) == wanted);
    let by_position =
        || (stated.parse::<usize>().ok()?.checked_sub(1)).filter(|&at| at < sheets.len());
    exactly
        .or_else(by_name)
        .or_else(by_position)
        .ok_or_else(|| Cause::UnknownSheet {
            name: excerpt(stated),
            found: listing(sheets.iter().map(|it| it.name.as_str())),
        })
}

struct OpenSheet<'a> {
    book: Box<dyn Book + 'a>,
    name: String,
    limit: usize,
}

impl Source for OpenSheet<'_> {
    fn rows(&mut self) -> Result<Box<dyn Rows + '_>, ReadError> {
        Ok(Box::new(SheetRows::new(
            self.book.cells(&self.name)?,
            self.limit,
        )))
    }
}
