//! The apostrophe that keeps a cell as text in a spreadsheet, put on and taken off.
//!
//! Whether a text needs one depends only on what lies between its own apostrophes, so the two
//! directions always agree: `=1+1` is written `'=1+1`, that is written `''=1+1`, and `'tis` stays.

use std::borrow::Cow;

/// Spreadsheets show, and save, longer integers with an exponent.
const SAFE_DIGITS: usize = 11;

pub fn guard(text: &str) -> Cow<'_, str> {
    if is_padded(text) {
        format!("'{text}'").into()
    } else if is_live(text) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// Also takes off `="…"`, which other programs write to keep leading zeros.
pub fn unguard(cell: &str) -> &str {
    match cell.strip_prefix('\'') {
        Some(rest) if is_padded(rest) => rest.strip_suffix('\'').unwrap_or(cell),
        Some(rest) if is_live(rest) => rest,
        Some(_) => cell,
        None => (cell
            .strip_prefix("=\"")
            .and_then(|rest| rest.strip_suffix('"')))
        .filter(|inside| !inside.contains('"'))
        .unwrap_or(cell),
    }
}

/// Whether trimming the cell would change it.
fn is_padded(text: &str) -> bool {
    let core = text.trim_matches('\'');
    core.trim() != core
}

/// Whether a spreadsheet would run it, or turn it into a number or date that reads differently.
fn is_live(text: &str) -> bool {
    let core = text.trim_matches('\'');
    let is_safe_integer = core.len() <= SAFE_DIGITS
        && (core == "0" || !core.starts_with('0'))
        && core.bytes().all(|byte| byte.is_ascii_digit());
    let is_numeric = core.contains(|it: char| it.is_ascii_digit())
        && core
            .chars()
            .all(|it| it.is_ascii_digit() || ".,/:-+%$() eE".contains(it))
        && !core.starts_with(['e', 'E']);
    core.starts_with(FORMULA_STARTS) || is_numeric && !is_safe_integer
}

/// East Asian versions of Excel take the full-width forms too.
pub const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
