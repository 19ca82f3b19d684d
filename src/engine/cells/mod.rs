//! What a cell means: an amount, or the groups that it names. Measures read an item's `meta` with
//! this, and the readers of files their rows, so that a rule means the same in both.

mod meta;
pub mod spelling;

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

#[cfg(feature = "formats")]
pub use self::meta::json_string;
pub(super) use self::meta::{Cell, Cells};

/// What stands between the groups of a cell that lists several.
const SEPARATORS: [char; 6] = [';', ',', '/', '|', '\r', '\n'];

/// The groups that a cell names. Unless it `is_split`, that is one at most.
pub fn groups(text: &str, is_split: bool) -> impl Iterator<Item = Cow<'_, str>> {
    let parts = text.split(move |character| is_split && SEPARATORS.contains(&character));
    let names = parts.map(|part| one_line(part.trim()));
    names.filter(|name| !name.is_empty())
}

/// The text on one line, as a name is meant however its cell wraps.
pub fn one_line(text: &str) -> Cow<'_, str> {
    if !text.bytes().any(|byte| byte < b' ') {
        return text.into();
    }
    let lines = text.split(['\r', '\n', '\t', '\x0B']).map(str::trim);
    let lines: Vec<&str> = lines.filter(|line| !line.is_empty()).collect();
    lines.join(" ").into()
}

/// What is the same in two names that differ only in capitals, spacing or the encoding of accents.
pub fn caseless(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let lower = words.join(" ").to_lowercase();
    if lower.is_ascii() {
        lower
    } else {
        lower.nfc().collect()
    }
}
