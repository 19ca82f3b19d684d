//! From a sheet's cells to rows of text.

use calamine::{Data, ExcelDateTime};

use super::archive::damaged;
use crate::formats::cells::Kind;
use crate::formats::error::{Cause, MAX_ROW_BYTES, ReadError};
use crate::formats::file::table::row::{MAX_COLUMNS, Row, Rows};

pub struct Placed {
    /// Both from 0.
    pub row: usize,
    pub column: usize,
    pub data: Data,
    /// The digits that a format such as `00000` pads a number to.
    pub padding: usize,
}

pub type Cells<'a> = Box<dyn Iterator<Item = Result<Placed, Cause>> + 'a>;

pub struct SheetRows<'a> {
    cells: std::iter::Fuse<Cells<'a>>,
    /// The cell that showed the last row to be over.
    ahead: Option<Placed>,
    /// Many cells can share one long text, so what they add up to has its own limit.
    bytes: usize,
    limit: usize,
}

impl<'a> SheetRows<'a> {
    pub fn new(cells: Cells<'a>, limit: usize) -> Self {
        Self {
            cells: cells.fuse(),
            ahead: None,
            bytes: 0,
            limit,
        }
    }
}

impl Rows for SheetRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, ReadError> {
        row.start(0);
        let mut last_column = None;
        while let Some(cell) = self.ahead.take().map(Ok).or_else(|| self.cells.next()) {
            let cell = cell?;
            let line = cell.row + 1;
            if row.is_empty() {
                row.start(line);
            } else if line != row.line {
                self.ahead = Some(cell);
                break;
            } else if Some(cell.column) <= last_column {
                return Err(damaged("cells out of order").at(line));
            }
            if cell.column >= MAX_COLUMNS {
                return Err(Cause::ROW_TOO_LARGE.at(line));
            }
            last_column = Some(cell.column);
            let (kind, text) = show(cell.data, cell.padding);
            self.bytes += text.len();
            if self.bytes > self.limit {
                let (what, limit) = ("the text of the cells", self.limit);
                return Err(Cause::TooLarge { what, limit }.at(line));
            }
            if row.bytes() + text.len() > MAX_ROW_BYTES {
                return Err(Cause::ROW_TOO_LARGE.at(line));
            }
            row.push(cell.column, kind, &text);
        }
        Ok(!row.is_empty())
    }
}

fn show(data: Data, padding: usize) -> (Kind, String) {
    match data {
        Data::Empty => (Kind::Text, String::new()),
        Data::String(text) => (Kind::Text, text),
        Data::Bool(truth) => (Kind::Text, truth.to_string()),
        Data::Int(number) => (Kind::Number, format!("{number:0padding$}")),
        Data::Float(number) => (Kind::Number, format!("{:0padding$}", as_typed(number))),
        Data::DateTime(date) => (Kind::Date, iso_date(&date)),
        Data::DateTimeIso(text) | Data::DurationIso(text) => (Kind::Date, text),
        Data::Error(error) => (Kind::Error, error.to_string()),
    }
}

/// A spreadsheet keeps 15 digits. The rest is binary noise, as in 0.30000000000000004.
fn as_typed(number: f64) -> f64 {
    if number.fract() == 0.0 {
        number
    } else {
        format!("{number:.14e}").parse().unwrap_or(number)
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
