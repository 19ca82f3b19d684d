//! The column `layout`: a knapsack's measures and sheet, as JSON. Every later release must read
//! what this writes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::rows::{parse, to_json};
use crate::{Layout, Measure, Quantity};

#[derive(Serialize, Deserialize)]
struct StoredLayout {
    measures: BTreeMap<String, StoredMeasure>,
    sheet: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredMeasure {
    #[serde(with = "StoredQuantity")]
    quantity: Quantity,
    by: Option<String>,
    split: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Quantity", rename_all = "lowercase")]
enum StoredQuantity {
    Weight,
    Value,
    Count,
    Sum(String),
}

pub(super) fn encode(layout: &Layout) -> String {
    let mut measures = BTreeMap::new();
    for (
        name,
        Measure {
            quantity,
            by,
            split,
        },
    ) in layout.measures.clone()
    {
        measures.insert(
            name.to_string(),
            StoredMeasure {
                quantity,
                by,
                split,
            },
        );
    }
    let sheet = layout.sheet.as_deref().map(str::to_owned);
    to_json(&StoredLayout { measures, sheet })
}

/// For a new knapsack. Most have no layout, and get no row.
pub(super) fn encode_unless_empty(layout: &Layout) -> Option<String> {
    (*layout != Layout::default()).then(|| encode(layout))
}

pub(super) fn decode(json: &str) -> Result<Layout> {
    let stored: StoredLayout = serde_json::from_str(json).map_err(Error::damaged)?;
    let mut measures = BTreeMap::new();
    for (
        name,
        StoredMeasure {
            quantity,
            by,
            split,
        },
    ) in stored.measures
    {
        measures.insert(
            parse(&name)?,
            Measure {
                quantity,
                by,
                split,
            },
        );
    }
    let sheet = stored.sheet.map(Into::into);
    Ok(Layout { measures, sheet })
}
