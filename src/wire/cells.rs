//! An item's `meta` as the cells of a row, to read and to change.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::Item;

/// Each column's cell, as JSON. A `meta` that is no object is the one cell `meta`.
pub struct MetaCells(BTreeMap<String, Box<RawValue>>);

impl MetaCells {
    pub fn of(item: &Item) -> Self {
        let Some(meta) = item.meta.as_deref() else {
            return Self(BTreeMap::new());
        };
        Self(serde_json::from_str(meta).unwrap_or_else(|_| {
            let whole = serde_json::from_str(meta).unwrap_or_else(|_| string(meta));
            [("meta".into(), whole)].into()
        }))
    }

    /// A string's text, and anything else but `null` as it is written.
    #[cfg(feature = "cli")]
    pub fn text(&self, column: &str) -> Option<String> {
        let json = self.0.get(column)?.get();
        serde_json::from_str(json).unwrap_or_else(|_| Some(json.into()))
    }

    pub fn set(&mut self, column: &str, text: &str) {
        self.0.insert(column.into(), string(text));
    }

    pub fn remove(&mut self, column: &str) {
        self.0.remove(column);
    }

    /// Takes the other row's cell, unless this one has its own. Returns whether it did.
    #[cfg(feature = "cli")]
    pub fn inherit(&mut self, other: &Self, column: &str) -> bool {
        let cell = other.0.get(column).filter(|_| !self.0.contains_key(column));
        self.0
            .extend(cell.map(|cell| (column.into(), cell.clone())));
        cell.is_some()
    }

    pub fn write_to(&self, item: &mut Item) {
        let json = || serde_json::to_string(&self.0).expect("the cells are JSON");
        item.meta = (!self.0.is_empty()).then(|| json().into());
    }
}

fn string(text: &str) -> Box<RawValue> {
    serde_json::value::to_raw_value(text).expect("a text is JSON")
}
