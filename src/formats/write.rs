//! Items as CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use super::cells::guard::{FORMULA_STARTS, guard};
use super::columns::EXPORTED;
use crate::wire::{JsonAmounts, JsonTime};
use crate::{Amount, Item};

/// Writes `id,weight,value,pinned,meta` in UTF-8, which [`read`](super::read) reads back. If any
/// item has one of them, `uses,eviction_cost,expires_at` follow, and then `requires` and
/// `excluded` as far as they are needed.
///
/// An id that a spreadsheet would run as a formula, or turn into a number, gets an apostrophe.
pub fn write_csv<'a>(
    mut out: impl Write,
    items: impl IntoIterator<Item = &'a Item>,
) -> io::Result<()> {
    let items: Vec<&Item> = items.into_iter().collect();
    // A file has the columns up to the last one that an item needs.
    let needed = |item: &&Item| {
        let has_extras = !item.uses().is_empty()
            || item.eviction_cost() > Amount::ZERO
            || item.expires_at().is_some();
        if item.excluded {
            10
        } else if !item.requires().is_empty() {
            9
        } else if has_extras {
            8
        } else {
            5
        }
    };
    let header = &EXPORTED[..items.iter().map(needed).max().unwrap_or(5)];
    writeln!(out, "{}", header.join(","))?;
    for item in items {
        let id = guard(item.id.as_str());
        let meta = defuse(item.meta.as_deref().unwrap_or_default());
        let (weight, value, pinned) = (item.weight, item.value, item.pinned);
        write!(
            out,
            "{},{weight},{value},{pinned},{}",
            quote(&id),
            quote(&guard(&meta))
        )?;
        if header.contains(&"uses") {
            let uses = match item.uses() {
                [] => String::new(),
                uses => serde_json::to_string(&JsonAmounts(uses.to_vec()))?,
            };
            let expiry = item.expires_at().map(|it| JsonTime(it).to_string());
            let (cost, expiry) = (item.eviction_cost(), expiry.unwrap_or_default());
            write!(out, ",{},{cost},{expiry}", quote(&defuse(&uses)))?;
        }
        if header.contains(&"requires") {
            let ids = Vec::from_iter(item.requires().iter().map(|id| id.as_str()));
            let json = if ids.is_empty() {
                String::new()
            } else {
                serde_json::to_string(&ids)?
            };
            write!(out, ",{}", quote(&defuse(&json)))?;
        }
        if header.contains(&"excluded") {
            write!(out, ",{}", item.excluded)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Also for `;` and tabs, at which some spreadsheets split any CSV file.
pub(super) fn quote(cell: &str) -> Cow<'_, str> {
    if cell.contains([',', ';', '\t', '"', '\r', '\n']) {
        format!("\"{}\"", cell.replace('"', "\"\"")).into()
    } else {
        cell.into()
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
