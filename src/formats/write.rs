//! Items as CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use super::guard::{FORMULA_STARTS, guard};
use crate::Item;

/// Writes `id,weight,value,pinned,meta` in UTF-8, which [`read`](super::read) reads back.
///
/// An id that a spreadsheet would run as a formula, or turn into a number, gets an apostrophe.
pub fn write_csv<'a>(
    mut out: impl Write,
    items: impl IntoIterator<Item = &'a Item>,
) -> io::Result<()> {
    writeln!(out, "id,weight,value,pinned,meta")?;
    for item in items {
        let id = guard(item.id.as_str());
        let meta = defuse(item.meta.as_deref().unwrap_or_default());
        let (weight, value, pinned) = (item.weight, item.value, item.pinned);
        writeln!(
            out,
            "{},{weight},{value},{pinned},{}",
            quote(&id),
            quote(&guard(&meta))
        )?;
    }
    Ok(())
}

/// Also for `;` and tabs, at which some spreadsheets split any CSV file.
fn quote(cell: &str) -> Cow<'_, str> {
    match cell.contains([',', ';', '\t', '"', '\r', '\n']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")).into(),
        false => cell.into(),
    }
}

/// A spreadsheet that splits at `;` heeds only the first column's quotes. In JSON a semicolon is
/// always inside a string, where an escape means the same.
fn defuse(json: &str) -> Cow<'_, str> {
    let mut json = Cow::Borrowed(json);
    if json.contains(';') {
        for start in FORMULA_STARTS {
            json = (json.replace(&format!(";{start}"), &format!("\\u003b{start}"))).into();
        }
    }
    json
}
