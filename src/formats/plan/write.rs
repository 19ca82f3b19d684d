//! A plan as a workbook or as CSV, in which text stays text.

use std::borrow::Cow;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};

use super::decision::Decision;
use super::sheet::{ADDED, Sheet, added_columns};
use crate::formats::cell::{Cell, Kind};
use crate::formats::guard::{FORMULA_STARTS, guard, unguard};
use crate::formats::spelling::is_number;
use crate::formats::table::Row;
use crate::formats::write::quote;
use crate::{Amount, Item};

/// The most digits of a number that a spreadsheet keeps.
const MAX_DIGITS: usize = 15;

const MAX_CELLS: usize = 100_000_000;

#[derive(Clone, Copy, Default, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Output {
    #[default]
    Xlsx,
    Csv,
}

impl Sheet {
    /// There is a decision for each of the items that the sheet was made from.
    pub fn write(
        &self,
        output: Output,
        items: &[Item],
        decisions: &[Decision],
    ) -> Result<Vec<u8>, String> {
        // One cell far to the right would be as many separators in every row.
        if self.grid.rows.len().saturating_mul(self.width()) > MAX_CELLS {
            return Err(format!(
                "the plan would have over {MAX_CELLS} cells; delete some columns"
            ));
        }
        match output {
            Output::Csv => Ok(self.csv(decisions).into_bytes()),
            Output::Xlsx => (self.xlsx(items, decisions)).map_err(|error| {
                format!("the plan does not fit a workbook, so write it as CSV: {error}")
            }),
        }
    }

    fn width(&self) -> usize {
        let rows = self.grid.rows.iter().chain([&self.grid.header]);
        rows.map(Row::end).max().unwrap_or(0)
    }

    /// The header and then each row: the position of its item, and its filled cells.
    fn lines<'a>(
        &'a self,
        decisions: &'a [Decision],
    ) -> impl Iterator<Item = (Option<usize>, Vec<(usize, Cell<'a>)>)> {
        let header = &self.grid.header;
        let start = added_columns(&self.grid).unwrap_or(self.width());
        let line = move |row: &'a Row, added: [&'a str; 2]| {
            let own = row.cells().filter(|it| !(start..start + 2).contains(&it.0));
            let added = added.map(|text| Cell {
                text,
                kind: Kind::Text,
            });
            let mut cells: Vec<_> = own.chain((start..).zip(added)).collect();
            cells.sort_by_key(|it| it.0);
            cells
        };
        let rows = self
            .grid
            .rows
            .iter()
            .zip(&self.items)
            .map(move |(row, &item)| {
                let added = item.map(|at| &decisions[at]).map_or(["", ""], |it| {
                    [if it.is_funded { "yes" } else { "no" }, it.why.as_str()]
                });
                (item, line(row, added))
            });
        std::iter::once((None, line(header, ADDED))).chain(rows)
    }

    fn csv(&self, decisions: &[Decision]) -> String {
        // Where the owner's spreadsheet splits at semicolons, it will not split at commas.
        let delimiter = if self.grid.delimiter == Some(b';') {
            ";"
        } else {
            ","
        };
        let id = self.position(self.grid.columns.id.as_ref());
        let (mut text, mut width) = (String::new(), 0);
        for (item, cells) in self.lines(decisions) {
            let mut column = 0;
            for (at, cell) in cells {
                let safe = match item.is_some() && Some(at) == id {
                    true => guard(unguard(cell.text)),
                    false => as_text(cell),
                };
                text.extend([&delimiter.repeat(at - column), &*quote(&safe)]);
                column = at;
            }
            width = column.max(width);
            text.extend([&delimiter.repeat(width - column), "\n"]);
        }
        // Without the mark, Excel reads the text in a code page.
        match text.is_ascii() {
            true => text,
            false => format!("\u{FEFF}{text}"),
        }
    }

    fn xlsx(&self, items: &[Item], decisions: &[Decision]) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet().set_name("Plan")?;
        let columns = &self.grid.columns;
        let [id, weight, value] =
            [&columns.id, &columns.weight, &columns.value].map(|it| self.position(it.as_ref()));
        let bold = Format::new().set_bold();
        let days = ["yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss"].map(|it| Format::new().set_num_format(it));
        for (line, (item, cells)) in (0..).zip(self.lines(decisions)) {
            for (at, cell) in cells.into_iter().filter(|it| !it.1.text.is_empty()) {
                let read = item.and_then(|item| match Some(at) {
                    at if at == weight => Some(items[item].weight),
                    at if at == value => Some(items[item].value).filter(|&it| it > Amount::ZERO),
                    _ => None,
                });
                let number = match read {
                    Some(amount) => exact(&amount.to_string()),
                    None if cell.kind == Kind::Number => exact(cell.text),
                    None if Some(at) == id => None,
                    None => exact(cell.text).filter(|_| self.is_numeric(cell)),
                };
                let date = (cell.kind == Kind::Date && cell.text.contains('-'))
                    .then(|| ExcelDateTime::parse_from_str(cell.text).ok());
                let at = u16::try_from(at).map_err(|_| XlsxError::RowColumnLimitError)?;
                match (number, date.flatten()) {
                    _ if line == 0 => sheet.write_string_with_format(line, at, cell.text, &bold),
                    (Some(number), _) => sheet.write_number(line, at, number),
                    (_, Some(date)) => {
                        let format = &days[usize::from(cell.text.contains(':'))];
                        sheet.write_datetime_with_format(line, at, date, format)
                    }
                    _ => sheet.write_string(line, at, cell.text),
                }?;
            }
        }
        sheet.set_freeze_panes(1, 0)?.autofit();
        workbook.save_to_buffer()
    }

    /// Only CSV leaves it open whether a cell is text. With semicolons, `1.234` may be thousands.
    fn is_numeric(&self, cell: Cell<'_>) -> bool {
        (self.grid.delimiter).is_some_and(|it| it == b',' || !cell.text.contains('.'))
    }
}

/// The number, if a spreadsheet would show it just as it is written. It would not show `007`.
fn exact(text: &str) -> Option<f64> {
    let digits = text
        .trim_start_matches(['-', '0', '.'])
        .bytes()
        .filter(u8::is_ascii_digit);
    let number = text
        .parse::<f64>()
        .ok()
        .filter(|_| digits.count() <= MAX_DIGITS)?;
    (number.is_finite() && number.to_string() == text).then_some(number)
}

/// Guards a cell that would run as a formula, or lose digits. Other numbers stay numbers.
fn as_text(cell: Cell<'_>) -> Cow<'_, str> {
    let is_code = cell.text.bytes().all(|byte| byte.is_ascii_digit()) && exact(cell.text).is_none();
    let is_negative = cell.text.strip_prefix('-').is_some_and(is_number);
    match is_code || cell.text.starts_with(FORMULA_STARTS) && !is_negative {
        true => guard(cell.text),
        false => cell.text.into(),
    }
}
