//! A plan as a workbook, with numbers as numbers and text as text.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::line::{Line, exact};
use super::page::{Entry, Page};
use super::sheet::Sheet;
use crate::formats::cells::{Cell, Kind};
use crate::{Amount, Item};

/// In pixels. A long reason runs on into the empty cells beside it.
const WIDEST_COLUMN: u32 = 400;

struct Formats {
    bold: Format,
    whole: Format,
    fraction: Format,
    day: Format,
    moment: Format,
}

impl Formats {
    fn new() -> Self {
        let number = |pattern| Format::new().set_num_format(pattern);
        Self {
            bold: Format::new().set_bold(),
            whole: number("#,##0"),
            fraction: number("#,##0.00##########"),
            day: number("yyyy-mm-dd"),
            moment: number("yyyy-mm-dd hh:mm:ss"),
        }
    }

    /// The format that groups an amount's thousands, and hides none of its digits.
    fn of_amount(&self, number: f64) -> &Format {
        if number.fract() == 0.0 {
            &self.whole
        } else {
            &self.fraction
        }
    }
}

impl Sheet {
    pub(super) fn workbook<'a>(
        &self,
        lines: impl Iterator<Item = Line<'a>>,
        items: &[Item],
        pages: &[Page],
    ) -> Result<Workbook, XlsxError> {
        let (mut workbook, formats) = (Workbook::new(), Formats::new());
        let plan = workbook.add_worksheet().set_name("Plan")?;
        self.write_lines(plan, lines, items, &formats)?;
        plan.set_freeze_panes(1, 0)?;
        plan.set_autofit_max_width(WIDEST_COLUMN).autofit();
        for page in pages {
            write_page(
                workbook.add_worksheet().set_name(page.name)?,
                page,
                &formats,
            )?;
        }
        Ok(workbook)
    }

    fn write_lines<'a>(
        &self,
        sheet: &mut Worksheet,
        lines: impl Iterator<Item = Line<'a>>,
        items: &[Item],
        formats: &Formats,
    ) -> Result<(), XlsxError> {
        let columns = &self.grid.columns;
        let [id, weight, value] =
            [&columns.id, &columns.weight, &columns.value].map(|it| self.position(it.as_ref()));
        for (row, line) in (0..).zip(lines) {
            for (at, cell) in line.cells {
                if cell.text.is_empty() {
                    continue;
                }
                // A value that was read as 0 may have been negative, so its cell stays as it was.
                let amount = match line.item.map(|item| &items[item]) {
                    Some(item) if Some(at) == weight => Some(item.weight),
                    Some(item) if Some(at) == value && item.value > Amount::ZERO => {
                        Some(item.value)
                    }
                    _ => None,
                };
                let is_number = cell.kind == Kind::Number || Some(at) != id && self.may_count(cell);
                let at = u16::try_from(at).map_err(|_| XlsxError::RowColumnLimitError)?;
                if row == 0 {
                    sheet.write_string_with_format(row, at, cell.text, &formats.bold)?;
                } else if let Some(number) = amount.and_then(|it| exact(&it.to_string())) {
                    sheet.write_number_with_format(row, at, number, formats.of_amount(number))?;
                } else if is_number && let Some(number) = exact(cell.text) {
                    sheet.write_number(row, at, number)?;
                } else if let Some(date) = date_in(cell) {
                    let format = if cell.text.contains(':') {
                        &formats.moment
                    } else {
                        &formats.day
                    };
                    sheet.write_datetime_with_format(row, at, date, format)?;
                } else {
                    sheet.write_string(row, at, cell.text)?;
                }
            }
        }
        Ok(())
    }

    /// Only CSV leaves it open whether a cell is text. With semicolons, `1.234` may be thousands.
    fn may_count(&self, cell: Cell<'_>) -> bool {
        match self.grid.delimiter {
            Some(b',') => true,
            Some(_) => !cell.text.contains('.'),
            None => false,
        }
    }
}

fn date_in(cell: Cell<'_>) -> Option<ExcelDateTime> {
    if cell.kind != Kind::Date || !cell.text.contains('-') {
        return None;
    }
    ExcelDateTime::parse_from_str(cell.text).ok()
}

fn write_page(sheet: &mut Worksheet, page: &Page, formats: &Formats) -> Result<(), XlsxError> {
    for (row, entries) in (0..).zip(&page.rows) {
        for (at, entry) in (0..).zip(entries) {
            match entry {
                Entry::Empty => continue,
                Entry::Heading(text) => {
                    sheet.write_string_with_format(row, at, *text, &formats.bold)?
                }
                Entry::Text(text) => sheet.write_string(row, at, text)?,
                Entry::Number(digits) => match exact(digits) {
                    Some(number) => sheet.write_number_with_format(
                        row,
                        at,
                        number,
                        formats.of_amount(number),
                    )?,
                    None => sheet.write_string(row, at, digits)?,
                },
            };
        }
    }
    sheet.set_column_width(0, 32)?;
    sheet.set_column_range_width(1, 3, 16)?;
    Ok(())
}
