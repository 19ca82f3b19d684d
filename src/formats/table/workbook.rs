//! Excel workbooks, read cell by cell: a sheet's stated size is never allocated.

use std::borrow::Cow;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxCellReader};

use super::archive::{self, damaged};
use super::body::Body;
use super::header::{Header, Miss, Nearness};
use super::row::{Kind, Row, Rows};
use crate::formats::contents::Contents;
use crate::formats::error::{Cause, MAX_ROW_BYTES, ReadError, excerpt, listing};
use crate::formats::numbers::Numbers;
use crate::formats::options::Options;

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

/// How many sheets are searched for the one with items.
const MAX_SHEETS: usize = 256;

pub fn read_workbook(bytes: &[u8], options: &Options) -> Result<Contents, ReadError> {
    archive::check(bytes, options.max_expanded_bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = match &options.sheet {
        Some(stated) => stated_sheet(&workbook, stated)?,
        None => only_sheet_of_items(&mut workbook, options)?,
    };
    Numbers::settle(options.decimal, false, |numbers| {
        let mut rows = Sheet::open(&mut workbook, &name, options)?;
        let header = Header::find(&mut rows, options).map_err(|miss| miss.error)?;
        Body::read(&mut rows, &header, numbers, options)
    })
    .and_then(Body::finish)
    .map_err(|error| in_sheet(error, &name))
}

fn in_sheet(error: ReadError, name: &str) -> ReadError {
    let sheet = Some(excerpt(name).into());
    ReadError { sheet, ..error }
}

fn stated_sheet(workbook: &Workbook<'_>, stated: &str) -> Result<String, Cause> {
    let names = workbook.sheet_names();
    let by_name = names
        .iter()
        .find(|name| name.to_lowercase() == stated.to_lowercase());
    let by_position = || names.get(stated.parse::<usize>().ok()?.checked_sub(1)?);
    (by_name.or_else(by_position).cloned()).ok_or_else(|| Cause::UnknownSheet {
        name: excerpt(stated),
        found: listing(names.iter().map(String::as_str)),
    })
}

/// The one visible sheet that has a header.
fn only_sheet_of_items(
    workbook: &mut Workbook<'_>,
    options: &Options,
) -> Result<String, ReadError> {
    let visible: Vec<String> = (workbook.sheets_metadata().iter())
        .filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    if visible.len() > MAX_SHEETS {
        let advice = format!("the workbook has over {MAX_SHEETS} sheets; choose one with `sheet`");
        return Err(Cause::Malformed(advice).into());
    }
    let (mut found, mut nearest) = (Vec::new(), Miss::nothing());
    for name in &visible {
        match Header::find(&mut Sheet::open(workbook, name, options)?, options) {
            Err(miss) if miss.nearness < Nearness::Unreadable => {
                nearest.keep_nearer(Miss::new(in_sheet(miss.error, name), miss.nearness));
            }
            _ => found.push(name.as_str()),
        }
    }
    match found[..] {
        [] => Err(nearest.error),
        [only] => Ok(only.to_owned()),
        _ => Err(Cause::AmbiguousSheet(listing(found)).into()),
    }
}

struct Sheet<'a, 'b> {
    cells: XlsxCellReader<'a, Cursor<&'b [u8]>>,
    /// The cell that showed the last row to be over, and its style.
    ahead: Option<(calamine::Cell<DataRef<'a>>, usize)>,
    is_done: bool,
    /// Many cells can share one long text, so what they add up to has its own limit.
    bytes: usize,
    limit: usize,
}

impl<'a, 'b> Sheet<'a, 'b> {
    fn open(workbook: &'a mut Workbook<'b>, name: &str, options: &Options) -> Result<Self, Cause> {
        Ok(Self {
            cells: workbook.worksheet_cells_reader(name).map_err(damaged)?,
            ahead: None,
            is_done: false,
            bytes: 0,
            limit: options.max_expanded_bytes,
        })
    }

    fn next_cell(&mut self) -> Result<Option<(calamine::Cell<DataRef<'a>>, usize)>, Cause> {
        if self.ahead.is_none() && !self.is_done {
            self.ahead = self.cells.next_cell_with_style_id().map_err(damaged)?;
            self.is_done = self.ahead.is_none();
        }
        Ok(self.ahead.take())
    }

    /// The digits that a format such as `00000` pads a number to.
    fn padding(&self, style: usize) -> usize {
        let format = (self.cells.styles().get(style)).and_then(|it| it.number_format.as_ref());
        let code = format.map_or("", |format| &format.format_code);
        match code.len() <= 32 && code.bytes().all(|byte| byte == b'0') {
            true => code.len(),
            false => 0,
        }
    }
}

impl Rows for Sheet<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, ReadError> {
        row.start(0);
        let mut last_column = None;
        while let Some((cell, style)) = self.next_cell()? {
            let (line, column) = cell.get_position();
            let line = line as usize + 1;
            if row.is_empty() {
                row.start(line);
            } else if line != row.line {
                self.ahead = Some((cell, style));
                break;
            } else if Some(column) <= last_column {
                return Err(damaged("cells out of order").at(line));
            }
            last_column = Some(column);
            let (kind, text) = show(cell.get_value(), self.padding(style));
            self.bytes += text.len();
            if self.bytes > self.limit {
                let (what, limit) = ("the text of the cells", self.limit);
                return Err(Cause::TooLarge { what, limit }.at(line));
            }
            if row.bytes() + text.len() > MAX_ROW_BYTES {
                return Err(Cause::ROW_TOO_LARGE.at(line));
            }
            row.push(column as usize, kind, &text);
        }
        Ok(!row.is_empty())
    }
}

fn show<'a>(data: &'a DataRef<'_>, padding: usize) -> (Kind, Cow<'a, str>) {
    match data {
        DataRef::Empty => (Kind::Text, "".into()),
        DataRef::String(text) => (Kind::Text, text.into()),
        DataRef::SharedString(text) => (Kind::Text, (*text).into()),
        DataRef::Bool(truth) => (Kind::Text, truth.to_string().into()),
        DataRef::Int(number) => (Kind::Number, format!("{number:0padding$}").into()),
        DataRef::Float(number) => (
            Kind::Number,
            format!("{:0padding$}", as_typed(*number)).into(),
        ),
        DataRef::DateTime(date) => (Kind::Date, iso_date(date).into()),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (Kind::Date, text.into()),
        DataRef::Error(error) => (Kind::Error, error.to_string().into()),
    }
}

/// A spreadsheet keeps 15 digits. The rest is binary noise, as in 0.30000000000000004.
fn as_typed(number: f64) -> f64 {
    match number.fract() == 0.0 {
        true => number,
        false => format!("{number:.14e}").parse().unwrap_or(number),
    }
}

fn iso_date(date: &ExcelDateTime) -> String {
    /// 1 January 10000, where a spreadsheet's calendar ends.
    const END_OF_DAYS: f64 = 2_958_466.0;
    if date.is_duration() || !(0.0..END_OF_DAYS).contains(&date.as_f64()) {
        return format!("{} days", as_typed(date.as_f64()));
    }
    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
    let (day, time) = (
        format!("{year:04}-{month:02}-{day:02}"),
        format!("{hour:02}:{minute:02}:{second:02}"),
    );
    match date.as_f64() {
        ..1.0 => time,
        days if days.fract() == 0.0 => day,
        _ => format!("{day} {time}"),
    }
}
