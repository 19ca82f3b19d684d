//! A plan as CSV, in which text stays text however a spreadsheet splits it.

use std::borrow::Cow;

use super::line::{Line, exact};
use super::sheet::Sheet;
use crate::formats::cells::Cell;
use crate::formats::cells::guard::{FORMULA_STARTS, guard, unguard};
use crate::formats::cells::spelling::is_number;
use crate::formats::write::quote;

/// Where a spreadsheet may start a new cell.
const SEPARATORS: [char; 5] = [',', ';', '\t', '\r', '\n'];

impl Sheet {
    pub(super) fn csv<'a>(&self, lines: impl Iterator<Item = Line<'a>>) -> String {
        // Where the owner's spreadsheet splits at semicolons, it will not split at commas.
        let delimiter = if self.grid.delimiter == Some(b';') {
            ";"
        } else {
            ","
        };
        let id = self.position(self.grid.columns.id.as_ref());
        let (mut text, mut width) = (String::new(), 0);
        for line in lines {
            let mut column = 0;
            for (at, cell) in line.cells {
                let guarded = if line.item.is_some() && Some(at) == id {
                    guard(unguard(cell.text))
                } else {
                    as_text(cell)
                };
                text.push_str(&delimiter.repeat(at - column));
                text.push_str(&quote(&guard_parts(&guarded)));
                column = at;
            }
            width = column.max(width);
            text.push_str(&delimiter.repeat(width - column));
            text.push('\n');
        }
        // Without the mark, Excel reads the text in a code page.
        if !text.is_ascii() {
            text.insert(0, '\u{FEFF}');
        }
        text
    }
}

/// Guards a cell that would run as a formula, or lose digits. Other numbers stay numbers.
fn as_text(cell: Cell<'_>) -> Cow<'_, str> {
    let is_code = cell.text.bytes().all(|byte| byte.is_ascii_digit()) && exact(cell.text).is_none();
    let is_negative = cell.text.strip_prefix('-').is_some_and(is_number);
    let is_formula = cell.text.starts_with(FORMULA_STARTS) && !is_negative;
    if is_code || is_formula {
        guard(cell.text)
    } else {
        cell.text.into()
    }
}

/// Writes `a;=1+1` as `a;'=1+1`, and leaves that as it is.
///
/// A spreadsheet that expects another separator than the file's does not heed the cell's quotes.
/// It starts a new cell in the middle of this one, and would run a formula there.
pub(super) fn guard_parts(text: &str) -> Cow<'_, str> {
    // A price such as `5,-` is no formula.
    if !text.contains(SEPARATORS) || is_number(text) {
        return text.into();
    }
    let mut guarded = String::with_capacity(text.len());
    for part in text.split_inclusive(SEPARATORS) {
        let is_formula = part.trim_start_matches('"').starts_with(FORMULA_STARTS);
        if is_formula && !guarded.is_empty() {
            guarded.push('\'');
        }
        guarded.push_str(part);
    }
    guarded.into()
}
